#include "litmus/dxil/bitcode/reader.hpp"

#include <algorithm>
#include <utility>

#include "litmus/dxil/bitcode/limits.hpp"

namespace shoal::dxil {
namespace {

/// A signed number is stored with its sign in the lowest bit.
std::uint64_t unrotate(std::uint64_t field) {
  if (field == 1) return std::uint64_t{1} << 63;
  return (field & 1) != 0 ? 0 - (field >> 1) : field >> 1;
}

std::uint64_t low_bits(std::uint64_t value, std::uint64_t count) {
  return count >= 64 ? value : value & ((std::uint64_t{1} << count) - 1);
}

}  // namespace

Module read_module(std::string_view bitcode, std::size_t offset) {
  return ModuleReader(bitcode, offset).read();
}

Module ModuleReader::read() && {
  enum : std::uint8_t { Whole = 8, Constants = 11, Body = 12, Names = 14, Data = 15, Types = 17 };
  if (in_.next() != Bitstream::Entry::Block || in_.block() != Whole) {
    in_.refuse("its bitcode is not a module of LLVM 3.7");
  }
  const auto on_block = [&] {
    if (bodies_read_ > 0 && (in_.block() == Constants || in_.block() == Types)) {
      in_.refuse("a table comes after the code that uses it");
    }
    switch (in_.block()) {
      case Types: return read_types();
      case Constants: return read_constants();
      case Data: return read_metadata();
      case Names: return read_names(nullptr);
      case Body: return read_body();
      default: return in_.skip();
    }
  };
  read_block([&] { read_global(); }, on_block);
  if (bodies_read_ != defined_.size()) in_.refuse("a function has no code");
  for (const Value& value : module_.values) check_operands(value.operands);
  return std::move(module_);
}

void ModuleReader::check_operands(const std::vector<ValueId>& operands) const {
  for (const ValueId operand : operands) {
    if (operand >= module_.values.size()) in_.refuse("a value is used and never defined");
  }
}

void ModuleReader::read_global() {
  enum : std::uint8_t { Version = 1, Variable = 7, Procedure = 8, Alias = 14 };
  const std::uint64_t code = in_.record().code;
  if (code == Version && in_.field(0) != 1) in_.refuse("its bitcode is not that of LLVM 3.7");
  if (code == Alias) in_.refuse("DXIL has no aliases");
  if (code != Variable && code != Procedure) return;
  if (bodies_read_ > 0) in_.refuse("a global comes after the code that uses it");
  TypeId type = type_at(0);
  if (code == Variable) {
    const std::uint64_t flags = in_.field(1);
    if ((flags & 2) != 0) type = derived_type(Type::Kind::Pointer, flags >> 2, {type});
    (void)pointee(type);
    Value value{Value::Kind::Variable, type, flags & 1};
    if (in_.field(2) != 0) value.operands.push_back(value_id(in_.field(2) - 1));
    add_value(std::move(value));
    return;
  }
  if (module_.types[type].kind == Type::Kind::Pointer) type = pointee(type);
  if (module_.types[type].kind != Type::Kind::Function) in_.refuse("a function has a wrong type");
  if (in_.field(2) == 0) defined_.push_back(module_.functions.size());
  const ValueId value =
      add_value({Value::Kind::Function, derived_type(Type::Kind::Pointer, 0, {type}),
                 module_.functions.size()});
  module_.functions.push_back({value, type});
}

TypeId ModuleReader::type_at(std::size_t field) const {
  if (in_.field(field) >= module_.types.size()) in_.refuse("a type is used and never defined");
  return static_cast<TypeId>(in_.field(field));
}

TypeId ModuleReader::add_type(Type type) {
  if (module_.types.size() >= max_types) refuse_size("types", max_types);
  constexpr std::uint64_t too_many = max_scalars + 1;
  std::uint64_t scalars = 0;
  for (const TypeId part : type.parts) {
    type.depth = std::max(type.depth, module_.types[part].depth + 1);
    scalars += module_.types[part].scalars;
  }
  if (type.depth > max_nesting) refuse_size("levels in a type", max_nesting);
  if (type.is_sequence()) scalars *= std::min(type.count, too_many);
  if (type.is_sequence() || type.kind == Type::Kind::Struct) {
    type.scalars = std::min(scalars, too_many);
  }
  const auto id = static_cast<TypeId>(module_.types.size());
  if (type.name.empty()) unnamed_types_.try_emplace({type.kind, type.count, type.parts}, id);
  module_.types.push_back(std::move(type));
  return id;
}

TypeId ModuleReader::derived_type(Type::Kind kind, std::uint64_t count,
                                  const std::vector<TypeId>& parts) {
  const auto found = unnamed_types_.find({kind, count, parts});
  return found != unnamed_types_.end() ? found->second : add_type({kind, count, parts});
}

// HLSL has no recursive types, so each one is made of those before it.
void ModuleReader::read_types() {
  using Kind = Type::Kind;
  std::string name;
  const auto types_from = [&](std::size_t first) {
    std::vector<TypeId> parts;
    for (std::size_t i = first; i < in_.record().fields.size(); ++i) parts.push_back(type_at(i));
    return parts;
  };
  const auto read_type = [&]() -> Type {
    switch (in_.record().code) {
      case 2: return {Kind::Void, 0, {}, "void"};
      case 3: return {Kind::Float, 32};
      case 4: return {Kind::Float, 64};
      case 5: return {Kind::Other, 0, {}, "label"};
      case 6: return {Kind::Other, 0, {}, std::exchange(name, {})};
      case 7:
        if (in_.field(0) == 0 || in_.field(0) > 64) in_.refuse("an integer has a wrong width");
        return {Kind::Integer, in_.field(0)};
      case 8:
        return {Kind::Pointer, in_.record().fields.size() > 1 ? in_.field(1) : 0, {type_at(0)}};
      case 10: return {Kind::Float, 16};
      case 11: return {Kind::Array, in_.field(0), {type_at(1)}};
      case 12: return {Kind::Vector, in_.field(0), {type_at(1)}};
      case 16: return {Kind::Other, 0, {}, "metadata"};
      case 18: return {Kind::Struct, 0, types_from(1)};
      case 20: return {Kind::Struct, 0, types_from(1), std::exchange(name, {})};
      case 21: (void)type_at(1); return {Kind::Function, 0, types_from(1)};
      default: in_.refuse("it has a type that DXIL lacks");
    }
  };
  read_block([&] {
    enum : std::uint8_t { Count = 1, Name = 19 };
    if (in_.record().code == Name) {
      name = name_at(0);
    } else if (in_.record().code != Count) {
      add_type(read_type());
    }
  });
}

ValueId ModuleReader::add_value(Value value) {
  if (module_.values.size() >= max_entities) refuse_size("values", max_entities);
  module_.values.push_back(std::move(value));
  return static_cast<ValueId>(module_.values.size() - 1);
}

ValueId ModuleReader::value_id(std::uint64_t number) const {
  if (number >= max_entities) in_.refuse("a value is used and never defined");
  return static_cast<ValueId>(number < globals_ ? number : number - globals_ + first_local_);
}

Value ModuleReader::read_constant(TypeId type) {
  using Kind = Value::Kind;
  const std::vector<std::uint64_t>& fields = in_.record().fields;
  const Type& described = module_.types[type];
  Value value{Kind::Aggregate, type};
  switch (in_.record().code) {
    case 2: return {Kind::Zero, type};
    case 3: return {Kind::Undefined, type};
    case 4:
    case 6:
      if (!described.is_number()) in_.refuse("a number has a wrong type");
      return {Kind::Number, type,
              low_bits(in_.record().code == 4 ? unrotate(in_.field(0)) : in_.field(0),
                       described.count)};
    case 7:
      for (const std::uint64_t field : fields) value.operands.push_back(value_id(field));
      return value;
    case 8:
    case 9:
    case 22:
      value = {Kind::Data, type, 0, {}, fields};
      if (in_.record().code == 9) value.data.push_back(0);
      if (!described.is_sequence() || !module_.types[described.parts[0]].is_number() ||
          described.count != value.data.size()) {
        in_.refuse("an array of numbers has a wrong type");
      }
      return value;
    case 11: return {Kind::Cast, type, in_.field(0), {value_id(in_.field(2))}};
    case 12:
    case 20:
      value.kind = Kind::Address;
      for (std::size_t i = fields.size() % 2 + 1; i < fields.size(); i += 2) {
        value.operands.push_back(value_id(fields[i]));
      }
      if (value.operands.empty()) in_.refuse("an address has no base");
      return value;
    default: in_.refuse("it has a kind of constant that DXIL lacks");
  }
}

void ModuleReader::read_constants() {
  TypeId type = derived_type(Type::Kind::Integer, 32, {});
  read_block([&] {
    if (in_.record().code == 1) {
      type = type_at(0);
    } else {
      add_value(read_constant(type));
    }
  });
}

void ModuleReader::read_metadata() {
  enum : std::uint8_t { Name = 4, DistinctTuple = 5, KindName = 6, Named = 10 };
  std::string name;
  read_block([&] {
    const Record& record = in_.record();
    if (module_.nodes.size() + module_.named.size() >= max_entities) {
      refuse_size("nodes of metadata", max_entities);
    }
    if (record.code == Name) {
      name = name_at(0);
    } else if (record.code == Named) {
      std::vector<NodeId>& nodes = module_.named[name];
      for (const std::uint64_t field : record.fields) nodes.push_back(field + 1);
    } else if (record.code == Node::String) {
      module_.nodes.push_back({Node::String, {}, record.text()});
    } else if (record.code != KindName) {
      module_.nodes.push_back(
          {record.code == DistinctTuple ? std::uint64_t{Node::Tuple} : record.code, record.fields});
    }
  });
}

std::string ModuleReader::name_at(std::size_t field) const {
  return in_.record().text(field).substr(0, max_name);
}

void ModuleReader::read_names(Function* function) {
  read_block([&] {
    if (in_.record().code == 1) {
      const ValueId value = value_id(in_.field(0));
      check_operands({value});
      module_.values[value].name = name_at(1);
    } else if (in_.record().code == 2) {
      if (function == nullptr || in_.field(0) >= function->blocks.size()) {
        in_.refuse("a name is given to a block that is not there");
      }
      function->blocks[in_.field(0)].name = name_at(1);
    }
  });
}

}  // namespace shoal::dxil
