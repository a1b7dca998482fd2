// 22.17.17: an Append UAV may rearrange its records when the dispatch ends.
#pragma once

#include <span>
#include <vector>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal::judging {

/// The structured UAVs with no `_opc` that the test allocates in.
std::vector<MemoryId> append_views(const Test& test);

/// Matches what was seen against states that name every record and counter of those views.
class Rearranger {
 public:
  explicit Rearranger(const Test& test);

  /// Whether the test's states name any record.
  [[nodiscard]] bool matters() const { return !views_.empty(); }
  /// The test's listed names, and then the rest of each record, and the counters.
  [[nodiscard]] const std::vector<Referent>& names() const { return names_; }
  /// `allowed` has a value for each of names().
  [[nodiscard]] bool matches(std::span<const Value> seen, std::span<const Value> allowed) const;
  /// Whether names() has every record that was appended. A loop may fill more of a view with no
  /// size.
  [[nodiscard]] bool covers(std::span<const Value> allowed) const;

 private:
  struct Appended {
    std::vector<std::vector<std::size_t>> records;  // Where each field is among the names.
    std::size_t counter;
    bool has_size;
  };

  std::vector<Referent> names_;
  std::vector<Appended> views_;
  std::vector<bool> is_in_record_;
};

}  // namespace shoal::judging
