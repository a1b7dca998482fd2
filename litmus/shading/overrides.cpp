#include "litmus/shading/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/shading/literals.hpp"

namespace shoal::shading {
namespace {

constexpr std::string_view override_form =
    "--override takes NAME=VALUE, with the name or the ID of a constant, and a value of its type.";

std::optional<Number> parse_override(std::string_view text, const Type& type) {
  const NumberType number = type.number;
  if (text == "true" || text == "false") return constant_of(number, text == "true" ? 1 : 0);
  const bool is_negative = text.starts_with('-');
  if (is_negative) text.remove_prefix(1);
  const std::string_view suffixes = text.starts_with("0x") ? "ui" : "uifh";
  if (!text.empty() && suffixes.find(text.back()) != std::string_view::npos) text.remove_suffix(1);
  if (number.kind != NumberType::Kind::Integer) {
    const std::optional<double> value = parse_real(text);
    if (!value) return std::nullopt;
    return constant_of(number, is_negative ? -*value : *value);
  }
  const std::optional<std::uint64_t> size = parse_integer(text);
  const std::uint64_t most = ~std::uint64_t{0} >> (64 - number.bits + (type.is_signed ? 1 : 0));
  if (!size || (is_negative ? !type.is_signed || *size > most + 1 : *size > most))
    return std::nullopt;
  return Number::constant(number, is_negative ? 0 - *size : *size);
}

}  // namespace

std::optional<Number> find_override(const Builder& out, const std::vector<std::string>& given,
                                    std::string_view name, std::optional<Word> id,
                                    const Type& type) {
  std::optional<Number> found;
  for (const std::string& setting : given) {
    const std::string key = setting.substr(0, setting.find('='));
    if (key.empty() || (key != name && (!id || key != std::to_string(*id)))) continue;
    found = parse_override(setting.substr(std::min(key.size() + 1, setting.size())), type);
    if (!found) out.refuse(fmt::format("'{}' gives no value of this type", setting), override_form);
  }
  return found;
}

void warn_of_unknown_overrides(Builder& out, const std::vector<std::string>& given,
                               const std::vector<std::string>& known) {
  for (const std::string& setting : given) {
    const std::string key = setting.substr(0, setting.find('='));
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    out.warn(fmt::format("this shader has nothing called '{}' to override{}", key,
                         suggestion(key, known)),
             override_form);
  }
}

}  // namespace shoal::shading
