// The names that a question uses, and the order in which a state lists them.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "model/sm5/test.hpp"

namespace shoal::resolve {

class NameTable {
 public:
  explicit NameTable(const Declarations& declarations) : declarations_(&declarations) {}

  /// A provisional id, good until `finish`. A name is listed, or signed, if any use of it is.
  NameId use(const Referent& referent, bool listed, bool is_signed);

  [[nodiscard]] std::size_t uses() const { return uses_; }

  /// Sorts the names into the test as herd7 does, registers before memory, and renumbers the
  /// question's formulas to match.
  void finish(Test& test) const;

 private:
  using Key = std::array<std::uint32_t, 7>;

  struct Entry {
    Referent referent;
    NameId id;
    bool listed = false;
    bool is_signed = false;
  };

  [[nodiscard]] Key key(const Referent& referent) const;

  const Declarations* declarations_;
  std::map<Key, Entry> entries_;
  std::size_t uses_ = 0;
};

}  // namespace shoal::resolve
