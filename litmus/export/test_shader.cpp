#include "litmus/export/test_shader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "litmus/export/implied.hpp"
#include "litmus/listing.hpp"
#include "litmus/sm5/assembly.hpp"
#include "litmus/sm5/directives.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

using spec::Form;

constexpr std::string_view barrier_rule =
    "In one shader, a group meets each barrier at one instruction. So its columns need the same "
    "barriers in the same order, outside flow control and before any ret.";

/// A column as text, cut at its barriers.
struct Stretches {
  std::vector<std::string> code;
  std::vector<std::string> barriers{};
};

/// In a test, a register starts at 0 unless it is set.
std::string first_values(const Test& test, std::uint32_t invocation) {
  std::map<std::uint32_t, std::array<Word, 4>> values;
  for_each_operand(test.columns[invocation].code, [&](const Operand& operand) {
    if (operand.file == RegisterFile::Temp) values.try_emplace(operand.number);
  });
  for (const auto& [name, value] : test.settings) {
    if (name.invocation == invocation) values[name.number].at(name.component) = value;
  }
  std::string text;
  for (const auto& [number, words] : values) {
    text += fmt::format("mov r{}.xyzw, l({}, {}, {}, {})\n", number, words[0], words[1], words[2],
                        words[3]);
  }
  return text;
}

/// A column that has its group to itself keeps its barriers where they are.
Stretches stretches_of(const Test& test, std::uint32_t invocation, bool alone) {
  Stretches result{{first_values(test, invocation)}};
  int depth = 0;
  bool may_have_ended = false;
  for (const Instruction& instruction : test.columns[invocation].code) {
    const Form form = instruction.row->form;
    if (form == Form::Subroutine) {
      refuse(instruction.position, "a column with subroutines cannot be exported",
             "Write the test as a dispatch, which is one shader already.");
    }
    depth += nesting_of(form);
    may_have_ended = may_have_ended || form == Form::Return;
    if (alone || !instruction.sync.threads) {
      result.code.back() += format_instruction(instruction) + '\n';
      continue;
    }
    if (depth != 0 || may_have_ended)
      refuse(instruction.position, "this barrier cannot be exported", barrier_rule);
    result.barriers.push_back(format_instruction(instruction) + '\n');
    result.code.emplace_back();
  }
  return result;
}

std::string only_if(std::string_view id, std::size_t value, std::uint32_t spare,
                    const std::string& code) {
  if (code.empty()) return "";
  return fmt::format("ieq r{0}.x, {1}, l({2})\nif_nz r{0}.x\n{3}endif\n", spare, id, value, code);
}

std::string group_code(const Test& test, const std::vector<std::uint32_t>& members, Word group_size,
                       std::uint32_t spare) {
  std::vector<Stretches> columns;
  for (const std::uint32_t invocation : members) {
    columns.push_back(stretches_of(test, invocation, group_size == 1));
    if (columns.back().barriers != columns.front().barriers) {
      refuse(test.columns[invocation].position,
             "this column has other barriers than the first of its group", barrier_rule);
    }
  }
  if (group_size == 1) return columns.front().code.front();
  std::string text;
  for (std::size_t i = 0; i < columns.front().code.size(); ++i) {
    if (i != 0) text += columns.front().barriers[i - 1];
    for (std::size_t member = 0; member < columns.size(); ++member) {
      text += only_if("vThreadIDInGroupFlattened.x", member, spare, columns[member].code[i]);
    }
  }
  return text;
}

std::string columns_listing(const Test& test) {
  const Declarations& declarations = test.declarations;
  if (declarations.profile.stage != Stage::Compute) {
    refuse(test.columns.front().position,
           fmt::format("the columns of a {} test cannot be exported", spell(declarations.profile)),
           "Only a compute shader can pick a column by its thread ID.");
  }
  std::map<std::uint32_t, std::vector<std::uint32_t>> groups;
  std::uint32_t spare = 0;
  Word largest = 1;
  for (std::uint32_t i = 0; i < test.columns.size(); ++i) {
    const Column& column = test.columns[i];
    if (column.group >= spec::max_groups) {
      refuse(column.position, "no dispatch has this group",
             "A dispatch has at most 65535 groups in a row.");
    }
    groups[column.group].push_back(i);
    largest = std::max(largest, static_cast<Word>(groups[column.group].size()));
    spare = std::max(spare, temps_used(column.code));
  }
  for (const RegisterSetting& setting : test.settings)
    spare = std::max(spare, setting.name.number + 1);
  if (spare == spec::max_temps) {
    refuse(test.columns.front().position, "this test leaves no register to spare",
           "Picking a column takes one r# above those of the test.");
  }
  const auto [x, y, z] = declarations.group_size.value_or(std::array<Word, 3>{largest, 1, 1});
  std::string text = spell(declarations.profile) + '\n';
  for (const Directive& directive : declarations.directives) {
    if (directive.opcode != dcl::temps && directive.opcode != dcl::thread_group)
      text += format_directive(directive) + '\n';
  }
  text += fmt::format("dcl_thread_group {}, {}, {}\n", x, y, z);
  for (const auto& [group, members] : groups) {
    text += only_if("vThreadGroupID.x", group, spare, group_code(test, members, x * y * z, spare));
  }
  return text;
}

}  // namespace

Shader shader_of(const Test& test) {
  if (!test.dispatch) {
    std::string text = within(*test.source, [&] { return columns_listing(test); });
    return parse_shader(std::make_shared<const Source>(Source{test.source->path, std::move(text)}));
  }
  if (!test.settings.empty()) {
    throw InputError(*test.source, test.dispatch->position,
                     "this dispatch has registers with first values",
                     "A shader sets its own registers, so move those settings into its code.");
  }
  return {test.dispatch->source, test.declarations, test.dispatch->code, test.warnings};
}

}  // namespace shoal
