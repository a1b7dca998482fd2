// Tells a fault of the shader from one of the program that calls it. The second kind needs inputs
// that lay out the shader's accesses badly: a pitch that is too narrow, a base that is not aligned,
// or a list of indices with a repeat in it. The test is what an address is made of, so that a fault
// which an input only switches on stays the shader's.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "checker/lint/search.hpp"

namespace shoal::lint {

class Premises {
 public:
  explicit Premises(Search& search) : search_(search), subject_(search.subject) {}

  /// What the program must ensure, as a clause, if the fault is of the second kind.
  std::optional<std::string> premise_of(const Sighting& sighting);

  /// Whether the load of a race has only atomics against it, and is of a kind that is often meant:
  /// one from a UAV, or a peek that decides what an atomic on that word does.
  bool is_tolerable_load(const Fault& fault);

  bool address_depends_on_group(std::uint32_t instruction) { return makeup_of(instruction).group; }

 private:
  /// What an instruction's addresses are computed from, not counting the addresses of its loads.
  struct Makeup {
    std::set<TermId> constants{};
    std::set<MemoryId> data{};  // Those of the inputs that are no constants.
    bool group = false;
    bool member = false;
    bool unknown = false;  // Shared memory, atomics, waves and so on.
    bool clamps = false;   // It puts a constant in the place of some IDs.

    [[nodiscard]] bool has_ids() const { return group || member; }
  };
  /// A hash of an address under several random inputs, and who has it.
  using Footprint = std::multimap<std::uint64_t, Word>;

  [[nodiscard]] Makeup makeup_of_terms(std::vector<TermId> roots, bool finds_clamps);
  const Makeup& makeup_of(std::uint32_t instruction);
  Footprint footprint_of(std::uint32_t instruction, const Input& shown);
  bool meet_whatever_the_layout(const Sighting& sighting);
  bool shows_with_constants_at_zero(const Sighting& sighting, const Makeup& makeup);
  std::optional<std::string> premise_of_race(const Sighting& sighting);
  [[nodiscard]] std::string names_in(const Makeup& makeup);
  const std::vector<const Touch*>& touches_of(std::uint32_t instruction);

  Search& search_;
  const Subject& subject_;
  std::map<std::uint32_t, std::vector<const Touch*>> touches_;
  std::map<std::uint32_t, Makeup> makeups_;
  std::optional<std::pair<Trial, Run>> latest_;
  std::uint64_t work_ = 0;
};

}  // namespace shoal::lint
