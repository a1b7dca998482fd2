#include "checker/explore/reduce/may_access.hpp"

#include "checker/support/budget.hpp"

namespace shoal::explore {
namespace {

/// Keeps the graph to a few hundred megabytes.
constexpr std::size_t max_graph_facts = 3'000'000;

std::span<const NodeId> old_next(const MayAccess::Node& node) {
  return {node.next.data(), node.old_next};
}
auto old_touches(const MayAccess::Node& node) {
  return std::span(node.touches.data(), node.old_touches);
}

}  // namespace

MayAccess::MayAccess(const System& system) {
  for (const Probe& probe : system.probes) {
    if (const auto* word = std::get_if<WordProbe>(&probe))
      index_of({word->memory, word->group, word->place});
  }
  named_ = static_cast<WordIndex>(addresses_.size());
}

WordIndex MayAccess::index_of(const Address& address) {
  if (const auto known =
          words_.find(address.hash(), [&](WordIndex i) { return addresses_[i] == address; }))
    return *known;
  const auto index = static_cast<WordIndex>(addresses_.size());
  words_.add(address.hash(), index);
  addresses_.push_back(address);
  return index;
}

std::pair<NodeId, bool> MayAccess::find_or_add(std::uint64_t key) {
  const auto [entry, is_new] = ids_.try_emplace(key, nodes_.size());
  if (is_new) nodes_.emplace_back();
  if (known_.size() + 4 * nodes_.size() > max_graph_facts)
    throw OutOfReach("its invocations pass through too many states to keep track of");
  return {entry->second, is_new};
}

void MayAccess::link(NodeId from, NodeId to) {
  if (!known_.insert(digest({from, to})).second) return;
  nodes_[from].next.push_back(to);
  has_grown_ = true;
}

void MayAccess::touch(NodeId node, WordIndex word, std::uint8_t how) {
  if (!known_.insert(digest({node, word, how})).second) return;
  nodes_[node].touches.emplace_back(word, how);
  has_grown_ = true;
}

template <class Visit>
void MayAccess::for_each_reachable(std::vector<NodeId> pending, Visit visit) {
  is_used_ = true;
  seen_.resize(nodes_.size());
  ++traversals_;
  while (!pending.empty()) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (std::exchange(seen_[id], traversals_) == traversals_) continue;
    work_ += 1 + nodes_[id].touches.size() + nodes_[id].next.size();
    visit(id);
    pending.insert(pending.end(), old_next(nodes_[id]).begin(), old_next(nodes_[id]).end());
  }
}

const std::vector<MayAccess::Use>& MayAccess::ahead(NodeId node) {
  const auto [entry, is_new] = ahead_.try_emplace(node);
  std::vector<Use>& uses = entry->second;
  const auto add_phase = [&](NodeId id) {
    for (const auto& [word, how] : old_touches(nodes_[id])) {
      if ((how & InPhase) != 0) uses.push_back({word, none});
    }
  };
  if (is_new) {
    add_phase(node);
    for_each_reachable({old_next(nodes_[node]).begin(), old_next(nodes_[node]).end()},
                       [&](NodeId id) {
                         if (nodes_[id].word != none) uses.push_back({nodes_[id].word, id});
                         add_phase(id);
                       });
  }
  work_ += 4 * uses.size();
  return uses;
}

std::vector<std::uint8_t> MayAccess::live_words(std::vector<NodeId> from) {
  std::vector<std::uint8_t> live(addresses_.size());
  for_each_reachable(std::move(from), [&](NodeId id) {
    if (nodes_[id].word != none) live[nodes_[id].word] |= HotAccess | HotWrite;
    for (const auto& [word, how] : old_touches(nodes_[id])) live[word] |= how;
  });
  return live;
}

void MayAccess::begin_pass() {
  for (Node& node : nodes_) {
    node.old_next = node.next.size();
    node.old_touches = node.touches.size();
  }
  ahead_.clear();
  has_grown_ = is_used_ = false;
}

void MayAccess::clear() {
  ids_.clear();
  nodes_.clear();
  known_.clear();
}

}  // namespace shoal::explore
