#include "litmus/sm5/dxbc/container.hpp"

#include <fmt/core.h>

#include "litmus/sm5/dxbc/checksum.hpp"

namespace shoal::dxbc {
namespace {

// Byte offsets in the header.
constexpr std::size_t checksum_at = 4;
constexpr std::size_t version_at = 20;
constexpr std::size_t size_at = 24;
constexpr std::size_t count_at = 28;
constexpr std::size_t table_at = 32;

/// A chunk need not be aligned, as the one before it may hold text.
Word word_at(std::string_view bytes, std::size_t offset) {
  if (offset > bytes.size() || bytes.size() - offset < 4) {
    refuse_corrupt(offset, fmt::format("it ends after {} bytes", bytes.size()));
  }
  return to_words(bytes.substr(offset, 4)).front();
}

/// Sixteen bytes of 1 or of 2 are the values that tell the runtime to bypass the check.
bool is_signed(std::string_view bytes, Unsigned zeros) {
  const std::string_view given = bytes.substr(checksum_at, version_at - checksum_at);
  const auto is_all = [&](char c) { return given.find_first_not_of(c) == std::string_view::npos; };
  const auto is_sum = [&](Signing signing) {
    return given == to_bytes(checksum(bytes.substr(version_at), signing));
  };
  if (zeros == Unsigned::Allowed && is_all(0)) return true;
  return is_all(1) || is_all(2) || is_sum(Signing::Retail) || is_sum(Signing::Debug);
}

}  // namespace

std::vector<Chunk> read_container(std::string_view bytes, Unsigned zeros) {
  const Word size = word_at(bytes, size_at);
  if (size > bytes.size()) {
    refuse_corrupt(bytes.size(),
                   fmt::format("it is cut short, as its header gives {} bytes", size));
  }
  bytes = bytes.substr(0, size);
  const Word count = word_at(bytes, count_at);
  if (!is_signed(bytes, zeros)) refuse_corrupt(checksum_at, "its checksum does not match");
  std::vector<Chunk> chunks;
  std::size_t room = size;  // Chunks that overlap could otherwise take far more memory than that.
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t start = word_at(bytes, table_at + 4 * i);
    const std::size_t length = word_at(bytes, start + 4);
    if (length > size - start - 8 || length + 8 > room)
      refuse_corrupt(start, "a chunk is too long");
    room -= length + 8;
    chunks.push_back({std::string(bytes.substr(start, 4)),
                      to_words(bytes.substr(start + 8, length)), start + 8});
  }
  return chunks;
}

std::string write_container(std::span<const Chunk> chunks) {
  const std::size_t first = table_at + 4 * chunks.size();
  Words header = {1, 0, static_cast<Word>(chunks.size())};
  std::string body;
  for (const Chunk& chunk : chunks) {
    header.push_back(static_cast<Word>(first + body.size()));
    body += chunk.tag + to_bytes(Words{static_cast<Word>(4 * chunk.words.size())}) +
            to_bytes(chunk.words);
  }
  header[(size_at - version_at) / 4] = static_cast<Word>(first + body.size());
  const std::string summed = to_bytes(header) + body;
  return "DXBC" + to_bytes(checksum(summed)) + summed;
}

}  // namespace shoal::dxbc
