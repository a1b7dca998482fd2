// The verifier: the rules of model/ir/system.hpp that the engines rely on without checking. Every
// front end and every pass puts its result through it.
#pragma once

#include <stdexcept>

#include "model/ir/system.hpp"

namespace shoal {

/// A fault in the code that made the System, and not in a user's input.
class MalformedSystem : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Throws MalformedSystem, with the place and the rule. It looks once at each step, invocation and
/// name, however many invocations run a routine.
void verify(const System& system);

}  // namespace shoal
