#include "litmus/io/c_array.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace shoal {
namespace {

/// Removes blanks, comments and the lines of the preprocessor.
void skip_c_blanks(std::string_view& text) {
  const auto skip_past = [&](std::string_view end) {
    const std::size_t at = text.find(end, 1);
    text.remove_prefix(at == std::string_view::npos ? text.size() : at + end.size());
  };
  while (!text.empty()) {
    if (text.starts_with("#if 0")) {
      skip_past("\n#endif");
    } else if (text.starts_with("//") || text.starts_with('#')) {
      skip_past("\n");
    } else if (text.starts_with("/*")) {
      skip_past("*/");
    } else if (static_cast<unsigned char>(text[0]) <= ' ') {
      text.remove_prefix(1);
    } else {
      return;
    }
  }
}

std::optional<std::uint32_t> take_c_number(std::string_view& text) {
  const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  std::int64_t value = 0;
  const auto result = std::from_chars(text.data() + (is_hexadecimal ? 2 : 0),
                                      text.data() + text.size(), value, is_hexadecimal ? 16 : 10);
  if (result.ec != std::errc{}) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(result.ptr - text.data()));
  text.remove_prefix(std::min(text.find_first_not_of("uUlL"), text.size()));
  return static_cast<std::uint32_t>(value);
}

/// Takes the numbers that stand here with commas between them. The first tells words from bytes.
std::string take_c_list(std::string_view& text) {
  std::string bytes;
  unsigned width = 0;
  while (const std::optional<std::uint32_t> number = take_c_number(text)) {
    if (width == 0) width = *number > 0xff ? 4 : 1;
    for (unsigned i = 0; i < width; ++i) bytes += static_cast<char>(*number >> (8 * i));
    skip_c_blanks(text);
    if (!text.starts_with(',')) break;
    text.remove_prefix(1);
    skip_c_blanks(text);
  }
  return bytes;
}

}  // namespace

std::optional<std::string> bytes_of_c_array(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  // A list stands after a brace, or alone in a file that is to be included between braces.
  for (bool may_start = true; skip_c_blanks(text), !text.empty();) {
    if (may_start) {
      std::string bytes = take_c_list(text);
      const bool is_shader = bytes.starts_with("DXBC") || bytes.starts_with("\x03\x02\x23\x07");
      if (is_shader && bytes.size() >= 20) return bytes;
      may_start = false;
      continue;
    }
    may_start = text[0] == '{' || text[0] == '[';
    text.remove_prefix(1);
  }
  return std::nullopt;
}

}  // namespace shoal
