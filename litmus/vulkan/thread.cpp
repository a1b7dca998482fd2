#include "litmus/vulkan/thread.hpp"

#include <fmt/core.h>

#include "litmus/vulkan/loops.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {

void Thread::add(Action action) {
  routine_.steps.push_back({action, static_cast<std::uint32_t>(listing_.size())});
}

Slot Thread::slot(std::string_view name) {
  const auto [entry, is_new] = registers_.emplace(name, routine_.slots);
  if (is_new) ++routine_.slots;
  return entry->second;
}

void Thread::set(Slot result, Argument value) { add(step::Copy{result, value}); }

Slot Thread::scratch() {
  if (scratch_used_ == scratch_.size()) scratch_.push_back(routine_.slots++);
  return scratch_[scratch_used_++];
}

Argument Thread::compute(Primitive primitive, Argument a, Argument b, Argument c) {
  const Slot result = scratch();
  add(step::Compute{result, primitive, {a, b, c}});
  return Argument::of(result);
}

Argument Thread::compute(Arithmetic arithmetic, Argument a, Argument b) {
  using enum Primitive;
  switch (arithmetic) {
    case Arithmetic::Add: return compute(Add, a, b);
    case Arithmetic::Subtract: return compute(Subtract, a, b);
    case Arithmetic::Multiply: return compute(Multiply, a, b);
    case Arithmetic::And: return compute(And, a, b);
    case Arithmetic::Or: return compute(Or, a, b);
    case Arithmetic::Xor: return compute(Xor, a, b);
    case Arithmetic::Min: return compute(Select, compute(LessSigned, a, b), a, b);
    case Arithmetic::Max: return compute(Select, compute(LessSigned, a, b), b, a);
    case Arithmetic::Divide: break;
  }
  const auto negated_if_negative = [&](Argument sign, Argument value) {
    const Argument is_negative = compute(LessSigned, sign, {});
    return compute(Select, is_negative, compute(Subtract, {}, value), value);
  };
  const Argument dividend = negated_if_negative(a, a);
  const Argument size = compute(Divide, dividend, negated_if_negative(b, b));
  const Argument quotient = negated_if_negative(compute(Xor, a, b), size);
  return compute(Select, b, quotient, Argument::constant(Value::undefined()));
}

Argument Thread::compare(Comparison comparison, Argument a, Argument b) {
  const auto [primitive, swapped, negated] = plan(comparison);
  const Argument holds = compute(primitive, swapped ? b : a, swapped ? a : b);
  return negated ? compute(Primitive::Equal, holds, {}) : holds;
}

Argument Thread::access(const Opcode& opcode, Variable variable, Argument value) {
  const Argument always = Argument::constant(all_ones);
  using Kind = SourceInstruction::Kind;
  current_.memory = variable.memory;
  current_.kind = opcode.kind == Opcode::Kind::Store ? Kind::Store : Kind::Load;
  if (opcode.kind == Opcode::Kind::Store) {
    add(step::Write{variable.memory, {}, value, always, opcode.of_write(), variable.reference});
    return {};
  }
  const Slot seen = scratch();
  add(step::Read{seen, variable.memory, {}, always, {}, opcode.of_read(), variable.reference});
  if (opcode.kind == Opcode::Kind::ReadModifyWrite) {
    current_.kind = opcode.arithmetic ? Kind::Atomic : Kind::Exchange;
    if (opcode.arithmetic) value = compute(*opcode.arithmetic, Argument::of(seen), value);
    add(step::Update{value, always, opcode.of_write()});
  }
  return Argument::of(seen);
}

void Thread::fence(const Opcode& opcode, std::uint32_t number, std::uint32_t quorum) {
  current_.kind = SourceInstruction::Kind::Sync;
  current_.sync.threads = opcode.tags.has(Tag::ControlBarrier);
  add(step::Fence{opcode.tags, false, number, quorum});
}

void Thread::jump(Argument test, const syntax::Token& label) {
  jumps_[static_cast<std::uint32_t>(routine_.steps.size())] = label;
  add(step::Jump{test, 0});
}

void Thread::label(const syntax::Token& name) {
  if (labels_.emplace(name.text, routine_.steps.size()).second) return;
  refuse(name.position, fmt::format("this column already has a label '{}'", name.text),
         "The labels of one column differ.");
}

void Thread::end_instruction(Quotation written, Position position) {
  current_.position = position;
  current_.quotation = written.text;
  sources_.push_back(std::move(current_));
  current_ = {};
  listing_.push_back(std::move(written));
  scratch_used_ = 0;
}

void Thread::finish(Program& program, SourceMap& map) const {
  Routine routine = routine_;
  for (const auto& [at, label] : jumps_) {
    const auto found = labels_.find(label.text);
    if (found == labels_.end()) {
      refuse(label.position, fmt::format("this column has no label '{}'", label.text),
             "A jump goes to a label of its own column.");
    }
    std::get<step::Jump>(routine.steps[at].action).target = found->second;
  }
  if (!nest_loops(routine)) {
    refuse(jumps_.begin()->second.position, "this column has too many jumps into loops",
           fmt::format("Jumps enter the middle of a loop at most {} times.", max_side_entries));
  }
  program.system.routines.push_back(std::move(routine));
  program.listings.push_back(listing_);
  map.routines.push_back(sources_);
}

}  // namespace shoal::vulkan
