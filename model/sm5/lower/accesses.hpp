// What loads, stores, atomics and fences do, in and out of bounds.
#pragma once

#include "model/sm5/lower/context.hpp"

namespace shoal::lowering {

void lower_load(Context& context, const Instruction& instruction);
void lower_store(Context& context, const Instruction& instruction);
void lower_atomic(Context& context, const Instruction& instruction);
void lower_counter(Context& context, const Instruction& instruction);
void lower_size(Context& context, const Instruction& instruction);
void lower_sync(Context& context, const Instruction& instruction);
void lower_discard(Context& context, const Instruction& instruction);

}  // namespace shoal::lowering
