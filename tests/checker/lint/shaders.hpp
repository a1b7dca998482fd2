// Small shaders from their bodies, and what `lint` says of them in brief.
#pragma once

#include <fmt/core.h>

#include <set>
#include <string>
#include <vector>

#include "checker/lint/lint.hpp"
#include "litmus/listing.hpp"
#include "litmus/sm5/settings.hpp"
#include "litmus/source.hpp"

namespace shoal::testing {

/// Groups of 16. The body starts on line 10, after u0 and g0 (16 words), u1 (globally coherent),
/// t0 and cb0. r0.x is the thread in its group, r0.y that in the dispatch and r0.z the group.
inline std::string shader(const std::string& body) {
  return R"(cs_5_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_resource_structured t0, 4
dcl_uav_structured u0, 4
dcl_uav_structured_glc u1, 4
dcl_tgsm_structured g0, 4, 16
dcl_input vThreadID.x; dcl_input vThreadIDInGroup.x; dcl_input vThreadGroupID.x
dcl_temps 3; dcl_thread_group 16, 1, 1
mov r0.x, vThreadIDInGroup.x; mov r0.y, vThreadID.x; mov r0.z, vThreadGroupID.x
)" + body +
         "\nret\n";
}

inline lint::Result linted(const std::string& listing, const lint::Options& options = {},
                           const std::vector<std::string>& settings = {}) {
  Test test = lint::test_of(parse_shader(make_source("s.asm", listing)));
  apply_settings(settings, test);
  return lint::lint(test, options);
}

/// "error data-race 10 12" for each finding, sorted and joined by "; ".
inline std::string brief(const lint::Result& result) {
  std::set<std::string> all;
  for (const lint::Finding& finding : result.findings) {
    std::set<std::uint32_t> lines;
    for (const lint::Site& site : finding.sites) lines.insert(site.line);
    std::string one = fmt::format("{} {}", name_of(finding.severity), text_of(finding.rule).id);
    for (const std::uint32_t line : lines) one += fmt::format(" {}", line);
    all.insert(one);
  }
  if (result.undecided) all.insert("undecided: " + *result.undecided);
  std::string text;
  for (const std::string& one : all) text += (text.empty() ? "" : "; ") + one;
  return text.empty() ? "clean" : text;
}

}  // namespace shoal::testing
