// The steps that touch only an invocation's own registers, on plain values.
#pragma once

#include <algorithm>
#include <span>

#include "model/ir/system.hpp"

namespace shoal {

inline Value value_in(std::span<const Value> slots, const Argument& argument) {
  return argument.slot ? slots[*argument.slot] : argument.value;
}

inline Place<Word> place_in(std::span<const Value> slots, const Place<Argument>& place) {
  return {value_in(slots, place[0]).word(), value_in(slots, place[1]).word(),
          value_in(slots, place[2]).word()};
}

inline void start_slots(std::span<Value> slots, const Invocation& invocation) {
  std::fill(slots.begin(), slots.end(), Value());
  slots[group_slot] = invocation.group_id;
  slots[member_slot] = invocation.member;
}

inline void take_step(std::span<Value> slots, const step::Compute& step) {
  slots[step.result] =
      compute(step.primitive, value_in(slots, step.operands[0]), value_in(slots, step.operands[1]),
              value_in(slots, step.operands[2]));
}

inline void take_step(std::span<Value> slots, const step::Copy& step) {
  slots[step.result] = value_in(slots, step.value);
}

inline void take_step(std::span<Value> slots, const step::Pick& step) {
  const Value index = value_in(slots, step.index);
  slots[step.result] =
      index < Value(step.array.count) ? slots[step.array.first + index.word()] : Value::undefined();
}

inline void take_step(std::span<Value> slots, const step::Put& step) {
  const Value index = value_in(slots, step.index);
  const std::span<Value> array = slots.subspan(step.array.first, step.array.count);
  if (index < Value(step.array.count)) {
    array[index.word()] = value_in(slots, step.value);
  } else {
    std::fill(array.begin(), array.end(), Value::undefined());
  }
}

}  // namespace shoal
