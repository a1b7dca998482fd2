#include "checker/lint/merge.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <set>
#include <tuple>

#include "checker/support/budget.hpp"
#include "model/ir/waves.hpp"

namespace shoal::lint {
namespace {

using Cause = std::pair<Rule, std::set<std::tuple<std::string, std::uint32_t, std::uint32_t>>>;

/// Only in a race is the second site a part of the cause.
Cause cause_of(const Finding& finding) {
  const bool is_pair =
      finding.rule <= Rule::IncoherentLoad || finding.rule == Rule::SameValueStores;
  Cause cause{finding.rule, {}};
  for (const Site& site : finding.sites) {
    cause.second.emplace(site.file, site.line, site.column);
    if (!is_pair) break;
  }
  return cause;
}

}  // namespace

void merge_alike(Result& result) {
  std::map<Cause, std::size_t> places;
  std::vector<Finding> kept;
  for (Finding& finding : result.findings) {
    for (Site& site : finding.sites) {
      if (site.file == result.path) site.file.clear();
    }
    const auto [entry, is_new] = places.try_emplace(cause_of(finding), kept.size());
    if (is_new) {
      kept.push_back(std::move(finding));
    } else if (finding.severity < kept[entry->second].severity) {
      kept[entry->second] = std::move(finding);
    }
  }
  result.findings = std::move(kept);
}

void at_each_wave_size(const System& system, Result& result,
                       const std::function<void(System, Result&)>& search) {
  struct Shown {
    std::vector<Word> sizes{};
    bool is_always_an_error = true;
  };
  std::map<Cause, Shown> shown;
  std::exception_ptr stop;
  for (const Word size : system.wave_sizes) {
    Result part{.path = result.path, .dispatch = result.dispatch};
    try {
      search(with_wave_size(system, size), part);
    } catch (const Undecided&) {
      stop = std::current_exception();
    }
    merge_alike(part);
    for (Finding& finding : part.findings) {
      Shown& so_far = shown[cause_of(finding)];
      so_far.sizes.push_back(size);
      so_far.is_always_an_error &= finding.severity == Severity::Error;
      result.findings.push_back(std::move(finding));
    }
    for (std::string& limit : part.limits) {
      if (std::count(result.limits.begin(), result.limits.end(), limit) == 0)
        result.limits.push_back(std::move(limit));
    }
    if (part.undecided) result.undecided = part.undecided;
    if (stop) break;
  }
  merge_alike(result);
  for (Finding& finding : result.findings) {
    auto& [sizes, is_always_an_error] = shown.at(cause_of(finding));
    std::sort(sizes.begin(), sizes.end());
    if (sizes.size() < system.wave_sizes.size()) finding.wave_sizes = sizes;
    if (!finding.wave_sizes.empty() || !is_always_an_error)
      finding.severity = std::max(finding.severity, Severity::Warning);
  }
  if (stop) std::rethrow_exception(stop);
}

}  // namespace shoal::lint
