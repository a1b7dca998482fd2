#include "litmus/report/claims.hpp"

#include <fmt/core.h>

namespace shoal {

std::string_view answer(const Decision& decision) {
  if (decision.undecided) return "Undecided";
  return decision.satisfiable ? "SATISFIABLE" : "NOSOLUTION";
}

std::string_view verdict(std::span<const Claim> claims, std::span<const Decision> decisions) {
  bool is_decided = true;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    if (!decisions[i].undecided && decisions[i].satisfiable != claims[i].satisfiable) return "No";
    is_decided = is_decided && !decisions[i].undecided;
  }
  return is_decided ? "Ok" : "Undecided";
}

std::string format_log(const Program& program, std::span<const Decision> decisions) {
  std::string log = fmt::format("Test {} Required\n", program.name);
  for (std::size_t i = 0; i < decisions.size(); ++i) {
    const Claim& claim = program.claims[i];
    const bool agrees = decisions[i].satisfiable == claim.satisfiable;
    log += fmt::format("Line {}: {}\n  Answer {} ({})\n", claim.written.line, claim.written.text,
                       answer(decisions[i]),
                       decisions[i].undecided.value_or(agrees ? "agrees" : "disagrees"));
  }
  return log.append(verdict(program.claims, decisions)) + "\n\n";
}

}  // namespace shoal
