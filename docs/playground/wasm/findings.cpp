#include "docs/playground/wasm/findings.hpp"

#include <fmt/format.h>

#include "checker/lint/lint.hpp"
#include "litmus/listing.hpp"
#include "litmus/report/explanation/parts.hpp"
#include "litmus/report/findings.hpp"
#include "litmus/shaders/load.hpp"

namespace shoal::playground {
namespace {

using nlohmann::json;

std::string picture_of(const lint::Finding& finding) {
  Diagram diagram;
  for (const lint::Site& site : finding.sites) {
    const auto column = static_cast<std::uint32_t>(diagram.columns.size());
    diagram.columns.push_back({fmt::format("thread {}", fmt::join(site.thread, ",")),
                               fmt::format("group {}", fmt::join(site.group, ","))});
    const bool names_word = column == 0 || has_two_parties(finding.rule);
    diagram.events.push_back({.label = column == 0 ? "a" : "b",
                              .column = column,
                              .effect = site.action + (names_word ? " " + finding.word : ""),
                              .instruction = site.text,
                              .line = site.line,
                              .is_marked = true});
  }
  if (finding.sites.size() == 2)
    diagram.edges.push_back({0, 1, std::string(text_of(finding.rule).id), true});
  return explanation::format_diagram(diagram, finding.message);
}

/// The page shows one text. A container has none of its own, but may embed its source.
const Source& shown_of(const Test& test) {
  if (!test.source->text.empty()) return *test.source;
  for (const SourcePtr& file : test.declarations.files) {
    if (!file->text.empty()) return *file;
  }
  return *test.source;
}

json record_of(const lint::Finding& finding, const lint::Result& result, const Source& shown) {
  json sites = json::array();
  for (const lint::Site& site : finding.sites) {
    sites.push_back({{"line", site.line},
                     {"column", site.column},
                     {"isHere", (site.file.empty() ? result.path : site.file) == shown.path},
                     {"deed", deed_of(site, result)}});
  }
  return {{"rule", text_of(finding.rule).id},
          {"severity", name_of(finding.severity)},
          {"message", finding.message},
          {"conditions", conditions_of(finding)},
          {"mend", finding.mend},
          {"sites", sites},
          {"svg", picture_of(finding)}};
}

}  // namespace

json findings_in(const Source& file) {
  std::vector<std::string> entries = entry_points(file, {});
  if (entries.empty()) entries.emplace_back();
  json answer{{"entries", json::array()}};
  for (const std::string& entry : entries) {
    ShaderOptions options;
    if (!entry.empty()) options.entry = entry;
    const Test test = lint::test_of(read_shader(file, options));
    const Source& shown = shown_of(test);
    answer["code"] = shown.text;
    const lint::Result result = lint::lint(test, {});
    json findings = json::array();
    for (const lint::Finding& finding : result.findings)
      findings.push_back(record_of(finding, result, shown));
    answer["entries"].push_back(
        {{"name", entry},
         {"findings", findings},
         {"limits", result.limits},
         {"undecided", result.undecided ? json(*result.undecided) : json()}});
  }
  return answer;
}

}  // namespace shoal::playground
