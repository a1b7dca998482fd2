#include "litmus/export/translate/registers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/sm5/directives.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::translation {
namespace {

constexpr std::string_view port_rule =
    "Thread IDs, plain v# and o# registers, position, vertex_id and instance_id are translated.";

}  // namespace

Registers::Registers(const Declarations& declarations, Writer& out)
    : declarations_(declarations), out_(out) {
  constexpr Word constant_interpolation = 1;
  for (const Directive& directive : declarations.directives) {
    if (!directive.operand || directive.opcode == dcl::index_range) continue;
    const Operand& operand = *directive.operand;
    if (operand.file != RegisterFile::Input && operand.file != RegisterFile::Output) continue;
    const auto meaning =
        static_cast<Port::Meaning>(directive.words.empty() ? 0 : directive.words[0]);
    const Port port{spell(operand.file, operand.number), operand.number,
                    operand.file == RegisterFile::Input, meaning,
                    directive.controls == constant_interpolation};
    using enum Port::Meaning;
    const auto earlier = std::find_if(ports_.begin(), ports_.end(),
                                      [&](const Port& other) { return other.name == port.name; });
    if ((meaning != User && meaning != Position && meaning != VertexId && meaning != InstanceId) ||
        (earlier != ports_.end() && earlier->meaning != meaning)) {
      refuse(directive.position, "this system value cannot be translated", port_rule);
    }
    if (earlier == ports_.end()) ports_.push_back(port);
    used_[port.name] = 0;
  }
}

const View& Registers::view_of(const Operand& operand) const {
  const auto found = declarations_.find_view(operand.file, operand.number);
  if (operand.numbered_by_subscript || !found || declarations_.views[*found].is_array) {
    refuse(operand.position, "a view that is chosen at run time cannot be translated",
           "Each view becomes one variable.");
  }
  return declarations_.views[*found];
}

Expression Registers::index(const Subscript& subscript) {
  if (subscript.relative.empty()) return subscript.offset;
  return read(subscript.relative[0], 0) + subscript.offset;
}

// 7.5: what lies past the end of a constant buffer reads as 0.
Expression Registers::constant(const Operand& operand, Component component) {
  const View& view = view_of(operand);
  const Expression row = index(operand.subscripts.back());
  const Expression inside = less(row, rows_of(view));
  if (inside.is(0)) return 0;
  const Expression value = out_.term(
      fmt::format("{}[{}].{}", spell(view), out_.text(row), component_letters[component]));
  return inside.is_constant() ? value : select(inside, value, 0);
}

std::string Registers::place(const Operand& operand, Component component) {
  const std::string name = spell(operand.file, operand.number);
  const char letter = component_letters[component];
  if (operand.file == RegisterFile::IndexableTemp) {
    const Word length = used_[name] = declarations_.arrays.at(operand.number);
    const Expression row = index(operand.subscripts[0]);
    return fmt::format("{}[min({}, {}u)].{}", name, out_.text(row), length - 1, letter);
  }
  const bool plain = operand.file == RegisterFile::Temp || operand.file == RegisterFile::Input ||
                     operand.file == RegisterFile::Output;
  if ((!plain && !is_thread_id(operand.file)) || !operand.subscripts.empty())
    refuse(operand.position, "this register cannot be translated", port_rule);
  if (plain) used_[name] = 0;
  return fmt::format("{}.{}", name, letter);
}

Expression Registers::read(const Operand& operand, Component position, spec::Type type) {
  const Component component = operand.components.pick(position);
  Expression value;
  if (is_literal(operand.file)) {
    value = operand.immediate.at(component);
  } else if (kind_of(operand.file).use == RegisterKind::Use::Constant) {
    value = constant(operand, component);
  } else {
    value = out_.term(place(operand, component));
  }
  if (operand.absolute) value = value & ~sign_bit;
  if (!operand.negate) return value;
  return type == spec::Type::Float ? value ^ sign_bit : -value;
}

std::string Registers::declarations(const Language& language) const {
  const std::string type = fmt::format("{}{}4", language.storage(), language.vector());
  std::string text;
  if (declarations_.profile.stage == Stage::Compute) {
    text = type + " vThreadID, vThreadGroupID, vThreadIDInGroup, vThreadIDInGroupFlattened;\n";
  }
  for (const auto& [name, length] : used_) {
    text += length != 0 ? fmt::format("{} {}[{}];\n", type, name, length)
                        : fmt::format("{} {};\n", type, name);
  }
  return text;
}

}  // namespace shoal::translation
