#include "checker/axiomatic/enumerate/completion.hpp"

namespace shoal::enumerate {
namespace {

constexpr std::size_t max_troublesome = 32;

}  // namespace

bool Completion::complete() {
  decisions_.clear();
  std::size_t next_input = 0;
  bool alive = true;
  do {
    const Lit open = alive ? choose(next_input) : symbolic::never;
    if (open == symbolic::always && fix_recursion()) return true;
    if (!open.is_constant()) {
      decisions_.push_back({open, true, next_input, assignment_.mark()});
    } else {
      while (!decisions_.empty() && !decisions_.back().has_other_way) decisions_.pop_back();
      if (decisions_.empty()) return false;
      Decision& last = decisions_.back();
      assignment_.undo(last.mark);
      next_input = last.next_input;
      last.lit = ~last.lit;
      last.has_other_way = false;
    }
    alive = assignment_.assume(decisions_.back().lit);
    if (!alive) note_failure(decisions_.back().lit);
  } while (step_());
  return false;
}

Lit Completion::choose(std::size_t& next_input) const {
  const std::vector<Lit>& inputs = network_.inputs;
  while (next_input < inputs.size() && !assignment_.is_open(inputs[next_input])) ++next_input;
  if (next_input == inputs.size()) return symbolic::always;
  for (const Lit lit : troublesome_) {
    if (assignment_.is_open(lit)) return lit;
  }
  return inputs[next_input];
}

void Completion::note_failure(Lit lit) {
  std::erase_if(troublesome_, [&](Lit known) { return known.variable() == lit.variable(); });
  troublesome_.insert(troublesome_.begin(), ~lit);
  if (troublesome_.size() > max_troublesome) troublesome_.pop_back();
}

/// With every input set, gives each pair of a `let rec` its true value.
bool Completion::fix_recursion() {
  if (!network_.needs_evaluation) return true;
  const symbolic::Circuit& circuit = network_.problem.circuit;
  std::vector<bool> values(circuit.size());
  for (const Lit input : network_.inputs) values[input.variable()] = assignment_.holds(input);
  circuit.evaluate(values);
  for (std::uint32_t variable = 1; variable < circuit.size(); ++variable) {
    if (!assignment_.assume(values[variable] ? Lit::of(variable) : ~Lit::of(variable)))
      return false;
  }
  return true;
}

}  // namespace shoal::enumerate
