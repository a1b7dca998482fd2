#include "litmus/dxil/bitcode/module.hpp"

namespace shoal::dxil {

std::optional<std::uint64_t> Module::constant(ValueId value) const {
  const Value& found = values[value];
  if (found.kind == Value::Kind::Number) return found.bits;
  if (found.kind == Value::Kind::Zero && types[found.type].is_number()) return 0;
  return std::nullopt;
}

std::span<const NodeId> Module::list(NodeId id) const {
  if (node(id).kind != Node::Tuple) return {};
  return node(id).fields;
}

std::span<const NodeId> Module::list(std::string_view name) const {
  const auto found = named.find(name);
  if (found == named.end()) return {};
  return found->second;
}

std::optional<ValueId> Module::value(NodeId id) const {
  if (node(id).kind != Node::Constant || node(id)[1] >= values.size()) return std::nullopt;
  return static_cast<ValueId>(node(id)[1]);
}

std::optional<std::uint64_t> Module::number(NodeId id) const {
  const auto found = value(id);
  return found ? constant(*found) : std::nullopt;
}

NodeId Module::tagged(NodeId pairs, std::uint64_t tag) const {
  const auto items = list(pairs);
  for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
    if (number(items[i]) == tag) return items[i + 1];
  }
  return 0;
}

}  // namespace shoal::dxil
