// A fault in the words of the shader, and its fix in those of HLSL.
#pragma once

#include "checker/lint/fault.hpp"

namespace shoal::lint {

/// "loads", "stores" or "updates".
const char* verb_for(Form access);

/// As a test's condition would name it: "u0[3][4]", or for a constant "cb0[1].x".
std::string name_of(const Subject& subject, const Location& word);

/// Leaves the severity, the input and the dispatch to the caller.
Finding describe(const Subject& subject, const Fault& fault);

}  // namespace shoal::lint
