#include "checker/axiomatic/flagged.hpp"

#include <map>

#include "checker/axiomatic/encode/encode.hpp"
#include "checker/axiomatic/growth.hpp"

namespace shoal {
namespace {

FlaggedEvent flagged_event(const symbolic::Encoding& encoding, const symbolic::Event& event) {
  const symbolic::Site& site = encoding.events.sites[event.site];
  FlaggedEvent flagged{event.invocation, event.instruction, event.tags,
                       site.memory,      Place<Word>{},     event.reference};
  for (std::size_t i = 0; i < site.place.size() && flagged.place; ++i) {
    if (const std::optional<Word> part = encoding.problem.terms.word_of(site.place[i])) {
      (*flagged.place)[i] = *part;
    } else {
      flagged.place.reset();
    }
  }
  return flagged;
}

struct Suspects {
  std::pair<FlaggedEvent, FlaggedEvent> events;
  symbolic::Lit present;
};

/// Each pair of instructions becomes a flag of its own, which a solver may then assume.
std::vector<Suspects> add_suspects(symbolic::Encoding& encoding, std::string_view name) {
  symbolic::Problem& problem = encoding.problem;
  std::map<std::array<std::uint32_t, 4>, Suspects> found;
  for (const symbolic::Flag& flag : problem.flags) {
    if (flag.name != name) continue;
    for (const auto& [from, to, present] : flag.pairs) {
      const symbolic::Event* a = &encoding.events.list[from];
      const symbolic::Event* b = &encoding.events.list[to];
      if (std::max({a->invocation, a->site, b->invocation, b->site}) == symbolic::nobody) continue;
      if (std::tie(b->invocation, b->instruction) < std::tie(a->invocation, a->instruction))
        std::swap(a, b);
      const Suspects first{{flagged_event(encoding, *a), flagged_event(encoding, *b)}, present};
      symbolic::Lit& any =
          found.try_emplace({a->invocation, a->instruction, b->invocation, b->instruction}, first)
              .first->second.present;
      any = problem.circuit.either(any, present);
    }
  }
  std::vector<Suspects> suspects;
  for (const auto& [instructions, each] : found) {
    problem.flags.push_back({"", each.present});
    suspects.push_back(each);
  }
  return suspects;
}

}  // namespace

FlaggedPairs find_flagged_pairs(const System& system, const cat::Model& model,
                                std::string_view flag, const Budget& budget) {
  const CheckOptions options;
  symbolic::Unfolding limits = least_unfolding(options);
  while (true) {
    symbolic::Encoding encoding = encode_with_events(system, model, limits, budget);
    const std::vector<Suspects> suspects = add_suspects(encoding, flag);
    const symbolic::Problem& problem = encoding.problem;
    const std::unique_ptr<Solver> solver = make_solver(problem, options, budget);
    const auto may_hold = [&](symbolic::Lit lit, symbolic::Lit given = symbolic::always) {
      return lit != symbolic::never && solver->exists({given, lit});
    };
    if (add_missing_effect(problem, *solver, limits)) continue;
    const bool is_cut = may_hold(problem.cut);
    if (is_cut && add_rounds(limits)) continue;

    FlaggedPairs flagged{.diverges = may_hold(problem.hangs),
                         .has_execution = may_hold(problem.counts)};
    if (is_cut) flagged.loop_bound = limits.bound;
    for (const symbolic::Flag& each : problem.flags)
      flagged.diverges |= each.name == divergence_flag && may_hold(each.raised, problem.counts);
    for (const auto& [events, present] : suspects) {
      if (may_hold(present, problem.counts)) flagged.pairs.push_back(events);
    }
    return flagged;
  }
}

}  // namespace shoal
