// The 32-bit tokens of DXBC, and the fields within them.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spec/primitive.hpp"

namespace shoal::dxbc {

using Words = std::vector<Word>;

/// Little-endian. The last word is filled with zeros.
Words to_words(std::string_view bytes);
std::string to_bytes(std::span<const Word> words);

/// Throws a Refusal that has no position but names the offset.
[[noreturn]] void refuse_corrupt(std::size_t offset, std::string_view fault);

/// Some bits of a token. One definition serves both reading and writing.
struct Bits {
  unsigned shift;
  unsigned width;

  [[nodiscard]] constexpr Word most() const { return (Word{1} << width) - 1; }
  [[nodiscard]] constexpr Word get(Word token) const { return token >> shift & most(); }
  [[nodiscard]] constexpr Word put(Word value) const { return (value & most()) << shift; }
};

/// Another token of the same instruction or operand follows.
inline constexpr Bits extended{31, 1};

/// Reads tokens in order, and never past their end.
class Tokens {
 public:
  /// `offset` is where they start in the file.
  Tokens(std::span<const Word> words, std::size_t offset) : words_(words), offset_(offset) {}

  [[nodiscard]] bool empty() const { return words_.empty(); }
  [[nodiscard]] std::size_t size() const { return words_.size(); }

  /// Each of these throws Refusal if there are too few.
  Word take() { return take(1).words_.front(); }
  Tokens take(std::size_t count);
  Words take_words(std::size_t count);

  [[noreturn]] void refuse(std::string_view fault) const { refuse_corrupt(offset_, fault); }

 private:
  std::span<const Word> words_;
  std::size_t offset_;
};

}  // namespace shoal::dxbc
