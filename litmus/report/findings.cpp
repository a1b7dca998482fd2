#include "litmus/report/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shoal::lint {
namespace {

constexpr std::size_t max_listed_inputs = 8;
constexpr Word max_decimal = 0xffff;

std::string spell(const Triple& triple) {
  return fmt::format("{},{},{}", triple[0], triple[1], triple[2]);
}

std::string list_of(const std::vector<Setting>& input) {
  std::string list;
  for (std::size_t i = 0; i < std::min(input.size(), max_listed_inputs); ++i) {
    const Word value = input[i].value;
    list +=
        fmt::format("{}{} = {}", i == 0 ? "" : ", ", input[i].name,
                    value > max_decimal ? fmt::format("{:#010x}", value) : std::to_string(value));
  }
  if (input.size() > max_listed_inputs)
    list += fmt::format(" and {} more that --json lists", input.size() - max_listed_inputs);
  return list;
}

std::string summary_of(const Result& result) {
  std::string counts;
  for (const Severity severity : {Severity::Error, Severity::Warning, Severity::Note}) {
    if (const std::size_t count = result.count(severity); count != 0) {
      counts += fmt::format("{}{} {}{}", counts.empty() ? "" : ", ", count, name_of(severity),
                            count == 1 ? "" : "s");
    }
  }
  if (result.silenced != 0)
    counts +=
        fmt::format("{}{} silenced", counts.empty() ? "nothing new, " : ", ", result.silenced);
  if (result.undecided)
    return fmt::format("Undecided: {}{}{}", *result.undecided, counts.empty() ? "" : "; so far ",
                       counts);
  if (!counts.empty()) return counts;
  return result.limits.empty() ? "no faults" : "no faults found within these limits";
}

}  // namespace

const std::string& file_of(const Site& site, const Result& result) {
  return site.file.empty() ? result.path : site.file;
}

std::string deed_of(const Site& site, const Result& result) {
  if (!result.dispatch) return fmt::format("invocation {} {}", site.group[0], site.action);
  return fmt::format("group {} thread {} {}", spell(site.group), spell(site.thread), site.action);
}

std::string conditions_of(const Finding& finding) {
  const std::string example =
      finding.input.empty() ? "all inputs 0" : list_of(finding.input) + ", other inputs 0";
  std::string text = "Shows with " + (finding.needs_input ? example : "any input");
  if (finding.needs_unlike_values) text += " that makes the stored values differ";
  if (!finding.needs_input && !finding.input.empty()) text += ", such as " + example;
  if (!finding.avoiding.empty()) text += "; not with " + list_of(finding.avoiding);
  if (finding.needs_dispatch)
    text += fmt::format("; needs more than one group, as in --dispatch {}",
                        spell(*finding.needs_dispatch));
  for (std::size_t i = 0; i < finding.wave_sizes.size(); ++i) {
    text += i == 0 ? "; only with waves of " : i + 1 == finding.wave_sizes.size() ? " or " : ", ";
    text += std::to_string(finding.wave_sizes[i]);
  }
  return text + (finding.wave_sizes.empty() ? "." : " lanes.");
}

std::string format_text(const Result& result) { return format_text_with(result, {}); }

std::string format_text_with(const Result& result, const TextStyle& style) {
  std::string text;
  std::size_t hidden = 0;
  for (const Finding& finding : result.findings) {
    if (!finding.premise.empty() && !style.shows_premises) {
      ++hidden;
      continue;
    }
    text += fmt::format(fmt::runtime(style.is_for_msvc ? "{0}({1},{2}): {3} {5}: {4}\n"
                                                       : "{}:{}:{}: {}: {} [{}]\n"),
                        file_of(finding.sites[0], result), finding.sites[0].line,
                        finding.sites[0].column, name_of(finding.severity), finding.message,
                        text_of(finding.rule).id);
    for (const Site& site : finding.sites) {
      if (site.file != finding.sites[0].file)
        text += fmt::format("  In {}:\n", file_of(site, result));
      text +=
          fmt::format("{:6} | {}\n       |   {}\n", site.line, site.text, deed_of(site, result));
    }
    if (!finding.copies.empty())
      text += fmt::format("  Also in the copies at lines {}.\n", fmt::join(finding.copies, ", "));
    text += fmt::format("  {}\n  Mend: {}\n", conditions_of(finding), finding.mend);
  }
  if (hidden != 0) {
    text += fmt::format("{}: {} note{} on what the program must ensure; --notes shows {}\n",
                        result.path, hidden, hidden == 1 ? "" : "s", hidden == 1 ? "it" : "them");
  }
  for (const std::string& limit : result.limits)
    text += fmt::format("{}: limit: {}\n", result.path, limit);
  return text + fmt::format("{}: {}{}{}\n", result.path,
                            result.entry.empty() ? "" : result.entry + ": ", summary_of(result),
                            result.dispatch ? " (dispatch " + spell(*result.dispatch) + ")" : "");
}

}  // namespace shoal::lint
