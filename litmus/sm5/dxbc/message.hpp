// printf and errorf, which DXBC keeps as custom data.
#pragma once

#include "litmus/sm5/dxbc/statement.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// Throws Refusal.
Instruction read_message(Tokens& body);

Encoded write_message(const Instruction& message);

}  // namespace shoal::dxbc
