#include "tests/reference/runs.hpp"

#include <stdexcept>
#include <utility>

namespace shoal::reference {
namespace {

/// The steps on the paths from step `from` that do not pass through `avoided`, and their end.
std::set<std::size_t> reachable(const Routine& routine, std::size_t from, std::size_t avoided) {
  std::set<std::size_t> seen;
  for (std::vector<std::size_t> pending{from}; !pending.empty();) {
    const std::size_t at = pending.back();
    pending.pop_back();
    if (at == avoided || !seen.insert(at).second || at == routine.steps.size()) continue;
    const auto* jump = std::get_if<step::Jump>(&routine.steps[at].action);
    if (jump != nullptr && !jump->test.is(0)) pending.push_back(jump->target);
    const bool always_jumps =
        jump != nullptr && !jump->test.slot && jump->test.value.defined() && !jump->test.is(0);
    if (!always_jumps) pending.push_back(at + 1);
  }
  return seen;
}

/// The slots that a step may set on some path from `from` that has not yet come to `join`.
std::set<Slot> set_between(const Routine& routine, std::size_t from, std::size_t join) {
  std::set<Slot> slots;
  for (const std::size_t at : reachable(routine, from, join)) {
    if (at == routine.steps.size()) continue;
    std::visit(
        [&]<class Step>(const Step& step) {
          if constexpr (requires { step.result; }) slots.insert(step.result);
          if constexpr (std::is_same_v<Step, step::Put>) {
            for (Slot i = 0; i < step.array.count; ++i) slots.insert(step.array.first + i);
          }
        },
        routine.steps[at].action);
  }
  return slots;
}

Reads operator+(Reads a, const Reads& b) {
  a.insert(b.begin(), b.end());
  return a;
}

/// An invocation part of the way through a run. A step with several outcomes copies it.
class Machine {
 public:
  Machine(const System& system, const Invocation& invocation, const Guesses& guesses)
      : system_(&system),
        routine_(&system.routines[invocation.routine]),
        guesses_(&guesses),
        group_(invocation.group),
        sources_(routine_->slots) {
    run_.slots.resize(routine_->slots);
    run_.slots[group_slot] = invocation.group_id;
    run_.slots[member_slot] = invocation.member;
  }

  /// Runs to the end with the first outcome of each step, and leaves the others in `forks`.
  Run finish(std::vector<Machine>& forks) && {
    while (next_ < routine_->steps.size()) {
      // The first step that every path from a branch meets is its immediate post-dominator.
      std::erase_if(branches_, [&](const auto& branch) {
        const auto& [jump, tested] = branch;
        if (next_ == jump || reachable(*routine_, jump, next_).contains(routine_->steps.size()))
          return false;
        for (const Slot slot : set_between(*routine_, jump, next_))
          sources_[slot] = sources_[slot] + tested;
        return true;
      });
      const Step& step = routine_->steps[next_];
      if (std::exchange(source_instruction_, step.instruction) != step.instruction) ++instruction_;
      ++next_;
      std::visit([&](const auto& action) { perform(action, forks); }, step.action);
    }
    return std::move(run_);
  }

 private:
  [[nodiscard]] Value value(const Argument& argument) const {
    return argument.slot ? run_.slots[*argument.slot] : argument.value;
  }

  [[nodiscard]] Word word(const Argument& argument) const {
    if (!value(argument).defined()) throw std::logic_error("an address was not frozen");
    return value(argument).word();
  }

  [[nodiscard]] Reads sources(const Argument& argument) const {
    return argument.slot ? sources_[*argument.slot] : Reads{};
  }

  [[nodiscard]] Reads sources(const std::array<Argument, 3>& arguments) const {
    return sources(arguments[0]) + sources(arguments[1]) + sources(arguments[2]);
  }

  [[nodiscard]] Location locate(MemoryId memory, const Place<Argument>& place) const {
    return {memory,
            system_->memories[memory].per_group ? group_ : 0,
            {word(place[0]), word(place[1]), word(place[2])}};
  }

  void assign(Slot slot, Value value, Reads sources) {
    run_.slots[slot] = value;
    sources_[slot] = std::move(sources);
  }

  void emit(Event event) {
    if (event.location) event.tags = event.tags | system_->memories[event.location->memory].tags;
    event.instruction = instruction_;
    for (const auto& [step, reads] : branches_) event.control = event.control + reads;
    run_.events.push_back(std::move(event));
  }

  /// Goes on once for each choice.
  template <class Choice, class Apply>
  void choose(const std::set<Choice>& choices, std::vector<Machine>& forks, Apply apply) {
    for (auto other = std::next(choices.begin()); other != choices.end(); ++other) {
      apply(forks.emplace_back(*this), *other);
    }
    apply(*this, *choices.begin());
  }

  [[nodiscard]] std::set<bool> outcomes(const Argument& test) const {
    if (!value(test).defined()) return {false, true};
    return {word(test) != 0};
  }

  void perform(const step::Compute& step, std::vector<Machine>& /*forks*/) {
    const auto& [a, b, c] = step.operands;
    assign(step.result, compute(step.primitive, value(a), value(b), value(c)),
           sources(step.operands));
  }

  void perform(const step::Copy& step, std::vector<Machine>& /*forks*/) {
    assign(step.result, value(step.value), sources(step.value));
  }

  static void perform(const step::Arbitrary& /*step*/, std::vector<Machine>& /*forks*/) {
    throw std::invalid_argument("the reference cannot try every arbitrary value");
  }

  void perform(const step::Pick& step, std::vector<Machine>& /*forks*/) {
    const bool in_range = value(step.index) < Value(step.array.count);
    const Argument element = in_range ? Argument::of(step.array.first + word(step.index))
                                      : Argument::constant(Value::undefined());
    assign(step.result, value(element), sources(element) + sources(step.index));
  }

  void perform(const step::Put& step, std::vector<Machine>& /*forks*/) {
    const Value index = value(step.index);
    const Value given = value(step.value);
    const Reads of_index = sources(step.index);
    const Reads of_value = sources(step.value);
    for (Slot i = 0; i < step.array.count; ++i) {
      const Slot slot = step.array.first + i;
      const Value kept = index < Value(step.array.count) ? run_.slots[slot] : Value::undefined();
      const bool is_this = index == Value(i);
      assign(slot, is_this ? given : kept, of_index + (is_this ? of_value : sources_[slot]));
    }
  }

  void perform(const step::Jump& step, std::vector<Machine>& forks) {
    if (!sources(step.test).empty()) branches_.emplace_back(next_ - 1, sources(step.test));
    choose(outcomes(step.test), forks, [&](Machine& machine, bool taken) {
      if (taken) machine.next_ = step.target;
    });
  }

  void perform(const step::Freeze& step, std::vector<Machine>& forks) {
    std::set<Value> choices{value(step.value)};
    if (!value(step.address).defined()) {
      choices = {1};
      for (Word i = 0; i <= step.last; ++i) choices.insert(i * step.unit);
    }
    const Reads reads = sources(step.value) + sources(step.address);
    choose(choices, forks,
           [&](Machine& machine, Value choice) { machine.assign(step.result, choice, reads); });
  }

  void perform(const step::Fetch& step, std::vector<Machine>& /*forks*/) {
    assign(step.result, system_->memories[step.memory].initial(word(step.index)),
           sources(step.index));
  }

  void perform(const step::Read& step, std::vector<Machine>& forks) {
    const Reads address = sources(step.place) + sources(step.when);
    const Reads earlier = address + sources(step.otherwise);
    latest_read_.reset();
    if (word(step.when) == 0) return assign(step.result, value(step.otherwise), earlier);

    const Location location = locate(step.memory, step.place);
    const std::size_t read = run_.events.size();
    latest_read_ = read;
    emit({.tags = step.tags | Tags{Tag::Read},
          .location = location,
          .reference = step.reference,
          .address = address});

    std::set<Value> choices;
    if (guesses_->contains(location)) choices = guesses_->at(location);
    choices.insert({initial_value(*system_, location), Value::undefined()});
    choose(choices, forks, [&](Machine& machine, Value choice) {
      machine.run_.events[read].value = choice;
      machine.assign(step.result, choice, earlier + Reads{read});
    });
  }

  void perform(const step::Write& step, std::vector<Machine>& /*forks*/) {
    if (word(step.when) == 0) return;
    emit({.tags = step.tags | Tags{Tag::Write},
          .location = locate(step.memory, step.place),
          .value = value(step.value),
          .reference = step.reference,
          .address = sources(step.place) + sources(step.when),
          .data = sources(step.value),
          .operands = sources(step.value)});
  }

  void perform(const step::Update& step, std::vector<Machine>& forks) {
    if (!latest_read_) return;
    const Event& read = run_.events[*latest_read_];
    Event write{.tags = step.tags | Tags{Tag::Write},
                .location = read.location,
                .value = value(step.value),
                .atomic_read = latest_read_,
                .reference = read.reference,
                .address = read.address,
                .data = sources(step.value) + sources(step.when),
                .operands = sources(step.value)};
    write.data.erase(*latest_read_);
    choose(outcomes(step.when), forks, [&](Machine& machine, bool happens) {
      if (happens) machine.emit(write);
    });
  }

  void perform(const step::Havoc& step, std::vector<Machine>& /*forks*/) {
    if (word(step.when) == 0) return;
    emit({.tags = {Tag::Write},
          .location = locate(step.memory, {}),
          .value = Value::undefined(),
          .havoc = true,
          .address = sources(step.when)});
  }

  static void perform(const step::Wave& /*step*/, std::vector<Machine>& /*forks*/) {
    throw std::invalid_argument("the plain enumerator has no waves");
  }

  void perform(const step::Fence& step, std::vector<Machine>& /*forks*/) {
    Event fence{.tags = step.tags | Tags{Tag::Fence}, .number = step.meeting};
    if (step.barrier) fence.barrier = run_.barriers++;
    emit(fence);
  }

  const System* system_;
  const Routine* routine_;
  const Guesses* guesses_;
  std::uint32_t group_;
  Run run_;
  std::vector<Reads> sources_;  // Of each slot.
  /// The jumps whose paths have yet to meet again, each with the reads that it tested.
  std::vector<std::pair<std::size_t, Reads>> branches_;
  std::optional<std::size_t> latest_read_;
  std::optional<std::uint32_t> source_instruction_;
  std::size_t instruction_ = 0;
  std::size_t next_ = 0;
};

}  // namespace

Value initial_value(const System& system, const Location& location) {
  const Memory& memory = system.memories[location.memory];
  return memory.size ? memory.initial(location.place[0]) : memory.rest;
}

std::optional<std::vector<Run>> runs_of(const System& system, const Invocation& invocation,
                                        const Guesses& guesses, std::size_t limit) {
  std::vector<Run> runs;
  for (std::vector<Machine> pending{{system, invocation, guesses}}; !pending.empty();) {
    if (runs.size() == limit) return std::nullopt;
    Machine machine = std::move(pending.back());
    pending.pop_back();
    runs.push_back(std::move(machine).finish(pending));
  }
  return runs;
}

}  // namespace shoal::reference
