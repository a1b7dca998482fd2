#include "docs/playground/wasm/stepper.hpp"

#include <algorithm>
#include <utility>

#include "checker/exec/words.hpp"

namespace shoal::playground {
namespace {

Cell first_cell(const Cell& cell) { return {std::get<0>(cell), std::get<1>(cell), {}}; }

bool has_meeting(const std::vector<Step>& steps, std::uint32_t meeting) {
  return std::any_of(steps.begin(), steps.end(), [&](const Step& step) {
    const auto* fence = std::get_if<step::Fence>(&step.action);
    return fence != nullptr && fence->meeting == meeting;
  });
}

}  // namespace

/// Wherever several things could happen, it takes 0 for the open value, and says so.
class Stepper::Effects {
 public:
  using Access = exec::Access<Value>;

  Effects(Stepper& stepper, Strand& strand) : stepper_(stepper), strand_(strand) {}

  auto interpreter() {
    return exec::Interpreter(words_, *this, stepper_.system_.routines[strand_.invocation->routine],
                             strand_);
  }

  Word word(const step::Arbitrary& /*step*/) { return guess(); }
  Word address(const step::Freeze& /*step*/) { return guess(); }

  Value fetch(MemoryId memory, Value index) { return read(cell_of(memory, {index})); }
  Value load(const Access& access) { return read(cell_of(access.memory, access.place)); }
  void store(const Access& access, Value value) {
    if (!holds(access.when)) return;
    const Cell cell = cell_of(access.memory, access.place);
    stepper_.written_[cell] = value;
    stepper_.effects_.push_back({Effect::Kind::Write, cell, value});
  }
  void modify(const Access& access, auto effect) {
    const auto modification = effect(load(access));
    if (holds(modification.when)) store(access, modification.value);
  }
  bool havoc(const step::Havoc& step, Value when) {
    if (!holds(when)) return true;
    const Cell first = cell_of(step.memory, {});
    stepper_.havocked_.insert(first);
    std::erase_if(stepper_.written_,
                  [&](const auto& entry) { return first_cell(entry.first) == first; });
    stepper_.effects_.push_back({Effect::Kind::Havoc, first});
    return true;
  }
  bool fence(const step::Fence& step) {
    if (step.barrier || step.meeting != 0) strand_.barrier = &step;
    return true;
  }
  std::optional<bool> branch(const step::Jump& /*step*/, Value test) { return holds(test); }

 private:
  Word guess() {
    stepper_.effects_.push_back({Effect::Kind::Guess});
    return 0;
  }
  bool holds(Value test) { return (test.defined() ? test.word() : guess()) != 0; }
  [[nodiscard]] Cell cell_of(MemoryId memory, const Place<Value>& place) const {
    return {memory, stepper_.system_.memories[memory].per_group ? strand_.invocation->group : 0,
            exec::words_of(place)};
  }
  Value read(const Cell& cell) {
    const Contents& contents = stepper_.system_.memories[std::get<0>(cell)].contents;
    stepper_.effects_.push_back({Effect::Kind::Read, cell, stepper_.value_at(cell)});
    if (contents.is_any(std::get<2>(cell)[0]) && !stepper_.written_.contains(cell)) guess();
    return stepper_.value_at(cell);
  }

  Stepper& stepper_;
  Strand& strand_;
  exec::Words<Effects&> words_{*this};
};

Stepper::Stepper(const System& system) : system_(system) {
  for (const Invocation& invocation : system.invocations) {
    Strand& strand = strands_.emplace_back();
    strand.invocation = &invocation;
    strand.steps = &system.routines[invocation.routine].steps;
    Effects(*this, strand).interpreter().start(invocation);
  }
}

std::optional<std::uint32_t> Stepper::next_instruction(std::uint32_t invocation) const {
  const Strand& strand = strands_[invocation];
  if (strand.has_ended()) return std::nullopt;
  return (*strand.steps)[strand.barrier != nullptr ? strand.at - 1 : strand.at].instruction;
}

bool Stepper::can_run(std::uint32_t invocation) const {
  if (invocation >= strands_.size()) return false;
  if (system_.hierarchy) {
    for (const auto& [earlier, later] : system_.hierarchy->precedences) {
      if (later == invocation && !strands_[earlier].has_ended()) return false;
    }
  }
  return !strands_[invocation].has_ended() && strands_[invocation].barrier == nullptr;
}

std::vector<Effect> Stepper::run(std::uint32_t invocation) {
  Strand& strand = strands_[invocation];
  finish_instruction(strand, (*strand.steps)[strand.at].instruction);
  open_barriers();
  if (strand.barrier != nullptr) effects_.push_back({Effect::Kind::Wait});
  return std::exchange(effects_, {});
}

void Stepper::set(const RegisterProbe& probe, Value value) {
  strands_[probe.invocation].slots[probe.slot] = value;
}

Value Stepper::value_of(const Probe& probe) const {
  if (const auto* word = std::get_if<WordProbe>(&probe))
    return value_at({word->memory, word->group, word->place});
  const auto& [invocation, slot] = std::get<RegisterProbe>(probe);
  return strands_[invocation].slots[slot];
}

Value Stepper::value_at(const Cell& cell) const {
  if (const auto found = written_.find(cell); found != written_.end()) return found->second;
  if (havocked_.contains(first_cell(cell))) return Value::undefined();
  return system_.memories[std::get<0>(cell)].initial(std::get<2>(cell)[0]);
}

/// A jump back ends the turn too, so that a loop of one instruction cannot keep it.
void Stepper::finish_instruction(Strand& strand, std::uint32_t instruction) {
  const std::vector<Step>& steps = *strand.steps;
  Effects effects(*this, strand);
  auto interpreter = effects.interpreter();
  while (strand.at < steps.size() && steps[strand.at].instruction == instruction &&
         strand.barrier == nullptr && interpreter.step() != exec::Pause::Looped) {
  }
}

/// A barrier opens when each invocation that meets there has come or has ended.
void Stepper::open_barriers() {
  for (const Strand& waiter : strands_) {
    if (waiter.barrier == nullptr) continue;
    const std::uint32_t meeting = waiter.barrier->meeting;
    std::vector<Strand*> peers;
    bool diverges = false;
    for (Strand& other : strands_) {
      const bool meets = meeting != 0 ? has_meeting(*other.steps, meeting)
                                      : other.invocation->group == waiter.invocation->group;
      if (meets && !other.has_ended()) peers.push_back(&other);
      diverges = diverges || (meets && other.has_ended());
    }
    const auto has_come = [&](const Strand* peer) {
      return peer->barrier != nullptr && peer->barrier->meeting == meeting;
    };
    if (!std::all_of(peers.begin(), peers.end(), has_come)) continue;
    effects_.push_back({diverges ? Effect::Kind::Diverge : Effect::Kind::Release});
    for (Strand* peer : peers) {
      peer->barrier = nullptr;
      finish_instruction(*peer, (*peer->steps)[peer->at - 1].instruction);
    }
    return open_barriers();  // One that has just ended may be awaited elsewhere.
  }
}

}  // namespace shoal::playground
