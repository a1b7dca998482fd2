// Who may still conflict with whom, among some invocations that have stopped.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "checker/explore/machine.hpp"

namespace shoal::explore {

class Survey {
 public:
  Survey(Machine& machine, const std::vector<std::uint32_t>& threads);

  /// The invocations, in parts of which no two share a word or a barrier. The order depends only on
  /// their words.
  std::vector<std::vector<std::uint32_t>> components();

  /// No invocation will come to the word again once it has left, or that is not there now.
  bool is_exclusive(WordIndex word);
  /// All that may come to the word are there now.
  bool is_ripe(WordIndex word);
  /// Whether the invocation is about to read a word that nobody can change, and to release nothing.
  bool only_reads(std::uint32_t id);
  /// The least set of words with this one, at which the parked invocations form a persistent set.
  std::set<WordIndex> closure(WordIndex word);

 private:
  /// The invocations at one node.
  struct Crowd {
    NodeId node;
    std::uint32_t group;  // None unless a barrier lies ahead.
    std::vector<std::uint32_t> threads;
  };
  struct User {
    std::uint32_t crowd;
    NodeId node;
    bool is_there;
  };

  bool is_stable(WordIndex index, Cell value);

  Machine& machine_;
  MayAccess& graph_;
  std::vector<Crowd> crowds_;
  std::unordered_map<WordIndex, std::vector<User>> users_;
  std::map<std::uint32_t, std::vector<std::uint32_t>> groups_;  // The crowds of each.
  std::unordered_map<WordIndex, bool> stable_;
};

}  // namespace shoal::explore
