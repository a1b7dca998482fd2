#include "litmus/sm5/resolve/instruction.hpp"

#include <fmt/core.h>

#include "litmus/sm5/resolve/mnemonic.hpp"
#include "litmus/sm5/resolve/operand.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

std::string_view placeholder(spec::Role role) {
  switch (role) {
    case spec::Role::Result:
    case spec::Role::ScalarResult: return "result";
    case spec::Role::Address: return "address";
    case spec::Role::Index: return "index";
    case spec::Role::View:
    case spec::Role::ViewToRead:
    case spec::Role::ViewToWrite: return "memory";
    case spec::Role::Texture: return "texture";
    case spec::Role::Sampler: return "sampler";
    case spec::Role::Label: return "label";
    default: return "value";
  }
}

[[noreturn]] void refuse_operand_count(const syntax::Statement& statement,
                                       const spec::Instruction& row) {
  std::string form(statement.mnemonic.text);
  const std::size_t wanted = row.operands.size();
  for (std::size_t i = 0; i < wanted; ++i) {
    form.append(i == 0 ? " " : ", ").append(placeholder(row.operands[i]));
  }
  const std::size_t given = statement.operands.size();
  refuse((given > wanted ? statement.operands[wanted].name : statement.mnemonic).position,
         fmt::format("{} takes {} operand{}, but has {}", row.name, wanted, wanted == 1 ? "" : "s",
                     given),
         fmt::format("It is written '{}' (D3D11.3 {}).", form, row.section));
}

}  // namespace

Instruction instruction(const syntax::Statement& statement) {
  Instruction result = mnemonic(statement);
  const bool is_message = result.row->form == spec::Form::Message;
  const std::string_view quoted = statement.message.text;
  if (is_message == quoted.empty()) {
    refuse(result.position,
           fmt::format("{} takes {} text", result.row->name, is_message ? "a" : "no"),
           R"(Only printf and errorf have one, as in printf "%0", r0.x.)");
  }
  if (is_message) {
    result.text = quoted.substr(1, quoted.size() - 2);
  } else if (statement.operands.size() != result.row->operands.size()) {
    refuse_operand_count(statement, *result.row);
  }
  std::vector<Operand>& operands = is_message ? result.arguments : result.operands;
  operands.reserve(statement.operands.size());
  for (const syntax::Operand& written : statement.operands) operands.push_back(operand(written));
  return result;
}

}  // namespace shoal::resolve
