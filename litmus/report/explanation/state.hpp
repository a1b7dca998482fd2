// A state that a user asks about.
#pragma once

#include <string>

#include "model/ir/program.hpp"

namespace shoal {

/// Makes the program's condition that some execution ends in this state, such as
/// "1:r0.x=1; u0[4]=?;". Names that it leaves out may have any value. Throws InputError.
void ask_about_state(const std::string& state, Program& program);

}  // namespace shoal
