// What came of a test's claims, as a log. litmus/json.hpp has the same as JSON.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/ir/program.hpp"

namespace shoal {

/// SATISFIABLE, NOSOLUTION or Undecided.
std::string_view answer(const Decision& decision);

/// No if any decision goes against its claim, else Undecided if any is, else Ok.
std::string_view verdict(std::span<const Claim> claims, std::span<const Decision> decisions);

/// One test's part of the log, with the blank line that ends it.
std::string format_log(const Program& program, std::span<const Decision> decisions);

}  // namespace shoal
