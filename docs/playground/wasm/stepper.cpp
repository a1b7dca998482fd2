#include "docs/playground/wasm/stepper.hpp"

#include <algorithm>
#include <utility>

#include "model/ir/local_steps.hpp"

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

Stepper::Stepper(const System& system) : system_(system) {
  for (const Invocation& invocation : system.invocations) {
    const Routine& routine = system.routines[invocation.routine];
    strands_.push_back({&invocation, &routine.steps, std::vector<Value>(routine.slots)});
    start_slots(strands_.back().slots, invocation);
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
  while (strand.at < steps.size() && steps[strand.at].instruction == instruction &&
         strand.barrier == nullptr) {
    const std::uint32_t from = strand.at++;
    std::visit(
        [&](const auto& step) {
          if constexpr (requires { take_step(strand.slots, step); }) {
            take_step(strand.slots, step);
          } else {
            take(strand, step);
          }
        },
        steps[from].action);
    if (strand.at <= from) return;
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

bool Stepper::holds(const Strand& strand, const Argument& test) {
  const Value value = value_in(strand.slots, test);
  if (!value.defined()) effects_.push_back({Effect::Kind::Guess});
  return value.defined() && value.word() != 0;
}

Cell Stepper::cell_of(const Strand& strand, MemoryId memory, const Place<Argument>& place) const {
  return {memory, system_.memories[memory].per_group ? strand.invocation->group : 0,
          place_in(strand.slots, place)};
}

Value Stepper::read(const Cell& cell) {
  const Contents& contents = system_.memories[std::get<0>(cell)].contents;
  effects_.push_back({Effect::Kind::Read, cell, value_at(cell)});
  if (contents.is_any(std::get<2>(cell)[0]) && !written_.contains(cell))
    effects_.push_back({Effect::Kind::Guess});
  return value_at(cell);
}

void Stepper::write(const Cell& cell, Value value) {
  written_[cell] = value;
  effects_.push_back({Effect::Kind::Write, cell, value});
}

void Stepper::take(Strand& strand, const step::Arbitrary& step) {
  effects_.push_back({Effect::Kind::Guess});
  strand.slots[step.result] = 0;
}

void Stepper::take(Strand& strand, const step::Jump& step) {
  if (holds(strand, step.test)) strand.at = step.target;
}

void Stepper::take(Strand& strand, const step::Freeze& step) {
  const bool is_known = value_in(strand.slots, step.address).defined();
  if (!is_known) effects_.push_back({Effect::Kind::Guess});
  strand.slots[step.result] = is_known ? value_in(strand.slots, step.value) : Value();
}

void Stepper::take(Strand& strand, const step::Fetch& step) {
  strand.slots[step.result] = read(cell_of(strand, step.memory, {step.index, {}, {}}));
}

void Stepper::take(Strand& strand, const step::Read& step) {
  strand.last_read.reset();
  if (holds(strand, step.when)) strand.last_read = cell_of(strand, step.memory, step.place);
  strand.slots[step.result] =
      strand.last_read ? read(*strand.last_read) : value_in(strand.slots, step.otherwise);
}

void Stepper::take(Strand& strand, const step::Write& step) {
  if (holds(strand, step.when))
    write(cell_of(strand, step.memory, step.place), value_in(strand.slots, step.value));
}

void Stepper::take(Strand& strand, const step::Update& step) {
  if (strand.last_read && holds(strand, step.when))
    write(*strand.last_read, value_in(strand.slots, step.value));
}

void Stepper::take(Strand& strand, const step::Havoc& step) {
  if (!holds(strand, step.when)) return;
  const Cell first = cell_of(strand, step.memory, {});
  havocked_.insert(first);
  std::erase_if(written_, [&](const auto& entry) { return first_cell(entry.first) == first; });
  effects_.push_back({Effect::Kind::Havoc, first});
}

void Stepper::take(Strand& strand, const step::Fence& step) {
  if (step.barrier || step.meeting != 0) strand.barrier = &step;
}

}  // namespace shoal::playground
