// Runs some invocations in turn, until they end or the machine comes back to a state that it had.
#pragma once

#include "checker/progress/machine.hpp"

namespace shoal::progress {

using Team = std::vector<std::uint32_t>;

class Runner {
 public:
  /// It refers to both.
  Runner(Mover& mover, const MachineRules& rules) : machine(mover, rules) {}

  /// Makes one move, and keeps it in the trace.
  Record move(std::uint32_t id);

  /// Lets an invocation make up to `moves` moves, and fewer if it starts to spin.
  void take_turn(std::uint32_t id, std::uint32_t moves);

  /// Repeats `round`, which moves only the team, and is told which of them have not ended. Gives
  /// the moves of a cycle, or none once the team cannot move. Cycles are found by Brent's method.
  std::vector<Record> repeat(Team team, const std::function<void(const Team&)>& round);

  /// The same, where a round gives each of the team a turn.
  std::vector<Record> run(Team team, std::uint32_t moves = long_turn);

  static constexpr std::uint32_t long_turn = 256;

  Machine machine;
  std::vector<Record> trace;
  bool way = false;                                  // At each fork.
  std::function<void(std::uint32_t)> before_move{};  // The invocation has been prepared.
};

}  // namespace shoal::progress
