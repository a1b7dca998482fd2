#include "checker/lint/silence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>

#include "checker/support/hash_index.hpp"
#include "litmus/report/findings.hpp"

namespace shoal::lint {
namespace {

/// For each line that a comment covers, what follows its mark.
std::map<std::uint32_t, std::string> ignores_in(std::string_view text) {
  constexpr std::string_view mark = "shoal: ignore";
  std::map<std::uint32_t, std::string> found;
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t at = line.find(mark);
    const std::size_t comment = std::min(line.find("//"), line.find("/*"));
    if (at == std::string_view::npos || comment > at) continue;
    const bool stands_alone = line.find_first_not_of(" \t") == comment;
    found[stands_alone ? number + 1 : number] += std::string(line.substr(at + mark.size())) + ' ';
  }
  return found;
}

bool names_rule(std::string_view words, Rule rule) {
  const std::string_view id = text_of(rule).id;
  const auto is_part = [](char c) {
    return c == '-' || std::isalnum(static_cast<unsigned char>(c)) != 0;
  };
  for (std::size_t at = words.find(id); at != std::string_view::npos; at = words.find(id, at + 1)) {
    if (at != 0 && !is_part(words[at - 1]) && !is_part(words[at + id.size()])) return true;
  }
  return false;
}

/// A line without its blanks, its comment, and the numbers and components of its registers.
std::string essence_of(std::string_view line) {
  line = line.substr(0, line.find("//"));
  std::string kept;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const auto is = [&](std::size_t at, int (*test)(int)) {
      return at < line.size() && test(static_cast<unsigned char>(line[at])) != 0;
    };
    if (!is(i, std::isspace)) kept += line[i];
    if ((line[i] != 'r' && line[i] != '%') || !is(i + 1, std::isdigit) || is(i - 1, std::isalnum))
      continue;
    while (is(i + 1, std::isalnum) || line.substr(i + 1).starts_with('.')) ++i;
  }
  return kept;
}

std::uint64_t hash_of_text(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a, which a stored baseline relies on.
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

}  // namespace

void drop_ignored(std::span<const SourcePtr> files, Result& result) {
  if (result.findings.empty()) return;
  for (const SourcePtr& file : files) {
    const std::map<std::uint32_t, std::string> ignores = ignores_in(file->text);
    result.silenced += std::erase_if(result.findings, [&](const Finding& finding) {
      return std::any_of(finding.sites.begin(), finding.sites.end(), [&](const Site& site) {
        const auto words = ignores.find(site.line);
        return words != ignores.end() && file_of(site, result) == file->path &&
               names_rule(words->second, finding.rule);
      });
    });
  }
}

void add_fingerprints(Result& result) {
  std::vector<Finding*> in_order;
  for (Finding& finding : result.findings) in_order.push_back(&finding);
  std::stable_sort(in_order.begin(), in_order.end(), [](const Finding* a, const Finding* b) {
    return a->sites[0].line < b->sites[0].line;
  });
  std::map<std::string, unsigned> seen;
  for (Finding* finding : in_order) {
    std::set<std::string> lines = {essence_of(finding->sites[0].text)};
    if (has_two_parties(finding->rule)) lines.insert(essence_of(finding->sites.back().text));
    std::string text = fmt::format("{}\n{}", text_of(finding->rule).id, result.entry);
    for (const std::string& line : lines) text += '\n' + line;
    finding->fingerprint = fmt::format("{:016x}:{}", hash_of_text(text), ++seen[text]);
  }
}

void drop_known(const Baseline& baseline, Result& result) {
  const std::string name = std::filesystem::path(result.path).filename().string();
  result.silenced += std::erase_if(result.findings, [&](const Finding& finding) {
    const auto known = baseline.find({name, finding.fingerprint});
    return known != baseline.end() && known->second <= finding.severity;
  });
}

}  // namespace shoal::lint
