// A Vulkan test while it is read: what both formats have in common.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <utility>

#include "litmus/vulkan/thread.hpp"

namespace shoal::vulkan {

/// Where an invocation runs. Each number counts within the level above it.
struct Address {
  Word queue_family = 0;
  Word workgroup = 0;
  Word subgroup = 0;
};

/// An invocation's number as the test writes it.
struct ThreadNumber {
  Word number;
  Position position;
};

/// Each function may throw Refusal.
class Draft {
 public:
  Draft(Dialect dialect, const SourcePtr& source);

  Thread& add_thread(ThreadNumber number, Address address);
  [[nodiscard]] std::uint32_t index_of(ThreadNumber number) const;
  void add_precedence(ThreadNumber earlier, ThreadNumber later) {
    precedences_.emplace_back(earlier, later);
  }

  /// A name that is new gets a word of its own, which starts at 0.
  Variable variable(const syntax::Token& name);
  /// Makes two names refer to one word, the second's. Neither may have been accessed.
  void alias(const syntax::Token& name, const syntax::Token& other);
  [[nodiscard]] bool has_variable(std::string_view name) const { return variables_.contains(name); }

  /// The step::Fence::meeting of the control barriers that have these operands. Those of
  /// different `group`s do not meet.
  std::uint32_t barrier_number(Word instance, Word id = 0, std::uint32_t group = 0,
                               Word quorum = 0);

  Program finish();

  Program program;
  std::deque<Thread> threads;

 private:
  std::map<Word, std::uint32_t> indices_;
  std::map<std::array<Word, 2>, std::uint32_t> workgroups_;
  std::map<std::array<Word, 3>, std::uint32_t> subgroups_;
  std::map<std::string_view, Variable> variables_;
  std::map<std::array<Word, 4>, std::uint32_t> barrier_numbers_;
  Hierarchy hierarchy_;
  std::vector<std::pair<ThreadNumber, ThreadNumber>> precedences_;
};

}  // namespace shoal::vulkan
