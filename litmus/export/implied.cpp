#include "litmus/export/implied.hpp"

#include <algorithm>
#include <map>

#include "litmus/sm5/directives.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal {
namespace {

void declare_thread_ids(Shader& shader) {
  std::map<RegisterFile, Word> masks;
  for_each_operand(shader.code, [&](const Operand& operand) {
    for (Component c = 0; c < 4 && is_thread_id(operand.file); ++c) {
      masks[operand.file] |= (1U << operand.components.pick(c)) & 7;
    }
  });
  std::vector<Directive>& directives = shader.declarations.directives;
  for (const Directive& directive : directives) {
    if (directive.operand) masks.erase(directive.operand->file);
  }
  for (const auto& [file, mask] : masks) {
    const bool scalar = file == RegisterFile::ThreadIdInGroupFlattened;
    directives.push_back(
        {.opcode = dcl::input,
         .operand = Operand{.file = file, .components = Components::of_mask(scalar ? 0 : mask)}});
  }
}

}  // namespace

std::uint32_t temps_used(const Code& code) {
  std::uint32_t count = 0;
  for_each_operand(code, [&](const Operand& operand) {
    if (operand.file == RegisterFile::Temp) count = std::max(count, operand.number + 1);
  });
  return count;
}

void add_implied_declarations(Shader& shader) {
  Declarations& declarations = shader.declarations;
  if (declarations.profile.stage == Stage::Hull) return;  // Its phases each declare their own.
  std::vector<Directive>& directives = declarations.directives;
  for (Directive& directive : directives) directive.before = 0;
  declare_thread_ids(shader);
  if (const Word count = temps_used(shader.code); !declarations.temps && count != 0) {
    declarations.temps = count;
    directives.push_back({.opcode = dcl::temps, .words = {count}});
  }
  if (declarations.profile.stage == Stage::Compute && !declarations.group_size) {
    declarations.group_size = {1, 1, 1};
    directives.push_back({.opcode = dcl::thread_group, .words = {1, 1, 1}});
  }
  const spec::Instruction* ret = spec::find_instruction("ret");
  if (shader.code.empty() || shader.code.back().row != ret) shader.code.push_back({.row = ret});
}

}  // namespace shoal
