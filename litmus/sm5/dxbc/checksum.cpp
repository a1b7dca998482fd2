#include "litmus/sm5/dxbc/checksum.hpp"

#include <bit>
#include <string>

#include "litmus/sm5/dxbc/tokens.hpp"

namespace shoal::dxbc {
namespace {

constexpr std::size_t block_bytes = 64;

/// 2^32 times |sin(i + 1)|.
constexpr std::array<Word, 64> sines = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};
constexpr std::array<int, 16> rotations = {7, 12, 17, 22, 5, 9,  14, 20,
                                           4, 11, 16, 23, 6, 10, 15, 21};

void absorb(std::span<const Word> block, std::array<Word, 4>& state) {
  auto [a, b, c, d] = state;
  for (std::size_t i = 0; i < sines.size(); ++i) {
    const std::size_t round = i / 16;
    const std::array mixes = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
    const std::array places = {i, 5 * i + 1, 3 * i + 5, 7 * i};
    const Word sum = a + mixes[round] + sines[i] + block[places[round] % 16];
    a = d;
    d = c;
    c = b;
    b += std::rotl(sum, rotations[4 * round + i % 4]);
  }
  state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
}

/// The last block starts with the length in bits and ends with a word made from that. The last
/// bytes stand between the two if they fit, and otherwise in a block before it.
Words padded(std::string_view bytes, Signing signing) {
  const std::size_t tail = bytes.size() % block_bytes;
  const bool fits = tail < block_bytes - 8;
  const auto bits = static_cast<Word>(bytes.size() * 8);
  std::string text = std::string(bytes) + '\x80';
  if (fits) text.insert(bytes.size() - tail, 4, '\0');
  text.resize(bytes.size() - tail + (fits ? 1 : 2) * block_bytes);
  Words words = to_words(text);
  words[words.size() - block_bytes / 4] = signing == Signing::Debug ? bits << 1 | 0xf : bits;
  words.back() = signing == Signing::Debug ? bits >> 1 | 0x10000000 : bits >> 2 | 1;
  return words;
}

}  // namespace

std::array<Word, 4> checksum(std::string_view bytes, Signing signing) {
  std::array<Word, 4> state = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
  const Words words = padded(bytes, signing);
  for (std::size_t i = 0; i < words.size(); i += block_bytes / 4)
    absorb(std::span(words).subspan(i), state);
  return state;
}

}  // namespace shoal::dxbc
