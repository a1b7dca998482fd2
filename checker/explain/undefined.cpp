// Events do not say how registers came by their values, so an invocation is run again, with each
// read giving what it gave, and each undefined value carrying where it came from.
#include "checker/explain/undefined.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "checker/exec/interpreter.hpp"
#include "model/analysis/flow.hpp"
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

/// It is both the interpreter's value domain and its memory.
class Rerun : public exec::Thread<Tainted> {
 public:
  using Value = Tainted;
  using Access = exec::Access<Tainted>;

  Rerun(const System& system, const Run& run, std::uint32_t invocation)
      : system_(system), run_(run), at_{invocation, 0} {
    const Invocation& self = system.invocations[invocation];
    const Routine& routine = system.routines[self.routine];
    exec::Interpreter interpreter(*this, *this, routine, *this);
    interpreter.start(self);
    while (at < routine.steps.size()) {
      const std::uint32_t instruction = routine.steps[at].instruction;
      has_jumped_ = has_jumped_ && instruction == at_.instruction;
      at_.instruction = instruction;
      if (interpreter.step() != exec::Pause::Blocked && interpreter.steps() <= max_rerun_steps)
        continue;
      forget_rest(routine);
      return;
    }
  }

  [[nodiscard]] Tainted constant(shoal::Value value) const {
    // Only an inactive invocation jumps within an access.
    return {value, {has_jumped_ ? OriginKind::Inactive : OriginKind::Instruction, at_}};
  }
  static Tainted compute(Primitive primitive, const Tainted& a, Tainted b, const Tainted& c) {
    if (!a.value.defined()) return a;
    if (primitive == Primitive::Select) return a.value.word() != 0 ? b : c;
    b.value = shoal::compute(primitive, a.value, b.value);
    return b;
  }
  static std::optional<Word> word(const Tainted& tainted) {
    return tainted.value.defined() ? std::optional(tainted.value.word()) : std::nullopt;
  }
  static Tainted arbitrary(const step::Arbitrary& /*step*/) { return {}; }
  static Tainted freeze(const step::Freeze& /*step*/, const Tainted& value,
                        const Tainted& /*address*/) {
    return value;
  }

  [[nodiscard]] Tainted fetch(MemoryId id, const Tainted& index) const {
    if (!index.value.defined()) return index;
    const Memory& memory = system_.memories[id];
    Tainted found = constant(memory.initial(index.value.word()));
    for (const InputWord& input : run_.inputs) {
      if (input.view == memory.name && input.index == index.value.word()) found.value = input.value;
    }
    return found;
  }
  Tainted load(const Access& /*access*/) {
    const std::optional<EventId> read = next_event(Tag::Read);
    return read ? Tainted{run_.events[*read].value, {}, read} : constant(shoal::Value::undefined());
  }
  void store(const Access& /*access*/, const Tainted& value) {
    if (const auto write = next_event(Tag::Write)) written[*write] = value;
  }
  void modify(const Access& access, auto effect) {
    const auto [value, when, step] = effect(load(access));
    if (word(when) != Word{0}) store(access, value);
  }
  static bool havoc(const step::Havoc& /*step*/, const Tainted& /*when*/) { return true; }
  static bool fence(const step::Fence& /*step*/) { return true; }
  std::optional<bool> branch(const step::Jump& /*step*/, const Tainted& test) {
    if (!test.value.defined()) return std::nullopt;  // The run does not record which way it went.
    return has_jumped_ = test.value.word() != 0;
  }

  std::map<EventId, Tainted> written;

 private:
  /// Clears each slot that the steps not run could still set.
  void forget_rest(const Routine& routine) {
    for (std::size_t i = routine.steps.size(); i-- > at;) {
      const Action& action = routine.steps[i].action;
      if (const std::optional<Slot> result = result_of(action)) slots[*result] = {};
      if (const auto* jump = std::get_if<step::Jump>(&action)) at = std::min(at, jump->target);
    }
  }

  /// The next event of this instruction, if it has this tag.
  std::optional<EventId> next_event(Tag tag) {
    for (EventId id = next_event_; id < run_.size(); ++id) {
      const Event& event = run_.events[id];
      if (event.invocation != at_.invocation || !event.word || event.is_havoc) continue;
      if (event.instruction != at_.instruction || !run_.is(id, tag)) break;
      next_event_ = id + 1;
      return id;
    }
    return std::nullopt;
  }

  const System& system_;
  const Run& run_;
  Instant at_;
  EventId next_event_ = 0;
  bool has_jumped_ = false;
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
