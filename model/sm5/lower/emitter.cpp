#include "model/sm5/lower/emitter.hpp"

#include <algorithm>

namespace shoal::lowering {

Expression Emitter::build(Primitive primitive, Expression a, Expression b, Expression c) {
  if (primitive == Primitive::Select && a.is_constant() &&
      (b.is_constant() || b.id == undefined_id) && (c.is_constant() || c.id == undefined_id)) {
    return a.id != 0 ? b : c;
  }
  const Slot result = scratch();
  emit(step::Compute{result, primitive, {argument(a), argument(b), argument(c)}});
  return in(result);
}

void Emitter::begin(std::uint32_t instruction) {
  instruction_ = instruction;
  scratch_used_ = 0;
}

void Emitter::emit(const Action& action) { routine_.steps.push_back({action, instruction_}); }

std::uint32_t Emitter::jump_if(Expression test) {
  emit(step::Jump{argument(test), 0});
  return here() - 1;
}

void Emitter::land(std::uint32_t jump) {
  std::get<step::Jump>(routine_.steps[jump].action).target = here();
}

Slot Emitter::scratch() {
  if (scratch_used_ == scratch_.size()) scratch_.push_back(new_slot());
  return scratch_[scratch_used_++];
}

Slot Emitter::slots(RegisterFile file, std::uint64_t number, Component component,
                    std::uint32_t count) {
  const auto [entry, is_new] = registers_.try_emplace({file, number, component}, routine_.slots);
  if (is_new) routine_.slots += count;
  return entry->second;
}

Expression Emitter::arbitrary() {
  const Slot result = scratch();
  emit(step::Arbitrary{result});
  return in(result);
}

Argument Emitter::argument(Expression expression) {
  if (expression.is_constant()) return Argument::constant(expression.id);
  return expression.id == undefined_id ? Argument::constant(Value::undefined())
                                       : Argument::of(expression.id);
}

bool Emitter::is_scratch(Expression value) const {
  return !value.is_constant() && std::binary_search(scratch_.begin(), scratch_.end(), value.id);
}

void Emitter::assign(std::vector<Assignment>& assignments) {
  // These can go first, as what is read from an array is copied out of it.
  for (const auto& [slot, value, index, count] : assignments) {
    if (index) emit(step::Put{{slot, count}, argument(*index), argument(value)});
  }
  std::erase_if(assignments, [](const Assignment& done) { return done.index.has_value(); });
  for (auto later = assignments.begin(); later != assignments.end(); ++later) {
    const auto overwrites = [&](const Assignment& earlier) {
      return argument(later->value).slot == earlier.slot;
    };
    if (std::any_of(assignments.begin(), later, overwrites)) {
      const Slot saved = scratch();
      emit(step::Copy{saved, argument(later->value)});
      later->value = in(saved);
    }
  }
  if (assignments.size() == 1) {
    assign(assignments[0].slot, assignments[0].value);
    return;
  }
  for (const Assignment& each : assignments) emit(step::Copy{each.slot, argument(each.value)});
}

void Emitter::assign(Slot slot, Expression value) {
  // The step that has just computed the value can put it in place itself.
  if (is_scratch(value)) {
    auto* last = std::get_if<step::Compute>(&routine_.steps.back().action);
    if (last != nullptr && last->result == value.id) {
      last->result = slot;
      return;
    }
  }
  emit(step::Copy{slot, argument(value)});
}

}  // namespace shoal::lowering
