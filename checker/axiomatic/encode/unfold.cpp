#include "checker/axiomatic/encode/unfold.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "checker/axiomatic/encode/stepper.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::symbolic {
namespace {

constexpr std::uint64_t max_steps = 4'000'000;
/// A wait may cycle through this many states, as when it keeps the last value that it loaded.
constexpr std::size_t remembered_rounds = 8;

struct Branch {
  std::uint32_t jump;
  std::uint32_t join;
  Dependencies test;
};

/// The state at the head of a loop, as one round began.
struct Round {
  std::vector<Held> live;
  std::size_t events;
  std::size_t havocs;
};

struct Loop {
  std::uint32_t head;
  std::uint32_t back;
  EventId first_event;
  /// Entry k holds if more than k of the rounds that it may keep have been idle.
  std::vector<Lit> idled;
  std::vector<Round> recent{};
  std::uint32_t rounds = 0;
  std::uint32_t uncertain_rounds = 0;
  bool saw_constant_test = false;  // In this round, as is the next.
  bool may_have_left = false;
};

class Unfolder {
 public:
  Unfolder(const System& system, std::uint32_t invocation, const Flow& flow,
           const Unfolding& limits, Problem& problem, Events& events)
      : routine_(system.routines[system.invocations[invocation].routine]),
        invocation_(invocation),
        flow_(flow),
        limits_(limits),
        problem_(problem),
        circuit_(problem.circuit),
        events_(events),
        stepper_(system, invocation, limits.with_faults, problem, events),
        path_(stepper_.path) {}

  std::vector<TermId> run(const Budget& budget) {
    std::uint32_t instruction = nobody;
    for (std::uint64_t steps = 1; arrive(); ++steps) {
      if (steps % 4096 == 0) budget.check();
      if (steps == max_steps) {
        throw OutOfReach(
            fmt::format("invocation {} has not ended after {} steps; --unroll bounds its loops",
                        invocation_, max_steps));
      }
      const Step& step = routine_.steps[at_++];
      if (limits_.stops_at_barriers) offer_to_stop(step.action);
      if (std::exchange(instruction, step.instruction) != step.instruction)
        stepper_.begin(instruction);
      if (std::holds_alternative<step::Fence>(step.action)) stepper_.point = point();
      std::visit(Overloaded{[&](const step::Jump& jump) { take(jump); },
                            [](const step::Wave&) { throw OutOfReach("it has wave operations"); },
                            [&](const step::Read& read) {
                              if (read.high_part) throw OutOfReach("it has an atomic on 64 bits");
                              stepper_.run(read);
                            },
                            [&](const auto& other) { stepper_.run(other); }},
                 step.action);
    }
    events_.stops.push_back({Stop::Kind::End, invocation_, path_.guard, path_.barriers});
    std::vector<TermId> finals(routine_.slots, Terms::zero);
    for (std::size_t slot = 0; slot < path_.slots.size(); ++slot)
      finals[slot] = path_.slots[slot].term;
    return finals;
  }

 private:
  /// Finds the next step that some path reaches, and merges those paths. False at the end.
  bool arrive() {
    if (path_.guard == never) {
      if (waiting_.empty()) return false;
      at_ = waiting_.begin()->first;
    }
    const bool merges = !waiting_.empty() && waiting_.begin()->first == at_;
    if (merges) {
      std::vector<Path> paths = std::move(waiting_.extract(waiting_.begin()).mapped());
      // The latest first, which undoes the branches in order and keeps the guard small.
      for (; !paths.empty(); paths.pop_back()) {
        if (path_.guard == never) {
          path_ = std::move(paths.back());
        } else {
          merge(problem_, path_, paths.back(), flow_.live.at(at_));
        }
      }
    }
    rejoin(merges);
    while (!loops_.empty() && loops_.back().back < at_) loops_.pop_back();
    if (const auto loop = flow_.loops.find(at_); loop != flow_.loops.end())
      begin_round(loop->first, loop->second);
    return at_ < routine_.steps.size();
  }

  /// Ends the branches whose sides have met. What they govern depends on their tests from here on.
  void rejoin(bool has_merged) {
    const auto has_ended = [&](std::uint32_t id) { return branches_[id].join <= at_; };
    if (!has_merged && std::none_of(path_.branches.begin(), path_.branches.end(), has_ended))
      return;
    std::erase_if(path_.branches, [&](std::uint32_t id) {
      const Branch& branch = branches_[id];
      if (branch.join > at_) return false;
      if (const auto slots = flow_.governed.find(branch.jump); slots != flow_.governed.end()) {
        for (const Slot slot : slots->second)
          add_dependencies(circuit_, path_.slots[slot].dependencies, branch.test);
      }
      return true;
    });
    update_control();
  }

  void update_control() {
    stepper_.control.clear();
    for (const std::uint32_t branch : path_.branches)
      add_dependencies(circuit_, stepper_.control, branches_[branch].test);
  }

  void take(const step::Jump& jump) {
    if (jump.target < at_) {
      go_round(loops_.back());
      return;
    }
    const Lit test = problem_.not_zero(stepper_.term(jump.test), path_.guard, stepper_.order());
    if (const Dependencies& reads = stepper_.dependencies(jump.test); !reads.empty()) {
      path_.branches.push_back(static_cast<std::uint32_t>(branches_.size()));
      branches_.push_back({at_ - 1, flow_.joins[at_ - 1], {}});
      add_dependencies(circuit_, branches_.back().test, reads, path_.guard);
      update_control();
    }
    if (jump.test.slot && test.is_constant() && !loops_.empty())
      loops_.back().saw_constant_test = true;
    if (test == never) return;
    for (Loop& loop : loops_) loop.may_have_left |= jump.target > loop.back;
    waiting_[jump.target].emplace_back(path_).guard = circuit_.both(path_.guard, test);
    path_.guard = circuit_.both(path_.guard, ~test);
  }

  void begin_round(std::uint32_t head, std::uint32_t back) {
    if (loops_.empty() || loops_.back().head != head) {
      const auto kept = limits_.kept.find({invocation_, head});
      loops_.push_back({head, back, event_count(),
                        std::vector(kept == limits_.kept.end() ? 0 : kept->second, never)});
    }
    Loop& loop = loops_.back();
    loop.saw_constant_test = loop.may_have_left = false;
    if (loop.recent.size() == remembered_rounds) loop.recent.erase(loop.recent.begin());
    loop.recent.push_back({live_slots(head), events_.list.size(), events_.havocs.size()});
  }

  void go_round(Loop& loop) {
    const std::vector<Held> now = live_slots(loop.head);
    Lit idle = never;
    std::vector<Stop::Idle> rounds;
    for (const Round& round : loop.recent) {
      const Lit unchanged = unchanged_since(round, now);
      if (unchanged == never) continue;
      IdleRound dropped{
          {invocation_, loop.head}, static_cast<EventId>(round.events), event_count(), false};
      const Lit frees = frees_a_register(loop, round, now, dropped.renews_dependencies);
      idle = circuit_.either(idle, circuit_.both(unchanged, ~frees));
      events_.idle_rounds.push_back(dropped);
      rounds.push_back({dropped.first, unchanged});
    }
    std::vector<Lit>& idled = loop.idled;
    stop(Stop::Kind::Wait, idled.empty() ? idle : circuit_.both(idle, idled.back()),
         std::move(rounds));
    for (std::size_t k = idled.size(); k-- > 0;)
      idled[k] = circuit_.either(idled[k], circuit_.both(idle, k == 0 ? always : idled[k - 1]));

    if (loop.may_have_left || !loop.saw_constant_test) ++loop.uncertain_rounds;
    const std::uint32_t bound = loop.saw_constant_test ? limits_.bound : limits_.trial;
    const auto past = [](std::uint32_t count, std::uint32_t limit) {
      return count - std::min(count, limit);
    };
    // The idle rounds that were kept do not count towards a bound.
    const std::uint32_t excess = std::max(past(++loop.rounds, limits_.all_rounds.value_or(nobody)),
                                          past(loop.uncertain_rounds, bound));
    if (excess != 0) stop(Stop::Kind::Cut, excess > idled.size() ? always : ~idled[excess - 1]);
    at_ = loop.head;
  }

  /// Where a live register no longer depends on some read from before the loop, so that what
  /// follows may happen sooner. `renews` is set if that may be so of a read in the loop.
  Lit frees_a_register(const Loop& loop, const Round& round, const std::vector<Held>& now,
                       bool& renews) {
    const auto when_on = [](const Dependencies& all, EventId read) {
      const auto found = std::find_if(all.begin(), all.end(),
                                      [&](const Dependency& one) { return one.read == read; });
      return found == all.end() ? never : found->when;
    };
    Lit frees = never;
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (now[i].dependencies == round.live[i].dependencies) continue;
      for (const auto [read, when] : round.live[i].dependencies) {
        const Lit in_control = when_on(stepper_.control, read);
        if (read >= loop.first_event) {
          renews |= in_control == never && when_on(now[i].dependencies, read) == never;
          continue;
        }
        const Lit still = circuit_.either(when_on(now[i].dependencies, read), in_control);
        frees = circuit_.either(frees, circuit_.both(when, ~still));
      }
    }
    return frees;
  }

  Lit unchanged_since(const Round& round, const std::vector<Held>& now) {
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (problem_.terms.differ(now[i].term, round.live[i].term)) return never;
    }
    const Lit guard = path_.guard;
    const auto during = [&](const Event& event) {
      return event.happens == guard ? always : event.happens;
    };
    Lit same = always;
    for (std::size_t i = round.havocs; i < events_.havocs.size(); ++i)
      same = circuit_.both(same, ~during(events_.havocs[i].event));
    for (const Barrier& barrier : events_.barriers) {
      if (barrier.event >= round.events)
        same = circuit_.both(same, ~during(events_.list[barrier.event]));
    }
    for (std::size_t i = round.events; i < events_.list.size() && same != never; ++i) {
      const Event& event = events_.list[i];
      if (event.tags.has(Tag::Write) || event.barrier_number != 0)
        same = circuit_.both(same, circuit_.either(~during(event), is_silent(event)));
    }
    for (std::size_t i = 0; i < now.size() && same != never; ++i) {
      same = circuit_.both(
          same, problem_.identical(now[i].term, round.live[i].term, guard, stepper_.order()));
    }
    return same;
  }

  /// Whether a write is that of an atomic, and puts back the value that was there.
  Lit is_silent(const Event& write) {
    if (write.read == nobody) return never;
    return problem_.identical(write.value, events_.list[write.read].value, write.happens,
                              stepper_.order());
  }

  void offer_to_stop(const Action& action) {
    const auto offer = [&](Stop::Kind kind) {
      const Lit chosen = circuit_.input();
      problem_.clauses.add({~chosen, path_.guard});
      events_.stops.push_back(
          {kind, invocation_, chosen, path_.barriers, nobody, at_ - 1, event_count()});
      path_.guard = circuit_.both(path_.guard, ~chosen);
    };
    const auto* fence = std::get_if<step::Fence>(&action);
    const bool is_barrier = fence != nullptr && (fence->barrier || fence->meeting != 0);
    if (limits_.stops_anywhere && (is_barrier || memory_of(action))) offer(Stop::Kind::Halt);
    if (is_barrier) offer(Stop::Kind::Barrier);
  }

  void stop(Stop::Kind kind, Lit when, std::vector<Stop::Idle> rounds = {}) {
    const Lit stops = circuit_.both(path_.guard, when);
    if (stops == never) return;
    events_.stops.push_back({kind, invocation_, stops, path_.barriers, nobody, loops_.back().head,
                             event_count(), std::move(rounds)});
    // The branches that lead here might never rejoin, so all that follows depends on them.
    for (const std::uint32_t branch : path_.branches) branches_[branch].join = nobody;
    path_.guard = circuit_.both(path_.guard, ~when);
  }

  [[nodiscard]] std::vector<Held> live_slots(std::uint32_t head) const {
    std::vector<Held> live;
    for (const Slot slot : flow_.live.at(head)) live.push_back(path_.slots[slot]);
    return live;
  }

  [[nodiscard]] EventId event_count() const { return static_cast<EventId>(events_.list.size()); }

  [[nodiscard]] std::uint64_t point() const {
    std::uint64_t hash = at_;
    for (const Loop& loop : loops_) hash = mix(mix(hash, 0), loop.rounds);
    return hash;
  }

  const Routine& routine_;
  std::uint32_t invocation_;
  const Flow& flow_;
  const Unfolding& limits_;
  Problem& problem_;
  Circuit& circuit_;
  Events& events_;
  Stepper stepper_;
  Path& path_;
  std::uint32_t at_ = 0;
  std::map<std::uint32_t, std::vector<Path>> waiting_;  // By the step that they jumped to.
  std::vector<Branch> branches_;
  std::vector<Loop> loops_;
};

}  // namespace

std::vector<TermId> unfold(const System& system, std::uint32_t invocation, const Flow& flow,
                           const Unfolding& limits, const Budget& budget, Problem& problem,
                           Events& events) {
  return Unfolder(system, invocation, flow, limits, problem, events).run(budget);
}

}  // namespace shoal::symbolic
