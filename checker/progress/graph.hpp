// Directed graphs of states, and their cycles.
#pragma once

#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

namespace shoal::progress {

struct Edge {
  std::uint32_t to;
  std::uint32_t label;
};
using Graph = std::vector<std::vector<Edge>>;

/// For each node, the number of its strongly connected component (Tarjan, 1972). Edges whose labels
/// have a bit of `ignored` are left out.
std::vector<std::uint32_t> components_of(const Graph& graph, std::uint32_t ignored = 0);

/// Whether a cycle of such edges has one whose label has all the bits of `through`.
bool has_cycle(const Graph& graph, std::uint32_t ignored = 0, std::uint32_t through = 0);

/// All that can be reached from `first`, breadth first. `expand(state, emit)` is called for each
/// node in turn, and calls `emit(next, label)` for each of its edges.
template <class State, class Hash, class Expand>
Graph reachable_from(State first, Hash hash, Expand expand) {
  Graph graph;
  std::unordered_map<std::uint64_t, std::uint32_t> numbers{{hash(first), 0}};
  std::deque<State> pending;
  for (pending.push_back(std::move(first)); !pending.empty(); pending.pop_front()) {
    std::vector<Edge>& edges = graph.emplace_back();
    expand(pending.front(), [&](State next, std::uint32_t label) {
      const auto [entry, is_new] = numbers.try_emplace(hash(next), numbers.size());
      if (is_new) pending.push_back(std::move(next));
      edges.push_back({entry->second, label});
    });
  }
  return graph;
}

}  // namespace shoal::progress
