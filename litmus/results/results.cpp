#include "litmus/results/results.hpp"

#include <unordered_map>
#include <unordered_set>

#include <algorithm>
#include "litmus/results/reader.hpp"
#include "litmus/sm5/names.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/support/refusal.hpp"

namespace shoal::results {

namespace {

/// litmus7 puts a location in brackets.
std::string_view without_brackets(std::string_view name) {
  return name.starts_with('[') && name.ends_with(']') ? name.substr(1, name.size() - 2) : name;
}

/// Makes these names the listed ones, in this order.
void list_only(std::vector<std::uint32_t> order, System& system) {
  const Question before = system.question;
  const std::vector<Probe> probes = system.probes;
  system.question.listed = order.size();
  for (std::uint32_t i = 0; i < probes.size(); ++i) {
    if (std::find(order.begin(), order.end(), i) == order.end()) order.push_back(i);
  }
  std::vector<std::uint32_t> moved(order.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) {
    system.question.names[i] = before.names[order[i]];
    system.probes[i] = probes[order[i]];
    moved[order[i]] = i;
  }
  system.question.renumber(moved);
}

}  // namespace

Log parse_log(SourcePtr source) {
  const Piece whole{source->text, {}};
  std::vector<Section> sections = within(*source, [&] {
    if (is_json(whole)) return read_json_lines(whole);
    return has_histograms(whole) ? read_histograms(whole) : read_csv(whole);
  });
  return {std::move(source), std::move(sections)};
}

Log load_log(const std::filesystem::path& path) {
  return parse_log(read_source(path, max_log_bytes));
}

Test with_headings(const Test& test, const Log& log, const Section& section) {
  if (section.histogram.counts.empty()) return test;
  std::unordered_map<std::string_view, const Referent*> known;
  for (std::size_t i = 0; i < test.referents.size(); ++i)
    known.emplace(test.question.names[i].text, &test.referents[i]);
  std::vector<Referent> referents;
  std::unordered_set<std::string> spellings;
  for (const auto& [written, position] : section.headings) {
    const std::string_view name = without_brackets(written);
    try {
      const auto found = known.find(name);
      referents.push_back(found != known.end() ? *found->second : parse_name(name, test));
      if (!spellings.insert(resolve::spell(referents.back(), test.declarations)).second)
        refuse({}, "'" + written + "' stands twice", "A state has each name once.");
    } catch (const Refusal& refusal) {
      throw InputError(*log.source, position, refusal.what(), refusal.rule);
    }
  }
  return listing_only(referents, test);
}

Program with_headings(Program program, const Log& log, const Section& section) {
  if (section.histogram.counts.empty()) return program;
  if (program.sm5) {
    program.sm5 = with_headings(*program.sm5, log, section);
    program.system = lower(*program.sm5);
    return program;
  }
  const std::vector<Name>& names = program.system.question.names;
  for (const Heading& remark : section.remarks) {
    const auto is_named = [&](const Name& name) {
      return name.text == without_brackets(remark.name);
    };
    if (std::any_of(names.begin(), names.end(), is_named)) {
      throw InputError(
          *log.source, remark.position, "this column would be passed over as a remark",
          "In CSV each name has a digit. Give this log as JSON, or as litmus7's histogram.");
    }
  }
  std::vector<std::uint32_t> order;
  for (const auto& [written, position] : section.headings) {
    std::string_view text = without_brackets(written);
    if (text.starts_with('P') && text.find(':') != std::string_view::npos) text.remove_prefix(1);
    const auto found = std::find_if(names.begin(), names.end(),
                                    [&](const Name& name) { return name.text == text; });
    if (found == names.end()) {
      throw InputError(
          *log.source, position, "'" + written.substr(0, 40) + "' is no name in " + program.name,
          "A state of a Vulkan test has names from its condition, filter or locations.");
    }
    const auto index = static_cast<std::uint32_t>(found - names.begin());
    if (std::find(order.begin(), order.end(), index) != order.end())
      throw InputError(*log.source, position, "'" + written + "' stands twice",
                       "A state has each name once.");
    order.push_back(index);
  }
  list_only(std::move(order), program.system);
  return program;
}

}  // namespace shoal::results
