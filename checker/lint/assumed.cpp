#include "checker/lint/assumed.hpp"

#include "checker/lint/query.hpp"

namespace shoal::lint {
namespace {

struct AssumedWords {
  static Word constant(Word word) { return word; }
  [[nodiscard]] Word input(MemoryId memory, const Place<Word>& place) const {
    const std::optional<Value> given = subject.given({memory, place});
    return given ? given->word() : chosen.at(subject, {memory, place});
  }
  static Word compute(Primitive primitive, Word a, Word b, Word c) {
    return shoal::compute(primitive, a, b, c);
  }

  const Subject& subject;
  const Input& chosen;
};

struct AssumedTerms {
  [[nodiscard]] TermId constant(Word word) const { return terms.constant(word); }
  TermId input(MemoryId memory, const Place<Word>& place) {
    if (const std::optional<Value> given = subject.given({memory, place}))
      return constant(given->word());
    const TermId term = terms.apply(Term::Kind::Initial, memory,
                                    {constant(place[0]), constant(place[1]), constant(place[2])});
    inputs.emplace(Location{memory, place}, term);
    return term;
  }
  [[nodiscard]] TermId compute(Primitive primitive, TermId a, TermId b, TermId c) const {
    return terms.compute(primitive, a, b, c);
  }

  const Subject& subject;
  Terms& terms;
  std::map<Location, TermId> inputs{};
};

}  // namespace

bool is_assumed(const Subject& subject, const Input& input) {
  const AssumedWords words{subject, input};
  return subject.assumption.parts.empty() || subject.assumption.value_in(words) != 0;
}

TermId assumed_term(const Subject& subject, Terms& terms) {
  AssumedTerms domain{subject, terms};
  return terms.nonzero(subject.assumption.value_in(domain));
}

std::vector<Input> assumed_guesses(const Subject& subject, const Budget& budget) {
  std::vector<Input> all = guesses();
  Terms terms;
  AssumedTerms domain{subject, terms};
  subject.assumption.value_in(domain);
  std::optional<Query> query;
  for (Input& input : all) {
    if (is_assumed(subject, input)) continue;
    if (!query) query.emplace(subject, terms, all_ones, budget);
    // As many words as can keep the value that was guessed, and the others are small if they can
    // be.
    std::vector<TermId> wishes;
    const auto wish_for = [&](TermId wish) {
      wishes.push_back(wish);
      if (query->ask(wishes) != Answer::Yes) wishes.pop_back();
    };
    for (const auto& [word, term] : domain.inputs)
      wish_for(terms.equal(term, terms.constant(input.at(subject, word))));
    for (const auto& [word, term] : domain.inputs)
      wish_for(terms.compute(Primitive::Less, term, terms.constant(4096)));
    if (query->ask(wishes) != Answer::Yes) throw Undecided("no input meets the assumptions");
    input.words = query->inputs();
  }
  return all;
}

}  // namespace shoal::lint
