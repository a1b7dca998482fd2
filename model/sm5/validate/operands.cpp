#include "model/sm5/validate/operands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

using spec::Role;
namespace rules = spec::rules;

/// What is wrong with an operand, to follow "operand 2 of mov". Empty if nothing is.
using Fault = std::string_view;

bool is_mask(const Components& components) {
  for (std::size_t i = 1; i < components.count; ++i) {
    if (components.list[i - 1] >= components.list[i]) return false;
  }
  return true;
}

bool is_scalar(const Operand& operand) {
  if (kind_of(operand.file).shape == RegisterKind::Shape::Scalar) return true;
  const auto value = [&](Component position) -> Word {
    const Component component = operand.components.pick(position);
    return operand.file == RegisterFile::Immediate ? operand.immediate[component] : component;
  };
  return value(0) == value(1) && value(0) == value(2) && value(0) == value(3);
}

bool is_value(RegisterFile file) {
  return kind_of(file).use != RegisterKind::Use::Other && !is_output(file);
}

Fault result_fault(const Operand& operand, Role role) {
  if (operand.negate) return "cannot be negated";
  if (operand.file == RegisterFile::Null) {
    return operand.components.count == 0 ? "" : "is null, which has no components";
  }
  if (kind_of(operand.file).use != RegisterKind::Use::Variable && !is_output(operand.file))
    return "cannot be written";
  if (role == Role::ScalarResult && operand.components.count != 1 &&
      kind_of(operand.file).shape != RegisterKind::Shape::Scalar) {
    return "must have one component";
  }
  return is_mask(operand.components) ? "" : "has a swizzle where a mask belongs";
}

Fault value_fault(const Operand& operand, Role role) {
  if (!is_value(operand.file)) return "is not a value";
  if (role == Role::Literal && (operand.file != RegisterFile::Immediate || operand.negate)) {
    return "is not a literal";
  }
  const bool wide = role == Role::Source || role == Role::Address;
  return wide || is_scalar(operand) ? "" : "must have one component";
}

Fault view_fault(const Operand& operand, Role role) {
  if (!is_memory(operand.file)) return "is not a u#, g# or t#";
  if (operand.negate) return "cannot be negated";
  if (role == Role::View && operand.components.count != 0) return "takes no components";
  if (role == Role::ViewToWrite && !is_mask(operand.components)) {
    return "has a swizzle where a mask belongs";
  }
  return "";
}

Fault handle_fault(const Operand& operand, std::initializer_list<RegisterFile> files) {
  if (operand.negate) return "cannot be negated";
  return std::count(files.begin(), files.end(), operand.file) != 0 ? "" : "is of the wrong kind";
}

Fault fault(const Operand& operand, Role role) {
  using File = RegisterFile;
  switch (role) {
    case Role::Result:
    case Role::ScalarResult: return result_fault(operand, role);
    case Role::View:
    case Role::ViewToRead:
    case Role::ViewToWrite: return view_fault(operand, role);
    case Role::Texture: return handle_fault(operand, {File::Resource, File::Uav, File::Rasterizer});
    case Role::Sampler: return handle_fault(operand, {File::Sampler});
    case Role::Label: return handle_fault(operand, {File::Label, File::FunctionBody});
    case Role::Stream: return handle_fault(operand, {File::Stream});
    case Role::Interface: return handle_fault(operand, {File::Interface});
    default: return value_fault(operand, role);
  }
}

/// The least and the most subscripts that the operand takes.
std::pair<std::size_t, std::size_t> subscript_counts(const Operand& operand,
                                                     const Profile& profile) {
  using enum RegisterFile;
  const std::size_t own = operand.file == ConstantBuffer ? 1 : 0;
  if (operand.numbered_by_subscript) return {own + 1, operand.file == Input ? 2 : own + 1};
  if (is_bindable(operand.file)) return {own, profile.has_ranges() ? own + 1 : own};
  switch (operand.file) {
    case IndexableTemp:
    case ImmediateConstants:
    case This: return {1, 1};
    case InputControlPoint:
    case OutputControlPoint:
    case Interface: return {2, 2};
    default: return {0, 0};
  }
}

Fault subscript_fault(const Operand& operand, const Profile& profile) {
  const auto [least, most] = subscript_counts(operand, profile);
  const std::size_t count = operand.subscripts.size();
  if (count >= least && count <= most) return "";
  return most == 0 ? "takes no index" : most == 1 ? "takes one index" : "takes two indices";
}

void validate_constant_index(const Operand& operand, const View& view) {
  // A declared size of 0 stands for one that is not known (22.3.3).
  const Word registers = view.declared_words / 4;
  const Subscript& subscript = operand.subscripts.back();
  if (subscript.relative.empty() && registers != 0 && subscript.offset >= registers) {
    refuse(operand.position,
           fmt::format("{0}[{1}] is out of bounds, as it is declared {0}[{2}]", spell(view),
                       subscript.offset, registers),
           cite(rules::constants));
  }
}

void validate_register(const Operand& operand, const Declarations& declarations) {
  const RegisterFile file = operand.file;
  if (file == RegisterFile::Temp) {
    validate_temp(declarations, operand.number, operand.position);
  } else if ((is_view(file) && !operand.numbered_by_subscript) ||
             file == RegisterFile::ImmediateConstants) {
    const View& view =
        declarations.views[declared_view(declarations, file, operand.number, operand.position)];
    if (view.layout == View::Layout::Constants) validate_constant_index(operand, view);
  } else if (file == RegisterFile::IndexableTemp && !declarations.arrays.contains(operand.number)) {
    refuse(operand.position, spell(file, operand.number) + " is not declared", cite(rules::arrays));
  } else if (is_input(file) || is_output(file)) {
    const bool compute = declarations.profile.stage == Stage::Compute;
    if (is_thread_id(file) == compute || file == RegisterFile::This ||
        file == RegisterFile::CycleCounter)
      return;
    refuse(operand.position,
           fmt::format("{} has no {}", spell(declarations.profile), spell(file, operand.number)),
           cite(compute ? rules::compute_registers : rules::thread_ids));
  }
}

void validate_with_indices(const Operand& operand, const Declarations& declarations) {
  validate_register(operand, declarations);
  for (const Subscript& subscript : operand.subscripts) {
    for (const Operand& index : subscript.relative) {
      if (!is_value(index.file) || !is_scalar(index) || index.negate || index.absolute ||
          !subscript_fault(index, declarations.profile).empty()) {
        refuse(index.position, "this index is not one component of a register",
               cite(rules::indices));
      }
      validate_with_indices(index, declarations);
    }
  }
}

void validate_modifiers(const Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  const bool floats = row.type == spec::Type::Float;
  if (instruction.saturate && !floats) {
    refuse(instruction.position, fmt::format("{} takes no _sat", row.name),
           cite(rules::float_modifiers));
  }
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Role role = row.operands[i];
    if (instruction.operands[i].absolute &&
        !(floats && (role == Role::Source || role == Role::Scalar))) {
      refuse(instruction.operands[i].position,
             fmt::format("operand {} of {} takes no absolute value", i + 1, row.name),
             cite(rules::float_modifiers));
    }
  }
}

/// In `mov r0.zw, l(1, 2)` both components would get the 2, which nobody means.
void validate_short_literals(const Instruction& instruction) {
  const Operand* result = instruction.find(Role::Result);
  if (result == nullptr || result->file == RegisterFile::Null ||
      instruction.row->form != spec::Form::Compute)
    return;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Operand& source = instruction.operands[i];
    if (instruction.row->operands[i] == Role::Source && source.file == RegisterFile::Immediate &&
        !is_scalar(source) && result->components.pick(3) >= source.components.count) {
      refuse(source.position, "this literal has no value for a component that is written",
             "The values of a literal go to x, y, z and w in turn, whatever the mask.");
    }
  }
}

}  // namespace

void validate_operands(const Instruction& instruction, const Declarations& declarations) {
  const spec::Instruction& row = *instruction.row;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Operand& operand = instruction.operands[i];
    Fault found = subscript_fault(operand, declarations.profile);
    if (found.empty()) found = fault(operand, row.operands[i]);
    if (!found.empty()) {
      refuse(operand.position, fmt::format("operand {} of {} {}", i + 1, row.name, found),
             cite(rule(row.operands[i]), row));
    }
    validate_with_indices(operand, declarations);
  }
  validate_modifiers(instruction);
  validate_short_literals(instruction);
}

void validate_address(const Instruction& instruction, const Declarations& declarations) {
  const Operand* address = instruction.find(Role::Address);
  if (address == nullptr || address->components.count == 0) return;
  const Operand& named = *instruction.view();
  if (named.numbered_by_subscript) return;
  const View& view =
      declarations.views[declared_view(declarations, named.file, named.number, named.position)];
  // The w of such an address is the mip level (22.4.6).
  const bool has_mips =
      view.file == RegisterFile::Resource && view.dimension != View::Dimension::Buffer;
  const std::size_t needed = has_mips ? 4 : view.dimensions();
  if (address->components.count >= needed) return;
  refuse(address->position,
         fmt::format("an address in {} has {} components, but this has {}", spell(view), needed,
                     address->components.count),
         cite(rule(Role::Address), *instruction.row));
}

}  // namespace shoal
