#include "spec/instruction.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "spec/tables.hpp"

namespace shoal::spec {
namespace {

template <std::size_t... Number>
std::vector<Instruction> primitive_rows(std::index_sequence<Number...> /*numbers*/) {
  return {Instruction{.name = "primitive",
                      .section = "SM 6.0",
                      .form = Form::Compute,
                      .operands = {Role::Result, Role::Source, Role::Source, Role::Source},
                      .effect = [](const Sources& s) -> Results {
                        return apply(static_cast<Primitive>(Number), s[0], s[1], s[2]);
                      }}...};
}

}  // namespace

std::span<const Instruction> instructions() {
  static const std::vector<Instruction> table = [] {
    std::vector<Instruction> rows;
    for (auto* part : {atomic_instructions, memory_instructions, integer_instructions,
                       flow_instructions, float_instructions, arbitrary_instructions}) {
      for (Instruction& row : part()) rows.push_back(std::move(row));
    }
    return rows;
  }();
  return table;
}

const Instruction* find_instruction(std::string_view name) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const Instruction*> index;
    for (const Instruction& row : instructions()) index.emplace(row.name, &row);
    return index;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? nullptr : found->second;
}

std::span<const Instruction> later_instructions() {
  static const std::vector<Instruction> table = shader_model_6_instructions();
  return table;
}

const Instruction* find_any_instruction(std::string_view name) {
  if (const Instruction* row = find_instruction(name)) return row;
  const std::span<const Instruction> rows = later_instructions();
  const auto found = std::find_if(rows.begin(), rows.end(),
                                  [&](const Instruction& row) { return row.name == name; });
  return found == rows.end() ? nullptr : &*found;
}

const Instruction& row_of(Primitive primitive) {
  constexpr auto count = static_cast<std::size_t>(Primitive::UnsignedToFloat) + 1;
  static const std::vector<Instruction> rows = primitive_rows(std::make_index_sequence<count>());
  return rows.at(static_cast<std::size_t>(primitive));
}

}  // namespace shoal::spec
