// What LLVM's pointers reach: groupshared variables, constant tables and local arrays. A pointer
// counts scalars, and each scalar has words of its own, so two halves never share a location.
#include <algorithm>

#include "litmus/dxil/layouts.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

constexpr std::uint64_t shared_space = 3;

}  // namespace

Translator::Object Translator::new_object(TypeId type) {
  Object object;
  for (const NumberType scalar : scalar_types(type)) {
    if (scalar.is_wide()) object.slot = 2;
    object.widths.insert(scalar.bits);
  }
  object.words = std::max<Word>(static_cast<Word>(module_.types[type].scalars), 1) * object.slot;
  return object;
}

void Translator::declare_globals() {
  // With -Od, a module keeps the variables of its resources, and others that nothing uses.
  std::vector<bool> used(module_.values.size());
  const auto use = [&](const std::vector<ValueId>& operands) {
    for (const ValueId operand : operands) used[operand] = true;
  };
  for (const Value& value : module_.values) use(value.operands);
  for (const Function& function : module_.functions) {
    for (const BasicBlock& block : function.blocks) {
      for (const Instruction& instruction : block.code) use(instruction.operands);
    }
  }
  for (ValueId id = 0; id < module_.values.size(); ++id) {
    if (module_.values[id].kind == Value::Kind::Variable && used[id]) declare_global(id);
  }
}

void Translator::declare_global(ValueId id) {
  const Value& variable = module_.values[id];
  const Type& pointer = module_.types[variable.type];
  out_.at(places_.of(id));
  Object object = new_object(pointer.parts[0]);
  Item first;
  if (!variable.operands.empty() &&
      module_.values[variable.operands[0]].kind != Value::Kind::Undefined) {
    first = item(variable.operands[0]);
  }
  if (pointer.count == shared_space) {
    SharedName name = shared_name(module_, places_, id, 4 * object.slot);
    out_.at(name.origin);
    kernel::Resource resource{RegisterFile::Shared, std::nullopt, std::move(name.name),
                              View::Layout::Structured, 4 * object.slot};
    resource.words = object.words;
    resource.type = std::move(name.type);
    object.kind = Object::Kind::Shared;
    object.resource = out_.declare(std::move(resource));
  } else if (variable.bits != 0 && !first.scalars.empty()) {
    object.kind = Object::Kind::Table;
    for (const Number& scalar : first.scalars) {
      // An element that is undefined may be any one value.
      object.constants.push_back(scalar.low.is_constant() ? scalar.low.id : 0);
      if (object.slot == 2)
        object.constants.push_back(scalar.high.is_constant() ? scalar.high.id : 0);
    }
  } else {
    object.array = out_.new_array(object.words);
  }
  globals_[id] = objects_.size();
  objects_.push_back(std::move(object));
  if (objects_.back().kind == Object::Kind::Local) store(item(id), first);
}

Translator::Item Translator::allocate(const Instruction& instruction) {
  if (module_.constant(instruction.operands[0]) != 1) malformed("an alloca has a count");
  Object object = new_object(module_.type_of(*instruction.result).parts[0]);
  object.array = out_.new_array(object.words);
  objects_.push_back(std::move(object));
  return {{Number{}}, objects_.size() - 1};
}

Translator::Item Translator::address(std::span<const ValueId> operands, std::size_t depth) {
  const Type* type = &module_.type_of(operands[0]);
  if (type->kind != Type::Kind::Pointer) malformed("an address is no pointer");
  Item pointer = item(operands[0], depth);
  Expression& offset = pointer.scalars[0].low;
  for (std::size_t i = 1; i < operands.size(); ++i) {
    if (module_.type_of(operands[i]).kind != Type::Kind::Integer)
      malformed("an index is no integer");
    const Expression index =
        kernel::convert(out_, item(operands[i], depth).scalars[0], kernel::int32_type, true).low;
    if (i == 1 || type->is_sequence()) {
      type = &module_.types[type->parts[0]];
      offset = index * static_cast<Word>(type->scalars) + offset;
    } else if (type->kind == Type::Kind::Struct && index.is_constant() &&
               index.id < type->parts.size()) {
      spend(index.id);
      Word before = 0;
      for (std::size_t m = 0; m < index.id; ++m) {
        before += static_cast<Word>(module_.types[type->parts[m]].scalars);
      }
      offset = offset + before;
      type = &module_.types[type->parts[index.id]];
    } else {
      malformed("an instruction names a member that is not there");
    }
  }
  return pointer;
}

Translator::Object& Translator::object_of(const Item& pointer, NumberType accessed) {
  if (!pointer.target || *pointer.target >= objects_.size() || pointer.scalars.size() != 1) {
    out_.refuse(
        "this access is to no variable",
        "The compiler leaves an address undefined if its index is known to be out of bounds.");
  }
  Object& object = objects_[*pointer.target];
  if (!object.widths.contains(accessed.bits)) {
    out_.refuse("this access takes a variable for one with scalars of another size",
                "Shoal keeps each scalar of a variable apart from the others.");
  }
  return object;
}

Number Translator::load_scalar(const Item& pointer, Word offset, NumberType type) {
  Object& object = object_of(pointer, type);
  const Expression index = pointer.scalars[0].low + offset;
  if (object.kind == Object::Kind::Unknown) return kernel::arbitrary(out_, type, pointer.scalars);
  const Component count = type.is_wide() ? 2 : 1;
  std::array<Expression, 4> words{};
  if (object.kind == Object::Kind::Shared) {
    words = out_.load({*object.resource, {index}}, count, has_outputs_);
  } else if (object.kind == Object::Kind::Local) {
    for (Word i = 0; i < count; ++i) words[i] = out_.get(object.array, index * object.slot + i);
  } else if (index.is_constant() && index.id < object.constants.size() / object.slot) {
    for (Word i = 0; i < count; ++i) words[i] = object.constants[index.id * object.slot + i];
  } else {
    if (!object.resource) {
      kernel::Resource table{RegisterFile::ImmediateConstants};
      table.table = object.constants;
      object.resource = out_.declare(std::move(table));
    }
    words = out_.load({*object.resource, {0, index * (4 * object.slot)}}, count);
  }
  return {type, words[0], type.is_wide() ? words[1] : Expression{}};
}

void Translator::store_scalar(const Item& pointer, Word offset, Number value) {
  const Object& object = object_of(pointer, value.type);
  const Expression index = pointer.scalars[0].low + offset;
  const std::array words = {value.low, value.high};
  const Word count = value.type.is_wide() ? 2 : 1;
  if (object.kind == Object::Kind::Shared) {
    return out_.store({*object.resource, {index}}, std::span(words).first(count));
  }
  if (object.kind != Object::Kind::Local) malformed("it stores to a constant");
  for (Word i = 0; i < count; ++i) out_.set(object.array, index * object.slot + i, words[i]);
}

Translator::Item Translator::load(const Instruction& instruction) {
  const Item pointer = item(instruction.operands[0]);
  Item value;
  for (const NumberType type : scalar_types(module_.values[*instruction.result].type)) {
    value.scalars.push_back(load_scalar(pointer, static_cast<Word>(value.scalars.size()), type));
  }
  return value;
}

void Translator::store(const Item& pointer, const Item& value) {
  if (value.target) {
    out_.refuse("this keeps a resource or an address in a variable",
                "Shoal follows a resource only from its declaration. Compile with -O3.");
  }
  for (Word i = 0; i < value.scalars.size(); ++i) store_scalar(pointer, i, value.scalars[i]);
}

Translator::Item Translator::atomic(const Instruction& instruction) {
  // In the order of AtomicOp.
  static constexpr std::array<std::string_view, 11> rows = {
      "imm_atomic_exch", "imm_atomic_iadd", "imm_atomic_iadd", "imm_atomic_and",  "",
      "imm_atomic_or",   "imm_atomic_xor",  "imm_atomic_imax", "imm_atomic_imin", "imm_atomic_umax",
      "imm_atomic_umin"};
  const Item pointer = item(instruction.operands[0]);
  Number a = number(instruction.operands[1]);
  const Object& object = object_of(pointer, a.type);
  if (object.kind != Object::Kind::Shared || rows[instruction.code].empty() ||
      (a.type != kernel::int32_type && a.type != kernel::int64_type)) {
    malformed("it has an atomic that DXIL lacks");
  }
  const kernel::Address place{*object.resource, {pointer.scalars[0].low}};
  if (instruction.op == Op::Atomic) {
    if (static_cast<AtomicOp>(instruction.code) == AtomicOp::Sub) {
      a = kernel::unary(out_, kernel::Unary::Negate, a);
    }
    return {{kernel::atomic(out_, rows[instruction.code], place, a)}};
  }
  const Number b = number(instruction.operands[2]);
  if (b.type != a.type) malformed("an operation has operands of two types");
  const Number old = kernel::atomic(out_, "imm_atomic_cmp_exch", place, a, b);
  return {{old, Number::truth(kernel::compare(out_, kernel::Comparison::Equal, old, a))}};
}

}  // namespace shoal::dxil
