#include "checker/explore/precedence.hpp"

#include <algorithm>

#include "checker/support/hash_index.hpp"

namespace shoal::explore {

std::uint32_t Precedence::vertex(Node node, const Vertex& fresh) {
  const auto [entry, is_new] = numbers_.try_emplace(node, vertices_.size());
  if (is_new) vertices_.push_back(fresh);
  return entry->second;
}

Precedence::Node Precedence::word(Node before, std::uint64_t address, Space space) {
  const Node node = address | 1;
  const std::uint32_t to = vertex(node, {true, {space == UavSpace, space == SharedSpace}});
  if (before != 0) vertices_[numbers_.at(before)].next.insert(to);
  return node;
}

Precedence::Node Precedence::barrier(const std::set<Node>& before, std::uint32_t group,
                                     std::uint32_t epoch, Tags tags) {
  if (before.empty()) return 0;
  const std::array in_space = {orders(tags, UavSpace), orders(tags, SharedSpace)};
  const Node node = scramble({group, epoch, in_space[0] ? 1U : 0U, in_space[1] ? 1U : 0U}) | 1;
  const std::uint32_t to = vertex(node, {false, in_space});
  for (const Node from : before) vertices_[numbers_.at(from)].next.insert(to);
  return node;
}

/// A cycle is harmless if it has one word, and each of its barriers orders that word's space.
bool Precedence::is_harmless(const std::vector<std::uint32_t>& component) const {
  const auto is_word = [&](std::uint32_t id) { return vertices_[id].is_word; };
  const auto word = std::find_if(component.begin(), component.end(), is_word);
  if (word == component.end()) return true;
  const Space space = vertices_[*word].in_space[UavSpace] ? UavSpace : SharedSpace;
  return std::all_of(component.begin(), component.end(), [&](std::uint32_t id) {
    return id == *word || (!is_word(id) && vertices_[id].in_space[space]);
  });
}

// Kosaraju's algorithm gives the strongly connected components.
bool Precedence::only_interleavings() const {
  if (repeated_load_) return false;
  std::vector<std::vector<std::uint32_t>> previous(vertices_.size());
  std::vector<std::uint32_t> finished;
  std::vector<bool> seen(vertices_.size());
  std::vector<std::pair<std::uint32_t, bool>> stack;  // With whether its successors are done.
  for (std::uint32_t root = 0; root < vertices_.size(); ++root) stack.emplace_back(root, false);
  while (!stack.empty()) {
    const auto [id, is_done] = stack.back();
    stack.pop_back();
    if (is_done) finished.push_back(id);
    if (seen[id]) continue;
    seen[id] = true;
    stack.emplace_back(id, true);
    for (const std::uint32_t next : vertices_[id].next) {
      previous[next].push_back(id);
      stack.emplace_back(next, false);
    }
  }

  seen.assign(seen.size(), false);
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
    if (seen[*root]) continue;
    seen[*root] = true;
    std::vector component = {*root};
    for (std::size_t i = 0; i < component.size(); ++i) {
      for (const std::uint32_t id : previous[component[i]]) {
        if (!seen[id]) component.push_back(id);
        seen[id] = true;
      }
    }
    if (!is_harmless(component)) return false;
  }
  return true;
}

}  // namespace shoal::explore
