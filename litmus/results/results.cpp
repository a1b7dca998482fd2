#include "litmus/results/results.hpp"

#include <unordered_map>
#include <unordered_set>

#include "litmus/results/reader.hpp"
#include "litmus/sm5/names.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "litmus/source.hpp"
#include "model/support/refusal.hpp"

namespace shoal::results {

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
    std::string_view name = written;
    // litmus7 puts a location in brackets.
    if (name.starts_with('[') && name.ends_with(']')) name = name.substr(1, name.size() - 2);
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

}  // namespace shoal::results
