// The may-access analysis: which words an invocation can still touch.
//
// It is a graph of the local states at which invocations stop, learned from the search itself. A
// search that leans on the graph and adds nothing to it has covered every execution: the first step
// that the graph lacks would follow steps that it has, and persistent sets keep a path to each such
// step.
#pragma once

#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/explore/cell.hpp"
#include "checker/explore/plan.hpp"

namespace shoal::explore {

/// The number of a word, which is the same in every run.
using WordIndex = std::uint32_t;
using NodeId = std::uint32_t;

/// Ways in which a word is touched, as bits. A hot step is one that conflicts.
enum Touching : std::uint8_t {
  ColdAccess = 1,
  ColdWrite = 2,
  HotAccess = 4,
  HotWrite = 8,
  InPhase = 16
};

/// What the access at which an invocation is parked would do, whatever it finds. See rounds.hpp.
struct Habit {
  /// Given that it finds probe 0, it writes `value` if `when` is not zero.
  Cell value{};
  Cell when{};
  /// If it waits for one value of the word, that value.
  std::optional<Word> awaited{};
  /// If it only prepares a compare-exchange, the state in which it comes to that, given probe 0.
  std::optional<exec::Thread<Cell>> retry{};
  /// That may be an exchange instead, provided that the word only ever holds these two values.
  std::optional<std::array<Word, 2>> only_values{};
};

class MayAccess {
 public:
  struct Node {
    WordIndex word = none;  // None at a barrier.
    Habit habit{};
    std::vector<NodeId> next{};
    std::vector<std::pair<WordIndex, std::uint8_t>> touches{};  // Up to the next stop.
    /// How many of each it had when the pass began. A pass goes by those alone, so that it treats
    /// equal states alike.
    std::size_t old_next = 0;
    std::size_t old_touches = 0;
  };
  /// A conflicting access to come. Its node is none if nothing is known of its effect.
  struct Use {
    WordIndex word;
    NodeId node;
  };

  /// The words that the question names get the first numbers.
  explicit MayAccess(const System& system);

  WordIndex index_of(const Address& address);
  [[nodiscard]] bool is_named(WordIndex word) const { return word < named_; }

  /// Gives the node with this key, and whether it is new.
  std::pair<NodeId, bool> find_or_add(std::uint64_t key);
  Node& operator[](NodeId id) { return nodes_[id]; }
  void link(NodeId from, NodeId to);
  void touch(NodeId node, WordIndex word, std::uint8_t how);

  /// The conflicting accesses that may follow that of a node, as far as was known at `begin_pass`.
  const std::vector<Use>& ahead(NodeId node);
  /// For each word, how it may still be touched from any of these nodes.
  std::vector<std::uint8_t> live_words(std::vector<NodeId> from);

  void begin_pass();
  void clear();
  /// Whether the pass has leaned on the graph and has also added to it.
  [[nodiscard]] bool needs_another_pass() const { return has_grown_ && is_used_; }
  [[nodiscard]] std::size_t size() const { return known_.size(); }
  /// How many nodes and touches have been looked at since the last call.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  template <class Visit>
  void for_each_reachable(std::vector<NodeId> pending, Visit visit);

  std::vector<Address> addresses_;
  HashIndex words_;
  WordIndex named_ = 0;
  std::unordered_map<std::uint64_t, NodeId> ids_;
  std::vector<Node> nodes_;
  std::unordered_set<std::uint64_t> known_;  // Links and touches.
  std::unordered_map<NodeId, std::vector<Use>> ahead_;
  std::vector<std::uint64_t> seen_;  // For each node, the latest traversal that reached it.
  std::uint64_t traversals_ = 0;
  std::uint64_t work_ = 0;
  bool has_grown_ = false;
  bool is_used_ = false;
};

}  // namespace shoal::explore
