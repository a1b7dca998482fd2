// Whether some operations on words leave the same words in every order (Rinard and Diniz,
// "Commutativity analysis", 1997).
//
// A word into which all only fold constants is settled by algebra. For the rest, operations that
// differ only in their constants have one *shape*, and Z3 is asked about each pair of shapes that
// meet, however many operations there are.
#pragma once

#include <vector>

#include "checker/explore/session.hpp"

namespace shoal::explore {

struct Operation {
  std::vector<std::uint32_t> places{};
  std::vector<Cell> results{};  // For each place, where place i held probe i + 1.

  /// What it leaves in its places, given what it finds there.
  [[nodiscard]] std::vector<Cell> on(Names& names, const std::vector<Cell>& found) const;
};

class Operations {
 public:
  enum class Kind : std::uint8_t {
    Shared,  // Any two operations that use it must commute.
    Blind,   // What they do to it is known to commute, once it is known what they do.
    Aside,   // They all find its first value, or nothing that they do depends on it.
  };

  std::uint32_t add_place(Kind kind, Word first);
  /// A value that the place holds in some order.
  void note_value(std::uint32_t place, Word value);
  void add(Operation operation);

  bool commute(Session& session);

 private:
  struct Place {
    Kind kind;
    Word first;
    Word greatest = first;
    std::size_t users = 0;
    bool is_settled = false;
  };

  bool settle_fixed_places(Names& names);
  void settle_folds(Names& names);
  /// Whether two in a row are seen not to commute, which saves asking Z3.
  bool has_counterexample(Names& names) const;

  std::vector<Place> places_;
  std::vector<Operation> all_;
};

}  // namespace shoal::explore
