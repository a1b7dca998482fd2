// What the runs of one check have shown.
#pragma once

#include <set>
#include <string>

#include "checker/axiomatic/solver.hpp"
#include "checker/explore/machine.hpp"
#include "model/results/outcome.hpp"

namespace shoal::explore {

class Findings {
 public:
  Findings(Session& session, const CheckOptions& options);

  /// Takes in a finished run. If its state holds terms, Z3 decides what they can be. If it holds
  /// names, this gives whether the verdict is the same under every arrangement of them.
  bool add(Machine& machine);
  /// Forgets what an earlier attempt at a proof did not list.
  void begin_proof();

  /// A state that settles the verdict by itself has been seen.
  [[nodiscard]] bool has_witness() const { return witness_.has_value(); }
  /// Some states will not be seen, though none that would change the verdict.
  void leave_unlisted() { is_listed_ = false; }
  [[nodiscard]] bool is_listed() const { return is_listed_; }

  /// `is_complete` says that the runs stand for every execution.
  [[nodiscard]] Outcome outcome(bool is_complete) const;

 private:
  bool add_values(const std::vector<Value>& finals, const Machine& machine);
  bool add_terms(const std::vector<Cell>& finals);
  bool ask(const symbolic::Problem& problem, Solver& z3);

  Session& session_;
  const CheckOptions& options_;
  const Question& question_;
  StateSet states_;
  bool is_listed_ = false;
  std::optional<Witness> witness_;
  bool has_other_ = false;  // A state that is no witness.
  std::set<std::string> flags_;
};

}  // namespace shoal::explore
