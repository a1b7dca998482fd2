#include "checker/run/sim/faults.hpp"

#include "model/sm5/lower/lower.hpp"

namespace shoal::sim {
namespace {

void swap_sign(Instruction& instruction) {
  std::string name(instruction.row->name);
  if (instruction.row->form != spec::Form::Atomic) return;
  if (instruction.row->type != spec::Type::Signed && instruction.row->type != spec::Type::Unsigned)
    return;
  char& sign = name[name.rfind('_') + 1];
  sign = sign == 'i' ? 'u' : 'i';
  instruction.row = spec::find_any_instruction(name);
}

void break_code(Fault fault, Code& code) {
  for (Instruction& instruction : code) {
    const spec::Form form = instruction.row->form;
    if (fault == Fault::DropSync && form == spec::Form::Sync) instruction.sync = {};
    if (fault == Fault::SwapSign) swap_sign(instruction);
    if (fault == Fault::HelperWrites && form == spec::Form::Discard) {
      instruction = {.row = spec::find_instruction("sync"),
                     .sync = {.uav = spec::SyncOptions::Uav::Global},
                     .position = instruction.position};
    }
  }
}

}  // namespace

System lower_with(Fault fault, Test test) {
  if (test.dispatch) break_code(fault, test.dispatch->code);
  for (Column& column : test.columns) {
    break_code(fault, column.code);
    if (fault == Fault::HelperWrites) column.helper = false;
  }
  return lower(test);
}

}  // namespace shoal::sim
