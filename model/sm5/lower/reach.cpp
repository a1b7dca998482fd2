#include "model/sm5/lower/reach.hpp"

#include <map>

#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::lowering {
namespace {

constexpr std::string_view linkage_rule =
    "The application binds interfaces at run time, so Shoal cannot tell what they stand for. "
    "Compile the shader with concrete classes.";

void require_one_element(const Operand& uav, std::map<std::uint32_t, Word>& elements) {
  const bool fixed = uav.subscripts.size() == 1 && uav.subscripts[0].relative.empty();
  if (fixed) {
    const Word element = uav.subscripts[0].offset;
    if (elements.try_emplace(uav.number, element).first->second == element) return;
  }
  refuse(uav.position, "this may be another UAV of the array " + spell(uav.file, uav.number),
         "An array of UAVs that has contents or a counter is used at one fixed element.");
}

}  // namespace

void require_within_reach(const Code& code, const Declarations& declarations) {
  std::map<std::uint32_t, Word> elements;
  for (const Instruction& instruction : code) {
    if (instruction.row->form == spec::Form::Phase) {
      refuse(instruction.position, "a hull shader with phases cannot be run",
             "Each phase has invocations of its own. Write the one in question as a column.");
    }
    if (instruction.row->form == spec::Form::InterfaceCall) {
      refuse(instruction.position, "fcall cannot be run", linkage_rule);
    }
    for (const Operand& operand : instruction.operands) {
      if (!is_view(operand.file)) continue;
      if (operand.numbered_by_subscript) {
        refuse(operand.position, "this view is chosen through an interface", linkage_rule);
      }
      if (operand.file != RegisterFile::Uav) continue;
      const auto index = declarations.find_view(operand.file, operand.number);
      const View& view = declarations.views[index.value()];
      if (view.is_array && (view.contents || instruction.row->form == spec::Form::Counter) &&
          !declarations.is_kernel())
        require_one_element(operand, elements);
    }
  }
}

}  // namespace shoal::lowering
