#include "model/sm5/validate/validate.hpp"

#include <fmt/core.h>

#include <map>

#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/calls.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/sm5/validate/flow.hpp"
#include "model/sm5/validate/needs.hpp"
#include "model/sm5/validate/operands.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

void validate_heads(const Test& test) {
  namespace rules = spec::rules;
  const Profile profile = test.declarations.profile;
  const auto& size = test.declarations.group_size;
  const Word capacity =
      size ? (*size)[0] * (*size)[1] * (*size)[2] : group_limits(profile).invocations;
  std::map<std::uint32_t, Word> members;
  for (const Column& column : test.columns) {
    if (column.helper && profile.stage != Stage::Pixel) {
      refuse(column.position, fmt::format("{} has no helper invocations", spell(profile)),
             cite(rules::helper));
    }
    const Word count = ++members[column.group];
    if (count > 1 && profile.stage != Stage::Compute) {
      refuse(column.position, fmt::format("columns cannot share a group in {}", spell(profile)),
             cite(rules::graphics_group));
    }
    if (count > capacity) {
      refuse(column.position,
             fmt::format("group {} is full, as its size is {}", column.group, capacity),
             cite(rules::group_size));
    }
  }
}

void validate_code(const Code& code, const Declarations& declarations, NeedChecker& needs) {
  for (const Instruction& instruction : code) {
    validate_operands(instruction, declarations);
    needs.check(instruction);
    validate_address(instruction, declarations);
  }
  validate_flow(code);
  validate_calls(code);
}

}  // namespace

std::vector<Diagnostic> validate(const Test& test) {
  if (test.declarations.is_kernel()) return test.warnings;  // Its front end has judged it.
  const Source& source = source_of_code(test);
  return within(source, [&] {
    validate_declarations(test.declarations, test.runtime);
    validate_heads(test);
    NeedChecker needs(source, test.declarations);
    for (const Column& column : test.columns) validate_code(column.code, test.declarations, needs);
    if (test.dispatch) validate_code(test.dispatch->code, test.declarations, needs);
    return needs.warnings();
  });
}

std::vector<Diagnostic> validate(const Shader& shader) {
  return within(*shader.source, [&] {
    validate_declarations(shader.declarations, Runtime::Direct3D11_1);
    NeedChecker needs(*shader.source, shader.declarations);
    validate_code(shader.code, shader.declarations, needs);
    return needs.warnings();
  });
}

}  // namespace shoal
