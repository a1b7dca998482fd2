#include "litmus/shading/literals.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <string>

namespace shoal::shading {

std::optional<std::uint64_t> parse_integer(std::string_view text) {
  const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  if (is_hexadecimal) text.remove_prefix(2);
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value, is_hexadecimal ? 16 : 10);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

std::optional<double> parse_real(std::string_view text) {
  if (text.empty() || (text[0] != '.' && (text[0] < '0' || text[0] > '9'))) return std::nullopt;
  std::string local(text);
  std::replace(local.begin(), local.end(), '.', *std::localeconv()->decimal_point);
  char* end = nullptr;
  const double value = std::strtod(local.c_str(), &end);
  if (end != local.c_str() + local.size()) return std::nullopt;
  return value;
}

Word float_bits(double value) {
  if (std::abs(value) >= 0x1.ffffffp127) return float_infinity | (value < 0 ? sign_bit : 0);
  constexpr double greatest = std::numeric_limits<float>::max();
  return std::bit_cast<Word>(static_cast<float>(std::clamp(value, -greatest, greatest)));
}

Word half_bits(double value) {
  const Word sign = std::signbit(value) ? 0x8000 : 0;
  const double size = std::abs(value);
  if (std::isnan(value)) return 0x7e00;
  if (size >= 65520) return sign | 0x7c00;
  const int exponent = size < 0x1p-14 ? -14 : std::ilogb(size);
  const auto units = static_cast<Word>(std::nearbyint(std::ldexp(size, 10 - exponent)));
  return sign | ((static_cast<Word>(exponent + 14) << 10) + units);
}

double half_value(Word bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const Word fraction = bits & 0x3ff;
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction | 0x400, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::nan("");
  return (bits & 0x8000) != 0 ? -size : size;
}

}  // namespace shoal::shading
