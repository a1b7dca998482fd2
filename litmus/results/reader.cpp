#include "litmus/results/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "model/support/refusal.hpp"

namespace shoal::results {
namespace {

/// Far more than any device has run.
constexpr std::uint64_t max_count = std::uint64_t{1} << 50;

std::optional<std::uint64_t> natural_in(std::string_view text, std::uint64_t most) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  if (is_hex) text.remove_prefix(2);
  // Spreadsheets and data frames write 1 as 1.0.
  const std::size_t point = text.find('.');
  if (!is_hex && point != std::string_view::npos &&
      text.find_first_not_of('0', point + 1) == std::string_view::npos)
    text = text.substr(0, point);
  std::uint64_t number = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number, is_hex ? 16 : 10);
  if (error != std::errc{} || end != last || number > most) return std::nullopt;
  return number;
}

/// Writes out a number such as 1.5e+06. Any other text stays as it is.
std::string without_exponent(std::string_view text) {
  constexpr std::uint64_t largest_exponent = 20;
  const std::size_t mark = text.find_first_not_of("0123456789.");
  if (mark == 0 || mark == std::string_view::npos || (text[mark] != 'e' && text[mark] != 'E'))
    return std::string(text);
  const auto exponent =
      natural_in(text.substr(mark + (text.substr(mark + 1, 1) == "+" ? 2 : 1)), largest_exponent);
  if (!exponent) return std::string(text);
  std::string digits(text.substr(0, mark));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1).append(static_cast<std::size_t>(*exponent), '0');
  return digits.insert(point + static_cast<std::size_t>(*exponent), ".");
}

}  // namespace

Piece Piece::trimmed() const {
  const std::size_t first = std::min(text.find_first_not_of(" \t\n"), text.size());
  return part(first, text.find_last_not_of(" \t\n") + 1 - first);
}

Piece Piece::take_until(char separator) {
  const std::size_t end = std::min(text.find(separator), text.size());
  const Piece taken = part(0, end);
  *this = part(std::min(end + 1, text.size()));
  return taken;
}

Value value_of(Piece piece) {
  if (piece.text == "?") return Value::undefined();
  const bool is_negative = piece.text.starts_with('-');
  const std::size_t sign = is_negative || piece.text.starts_with('+') ? 1 : 0;
  const auto size = natural_in(piece.text.substr(sign), is_negative ? sign_bit : all_ones);
  if (!size) {
    refuse(piece.position, fmt::format("'{:.40}' is not a 32-bit value", piece.text),
           "A value is a whole number from -2147483648 to 4294967295, in decimal or with 0x.");
  }
  return static_cast<Word>(is_negative ? 0 - *size : *size);
}

std::uint64_t count_of(Piece piece) {
  const std::optional<std::uint64_t> count = natural_in(without_exponent(piece.text), max_count);
  if (!count) {
    refuse(piece.position, fmt::format("'{:.40}' is not a count", piece.text),
           "A count is a whole number up to 2^50, with no sign and no separators.");
  }
  return *count;
}

Pairs pairs_of(Piece state) {
  Pairs pairs;
  while (!state.text.empty()) {
    Piece pair = state.take_until(';').trimmed();
    if (pair.text.empty()) continue;
    if (pair.text.find('=') == std::string_view::npos)
      refuse(pair.position, "expected a name, '=' and a value",
             "A state is like 0:r0.x=1; u0[4]=2;");
    const Piece name = pair.take_until('=').trimmed();
    if (pair.text.starts_with('=')) pair.take_until('=');
    pairs.emplace_back(name, value_of(pair.trimmed()));
  }
  return pairs;
}

void add_state(Section& section, const Pairs& pairs, std::uint64_t count, Position position) {
  constexpr std::string_view rule = "All the states of one test have the same names, each once.";
  std::vector<Heading>& headings = section.headings;
  if (headings.empty() && section.histogram.counts.empty()) {
    for (const auto& [name, value] : pairs)
      headings.push_back({std::string(name.text), name.position});
  }
  if (pairs.size() != headings.size()) {
    refuse(
        position,
        fmt::format("this state has {} names, but the first has {}", pairs.size(), headings.size()),
        rule);
  }
  std::vector<Value> state(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto is_wanted = [&](const auto& pair) { return pair.first.text == headings[i].name; };
    const auto pair = is_wanted(pairs[i]) ? pairs.begin() + static_cast<std::ptrdiff_t>(i)
                                          : std::find_if(pairs.begin(), pairs.end(), is_wanted);
    if (pair == pairs.end()) refuse(position, "this state lacks " + headings[i].name, rule);
    state[i] = pair->second;
  }
  if (count == 0) return;
  std::uint64_t& total = section.histogram.counts[std::move(state)];
  total = std::min(total + count, max_count);
}

Section& section_for(std::string_view test, std::vector<Section>& sections) {
  const auto found = std::find_if(sections.rbegin(), sections.rend(),
                                  [&](const Section& section) { return section.test == test; });
  if (found != sections.rend()) return *found;
  sections.push_back({std::string(test)});
  return sections.back();
}

}  // namespace shoal::results
