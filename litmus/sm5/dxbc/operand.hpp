// An operand as tokens: its file, components, modifiers and indices.
#pragma once

#include "litmus/sm5/dxbc/tokens.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// How an operand's components are encoded, which follows from what it is for.
enum class Selection : std::uint8_t { None, Mask, Swizzle, Scalar };

/// Throws Refusal.
Operand read_operand(Tokens& tokens);

void write_operand(const Operand& operand, Selection selection, Words& out);

}  // namespace shoal::dxbc
