// What the readers of the three kinds of log share. Each function may throw Refusal.
#pragma once

#include <string_view>

#include "litmus/results/results.hpp"

namespace shoal::results {

/// A piece of the log, and where it starts.
struct Piece {
  std::string_view text;
  Position position;

  [[nodiscard]] Piece part(std::size_t first, std::size_t count = std::string_view::npos) const {
    return {text.substr(first, count), {position.offset + static_cast<std::uint32_t>(first)}};
  }
  [[nodiscard]] Piece trimmed() const;
  /// Takes off what stands before the next separator, and that too.
  Piece take_until(char separator);
};

using Pairs = std::vector<std::pair<Piece, Value>>;

/// Decimal, signed or not; hexadecimal; or `?`.
Value value_of(Piece piece);
std::uint64_t count_of(Piece piece);
/// `0:r0.x=1; u0[4]=2;`
Pairs pairs_of(Piece state);

/// The first state of a section fixes its names. The others may have them in any order.
void add_state(Section& section, const Pairs& pairs, std::uint64_t count, Position position);
Section& section_for(std::string_view test, std::vector<Section>& sections);

bool has_histograms(Piece log);
std::vector<Section> read_histograms(Piece log);
std::vector<Section> read_csv(Piece log);
bool is_json(Piece log);
std::vector<Section> read_json_lines(Piece log);

}  // namespace shoal::results
