// Where every invocation of a group takes the same path, so that a barrier may stand there. It is
// the divergence analysis of Coutinho, Sampaio, Pereira and Meira (PACT 2011).
#pragma once

#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

/// What is assumed of the loads of one word by a group.
enum class Loads : std::uint8_t {
  Vary,
  Agree,  // As they do unless they race.
};

/// For each step, whether only part of a group may take it. It errs towards true.
std::vector<bool> divergent_steps(const Routine& routine, Loads loads);

}  // namespace shoal
