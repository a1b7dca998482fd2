#include "checker/progress/graph.hpp"

#include <algorithm>

namespace shoal::progress {

std::vector<std::uint32_t> components_of(const Graph& graph, std::uint32_t ignored) {
  constexpr std::uint32_t unset = 0xffffffff;
  std::vector<std::uint32_t> components(graph.size(), unset);
  std::vector<std::uint32_t> order(graph.size(), unset);
  std::vector<std::uint32_t> lowest(graph.size());
  std::vector<std::uint32_t> open;
  std::vector<std::pair<std::uint32_t, std::size_t>> path;  // Each node, and its next edge.
  std::uint32_t visited = 0;
  const auto enter = [&](std::uint32_t node) {
    order[node] = lowest[node] = visited++;
    open.push_back(node);
    path.emplace_back(node, 0);
  };
  for (std::uint32_t root = 0; root < graph.size(); ++root) {
    if (order[root] == unset) enter(root);
    while (!path.empty()) {
      const std::uint32_t node = path.back().first;
      if (path.back().second < graph[node].size()) {
        const auto [to, label] = graph[node][path.back().second++];
        if ((label & ignored) != 0 || components[to] != unset) continue;
        order[to] == unset ? enter(to) : void(lowest[node] = std::min(lowest[node], order[to]));
        continue;
      }
      path.pop_back();
      if (!path.empty())
        lowest[path.back().first] = std::min(lowest[path.back().first], lowest[node]);
      for (; lowest[node] == order[node] && components[node] == unset; open.pop_back())
        components[open.back()] = node;
    }
  }
  return components;
}

bool has_cycle(const Graph& graph, std::uint32_t ignored, std::uint32_t through) {
  const std::vector<std::uint32_t> components = components_of(graph, ignored);
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    for (const auto [to, label] : graph[node]) {
      if ((label & ignored) == 0 && (label & through) == through &&
          components[to] == components[node])
        return true;
    }
  }
  return false;
}

}  // namespace shoal::progress
