// The distinct final states found so far.
//
// A large search spends more time on touching fresh memory than on searching, so each state is
// packed, at one byte for a small value, in such a way that the bytes sort as the log does.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "checker/support/hash_index.hpp"
#include "model/ir/question.hpp"
#include "model/results/states.hpp"

namespace shoal {

class StateSet {
 public:
  /// One name for each value of a state.
  explicit StateSet(std::span<const Name> names);

  /// Adds a state if it is new and `confirm`, which is called only then, agrees.
  template <class Confirm>
  void add_if(std::span<const Value> state, Confirm confirm) {
    add_packed_if(pack(state), confirm);
  }
  void add(std::span<const Value> state);
  void add_all(StateSet other);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }

  /// By each value as it prints, with undefined last.
  [[nodiscard]] States sorted() const;

 private:
  template <class Confirm>
  void add_packed_if(std::string_view packed, Confirm confirm) {
    const std::uint64_t hash = std::hash<std::string_view>{}(packed)*0x100000001;
    if (index_.find(hash, [&](std::uint32_t known) { return row(known) == packed; }) || !confirm())
      return;
    index_.add(hash, static_cast<std::uint32_t>(size()));
    starts_.push_back(bytes_.append(packed).size());
  }

  [[nodiscard]] std::string_view row(std::size_t index) const {
    return {bytes_.data() + starts_[index], starts_[index + 1] - starts_[index]};
  }
  std::string_view pack(std::span<const Value> state);
  void unpack(std::string_view packed, std::span<Value> state) const;

  std::vector<Word> flips_;  // For each name, the sign bit if it prints signed.
  std::string bytes_;
  std::vector<std::size_t> starts_{0};
  HashIndex index_;
  std::string scratch_;
};

}  // namespace shoal
