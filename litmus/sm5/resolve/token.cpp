#include "litmus/sm5/resolve/token.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <vector>

#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view number_rule =
    "A number fits 32 bits, and is written like 7, -2, 0x30 or 1.5.";

/// As RenderDoc spells them.
constexpr auto other_register_names = std::to_array<Keyword>({
    {"vCoverageMask", static_cast<Word>(RegisterFile::Coverage)},
    {"oDepthGreaterEqual", static_cast<Word>(RegisterFile::DepthAtLeast)},
    {"oDepthLessEqual", static_cast<Word>(RegisterFile::DepthAtMost)},
});

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

[[noreturn]] void refuse_malformed(const Token& token) {
  refuse(token.position, fmt::format("'{}' is not a number", token.text), number_rule);
}

[[noreturn]] void refuse_large(const Token& token) {
  refuse(token.position, fmt::format("{} does not fit 32 bits", token.text), number_rule);
}

std::string_view without_sign(std::string_view text) {
  return text.starts_with('-') || text.starts_with('+') ? text.substr(1) : text;
}

bool is_hexadecimal(std::string_view text) {
  return text.starts_with("0x") || text.starts_with("0X");
}

bool is_float(const Token& token) {
  return !is_hexadecimal(without_sign(token.text)) &&
         token.text.find_first_of(".eE") != std::string_view::npos;
}

/// `text` is the part of the token that holds the digits.
Word magnitude(const Token& token, std::string_view text) {
  const bool hexadecimal = is_hexadecimal(text);
  if (hexadecimal) text.remove_prefix(2);
  Word value = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value, hexadecimal ? 16 : 10);
  if (end != last || error == std::errc::invalid_argument) refuse_malformed(token);
  if (error != std::errc{}) refuse_large(token);
  return value;
}

/// The point is moved into the exponent, as strtod would look for the locale's.
std::string without_point(const Token& token) {
  const std::size_t e = token.text.find_first_of("eE");
  std::string mantissa(token.text.substr(0, e));
  std::int64_t exponent = 0;
  if (e != std::string_view::npos) {
    const std::string_view power = token.text.substr(e + 1);
    exponent = magnitude(token, without_sign(power));
    if (power.starts_with('-')) exponent = -exponent;
  }
  if (const std::size_t point = mantissa.find('.'); point != std::string::npos) {
    mantissa.erase(point, 1);
    exponent -= static_cast<std::int64_t>(mantissa.size() - point);
  }
  if (without_sign(mantissa).find_first_not_of(digits) != std::string_view::npos) {
    refuse_malformed(token);
  }
  return fmt::format("{}e{}", mantissa, exponent);
}

Word float_bits(const Token& token) {
  const float value = std::strtof(without_point(token).c_str(), nullptr);
  if (std::isinf(value)) refuse_large(token);
  Word bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

/// The bits of an infinity or a NaN, if the token is one.
std::optional<Word> non_finite(const Token& token) {
  if (token.text.find_first_of("nN") == std::string_view::npos) return std::nullopt;
  const std::string text = lowered(without_sign(token.text));
  const Word sign = token.text.starts_with('-') ? sign_bit : 0;
  if (text == "inf" || text.starts_with("1.#inf")) return sign | float_infinity;
  if (text.starts_with("1.#ind") || text.starts_with("1.#qnan") || text.starts_with("1.#snan") ||
      text == "nan") {
    return sign | float_nan;
  }
  return std::nullopt;
}

}  // namespace

std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = lower(c);
  return result;
}

bool is(const Token& token, std::string_view word) {
  return std::equal(token.text.begin(), token.text.end(), word.begin(), word.end(),
                    [](char a, char b) { return lower(a) == lower(b); });
}

bool is_number(const Token& token) {
  const std::string_view text = without_sign(token.text);
  return !text.empty() && text.front() >= '0' && text.front() <= '9';
}

bool is_negative_integer(const Token& token) {
  return token.text.starts_with('-') && !is_float(token);
}

Word word(const Token& token) {
  if (!is_number(token)) refuse_malformed(token);
  if (is_float(token)) return float_bits(token);
  const Word value = magnitude(token, without_sign(token.text));
  if (!token.text.starts_with('-')) return value;
  if (value > Word{1} << 31) refuse_large(token);
  return Word{0} - value;
}

Word literal_word(const Token& token) {
  const std::optional<Word> special = non_finite(token);
  return special ? *special : word(token);
}

std::uint64_t double_bits(const Token& token) {
  if (const std::optional<Word> special = non_finite(token)) {
    return std::uint64_t{(*special & sign_bit) | 0x7ff00000 | (*special & 0x7fffff) >> 3} << 32;
  }
  if (!is_number(token)) refuse_malformed(token);
  std::uint64_t bits = 0;
  if (is_hexadecimal(token.text)) {
    const char* last = token.text.data() + token.text.size();
    const auto [end, error] = std::from_chars(token.text.data() + 2, last, bits, 16);
    if (end != last || error != std::errc{}) refuse_malformed(token);
    return bits;
  }
  const Token number{token.text.substr(0, token.text.find_last_not_of("lL") + 1), token.position};
  const double value = std::strtod(without_point(number).c_str(), nullptr);
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

Word natural(const Token& token) {
  if (is_number(token) && (is_float(token) || token.text.starts_with('-'))) {
    refuse(token.position, fmt::format("{} cannot stand here", token.text),
           "Sizes, counts and addresses are whole numbers from 0 up.");
  }
  return word(token);
}

Register named_register(const Token& token) {
  const std::size_t split = token.text.find_last_not_of(digits) + 1;
  const Token prefix{token.text.substr(0, split), token.position};
  const std::string_view suffix = token.text.substr(split);
  for (const RegisterKind& kind : register_kinds) {
    if (is(prefix, kind.prefix) && is_numbered(kind.file) != suffix.empty()) {
      return {kind.file, suffix.empty() ? 0 : magnitude(token, suffix)};
    }
  }
  for (const Keyword& other : other_register_names) {
    if (is(token, other.name)) return {static_cast<RegisterFile>(other.value), 0};
  }
  std::vector<std::string> names;
  if (is_number(token)) {
    refuse(token.position,
           fmt::format("a number cannot stand here; did you mean 'l({})'?", token.text),
           "An instruction's literals are written l(1) or l(1, 2, 3, 4).");
  }
  for (const RegisterKind& kind : register_kinds) {
    names.emplace_back(kind.prefix);
    if (is_numbered(kind.file)) names.back() += suffix.empty() ? "0" : suffix;
  }
  refuse_unknown(
      token, "register", names,
      "Registers are named as fxc prints them: r0, u0, cb0[1].x, vThreadID. In RenderDoc, "
      "turn off friendly names to see constants so.");
}

Components components(const Token& token) {
  Components result;
  for (const char letter : token.text) {
    const std::size_t component = component_letters.find(lower(letter));
    if (component == std::string_view::npos || result.count == result.list.size()) {
      refuse(token.position, fmt::format("'.{}' is not a mask or a swizzle", token.text),
             "A mask or a swizzle is one to four of x, y, z and w.");
    }
    result.list.at(result.count++) = static_cast<Component>(component);
  }
  return result;
}

std::size_t one_of(const Token& token, std::span<const std::string_view> names,
                   std::string_view what, std::string_view rule) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is(token, names[i])) return i;
  }
  refuse_unknown(token, what, std::vector<std::string>(names.begin(), names.end()), rule);
}

const Keyword* find_keyword(const Token& token, Keywords keywords) {
  for (const Keyword& keyword : keywords) {
    if (is(token, keyword.name)) return &keyword;
  }
  return nullptr;
}

Word keyword(const Token& token, Keywords keywords, std::string_view what) {
  if (const Keyword* found = find_keyword(token, keywords)) return found->value;
  std::vector<std::string> names;
  for (const Keyword& keyword : keywords) {
    if (!keyword.name.empty()) names.emplace_back(keyword.name);
  }
  refuse_unknown(token, what, names,
                 fmt::format("A {} is spelled as fxc prints it, such as {}.", what, names.front()));
}

Word types(const syntax::Annotation& written) {
  const std::vector<Token>& items = written.items;
  if (items.size() > 4)
    refuse(items[4].position, "this is a fifth type", "A view has four components.");
  Word packed = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    packed |= keyword(items[std::min(i, items.size() - 1)], keywords::types, "type") << 4 * i;
  }
  return packed;
}

bool is_declaration(const syntax::Statement& statement) {
  return is({statement.mnemonic.text.substr(0, 4), {}}, "dcl_");
}

void refuse_unknown(const Token& token, std::string_view what, std::span<const std::string> names,
                    std::string_view rule) {
  refuse(token.position,
         fmt::format("unknown {} '{}'{}", what, token.text, suggestion(token.text, names)), rule);
}

}  // namespace shoal::resolve
