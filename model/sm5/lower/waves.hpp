// The wave operations, and what a shader can ask about its own shape.
#pragma once

#include "model/sm5/lower/context.hpp"

namespace shoal::lowering {

/// As System::wave_sizes.
std::vector<Word> wave_sizes_of(const Test& test);

void lower_wave(Context& context, const Instruction& instruction);
void lower_shape(Context& context, const Instruction& instruction);

}  // namespace shoal::lowering
