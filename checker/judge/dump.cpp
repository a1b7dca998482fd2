#include "checker/judge/dump.hpp"

#include <algorithm>

#include "checker/judge/deduce.hpp"
#include "checker/judge/judge.hpp"
#include "checker/judge/replay.hpp"
#include "checker/judge/tolerance.hpp"
#include "checker/support/budget.hpp"
#include "litmus/program.hpp"
#include "litmus/sm5/names.hpp"
#include "model/sm5/address.hpp"
#include "model/sm5/lower/context.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t many_invocations = 4096;
constexpr std::chrono::seconds time_for_a_long_shot{4};

/// Many invocations that each take a result from an atomic have too many orders to try.
bool is_long_shot(const Test& test) {
  const auto takes_result = [](const Instruction& instruction) {
    const spec::Form form = instruction.row->form;
    const Operand* result = instruction.find(spec::Role::ScalarResult);
    return (form == spec::Form::Atomic || form == spec::Form::Counter) && result != nullptr &&
           result->file != RegisterFile::Null;
  };
  return test.dispatch && invocation_count(test) > many_invocations &&
         std::any_of(test.dispatch->code.begin(), test.dispatch->code.end(), takes_result);
}

bool has_atomics(const System& system) {
  const auto is_update = [](const Step& step) {
    return std::holds_alternative<step::Update>(step.action);
  };
  return std::any_of(system.routines.begin(), system.routines.end(), [&](const Routine& routine) {
    return std::any_of(routine.steps.begin(), routine.steps.end(), is_update);
  });
}

judging::Evidence evidence_of(const Test& test, const System& system, std::span<const Dump> dumps) {
  judging::Evidence evidence(system);
  for (const Dump& dump : dumps) {
    const MemoryId memory =
        dump.is_counter ? lowering::counter_memory(test.declarations, dump.view) : dump.view;
    for (Word i = 0; i < dump.words.size(); ++i)
      evidence.see(evidence.word_at(memory, {i, 0, 0}), dump.words[i]);
  }
  return evidence;
}

Ruling replay_dumps(const Test& test, std::span<const Dump> dumps, const cat::Model& model,
                    std::optional<judging::Deadline> deadline) {
  using judging::Leeway;
  const auto replay = [&](const System& system, bool shows_floats) {
    const auto evidence = [&] {
      judging::Evidence made = evidence_of(test, system, dumps);
      made.shows_floats = shows_floats;
      made.deadline = deadline;
      return made;
    };
    try {
      return judging::replay(test, system, model, evidence());
    } catch (const OutOfReach&) {
      if (shows_floats || !system.is_dispatch) throw;
    }
    return judging::deduce(test, system, model, evidence());
  };
  const System system = lower(test);
  Ruling exact = replay(system, false);
  if (exact.kind != Ruling::Kind::Forbidden) return exact;
  const std::optional<System> bounded = with_tolerances(test, system, Leeway::Bounded);
  if (!bounded) return exact;
  std::string obstacle = "the dump differs from the replay only in floats that have a tolerance";
  try {
    if (!has_atomics(system)) return replay(*bounded, true);
  } catch (const OutOfReach& reason) {
    obstacle = reason.what();
  }
  Ruling lenient = replay(with_tolerances(test, system, Leeway::Undefined).value(), false);
  if (lenient.kind == Ruling::Kind::Forbidden) return lenient;
  throw OutOfReach(obstacle);
}

/// The dumps as one long state.
Ruling judge_as_state(const Test& test, std::span<const Dump> dumps, const cat::Model& model,
                      CheckOptions options) {
  if (!options.timeout && is_long_shot(test)) options.timeout = time_for_a_long_shot;
  std::vector<Referent> names;
  std::vector<Value> state;
  for (const Dump& dump : dumps) {
    for (Word i = 0; i < dump.words.size(); ++i) {
      const WordName word{dump.view, 0, address_of_word(i, test.declarations.views[dump.view])};
      names.push_back(dump.is_counter ? Referent(CounterName{dump.view}) : word);
    }
    state.insert(state.end(), dump.words.begin(), dump.words.end());
  }
  Test listing = listing_only(names, test);
  listing.question.quantifier = Quantifier::Forall;
  return judge(listing, {{{std::move(state), 1}}}, model, options).seen.front().ruling;
}

}  // namespace

Ruling judge_dumps(Test test, std::span<const Dump> dumps, const cat::Model& model,
                   const CheckOptions& options) {
  require_sm5_model(model);
  test.question = {};
  test.referents = {};
  for (const Dump& dump : dumps) {
    std::optional<Contents>& contents = test.declarations.views[dump.view].contents;
    if (!contents && !dump.is_counter)
      contents = Contents{std::vector<Word>(dump.words.size()), {}};
  }
  std::optional<judging::Deadline> deadline;
  if (options.timeout) deadline = std::chrono::steady_clock::now() + *options.timeout;
  try {
    return replay_dumps(test, dumps, model, deadline);
  } catch (const OutOfReach& obstacle) {
    CheckOptions rest = options;
    if (deadline) rest.timeout = *deadline - std::chrono::steady_clock::now();
    if (deadline && rest.timeout->count() <= 0) return {Ruling::Kind::Undecided, obstacle.what()};
    Ruling ruling = judge_as_state(test, dumps, model, rest);
    if (ruling.kind == Ruling::Kind::Undecided)
      ruling.reason = std::string(obstacle.what()) + "; " + ruling.reason;
    return ruling;
  }
}

}  // namespace shoal
