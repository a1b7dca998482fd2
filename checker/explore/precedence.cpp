#include "checker/explore/precedence.hpp"

#include <algorithm>

#include "checker/support/hash_index.hpp"

namespace shoal::explore {

std::uint32_t Precedence::vertex(Node node, const Vertex& fresh) {
  const auto [entry, is_new] = numbers_.try_emplace(node, vertices_.size());
  if (is_new) vertices_.push_back(fresh);
  return entry->second;
}

void Precedence::access(Trail& trail, const Address& address, const Memory& memory,
                        const Site& site) {
  const Space space = space_of(memory);
  const Node node = address.hash() | 1;
  const bool is_load = site.manner.kind == Manner::Kind::Load;
  const bool is_coherent = memory.tags.has(Tag::Glc);
  const std::uint32_t to = vertex(node, {site.step, {space == UavSpace, space == SharedSpace}});
  if (trail.node == node) {
    if (is_load && trail.load) repeated_load_ = site.step;
  } else if (trail.node != 0) {
    vertices_[numbers_.at(trail.node)].next.try_emplace(to, true).first->second &=
        trail.is_fenced && is_coherent;
  }
  trail = {node, is_load ? std::optional(space) : std::nullopt, is_coherent};
}

Precedence::Node Precedence::barrier(const std::set<Node>& before, std::uint32_t group,
                                     std::uint32_t epoch, Tags tags) {
  if (before.empty()) return 0;
  const std::array in_space = {orders(tags, UavSpace), orders(tags, SharedSpace)};
  const Node node = digest({group, epoch, in_space[0] ? 1U : 0U, in_space[1] ? 1U : 0U}) | 1;
  const std::uint32_t to = vertex(node, {none, in_space});
  for (const Node from : before) vertices_[numbers_.at(from)].next[to] = false;
  return node;
}

/// A cycle is harmless if it has one word, and each of its barriers orders that word's space.
bool Precedence::is_harmless(std::vector<std::uint32_t> component, bool orders_fences) const {
  std::sort(component.begin(), component.end());
  const auto is_word = [&](std::uint32_t id) { return vertices_[id].step != none; };
  const auto is_fenced = [&](std::uint32_t id) {
    return is_word(id) &&
           std::all_of(vertices_[id].next.begin(), vertices_[id].next.end(), [&](const auto& edge) {
             return edge.second ||
                    !std::binary_search(component.begin(), component.end(), edge.first);
           });
  };
  if (orders_fences && std::all_of(component.begin(), component.end(), is_fenced)) return true;
  const auto word = std::find_if(component.begin(), component.end(), is_word);
  if (word == component.end()) return true;
  const Space space = vertices_[*word].in_space[UavSpace] ? UavSpace : SharedSpace;
  return std::all_of(component.begin(), component.end(), [&](std::uint32_t id) {
    return id == *word || (!is_word(id) && vertices_[id].in_space[space]);
  });
}

// Kosaraju's algorithm gives the strongly connected components.
std::optional<std::uint32_t> Precedence::reordering(bool orders_fences) const {
  if (repeated_load_) return repeated_load_;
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
    for (const auto& [next, is_fenced] : vertices_[id].next) {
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
    if (is_harmless(component, orders_fences)) continue;
    std::uint32_t step = none;
    for (const std::uint32_t id : component) step = std::min(step, vertices_[id].step);
    return step;
  }
  return std::nullopt;
}

}  // namespace shoal::explore
