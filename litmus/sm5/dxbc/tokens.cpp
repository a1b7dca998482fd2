#include "litmus/sm5/dxbc/tokens.hpp"

#include <fmt/core.h>

#include "model/support/refusal.hpp"

namespace shoal::dxbc {

Words to_words(std::string_view bytes) {
  Words words((bytes.size() + 3) / 4);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    words[i / 4] |= Word{static_cast<unsigned char>(bytes[i])} << i % 4 * 8;
  }
  return words;
}

std::string to_bytes(std::span<const Word> words) {
  std::string bytes(words.size() * 4, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i)
    bytes[i] = static_cast<char>(words[i / 4] >> i % 4 * 8);
  return bytes;
}

void refuse_corrupt(std::size_t offset, std::string_view fault) {
  refuse({}, fmt::format("this DXBC container is corrupt near byte {}: {}", offset, fault),
         "A container is used whole, as the compiler wrote it. Copy it in binary mode, or compile "
         "the shader again.");
}

Tokens Tokens::take(std::size_t count) {
  if (count > words_.size()) refuse("something runs past the end of what holds it");
  const Tokens taken(words_.first(count), offset_);
  words_ = words_.subspan(count);
  offset_ += 4 * count;
  return taken;
}

Words Tokens::take_words(std::size_t count) {
  const Tokens taken = take(count);
  return {taken.words_.begin(), taken.words_.end()};
}

}  // namespace shoal::dxbc
