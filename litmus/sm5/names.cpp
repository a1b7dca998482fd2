#include "litmus/sm5/names.hpp"

#include <algorithm>
#include <unordered_map>

#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "model/support/refusal.hpp"

namespace shoal {

// The grammar reads whole tests, so the name is put in one.
Referent parse_name(std::string_view text, const Test& test) {
  constexpr std::string_view rule =
      "A state names single registers and words, such as 1:r0.x, u0[4] or u0.counter.";
  const std::string whole = "SM5 name\n{}\nP0;\nret;\nlocations [" + std::string(text) + "]\n";
  const std::string refusal =
      "'" + std::string(text.substr(0, 40)) + "' is no name in " + test.name;
  std::optional<syntax::Test> written;
  try {
    written = grammar::read_test(whole);
    const std::vector<syntax::Term>& terms = written->question.locations;
    if (terms.size() == 1 && !resolve::is_whole_view(terms[0]) && terms[0].owner.text != "*")
      return resolve::referents(terms[0], test).front();
  } catch (const Refusal& reason) {
    if (written) refuse({}, refusal + ": " + reason.what(), reason.rule);
  }
  refuse({}, refusal, rule);
}

Test listing_only(std::span<const Referent> listed, Test test) {
  Question& question = test.question;
  std::vector<Name> names;
  std::vector<Referent> referents(listed.begin(), listed.end());
  std::unordered_map<std::string, std::uint32_t> known;
  for (const Referent& referent : listed) {
    names.push_back({resolve::spell(referent, test.declarations)});
    if (!question.names.empty()) known.emplace(names.back().text, names.size() - 1);
  }
  std::vector<std::uint32_t> indices;
  for (std::size_t i = 0; i < question.names.size(); ++i) {
    const auto [entry, is_new] = known.try_emplace(question.names[i].text, names.size());
    if (is_new) {
      names.emplace_back();
      referents.push_back(test.referents[i]);
    }
    names[entry->second] = question.names[i];
    indices.push_back(entry->second);
  }
  question.renumber(indices);
  question.names = std::move(names);
  question.listed = listed.size();
  test.referents = std::move(referents);
  return test;
}

}  // namespace shoal
