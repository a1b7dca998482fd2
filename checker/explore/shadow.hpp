// The words that a run has touched, and who touched them. Two accesses to a word *conflict* if
// neither happens before the other and their order could matter. Only the steps that conflict need
// to be tried in more than one order.
#pragma once

#include <vector>

#include "checker/explore/inputs.hpp"
#include "checker/explore/ordering.hpp"
#include "checker/support/hash_index.hpp"

namespace shoal::explore {

struct Address {
  MemoryId memory;
  std::uint32_t group;  // 0 unless the memory is per group.
  Place<Word> place;

  [[nodiscard]] std::uint64_t hash() const {
    return scramble(
        {std::uint64_t{memory} << 32 | group, std::uint64_t{place[0]} << 32 | place[1], place[2]});
  }
  bool operator==(const Address&) const = default;
};

using WordId = std::uint32_t;

/// One write to a word, as a load sees it.
struct Written {
  Cell value;
  std::uint32_t group = none;  // Of the writer; none for the first value.
};

struct ShadowWord {
  Address address;
  Written latest;
  Release release{};
  std::uint32_t loads = none;  // The heads of two lists of batches.
  std::uint32_t writes = none;
  std::uint8_t only_family = 0;  // Not 0 while every write has been blind, and of this family.
};

struct Touch {
  std::uint32_t step;  // Numbered across all routines.
  Manner manner;
  Stamp stamp;
  Cell stored{};  // By a Store.
};

/// The steps that have been seen to conflict, in any run so far.
struct Conflicts {
  std::vector<bool> steps;
  std::size_t count = 0;
  bool store_meets_atomic = false;  // On shared memory, which the model may call a race.

  void mark(std::uint32_t step) {
    count += steps[step] ? 0U : 1U;
    steps[step] = true;
  }
};

class Shadow {
 public:
  Shadow(const Plan& plan, const Ordering& ordering, Inputs& inputs, Conflicts& conflicts)
      : plan_(plan), ordering_(ordering), inputs_(inputs), conflicts_(conflicts) {}

  [[nodiscard]] std::optional<WordId> find(const Address& address) const;
  WordId find_or_add(const Address& address);
  ShadowWord& operator[](WordId id) { return words_[id]; }
  [[nodiscard]] Written latest(const Address& address) const;

  /// Records an access, and marks the steps that conflict.
  void touch(WordId id, const Touch& touch);

  /// It leaves out the shared memory of the groups that are `gone`.
  [[nodiscard]] std::uint64_t hash(const std::vector<bool>& gone) const;
  /// How many records have been made or looked at.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::size_t size() const { return words_.size() + accesses_.size(); }

 private:
  /// The accesses to one word by one step in one epoch of one group. A barrier orders them all
  /// before a later access, so most batches are dealt with in one look.
  struct Batch {
    std::uint32_t step;
    std::uint32_t group;
    std::uint32_t epoch;
    Manner manner;
    bool one_value;  // Every store wrote `stored`.
    Cell stored;
    std::uint32_t accesses;
    std::uint32_t next;
  };

  struct Access {
    std::uint32_t invocation;
    std::uint32_t fences;
    std::uint32_t next;
  };

  void compare(const ShadowWord& word, std::uint32_t first, const Touch& touch);
  void record(const ShadowWord& word, std::uint32_t& first, const Touch& touch);
  [[nodiscard]] bool commutes(const ShadowWord& word, const Batch& batch, const Touch& touch) const;
  bool precedes(const ShadowWord& word, const Batch& batch, const Touch& touch);

  const Plan& plan_;
  const Ordering& ordering_;
  Inputs& inputs_;
  Conflicts& conflicts_;
  std::vector<ShadowWord> words_;
  HashIndex index_;
  std::vector<Batch> batches_;
  std::vector<Access> accesses_;
  std::uint64_t work_ = 0;
};

}  // namespace shoal::explore
