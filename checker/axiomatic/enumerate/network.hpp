// A Problem's constraints, indexed for propagation: for each literal, what to look at when it
// becomes true. All threads of a search share one Network.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "checker/axiomatic/encode/problem.hpp"

namespace shoal::enumerate {

using symbolic::Lit;

/// A list for each literal, stored end to end. Filling takes two passes over the same entries: one
/// that counts them, then `allocate`, then one that places them.
template <class Entry>
class ByLiteral {
 public:
  void resize(std::size_t literals) { starts_.resize(literals + 2); }

  void add(Lit lit, const Entry& entry) {
    if (counting_) {
      ++starts_[lit.code + 2];
    } else {
      entries_[starts_[lit.code + 1]++] = entry;
    }
  }

  void allocate() {
    for (std::size_t i = 1; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    entries_.resize(starts_.back());
    counting_ = false;
  }

  std::span<const Entry> operator[](Lit lit) const {
    return {entries_.data() + starts_[lit.code], entries_.data() + starts_[lit.code + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Entry> entries_;
  bool counting_ = true;
};

/// The rest of a clause of two or three literals.
struct Either {
  Lit a;
  Lit b;
};

struct Arc {
  std::uint32_t graph;
  std::uint16_t from;
  std::uint16_t to;
};

/// A Digraph, for looking edges up by their ends.
struct Graph {
  std::size_t nodes;
  std::size_t words;                   // Of a set of nodes.
  std::vector<Lit> edges;              // [to * nodes + from]
  std::vector<std::uint64_t> sources;  // [to * words + w]: which nodes have an edge to it.
};

struct Network {
  explicit Network(const symbolic::Problem& given);

  [[nodiscard]] std::span<const Lit> long_clause(std::uint32_t id) const {
    return {long_lits.data() + long_starts[id], long_lits.data() + long_starts[id + 1]};
  }

  const symbolic::Problem& problem;
  std::uint32_t variables = 0;  // The circuit's, then one for each product that needs its own.
  ByLiteral<Either> short_clauses;
  ByLiteral<std::uint32_t> long_clauses;
  ByLiteral<Arc> arcs;
  std::vector<Lit> long_lits;
  std::vector<std::uint32_t> long_starts{0};
  std::vector<Graph> graphs;
  std::vector<Lit> inputs;
  /// Whether a `let rec` is used under a negation, where clauses cannot tell its least solution.
  bool needs_evaluation = false;
};

}  // namespace shoal::enumerate
