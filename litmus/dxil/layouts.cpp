#include "litmus/dxil/layouts.hpp"

#include <algorithm>
#include <charconv>

#include "litmus/dxil/bitcode/limits.hpp"

namespace shoal::dxil {
namespace {

constexpr Word register_bytes = 16;

Word round_up(Word size, Word unit) { return (size + unit - 1) / unit * unit; }

/// Follows a type of the debug information down to the scalars that one variable has of it.
class SharedPath {
 public:
  /// `suffix` is like ".2.v.1dim", where each number picks a member.
  SharedPath(const Module& module, std::string_view suffix) : module_(module) {
    for (std::size_t at = 0; (at = suffix.find('.', at)) != std::string_view::npos;) {
      std::size_t member = 0;
      const char* const end = suffix.data() + suffix.size();
      const auto [rest, error] = std::from_chars(suffix.data() + ++at, end, member);
      if (error == std::errc{} && (rest == end || *rest == '.')) picks_.push_back(member);
    }
  }

  /// Null unless it has that many scalars.
  DataTypePtr type(NodeId id, std::uint64_t scalars, Word slot) {
    for (std::size_t depth = 0; depth < max_nesting && id != 0; ++depth) id = descend(id);
    DataTypePtr type = DataType::scalar();
    std::uint64_t count = 1;
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      if (!step->member.empty()) {
        type = DataType::structure({{step->member, 0, type}});
        continue;
      }
      if (step->count == 0 || step->count > scalars / count) return nullptr;
      const auto length = static_cast<Word>(step->count);
      type = step->is_vector ? DataType::vector(length, slot)
                             : DataType::array(type, length, static_cast<Word>(count) * slot);
      count *= length;
    }
    return count == scalars ? type : nullptr;
  }

 private:
  struct Step {
    std::uint64_t count = 0;
    bool is_vector = false;
    std::string member{};
  };

  NodeId descend(NodeId id) {
    constexpr std::uint64_t array_tag = 1;
    const Node& node = module_.node(id);
    if (node.kind == Node::DerivedType) return node[6];
    if (node.kind != Node::CompositeType) return 0;
    const auto elements = module_.list(node[11]);
    if (elements.size() > max_name) return 0;
    if (node[1] == array_tag) {
      for (const NodeId range : elements) {
        if (steps_.size() < max_nesting) steps_.push_back({module_.node(range)[1]});
      }
      return node[6];
    }
    const std::string& name = module_.text(node[2]);
    if (name.starts_with("matrix<")) {
      steps_.push_back({elements.size()});
    } else if (next_ < picks_.size() && picks_[next_] < elements.size()) {
      const Node& member = module_.node(elements[picks_[next_++]]);
      const std::string& called = module_.text(member[2]);
      if (!called.empty()) steps_.push_back({0, false, called.substr(0, max_name)});
      return member[6];
    } else if (name.starts_with("vector<") && elements.size() <= 4) {
      steps_.push_back({elements.size(), true});
    }
    return 0;
  }

  const Module& module_;
  std::vector<std::size_t> picks_;
  std::size_t next_ = 0;
  std::vector<Step> steps_;
};

}  // namespace

Layouts::Layouts(const Module& module, bool native_halves)
    : module_(module), native_halves_(native_halves) {
  for (const NodeId id : module.list("dx.typeAnnotations")) {
    const auto items = module.list(id);
    if (items.empty() || module.number(items[0]) != 0) continue;
    for (std::size_t i = 1; i + 1 < items.size(); i += 2) {
      if (const auto sample = module.value(items[i])) {
        annotations_[module.values[*sample].type] = items[i + 1];
      }
    }
    break;
  }
}

TypeId Layouts::resource_class(TypeId type) const {
  while (module_.types[type].kind == Type::Kind::Pointer ||
         module_.types[type].kind == Type::Kind::Array) {
    type = module_.types[type].parts[0];
  }
  return type;
}

Layouts::Laid Layouts::lay_structure(TypeId id, Packing packing) {
  const bool in_registers = packing == Packing::Registers;
  enum : std::uint8_t { OffsetTag = 3, NameTag = 6 };
  const Type& type = module_.types[id];
  if (type.name.starts_with("class.matrix.") && type.parts.size() == 1) {
    return lay(type.parts[0], packing);
  }
  const auto annotation = annotations_.find(id);
  if (annotation == annotations_.end()) return {};
  Laid whole;
  std::vector<DataType::Member> members;
  for (std::size_t i = 0; i < type.parts.size(); ++i) {
    const NodeId field = module_.node(annotation->second)[i + 1];
    if (module_.list(field).size() > max_name) return {};
    const Laid part = lay(type.parts[i], packing);
    const Word offset =
        in_registers
            ? static_cast<Word>(module_.number(module_.tagged(field, OffsetTag)).value_or(0))
            : round_up(whole.size, part.alignment);
    if (!part.type && !in_registers) return {};
    whole.size = std::max(whole.size, offset + part.size);
    whole.alignment = std::max(whole.alignment, part.alignment);
    whole.has_halves = whole.has_halves || part.has_halves;
    if (!part.type || part.size == 0) continue;
    members.push_back(
        {module_.text(module_.tagged(field, NameTag)).substr(0, max_name), offset, part.type});
  }
  std::stable_sort(members.begin(), members.end(),
                   [](const auto& a, const auto& b) { return a.offset < b.offset; });
  if (!in_registers) whole.size = round_up(whole.size, whole.alignment);
  whole.type = DataType::structure(std::move(members));
  return whole;
}

Layouts::Laid Layouts::lay(TypeId id, Packing packing) {
  const bool in_registers = packing == Packing::Registers;
  const Type& type = module_.types[id];
  if (type.scalars > max_scalars) return {};
  if (type.is_number()) {
    const Word size = type.count > 32 ? 8 : type.count == 16 && native_halves_ ? 2 : 4;
    const Word held = packing == Packing::Spread ? 2 * size : size;
    return {DataType::scalar(), held, held, size == 2};
  }
  if (type.kind == Type::Kind::Struct) {
    if (!structures_.contains({id, packing})) {
      structures_[{id, packing}] = lay_structure(id, packing);
    }
    return structures_[{id, packing}];
  }
  if (!type.is_sequence() || type.count == 0) return {};
  const Laid element = lay(type.parts[0], packing);
  if (!element.type) return {};
  const auto count = static_cast<Word>(type.count);
  const bool is_vector = type.kind == Type::Kind::Vector && count <= 4;
  const Word stride =
      in_registers && !is_vector ? round_up(element.size, register_bytes) : element.size;
  if (stride == 0) return {DataType::structure({})};
  return {
      is_vector ? DataType::vector(count, stride) : DataType::array(element.type, count, stride),
      stride * (count - 1) + element.size, element.alignment, element.has_halves};
}

DataTypePtr Layouts::constant_buffer(TypeId type) {
  return lay(resource_class(type), Packing::Registers).type;
}

Layouts::Laid Layouts::element_of(TypeId type, Packing packing) {
  const Type& wrapper = module_.types[resource_class(type)];
  if (wrapper.kind != Type::Kind::Struct || wrapper.parts.empty()) return {};
  return lay(wrapper.parts[0], packing);
}

bool Layouts::has_halves(TypeId type) { return element_of(type, Packing::Tight).has_halves; }

DataTypePtr Layouts::structured_buffer(TypeId type, Word stride, Word spread) {
  const Laid element = element_of(type, spread == 1 ? Packing::Tight : Packing::Spread);
  if (!element.type || element.size != stride * spread) return nullptr;
  return DataType::array(element.type, 0, element.size);
}

SharedName shared_name(const Module& module, const Places& places, ValueId variable, Word slot) {
  // As "\1?name@@3PAIA.0.v.1dim", or "name.0" if it is static.
  const std::string& symbol = module.values[variable].name;
  const std::string linked = symbol.substr(0, symbol.find('.'));
  const std::size_t start = linked.starts_with("\1?") ? 2 : 0;
  const Type& type = module.types[module.type_of(variable).parts[0]];
  const Node& node = places.variable(linked);
  SharedName result{linked.substr(start, linked.find('@') - start), nullptr,
                    places.of(linked, variable)};
  if (node.kind != Node::Null) {
    result.type =
        SharedPath(module, symbol.substr(linked.size())).type(node[6], type.scalars, slot);
  }
  if (!result.type) {
    result.type = type.is_number()
                      ? DataType::scalar()
                      : DataType::array(DataType::scalar(), static_cast<Word>(type.scalars), slot);
  }
  return result;
}

}  // namespace shoal::dxil
