#include "litmus/io/encoding.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <string_view>

namespace shoal {
namespace {

constexpr char32_t replacement = 0xfffd;

char32_t byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}

bool is_surrogate(char32_t c) { return c >= 0xd800 && c < 0xe000; }

/// With no mark, a zero byte in the first character gives UTF-16 away.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.size() < 2) return std::nullopt;
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return std::endian::little;
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return std::endian::big;
  return std::nullopt;
}

std::u32string from_utf16(std::string_view bytes, std::endian order) {
  const std::size_t high = order == std::endian::little ? 1 : 0;
  std::u32string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const char32_t unit = byte_at(bytes, i + high) << 8 | byte_at(bytes, i + 1 - high);
    if (unit >> 10 == 0x37 && !text.empty() && text.back() >> 10 == 0x36) {
      text.back() = 0x10000 + ((text.back() & 0x3ff) << 10 | (unit & 0x3ff));
    } else {
      text += unit;
    }
  }
  std::replace_if(text.begin(), text.end(), is_surrogate, replacement);
  return text;
}

/// Takes one character of UTF-8 from the front of `bytes`, if one is there.
std::optional<char32_t> take_utf8(std::string_view& bytes) {
  const auto length =
      static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(bytes.front())));
  if (length < 2 || length > 4 || length > bytes.size()) return std::nullopt;
  char32_t c = byte_at(bytes, 0) & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if (byte_at(bytes, i) >> 6 != 2) return std::nullopt;
    c = c << 6 | (byte_at(bytes, i) & 0x3f);
  }
  constexpr std::u32string_view least = U"\x80\x800\x10000";
  if (c < least[length - 2] || c > 0x10ffff || is_surrogate(c)) return std::nullopt;
  bytes.remove_prefix(length);
  return c;
}

char32_t take_windows_1252(std::string_view& bytes) {
  constexpr std::u32string_view from_0x80 =
      U"€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
  const char32_t c = byte_at(bytes, 0);
  bytes.remove_prefix(1);
  return c >= 0x80 && c < 0xa0 ? from_0x80[c - 0x80] : c;
}

std::u32string from_bytes(std::string_view bytes) {
  std::u32string text;
  while (!bytes.empty()) {
    const std::optional<char32_t> c = take_utf8(bytes);
    text += c ? *c : take_windows_1252(bytes);
  }
  return text;
}

bool is_invisible(char32_t c) {
  return c == 0xfeff || c == 0x2060 || c == 0xad || (c >= 0x200b && c <= 0x200f) ||
         c == 0x1a;  // DOS ends a file with this.
}

char32_t plain(char32_t c) {
  if (c == 0xa0 || c == 0x202f || c == 0x3000 || (c >= 0x2000 && c <= 0x200a)) return ' ';
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2013)) return '-';
  if (c == 0x2018 || c == 0x2019) return '\'';
  if (c >= 0x201c && c <= 0x201e) return '"';
  return c == '\r' ? U'\n' : c;
}

void append_utf8(std::string& out, char32_t c) {
  if (c < 0x80) {
    out += static_cast<char>(c);
    return;
  }
  int trailing = 1 + static_cast<int>(c >= 0x800) + static_cast<int>(c >= 0x10000);
  out += static_cast<char>(0xff80U >> trailing | c >> 6 * trailing);
  while (trailing-- > 0) out += static_cast<char>(0x80 | (c >> 6 * trailing & 0x3f));
}

}  // namespace

std::string decode_text(std::string bytes) {
  const auto is_plain = [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\t'; };
  if (std::all_of(bytes.begin(), bytes.end(), is_plain)) return bytes;

  const std::optional<std::endian> order = utf16_order(bytes);
  std::string text;
  char32_t previous = 0;
  for (const char32_t c : order ? from_utf16(bytes, *order) : from_bytes(bytes)) {
    if (!is_invisible(c) && (c != '\n' || previous != '\r')) append_utf8(text, plain(c));
    previous = c;
  }
  return text;
}

std::string without_noncharacters(std::string text) {
  for (std::size_t at = 0; (at = text.find("\xef\xbf", at)) != std::string::npos; at += 2) {
    if (text[at + 2] == '\xbe' || text[at + 2] == '\xbf') text[at + 2] = '\xbd';
  }
  return text;
}

}  // namespace shoal
