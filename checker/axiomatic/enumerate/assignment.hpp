// A partial execution: the choices made so far, and all that follows from them.
//
// Clauses carry each choice forwards through the model's gates to the axioms, and carry the axioms
// backwards to choices not yet made. For each `acyclic`, the transitive closure of the edges
// present is kept, and an edge that would close a cycle is ruled out at once. So coherent choices
// are the only ones ever tried, and atomics chain by themselves, for any model that asks for that.
//
// It is unit propagation as in DPLL (Davis, Logemann and Loveland, CACM 1962), with the propagator
// of Gebser, Janhunen and Rintanen, "SAT Modulo Graphs: Acyclicity" (JELIA 2014).
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "checker/axiomatic/enumerate/network.hpp"
#include "checker/axiomatic/enumerate/row_scan.hpp"

namespace shoal::enumerate {

class Assignment {
 public:
  /// A point to go back to.
  struct Mark {
    std::size_t lits;
    std::size_t rows;
  };

  Assignment(const Network& network, RowScan scan);

  [[nodiscard]] bool holds(Lit lit) const { return truth_[lit.code] > 0; }
  [[nodiscard]] bool is_open(Lit lit) const { return truth_[lit.code] == 0; }

  /// Makes a literal true, with its consequences. After a contradiction, which gives false, the
  /// only thing to do is `undo`. The first literal assumed must be `always`.
  bool assume(Lit lit);

  [[nodiscard]] Mark mark() const { return {trail_size_, changed_rows_.size()}; }
  void undo(Mark mark);

  /// A measure of the work done since the last call.
  std::uint64_t take_deductions() { return std::exchange(deductions_, 0); }

 private:
  /// Which nodes each node reaches, itself included. Word w of every row is stored together.
  struct Closure {
    std::size_t stride;
    std::vector<std::uint64_t> words;
  };

  struct ChangedRow {
    std::uint64_t* word;
    std::uint64_t before;
  };

  // Not a character type, which the compiler would have to suspect of aliasing everything.
  using Truth = std::int16_t;

  void set(Lit lit);
  bool propagate(Lit lit);
  bool check_long_clause(std::uint32_t id);
  bool add_edge(Arc arc);
  bool extend_row(const Graph& graph, Closure& closure, std::size_t row, std::size_t from);

  const Network& network_;
  RowScan scan_;
  std::vector<Truth> truth_;  // For each literal: 1, -1, or 0 while it is open.
  std::vector<Lit> trail_;
  std::size_t trail_size_ = 0;
  std::uint64_t deductions_ = 0;
  std::vector<std::uint32_t>
      resume_;  // Where each long clause last had a literal that was not false.
  std::vector<Closure> closures_;
  std::vector<ChangedRow> changed_rows_;
};

}  // namespace shoal::enumerate
