#include "checker/axiomatic/enumerate/assignment.hpp"

#include <algorithm>
#include <bit>
#include "model/support/invariant.hpp"

namespace shoal::enumerate {
namespace {

constexpr std::size_t clauses_per_deduction = 8;

std::uint64_t bit(std::size_t node) { return std::uint64_t{1} << node % 64; }

std::size_t lowest(std::uint64_t bits) { return static_cast<std::size_t>(std::countr_zero(bits)); }

}  // namespace

Assignment::Assignment(const Network& network, RowScan scan)
    : network_(network),
      scan_(scan),
      truth_(2 * std::size_t{network.variables}),
      trail_(network.variables),
      resume_(network.long_starts.size()) {
  for (const Graph& graph : network.graphs) {
    const std::size_t stride = graph.nodes + row_padding;
    Closure closure{stride, std::vector<std::uint64_t>(stride * graph.words)};
    for (std::size_t node = 0; node < graph.nodes; ++node)
      closure.words[node / 64 * stride + node] = bit(node);
    closures_.push_back(std::move(closure));
  }
}

inline void Assignment::set(Lit lit) {
  truth_[lit.code] = 1;
  truth_[(~lit).code] = -1;
  trail_[trail_size_++] = lit;
}

bool Assignment::assume(Lit lit) {
  if (!is_open(lit)) return holds(lit);
  std::size_t next = trail_size_;
  set(lit);
  while (next < trail_size_) {
    if (!propagate(trail_[next++])) return false;
  }
  return true;
}

inline bool Assignment::propagate(Lit lit) {
  const std::span<const Either> clauses = network_.short_clauses[lit];
  deductions_ += 1 + clauses.size() / clauses_per_deduction;
  for (const auto [a, b] : clauses) {
    const int sum = truth_[a.code] + truth_[b.code];
    if (sum >= 0) continue;
    if (sum == -2) return false;
    set(is_open(a) ? a : b);
  }
  for (const std::uint32_t id : network_.long_clauses[lit]) {
    if (!check_long_clause(id)) return false;
  }
  const std::span<const Arc> arcs = network_.arcs[lit];
  return std::all_of(arcs.begin(), arcs.end(), [&](Arc arc) { return add_edge(arc); });
}

bool Assignment::check_long_clause(std::uint32_t id) {
  const std::span<const Lit> clause = network_.long_clause(id);
  Lit open = symbolic::never;
  std::uint32_t at = resume_[id];
  for (std::size_t left = clause.size(); left != 0;
       --left, at = at + 1 == clause.size() ? 0 : at + 1) {
    const Lit lit = clause[at];
    if (holds(~lit)) continue;
    if (open != symbolic::never) return true;
    resume_[id] = at;
    if (holds(lit)) return true;
    open = lit;
  }
  if (open == symbolic::never) return false;
  set(open);
  return true;
}

bool Assignment::add_edge(Arc arc) {
  const Graph& graph = network_.graphs[arc.graph];
  Closure& closure = closures_[arc.graph];
  const std::uint64_t* to_source = &closure.words[arc.from / 64U * closure.stride];
  const std::uint64_t* to_target = &closure.words[arc.to / 64U * closure.stride];
  if ((to_source[arc.to] & bit(arc.from)) != 0) return false;
  if ((to_target[arc.from] & bit(arc.to)) != 0) return true;
  for (std::size_t first = 0; first < graph.nodes; first += 64) {
    const std::size_t count = std::min<std::size_t>(graph.nodes - first, 64);
    std::uint64_t rows =
        scan_(to_source + first, bit(arc.from), to_target + first, bit(arc.to), count);
    for (; rows != 0; rows &= rows - 1) {
      if (!extend_row(graph, closure, first + lowest(rows), arc.to)) return false;
    }
  }
  return true;
}

/// Adds row `from` to `row`, and rules out each edge back from a node that is newly reached.
inline bool Assignment::extend_row(const Graph& graph, Closure& closure, std::size_t row,
                                   std::size_t from) {
  for (std::size_t w = 0; w < graph.words; ++w) {
    std::uint64_t& word = closure.words[w * closure.stride + row];
    const std::uint64_t fresh = closure.words[w * closure.stride + from] & ~word;
    changed_rows_.push_back({&word, word});
    word |= fresh;
    for (std::uint64_t back = fresh & graph.sources[row * graph.words + w]; back != 0;
         back &= back - 1) {
      const Lit edge = graph.edges[row * graph.nodes + w * 64 + lowest(back)];
      if (holds(edge)) return false;
      if (is_open(edge)) set(~edge);
    }
  }
  return true;
}

void Assignment::undo(Mark mark) {
  SHOAL_ASSERT(mark.lits <= trail_size_ && mark.rows <= changed_rows_.size());
  while (trail_size_ > mark.lits) {
    const Lit lit = trail_[--trail_size_];
    truth_[lit.code] = truth_[(~lit).code] = 0;
  }
  for (; changed_rows_.size() > mark.rows; changed_rows_.pop_back())
    *changed_rows_.back().word = changed_rows_.back().before;
}

}  // namespace shoal::enumerate
