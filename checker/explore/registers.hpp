// One invocation's slots, and the steps that touch nothing else.
#pragma once

#include <vector>

#include "checker/explore/inputs.hpp"

namespace shoal::explore {

struct Registers {
  [[nodiscard]] Cell get(const Argument& argument) const {
    return argument.slot ? slots[*argument.slot] : argument.value;
  }

  void run(const step::Compute& step, Inputs& inputs) {
    slots[step.result] = inputs.compute(step.primitive, get(step.operands[0]),
                                        get(step.operands[1]), get(step.operands[2]));
  }
  void run(const step::Copy& step, Inputs& /*inputs*/) { slots[step.result] = get(step.value); }
  void run(const step::Arbitrary& step, Inputs& inputs) {
    slots[step.result] = inputs.arbitrary(step);
  }
  void run(const step::Fetch& step, Inputs& inputs) {
    slots[step.result] = inputs.initial(step.memory, get(step.index));
  }

  void run(const step::Pick& step, Inputs& /*inputs*/) {
    const Value index = Inputs::concrete(get(step.index));
    slots[step.result] = index < Value(step.array.count) ? slots[step.array.first + index.word()]
                                                         : Value::undefined();
  }

  void run(const step::Put& step, Inputs& /*inputs*/) {
    const Value index = Inputs::concrete(get(step.index));
    if (index < Value(step.array.count)) {
      slots[step.array.first + index.word()] = get(step.value);
    } else {
      std::fill_n(slots.begin() + step.array.first, step.array.count, Value::undefined());
    }
  }

  std::vector<Cell> slots;
};

template <class Step>
concept LocalStep = requires(Registers registers, Step step, Inputs inputs) {
  registers.run(step, inputs);
};

}  // namespace shoal::explore
