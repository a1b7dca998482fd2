// litmus7's log. Whatever is not a Test line, an Error line or part of a histogram is passed over.
#include <fmt/core.h>

#include "litmus/results/reader.hpp"
#include "model/support/refusal.hpp"

namespace shoal::results {
namespace {

constexpr std::string_view histogram_rule =
    "After 'Histogram (N states)' come N lines such as '43 :>0:r0.x=0; 1:r0.x=1;'.";

/// Where the `*>` or `:>` of a histogram's line is.
std::optional<std::size_t> find_arrow(std::string_view line) {
  const std::size_t at = line.find_first_not_of("0123456789 \t");
  if (at == 0 || at == std::string_view::npos) return std::nullopt;
  return line.substr(at, 2) == "*>" || line.substr(at, 2) == ":>" ? std::optional(at)
                                                                  : std::nullopt;
}

bool is_runner_error(std::string_view line) {
  return line.starts_with("Error failed: ") || line.starts_with("Error unsupported: ") ||
         line.starts_with("Error missing: ");
}

void add_line(Section& section, Piece line) {
  const std::optional<std::size_t> arrow = find_arrow(line.text);
  if (!arrow) refuse(line.position, "expected a line of the histogram", histogram_rule);
  const Pairs pairs = pairs_of(line.part(*arrow + 2));
  // A value that is cut short would pass for another.
  if (!pairs.empty() && !line.text.ends_with(';'))
    refuse(line.position, "this state does not end with ';'", histogram_rule);
  add_state(section, pairs, count_of(line.part(0, *arrow).trimmed()), line.position);
}

}  // namespace

bool has_histograms(Piece log) {
  while (!log.text.empty()) {
    const std::string_view line = log.take_until('\n').trimmed().text;
    if (line.starts_with("Histogram (") || find_arrow(line) || is_runner_error(line)) return true;
  }
  return false;
}

std::vector<Section> read_histograms(Piece log) {
  std::vector<Section> sections;
  const auto current = [&]() -> Section& {
    if (sections.empty()) sections.emplace_back();
    return sections.back();
  };
  while (!log.text.empty()) {
    const Piece line = log.take_until('\n').trimmed();
    if (line.text.starts_with("Test ") || line.text.starts_with("Test\t")) {
      const std::string_view rest = line.part(5).trimmed().text;
      sections.push_back({std::string(rest.substr(0, rest.find_first_of(" \t")))});
    } else if (line.text.starts_with("Histogram (")) {
      const std::uint64_t declared = count_of(line.part(11).trimmed().take_until(' '));
      for (std::uint64_t found = 0; found < declared;) {
        if (log.text.empty()) {
          refuse(line.position, fmt::format("the log ends after {} of these states", found),
                 histogram_rule);
        }
        const Piece next = log.take_until('\n').trimmed();
        if (next.text.empty()) continue;
        add_line(current(), next);
        ++found;
      }
    } else if (find_arrow(line.text)) {
      add_line(current(), line);
    } else if (is_runner_error(line.text)) {
      // One that follows no Test line of its own is about the whole run.
      if (!current().histogram.counts.empty() || !current().error.empty()) sections.emplace_back();
      current().error = line.text.substr(6);
    } else if (line.text.starts_with("Abandoned ")) {
      current().histogram.abandoned += count_of(line.part(10).trimmed().take_until(' '));
    }
  }
  return sections;
}

}  // namespace shoal::results
