#include "litmus/sm5/dxbc/instruction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/sm5/dxbc/directive.hpp"
#include "litmus/sm5/dxbc/message.hpp"
#include "litmus/sm5/dxbc/operand.hpp"
#include "litmus/sm5/keywords.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::dxbc {
namespace {

using spec::Form;
using spec::Role;
using Uav = spec::SyncOptions::Uav;

constexpr Bits result_type{11, 2};
constexpr Bits saturate{13, 1};
constexpr Bits on_nonzero{18, 1};
constexpr Bits precise{19, 4};
constexpr Bits sync_threads{11, 1};
constexpr Bits sync_shared{12, 1};
constexpr Bits sync_group{13, 1};
constexpr Bits sync_global{14, 1};

// The tokens that extend the first.
constexpr Bits extension{0, 6};
enum Extension : Word { Empty, Offsets, Dimension, Types };
constexpr Bits offset(unsigned axis) { return {9 + 4 * axis, 4}; }
constexpr Bits dimension{6, 5};
constexpr Bits stride{11, 12};
constexpr Bits types{6, 16};

void read_controls(Word head, Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  if (row.form == Form::Sync) {
    const Uav uav = sync_global.get(head) != 0  ? Uav::Global
                    : sync_group.get(head) != 0 ? Uav::Group
                                                : Uav::None;
    instruction.sync = {uav, sync_shared.get(head) != 0, sync_threads.get(head) != 0};
    return;
  }
  instruction.saturate = saturate.get(head) != 0;
  instruction.on_nonzero = on_nonzero.get(head) != 0;
  instruction.precise = static_cast<std::uint8_t>(precise.get(head));
  if (!keywords::result_types(row.name).empty()) {
    instruction.result_type = static_cast<std::uint8_t>(result_type.get(head));
  }
}

Word write_controls(const Instruction& instruction) {
  const spec::SyncOptions& sync = instruction.sync;
  return sync_global.put(sync.uav == Uav::Global) | sync_group.put(sync.uav == Uav::Group) |
         sync_shared.put(sync.shared) | sync_threads.put(sync.threads) |
         saturate.put(instruction.saturate) | on_nonzero.put(instruction.on_nonzero) |
         precise.put(instruction.precise) | result_type.put(instruction.result_type);
}

void read_extensions(Word token, Tokens& body, Instruction& instruction) {
  while (extended.get(token) != 0) {
    token = body.take();
    const Word kind = extension.get(token);
    if (kind > Types) body.refuse("an instruction has an unknown extension");
    if (kind == Offsets) {
      const auto at = [&](unsigned axis) {
        return static_cast<std::int32_t>(offset(axis).get(token) ^ 8) - 8;
      };
      instruction.offsets = {at(0), at(1), at(2)};
    } else if (kind != Empty) {
      ViewNote& note = instruction.note ? *instruction.note : instruction.note.emplace();
      if (kind == Types) note.types = types.get(token);
      if (kind == Dimension) note = {dimension.get(token), stride.get(token), note.types};
    }
  }
}

Words write_extensions(const Instruction& instruction) {
  Words tokens;
  if (instruction.offsets) {
    Word& token = tokens.emplace_back(extension.put(Offsets));
    for (unsigned axis = 0; axis < 3; ++axis)
      token |= offset(axis).put(static_cast<Word>(instruction.offsets->at(axis)));
  }
  const ViewNote note = instruction.note.value_or(ViewNote{});
  if (note.dimension != 0) {
    tokens.push_back(extension.put(Dimension) | dimension.put(note.dimension) |
                     stride.put(note.stride));
  }
  if (note.types != 0) tokens.push_back(extension.put(Types) | types.put(note.types));
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) tokens[i] |= extended.put(1);
  return tokens;
}

Selection selection(Role role, const Operand& operand) {
  switch (role) {
    case Role::Result:
    case Role::ScalarResult:
    case Role::ViewToWrite: return Selection::Mask;
    case Role::Source:
    case Role::Address:
    case Role::ViewToRead:
    case Role::Texture: return Selection::Swizzle;
    case Role::Scalar:
    case Role::Test:
    case Role::Literal:
    case Role::Index: return Selection::Scalar;
    default: return operand.components.count == 0 ? Selection::None : Selection::Scalar;
  }
}

/// Shader Model 5.1 gives each view its register in the range, which a listing may leave out.
void add_registers(Operand& operand, const Declarations& declarations) {
  for (Subscript& index : operand.subscripts) {
    for (Operand& relative : index.relative) add_registers(relative, declarations);
  }
  const std::size_t own = operand.file == RegisterFile::ConstantBuffer ? 1 : 0;
  if (!is_bindable(operand.file) || operand.subscripts.size() != own) return;
  Word first = operand.number;
  for (const Directive& directive : declarations.directives) {
    const std::optional<Operand>& declared = directive.operand;
    if (declared && declared->file == operand.file && declared->number == operand.number) {
      first = range_of(directive).first;
    }
  }
  operand.subscripts.insert(operand.subscripts.begin(), {first, {}});
}

}  // namespace

Instruction read_instruction(Word head, Tokens& body) {
  if (opcode.get(head) == custom_data) return read_message(body);
  const auto rows = spec::instructions();
  const auto row = std::find_if(rows.begin(), rows.end(), [&](const spec::Instruction& each) {
    return each.opcode == opcode.get(head);
  });
  if (row == rows.end()) body.refuse(fmt::format("there is no opcode {}", opcode.get(head)));
  Instruction instruction{.row = &*row};
  read_controls(head, instruction);
  read_extensions(head, body, instruction);
  // The call site of an fcall stands before its operand, but is written as a last index.
  std::optional<Word> call_site;
  if (row->form == Form::InterfaceCall) call_site = body.take();
  for (const Role role : row->operands) {
    Operand& operand = instruction.operands.emplace_back(read_operand(body));
    if (role == Role::View) operand.components = {};
    if (call_site) operand.subscripts.push_back({*call_site, {}});
  }
  return instruction;
}

Encoded write_instruction(const Instruction& instruction, const Declarations& declarations) {
  const spec::Instruction& row = *instruction.row;
  if (row.form == Form::Message) return write_message(instruction);
  Encoded out{opcode.put(row.opcode) | write_controls(instruction), write_extensions(instruction)};
  out.head |= extended.put(!out.body.empty());
  for (std::size_t i = 0; i < row.operands.size(); ++i) {
    Operand operand = instruction.operands[i];
    if (declarations.profile.has_ranges()) add_registers(operand, declarations);
    if (row.form == Form::InterfaceCall) {
      out.body.push_back(operand.subscripts.back().offset);
      operand.subscripts.pop_back();
    }
    write_operand(operand, selection(row.operands[i], operand), out.body);
  }
  return out;
}

}  // namespace shoal::dxbc
