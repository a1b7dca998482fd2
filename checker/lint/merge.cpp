#include "checker/lint/merge.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "checker/support/budget.hpp"
#include "model/ir/waves.hpp"

namespace shoal::lint {
namespace {

using Cause = std::pair<Rule, std::set<std::tuple<std::string, std::uint32_t, std::uint32_t>>>;

/// Those that tell it from another. The use of an undefined value, for example, does not.
std::span<const Site> deciding_sites(const Finding& finding) {
  return std::span(finding.sites).first(has_two_parties(finding.rule) ? finding.sites.size() : 1);
}

Cause cause_of(const Finding& finding) {
  Cause cause{finding.rule, {}};
  for (const Site& site : deciding_sites(finding))
    cause.second.emplace(site.file, site.line, site.column);
  return cause;
}

/// The mnemonic of an instruction, or a line of source without its numbers; and then the memory.
std::string shape_of(const Site& site, const Finding& finding, Language language) {
  std::string text = site.text;
  text.erase(0, text.find_first_not_of("0123456789: \t"));
  if (language == Language::Assembly) text.erase(std::min(text.find(' '), text.size()));
  std::erase_if(text, [](char c) { return c == ' ' || (c >= '0' && c <= '9'); });
  if (text.empty()) text = std::to_string(site.line);
  return site.file + ' ' + text + ' ' + finding.word.substr(0, finding.word.find('['));
}

}  // namespace

void merge_copies(Result& result, Language language) {
  using Shape =
      std::tuple<Rule, Severity, std::string, std::vector<Word>, std::multiset<std::string>>;
  std::map<Shape, std::vector<Finding*>> alike;
  for (Finding& finding : result.findings) {
    std::multiset<std::string> sites;
    for (const Site& site : deciding_sites(finding))
      sites.insert(shape_of(site, finding, language));
    alike[{finding.rule, finding.severity, finding.mend, finding.wave_sizes, std::move(sites)}]
        .push_back(&finding);
  }
  for (const auto& entry : alike) {
    const std::vector<Finding*>& copies = entry.second;
    Finding& first = *copies.front();
    std::set<std::uint32_t> lines;
    for (std::size_t i = 1; i < copies.size(); ++i) {
      for (const Site& site : deciding_sites(*copies[i])) lines.insert(site.line);
      copies[i]->sites.clear();
    }
    for (const Site& site : first.sites) lines.erase(site.line);
    first.copies.assign(lines.begin(), lines.end());
  }
  std::erase_if(result.findings, [](const Finding& finding) { return finding.sites.empty(); });
}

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
    // The schedules that show these are not all tried at each size.
    if (finding.rule == Rule::ForwardProgress || finding.rule == Rule::DivergentWait) continue;
    if (sizes.size() < system.wave_sizes.size()) finding.wave_sizes = sizes;
    if (!finding.wave_sizes.empty() || !is_always_an_error)
      finding.severity = std::max(finding.severity, Severity::Warning);
  }
  if (stop) std::rethrow_exception(stop);
}

}  // namespace shoal::lint
