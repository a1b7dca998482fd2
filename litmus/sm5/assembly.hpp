// Shaders as text, in the spelling of fxc. What is written reads back to the same bits.
#pragma once

#include <string>

#include "model/sm5/shader.hpp"

namespace shoal {

/// The type says whether a literal is best shown as a float.
std::string format_operand(const Operand& operand, spec::Type type = spec::Type::Bits);

/// What follows `sync`: "_uglobal_g_t".
std::string format_sync(const spec::SyncOptions& sync);

std::string format_instruction(const Instruction& instruction);

std::string format_directive(const Directive& directive);

/// The profile, the directives and the code, a line each, with flow control indented.
std::string format_listing(const Shader& shader);

}  // namespace shoal
