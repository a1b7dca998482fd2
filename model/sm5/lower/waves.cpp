#include "model/sm5/lower/waves.hpp"

#include <algorithm>

namespace shoal::lowering {

std::vector<Word> wave_sizes_of(const Test& test) {
  if (!test.dispatch) return {};
  const Code& code = test.dispatch->code;
  const bool can_tell = std::any_of(code.begin(), code.end(), [](const Instruction& each) {
    return each.row->form == spec::Form::Wave || each.row->name == "wave_lane_count";
  });
  if (!can_tell) return {};
  const auto [least, most] = test.declarations.wave_sizes;
  std::vector<Word> sizes;
  for (Word size = least; size <= most; size *= 2) sizes.push_back(size);
  const auto usual = std::find(sizes.begin(), sizes.end(), std::clamp<Word>(32, least, most));
  std::rotate(sizes.begin(), usual, usual + 1);
  return sizes;
}

void lower_wave(Context& context, const Instruction& instruction) {
  Emitter& out = context.out;
  const Argument value = Emitter::argument(context.read(instruction.operands[1], 0));
  const Argument key = Emitter::argument(context.read(instruction.operands[2], 0));
  const Slot result = out.scratch();
  out.emit(step::Wave{result, instruction.row->exchange, value, key});
  context.assign(instruction.operands[0], out.in(result));
}

void lower_shape(Context& context, const Instruction& instruction) {
  const bool has_axis = instruction.operands.size() == 2;
  context.assign(
      instruction.operands[0],
      has_axis ? context.grid.groups.at(instruction.operands[1].immediate[0]) : context.wave_size);
}

}  // namespace shoal::lowering
