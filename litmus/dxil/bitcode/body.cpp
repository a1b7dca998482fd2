// The records of a function's block.
#include <algorithm>

#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/dxil/bitcode/reader.hpp"

namespace shoal::dxil {
namespace {

// clang-format off
enum BodyCode : std::uint8_t {
  DeclareBlocks = 1, BinaryCode = 2, CastCode = 3, ExtractElementCode = 6, InsertElementCode = 7,
  ShuffleCode = 8, ReturnCode = 10, BranchCode = 11, SwitchCode = 12, UnreachableCode = 15,
  PhiCode = 16, AllocaCode = 19, LoadCode = 20, ExtractValueCode = 26, InsertValueCode = 27,
  CompareCode = 28, SelectCode = 29, SameLocation = 33, CallCode = 34, NewLocation = 35,
  FenceCode = 36, AtomicCode = 38, AddressCode = 43, StoreCode = 44, CompareExchangeCode = 46,
};
// clang-format on

}  // namespace

std::uint64_t ModuleReader::next_number() const {
  return module_.values.size() - first_local_ + globals_;
}

std::uint8_t ModuleReader::take_code(std::uint64_t most) {
  const std::uint64_t code = take();
  if (code > most) in_.refuse("an instruction has an unknown operation");
  return static_cast<std::uint8_t>(code);
}

// An operand counts back from the next value, modulo 2^32.
void ModuleReader::take_operand(Instruction& instruction) {
  instruction.operands.push_back(value_id(static_cast<std::uint32_t>(next_number() - take())));
}

// The type is in the record only if the value is still to come.
TypeId ModuleReader::take_typed_operand(Instruction& instruction) {
  take_operand(instruction);
  const ValueId value = instruction.operands.back();
  return value < module_.values.size() ? module_.values[value].type : take_type();
}

void ModuleReader::take_block(Instruction& instruction) {
  const std::uint64_t block = take();
  if (block >= block_count_) in_.refuse("an instruction names a block that is not there");
  instruction.indices.push_back(static_cast<BlockId>(block));
}

TypeId ModuleReader::member_type(TypeId whole, std::optional<std::uint64_t> index) const {
  const Type& type = module_.types[whole];
  if (type.is_sequence()) return type.parts[0];
  if (type.kind != Type::Kind::Struct || !index || *index >= type.parts.size()) {
    in_.refuse("an instruction names a member that is not there");
  }
  return type.parts[*index];
}

TypeId ModuleReader::pointee(TypeId pointer) const {
  if (module_.types[pointer].kind != Type::Kind::Pointer) in_.refuse("an address is no pointer");
  return module_.types[pointer].parts[0];
}

TypeId ModuleReader::read_address(Instruction& instruction) {
  field_ = 2;  // After `inbounds`, and the type that the pointer has too.
  const TypeId pointer = take_typed_operand(instruction);
  TypeId type = pointee(pointer);
  if (has_more()) take_typed_operand(instruction);
  while (has_more()) {
    take_typed_operand(instruction);
    const ValueId index = instruction.operands.back();
    type =
        member_type(type, index < module_.values.size() ? module_.constant(index) : std::nullopt);
  }
  return derived_type(Type::Kind::Pointer, module_.types[pointer].count, {type});
}

std::optional<TypeId> ModuleReader::read_call(Instruction& instruction) {
  constexpr std::uint64_t explicit_type = 1U << 15;
  field_ = (in_.field(1) & explicit_type) != 0 ? 3 : 2;
  take_typed_operand(instruction);
  const ValueId callee = instruction.operands[0];
  if (callee >= module_.values.size() || module_.values[callee].kind != Value::Kind::Function) {
    in_.refuse("a call is not to a function");
  }
  const Type& type = module_.types[module_.functions[module_.values[callee].bits].type];
  for (std::size_t i = 1; i < type.parts.size(); ++i) {
    if (module_.types[type.parts[i]].kind == Type::Kind::Other) {
      take();
    } else {
      take_operand(instruction);
    }
  }
  if (module_.types[type.parts[0]].kind == Type::Kind::Void) return std::nullopt;
  return type.parts[0];
}

void ModuleReader::read_terminator(Instruction& instruction) {
  switch (in_.record().code) {
    case ReturnCode:
      instruction.op = Op::Return;
      if (has_more()) take_typed_operand(instruction);
      return;
    case BranchCode:
      instruction.op = Op::Branch;
      take_block(instruction);
      if (!has_more()) return;
      take_block(instruction);
      return take_operand(instruction);
    case SwitchCode:
      instruction.op = Op::Switch;
      take_type();
      take_operand(instruction);
      for (take_block(instruction); has_more(); take_block(instruction)) {
        instruction.operands.push_back(value_id(take()));
      }
      return;
    case UnreachableCode: instruction.op = Op::Unreachable; return;
    default: in_.refuse("it has an instruction that DXIL lacks");
  }
}

std::optional<TypeId> ModuleReader::read_memory_instruction(Instruction& instruction) {
  switch (in_.record().code) {
    case AddressCode: instruction.op = Op::Address; return read_address(instruction);
    case AllocaCode: {
      instruction.op = Op::Alloca;
      constexpr std::uint64_t explicit_type = 1U << 6;
      const TypeId type = (in_.field(3) & explicit_type) != 0 ? type_at(0) : pointee(type_at(0));
      instruction.operands.push_back(value_id(in_.field(2)));
      return derived_type(Type::Kind::Pointer, 0, {type});
    }
    case LoadCode: instruction.op = Op::Load; return pointee(take_typed_operand(instruction));
    case StoreCode:
      instruction.op = Op::Store;
      take_typed_operand(instruction);
      take_typed_operand(instruction);
      return std::nullopt;
    case AtomicCode: {
      instruction.op = Op::Atomic;
      const TypeId type = pointee(take_typed_operand(instruction));
      take_operand(instruction);
      instruction.code = take_code(static_cast<std::uint64_t>(AtomicOp::UMin));
      return type;
    }
    case CompareExchangeCode: {
      instruction.op = Op::CompareExchange;
      take_typed_operand(instruction);
      const TypeId type = take_typed_operand(instruction);
      take_operand(instruction);
      return derived_type(Type::Kind::Struct, 0, {type, derived_type(Type::Kind::Integer, 1, {})});
    }
    case FenceCode: instruction.op = Op::Fence; return std::nullopt;
    case CallCode: instruction.op = Op::Call; return read_call(instruction);
    default: read_terminator(instruction); return std::nullopt;
  }
}

std::optional<TypeId> ModuleReader::read_instruction(Instruction& instruction) {
  field_ = 0;
  const auto begin = [&](Op op) {
    instruction.op = op;
    return take_typed_operand(instruction);
  };
  const auto take_path = [&](TypeId type) {
    while (has_more()) {
      instruction.indices.push_back(static_cast<std::uint32_t>(take()));
      type = member_type(type, instruction.indices.back());
    }
    return type;
  };
  TypeId type = 0;
  switch (in_.record().code) {
    case BinaryCode:
      type = begin(Op::Binary);
      take_operand(instruction);
      instruction.code = take_code(static_cast<std::uint64_t>(BinaryOp::Xor));
      return type;
    case CastCode:
      begin(Op::Cast);
      type = take_type();
      instruction.code = take_code(static_cast<std::uint64_t>(CastOp::AddressSpace));
      return type;
    case CompareCode: {
      type = begin(Op::Compare);
      take_operand(instruction);
      instruction.code = take_code(static_cast<std::uint64_t>(Predicate::Sle));
      const TypeId truth = derived_type(Type::Kind::Integer, 1, {});
      if (module_.types[type].kind != Type::Kind::Vector) return truth;
      return derived_type(Type::Kind::Vector, module_.types[type].count, {truth});
    }
    case SelectCode:  // The two values, and then the condition.
      type = begin(Op::Select);
      take_operand(instruction);
      take_typed_operand(instruction);
      return type;
    case ExtractValueCode: return take_path(begin(Op::ExtractValue));
    case InsertValueCode:
      type = begin(Op::InsertValue);
      take_typed_operand(instruction);
      take_path(type);
      return type;
    case ExtractElementCode:
      type = begin(Op::ExtractElement);
      take_typed_operand(instruction);
      return member_type(type, std::nullopt);
    case InsertElementCode:
      type = begin(Op::InsertElement);
      take_operand(instruction);
      take_typed_operand(instruction);
      return type;
    case ShuffleCode: {
      type = member_type(begin(Op::Shuffle), std::nullopt);
      take_operand(instruction);
      const TypeId mask = take_typed_operand(instruction);
      return derived_type(Type::Kind::Vector, module_.types[mask].count, {type});
    }
    case PhiCode:
      instruction.op = Op::Phi;
      for (type = take_type(); has_more(); take_block(instruction)) {
        const std::uint64_t back = take();  // With its sign in the lowest bit.
        instruction.operands.push_back(
            value_id((back & 1) != 0 ? next_number() + (back >> 1) : next_number() - (back >> 1)));
      }
      return type;
    default: return read_memory_instruction(instruction);
  }
}

void ModuleReader::read_body() {
  if (bodies_read_ == defined_.size()) in_.refuse("it has code that belongs to no function");
  if (bodies_read_ == 0) globals_ = module_.values.size();
  first_local_ = module_.values.size();
  block_count_ = 0;
  Function& function = module_.functions[defined_[bodies_read_++]];
  for (std::size_t i = 1; i < module_.types[function.type].parts.size(); ++i) {
    function.arguments.push_back(
        add_value({Value::Kind::Argument, module_.types[function.type].parts[i]}));
  }
  Instruction* last = nullptr;
  DebugLocation location;
  const auto on_record = [&] {
    const std::uint64_t code = in_.record().code;
    if (code == DeclareBlocks) {
      if (block_count_ != 0) in_.refuse("a function counts its blocks twice");
      block_count_ = static_cast<std::size_t>(std::min<std::uint64_t>(in_.field(0), max_entities));
    } else if (code == NewLocation || code == SameLocation) {
      if (code == NewLocation) {
        location = {static_cast<std::uint32_t>(in_.field(0)),
                    static_cast<std::uint32_t>(in_.field(1)), in_.field(2), in_.field(3)};
      }
      if (last != nullptr) last->location = location;
    } else {
      if (++instructions_ > max_entities) refuse_size("instructions", max_entities);
      Instruction instruction;
      if (const auto type = read_instruction(instruction)) {
        instruction.result = add_value({Value::Kind::Result, *type});
      }
      if (last == nullptr || last->ends_block()) function.blocks.emplace_back();
      last = &function.blocks.back().code.emplace_back(std::move(instruction));
    }
  };
  const auto on_block = [&] {
    enum : std::uint8_t { Constants = 11, Names = 14 };
    if (in_.block() == Constants) return read_constants();
    if (in_.block() == Names) return read_names(&function);
    in_.skip();  // Metadata here only describes local variables.
  };
  read_block(on_record, on_block);
  if (last == nullptr || !last->ends_block() || function.blocks.size() != block_count_) {
    in_.refuse("a function does not have the blocks that it counts");
  }
  for (const BasicBlock& block : function.blocks) {
    for (const Instruction& instruction : block.code) check_operands(instruction.operands);
  }
  first_local_ = globals_;
}

}  // namespace shoal::dxil
