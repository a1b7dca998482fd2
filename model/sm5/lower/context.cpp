#include "model/sm5/lower/context.hpp"

#include <algorithm>
#include <set>

#include "model/sm5/spelling.hpp"
#include "spec/rules.hpp"

namespace shoal::lowering {
namespace {

/// One coordinate of the point that has this place in row-by-row order.
Expression coordinate(Expression flat, const std::array<Word, 3>& shape, Component axis) {
  if (axis > 2 || shape[axis] == 1) return 0;
  for (Component i = 0; i < axis; ++i) flat = flat / shape[i];
  const bool is_outermost =
      std::all_of(shape.begin() + axis + 1, shape.end(), [](Word n) { return n == 1; });
  return is_outermost ? flat : flat % shape[axis];
}

Expression constant(Context& context, const Operand& operand, Component component) {
  const std::uint32_t index = context.view_of(operand);
  const View& view = context.declarations.views[index];
  if (view.is_array) return context.out.arbitrary();
  const Address address = freeze(context.out, view, {context.subscript(operand.subscripts.back())});
  return fetch(context, index, locate(view, address, component));
}

/// Where one component of an r#, an x# or an output is kept.
Assignment place_of(Context& context, const Operand& operand, Component component) {
  if (!operand.parts.empty()) return place_of(context, operand.parts[component], 0);
  Emitter& out = context.out;
  if (operand.file != RegisterFile::IndexableTemp && operand.file != RegisterFile::Output) {
    return {out.slots(operand.file, operand.number, component), {}};
  }
  const bool is_temp = operand.file == RegisterFile::IndexableTemp;
  const Word count =
      is_temp ? context.declarations.arrays.at(operand.number) : spec::output_registers;
  const Slot first = out.slots(operand.file, is_temp ? operand.number : 0, component, count);
  const Expression index =
      operand.subscripts.empty() ? operand.number : context.subscript(operand.subscripts[0]);
  if (index.is_constant() && index.id < count) return {first + index.id, {}};
  return {first, {}, index, count};
}

Expression element(Context& context, const Operand& operand, Component component) {
  Emitter& out = context.out;
  const Assignment place = place_of(context, operand, component);
  const Slot result = out.scratch();
  if (place.index) {
    out.emit(step::Pick{result, {place.slot, place.count}, Emitter::argument(*place.index)});
  } else {
    out.emit(step::Copy{result, Argument::of(place.slot)});
  }
  return out.in(result);
}

/// The slot of an input of a graphics stage, if it is one that reads the same each time.
std::optional<Slot> input_slot(Emitter& out, const Operand& operand, Component component) {
  if (operand.file == RegisterFile::CycleCounter) return std::nullopt;
  std::uint64_t number = operand.number;
  for (const Subscript& index : operand.subscripts) {
    if (!index.relative.empty()) return std::nullopt;
    number = number << 32 | index.offset;
  }
  const bool scalar = kind_of(operand.file).shape == RegisterKind::Shape::Scalar;
  return out.slots(operand.file, number, scalar ? 0 : component);
}

Expression input(Emitter& out, const Operand& operand, Component component) {
  const std::optional<Slot> slot = input_slot(out, operand, component);
  return slot ? out.in(*slot) : out.arbitrary();
}

Expression unmodified(Context& context, const Operand& operand, Component component) {
  if (!operand.parts.empty()) return unmodified(context, operand.parts[component], 0);
  Emitter& out = context.out;
  const Grid& grid = context.grid;
  const auto group = [&] { return coordinate(out.in(group_slot), grid.groups, component); };
  const auto member = [&] { return coordinate(out.in(member_slot), grid.group_size, component); };
  switch (operand.file) {
    case RegisterFile::Immediate:
    case RegisterFile::ImmediateDouble: return operand.immediate[component];
    case RegisterFile::Temp: return out.in(out.temp(operand.number, component));
    case RegisterFile::IndexableTemp: return element(context, operand, component);
    case RegisterFile::ImmediateConstants:
    case RegisterFile::ConstantBuffer: return constant(context, operand, component);
    case RegisterFile::GroupId: return group();
    case RegisterFile::ThreadIdInGroup: return member();
    case RegisterFile::ThreadIdInGroupFlattened: return out.in(member_slot);
    case RegisterFile::ThreadId: {
      if (component > 2) return 0;
      const Expression first = group() * grid.group_size[component];
      return first + member();
    }
    default: return input(out, operand, component);
  }
}

}  // namespace

MemoryId counter_memory(const Declarations& declarations, std::uint32_t view) {
  return static_cast<MemoryId>(declarations.views.size()) + view;
}

std::uint32_t Context::view_of(const Operand& operand) const {
  return declarations.find_view(operand.file, operand.number).value();
}

Expression Context::read(const Operand& operand, Component position, spec::Type type) {
  Expression value = unmodified(*this, operand, operand.components.pick(position));
  if (operand.absolute) value = value & ~sign_bit;  // 22.18.1
  if (!operand.negate) return value;
  return type == spec::Type::Float ? value ^ sign_bit : -value;  // 22.18.2
}

Expression Context::subscript(const Subscript& index) {
  return index.relative.empty() ? Expression(index.offset)
                                : read(index.relative[0], 0) + index.offset;
}

Expression Context::test(const Instruction& instruction) {
  const Operand* operand = instruction.find(spec::Role::Test);
  if (operand == nullptr) return all_ones;
  const Expression value = read(*operand, 0);
  return instruction.on_nonzero ? value : equal(value, 0);
}

void Context::write(const Operand& result, Component component, Expression value,
                    std::vector<Assignment>& assignments) {
  if (!writes(result, component)) return;
  assignments.push_back(place_of(*this, result, component));
  assignments.back().value = value;
  tickets.forget(assignments.back().slot);
}

void Context::assign(const Operand& result, Expression value) {
  std::vector<Assignment> assignments;
  for (Component c = 0; c < 4; ++c) write(result, c, value, assignments);
  out.assign(assignments);
}

void Context::choose_inputs(const Code& code) {
  std::set<Slot> chosen;
  for_each_operand(code, [&](const Operand& operand) {
    if (!is_input(operand.file) || is_thread_id(operand.file)) return;
    for (Component c = 0; c < 4; ++c) {
      const std::optional<Slot> slot = input_slot(out, operand, operand.components.pick(c));
      if (slot && chosen.insert(*slot).second) out.emit(step::Arbitrary{*slot});
    }
  });
}

Expression fetch(Context& context, MemoryId memory, const Located& word) {
  if (word.in_bounds.is(0)) return 0;
  Emitter& out = context.out;
  const Argument index = Emitter::argument(select(word.in_bounds, word.place[0], 0));
  const Slot result = out.scratch();
  out.emit(step::Fetch{result, memory, index});
  return word.in_bounds.is_constant() ? out.in(result) : select(word.in_bounds, out.in(result), 0);
}

}  // namespace shoal::lowering
