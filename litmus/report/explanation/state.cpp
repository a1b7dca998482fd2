#include "litmus/report/explanation/state.hpp"

#include <fmt/core.h>

#include "litmus/results/reader.hpp"
#include "litmus/sm5/names.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "litmus/source.hpp"
#include "model/results/states.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

std::optional<NameId> find_listed(std::string_view text, const Question& question) {
  for (std::uint32_t i = 0; i < question.listed; ++i) {
    if (question.names[i].text == text) return NameId{i};
  }
  return std::nullopt;
}

/// In an SM5 test, any register or word can be added to the state.
NameId list_name(const results::Piece& name, Program& program) {
  const Question& question = program.system.question;
  if (const std::optional<NameId> known = find_listed(name.text, question)) return *known;
  if (!program.sm5) {
    refuse(name.position, fmt::format("'{:.40}' is not in this test's states", name.text),
           "A state of a Vulkan test has the names of its condition and its `locations`.");
  }
  Test& test = *program.sm5;
  std::vector<Referent> listed = test.referents;
  listed.resize(question.listed);
  try {
    listed.push_back(parse_name(name.text, test));
  } catch (const Refusal& refusal) {
    refuse(name.position, refusal.what(), refusal.rule);
  }
  if (const auto known = find_listed(resolve::spell(listed.back(), test.declarations), question))
    return *known;
  test = listing_only(listed, std::move(test));
  program.system = lower(test);
  return {static_cast<std::uint32_t>(listed.size() - 1)};
}

}  // namespace

void ask_about_state(const std::string& state, Program& program) {
  using Kind = Formula::Kind;
  const SourcePtr source = make_source("--state", state);
  std::string text = source->text;
  for (std::size_t at = text.find("/\\"); at != std::string::npos; at = text.find("/\\"))
    text.replace(at, 2, "; ");
  Formula all;
  std::string spelled;
  within(*source, [&] {
    for (const auto& [name, value] : results::pairs_of({text, {}})) {
      const NameId id = list_name(name, program);
      // An undefined value stands for every word, so a comparison with it may hold.
      const Formula defined{.kind = Kind::Defined, .sides = {id}};
      all.parts.push_back(value.defined()
                              ? Formula{.kind = Kind::Compare, .sides = {id, value.word()}}
                              : Formula{.kind = Kind::Not, .parts = {defined}});
      const Name& known = program.system.question.names[id.index];
      spelled += fmt::format(" {}={};", known.text, format_value(value, known.is_signed));
    }
    if (all.parts.empty()) refuse({}, "the state is empty", "A state is like 0:r0.x=1; u0[4]=2;");
  });
  Question& question = program.system.question;
  question.quantifier = Quantifier::Exists;
  question.condition = std::move(all);
  question.text = "exists" + spelled;
}

}  // namespace shoal
