// Events do not say how registers came by their values, so an invocation is run again, with each
// read giving what it gave, and each undefined value carrying where it came from.
#include "checker/explain/undefined.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "model/cat/hooks.hpp"

namespace shoal::explaining {
namespace {

using OriginKind = Origin::Kind;

constexpr std::size_t max_rerun_steps = 1'000'000;

struct Tainted {
  Value value{};
  Origin origin{};                // If it is undefined, and not by way of
  std::optional<EventId> read{};  // this read.
};

class Rerun {
 public:
  Rerun(const System& system, const Run& run, std::uint32_t invocation)
      : system_(system), run_(run), at_{invocation, 0} {
    const Invocation& self = system.invocations[invocation];
    const Routine& routine = system.routines[self.routine];
    slots.resize(routine.slots);
    slots[group_slot].value = self.group_id;
    slots[member_slot].value = self.member;
    for (std::size_t count = 0; next_ < routine.steps.size() && !is_lost_; ++count) {
      const Step& step = routine.steps[next_++];
      has_jumped_ = has_jumped_ && step.instruction == at_.instruction;
      at_.instruction = step.instruction;
      std::visit([&](const auto& action) { take(action); }, step.action);
      is_lost_ = is_lost_ || count == max_rerun_steps;
    }
    if (is_lost_) forget_rest(routine);
  }

  std::vector<Tainted> slots;
  std::map<EventId, Tainted> written;

 private:
  /// Clears each slot that the steps not run could still set.
  void forget_rest(const Routine& routine) {
    for (std::size_t i = routine.steps.size(); i-- > next_;) {
      std::visit(
          [&](const auto& action) {
            if constexpr (requires { action.result; }) slots[action.result] = {};
            if constexpr (requires { action.target; })
              next_ = std::min<std::size_t>(next_, action.target);
          },
          routine.steps[i].action);
    }
  }

  [[nodiscard]] Tainted made_here(Value value) const {
    // Only an inactive invocation jumps within an access.
    return {value, {has_jumped_ ? OriginKind::Inactive : OriginKind::Instruction, at_}};
  }
  [[nodiscard]] Tainted get(const Argument& argument) const {
    return argument.slot ? slots[*argument.slot] : made_here(argument.value);
  }

  /// The next event of this instruction with this tag, unless `when` says that there is none.
  std::optional<EventId> event_for(Tag tag, const Argument& when) {
    if (get(when).value == Value(0)) return std::nullopt;
    for (EventId id = next_event_; id < run_.size(); ++id) {
      const Event& event = run_.events[id];
      if (event.invocation != at_.invocation || !event.word || event.is_havoc) continue;
      if (event.instruction != at_.instruction || !run_.is(id, tag)) break;
      next_event_ = id + 1;
      return id;
    }
    return std::nullopt;
  }

  void take(const step::Compute& step) {
    const Tainted a = get(step.operands[0]);
    const Tainted b = get(step.operands[1]);
    if (!a.value.defined()) {
      slots[step.result] = a;
    } else if (step.primitive == Primitive::Select) {
      slots[step.result] = a.value.word() != 0 ? b : get(step.operands[2]);
    } else {
      slots[step.result] = b;
      slots[step.result].value = compute(step.primitive, a.value, b.value);
    }
  }
  void take(const step::Copy& step) { slots[step.result] = get(step.value); }
  void take(const step::Arbitrary& step) { slots[step.result] = {}; }
  void take(const step::Freeze& step) { slots[step.result] = get(step.value); }
  void take(const step::Pick& step) {
    const Tainted index = get(step.index);
    slots[step.result] = !index.value.defined() ? index
                         : index.value.word() < step.array.count
                             ? slots[step.array.first + index.value.word()]
                             : made_here(Value::undefined());
  }
  void take(const step::Put& step) {
    const Tainted index = get(step.index);
    if (index.value < Value(step.array.count)) {
      slots[step.array.first + index.value.word()] = get(step.value);
    } else {
      std::fill_n(slots.begin() + step.array.first, step.array.count,
                  index.value.defined() ? made_here(Value::undefined()) : index);
    }
  }
  void take(const step::Jump& step) {
    const Value test = get(step.test).value;
    is_lost_ = !test.defined();  // The run does not record which way it went.
    has_jumped_ = test != Value(0);
    if (has_jumped_) next_ = is_lost_ ? std::min<std::size_t>(next_, step.target) : step.target;
  }
  void take(const step::Fetch& step) {
    Tainted word = get(step.index);
    const Memory& memory = system_.memories[step.memory];
    if (const Word index = word.value.word(); word.value.defined()) {
      word = made_here(memory.initial(index));
      for (const InputWord& input : run_.inputs) {
        if (input.view == memory.name && input.index == index) word.value = input.value;
      }
    }
    slots[step.result] = word;
  }
  void take(const step::Read& step) {
    const std::optional<EventId> read = event_for(Tag::Read, step.when);
    const Tainted when = get(step.when);
    slots[step.result] = read                   ? Tainted{run_.events[*read].value, {}, read}
                         : when.value.defined() ? get(step.otherwise)
                                                : when;
  }
  void take(const step::Write& step) {
    if (const auto write = event_for(Tag::Write, step.when)) written[*write] = get(step.value);
  }
  void take(const step::Update& step) {
    if (const auto write = event_for(Tag::Write, step.when)) written[*write] = get(step.value);
  }
  void take(const step::Havoc& /*step*/) {}
  void take(const step::Fence& /*step*/) {}

  const System& system_;
  const Run& run_;
  Instant at_;
  std::size_t next_ = 0;
  EventId next_event_ = 0;
  bool has_jumped_ = false;
  bool is_lost_ = false;
};

bool same_word(const std::optional<WordProbe>& a, const WordProbe& b) {
  return a && a->memory == b.memory && a->group == b.group && a->place == b.place;
}

class Tracer {
 public:
  Tracer(const System& system, const cat::Model& model, const Run& run)
      : system_(system),
        run_(run),
        hooks_(cat::find_hooks(model)),
        values_(evaluate(model, run.execution)) {}

  Origin of_value(const Tainted& value) {
    if (value.value.defined()) return {};
    return value.read ? of_read(*value.read) : value.origin;
  }

  Origin of_final(const WordProbe& word) {
    if (const std::optional<Origin> race = race_on(word)) return *race;
    const cat::Relation overwritten = run_.execution[BaseRelation::Coherence].domain();
    for (EventId id = 0; id < run_.size(); ++id) {
      if (run_.is(id, Tag::Write) && same_word(run_.events[id].word, word) &&
          !overwritten.has(id, id))
        return of_write(id, {});
    }
    return {};
  }

 private:
  template <class Wanted>
  std::optional<Origin> pair_in(std::optional<cat::NodeId> hook, OriginKind kind, Wanted wanted) {
    std::optional<Origin> found;
    if (!hook) return found;
    values_[*hook].for_each([&](EventId a, EventId b) {
      if (!found && wanted(a, b)) found = Origin{kind, {}, {a, b}};
    });
    return found;
  }

  std::optional<Origin> race_on(const WordProbe& word) {
    return pair_in(hooks_.store_atomic_race, OriginKind::Race,
                   [&](EventId a, EventId) { return same_word(run_.events[a].word, word); });
  }

  Origin of_read(EventId read) {
    if (!seen_.insert(read).second) return {OriginKind::ThinAir, {}, {read}};
    if (const auto origin = pair_in(hooks_.incoherent, OriginKind::Incoherent,
                                    [&](EventId a, EventId b) { return a == read || b == read; }))
      return *origin;
    const std::optional<EventId> write = run_.before(BaseRelation::ReadsFrom, read);
    if (write && !run_.events[*write].value.defined()) return of_write(*write, {read});
    return race_on(run_.events[read].word.value_or(WordProbe{})).value_or(Origin{});
  }

  Origin of_write(EventId write, std::vector<EventId> readers) {
    const Event& event = run_.events[write];
    if (!event.invocation) return {OriginKind::Unwritten, {}, std::move(readers)};
    if (event.is_havoc) return {OriginKind::Havoc, {}, {write}};
    return of_value(Rerun(system_, run_, *event.invocation).written[write]);
  }

  const System& system_;
  const Run& run_;
  cat::Hooks hooks_;
  std::vector<cat::Relation> values_;
  std::set<EventId> seen_;
};

/// A barrier that the end of some invocation stands in for.
Origin missed_barrier(const Run& run) {
  Origin origin{OriginKind::Divergence};
  run.execution[BaseRelation::SameBarrier].for_each([&](EventId a, EventId b) {
    if (origin.events.empty() && !run.events[a].instruction) origin.events = {b, a};
  });
  run.execution[BaseRelation::SameBarrier].for_each([&](EventId a, EventId b) {
    if (origin.events.empty() && run.events[a].instruction != run.events[b].instruction)
      origin.events = {a, b};
  });
  return origin;
}

}  // namespace

Origin trace_undefined(const System& system, const cat::Model& model, const Run& run,
                       std::size_t name) {
  if (run.diverges) return missed_barrier(run);
  Tracer tracer(system, model, run);
  if (const auto* word = std::get_if<WordProbe>(&system.probes[name]))
    return tracer.of_final(*word);
  const auto [invocation, slot] = std::get<RegisterProbe>(system.probes[name]);
  return tracer.of_value(Rerun(system, run, invocation).slots[slot]);
}

}  // namespace shoal::explaining
