#include "model/sm5/lower/arithmetic.hpp"

#include "spec/effects.hpp"

namespace shoal::lowering {
namespace {

using spec::Role;

Expression modified(const Instruction& instruction, Expression result) {
  return instruction.saturate ? spec::saturate(result) : result;
}

/// Zero, but it depends on this component of each source and is undefined if one of them is.
Expression trace_of_sources(Context& context, const Instruction& instruction, Component component) {
  Expression all = 0;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Role role = instruction.row->operands[i];
    if (role == Role::Source || role == Role::Scalar || role == Role::Address ||
        role == Role::Index) {
      all = context.read(instruction.operands[i], component) | all;
    }
  }
  return all & 0;
}

}  // namespace

void lower_compute(Context& context, const Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  const std::vector<Operand>& operands = instruction.operands;
  const std::size_t results = row.operands[1] == Role::Result ? 2 : 1;
  std::vector<Assignment> assignments;
  for (Component c = 0; c < 4; ++c) {
    if (!writes(operands[0], c) && !writes(operands[results - 1], c)) continue;
    spec::Sources sources;
    for (std::size_t i = results; i < operands.size(); ++i)
      sources[i - results] = context.read(operands[i], c, row.type);
    const spec::Results effect = row.effect(sources);
    context.write(operands[0], c, modified(instruction, effect.first), assignments);
    if (effect.second) context.write(operands[1], c, *effect.second, assignments);
  }
  context.out.assign(assignments);
}

void lower_dot(Context& context, const Instruction& instruction) {
  const std::vector<Operand>& operands = instruction.operands;
  Expression sum;
  for (Component c = 0; c < instruction.row->width; ++c) {
    const Expression a = context.read(operands[1], c, spec::Type::Float);
    const Expression b = context.read(operands[2], c, spec::Type::Float);
    const Expression product = apply(Primitive::FloatMultiply, a, b);
    sum = c == 0 ? product : apply(Primitive::FloatAdd, sum, product);
  }
  sum = modified(instruction, sum);
  std::vector<Assignment> assignments;
  for (Component c = 0; c < 4; ++c) context.write(operands[0], c, sum, assignments);
  context.out.assign(assignments);
}

void lower_arbitrary(Context& context, const Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  // Which other components a sample uses depends on its texture, but it always uses x.
  std::optional<Expression> shared_trace;
  if (row.form != spec::Form::Approximate) shared_trace = trace_of_sources(context, instruction, 0);
  std::vector<Assignment> assignments;
  for (std::size_t i = 0; i < row.operands.size(); ++i) {
    for (Component c = 0; c < 4 && is_result(row.operands[i]); ++c) {
      if (!writes(instruction.operands[i], c)) continue;
      const Expression trace =
          shared_trace ? *shared_trace : trace_of_sources(context, instruction, c);
      const Expression value = context.out.arbitrary() | trace;
      // An Opaque result may be half of a double, which _sat does not clamp as a float.
      context.write(instruction.operands[i], c, shared_trace ? value : modified(instruction, value),
                    assignments);
    }
  }
  context.out.assign(assignments);
}

}  // namespace shoal::lowering
