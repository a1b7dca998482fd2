// What `lint` has to say about a shader.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/support/diagnostic.hpp"
#include "spec/primitive.hpp"

namespace shoal::lint {

enum class Rule : std::uint8_t {
  DataRace,
  StoreAtomicRace,
  IncoherentLoad,
  DivergentBarrier,
  UninitializedShared,
  OutOfBoundsWrite,
  OutOfBoundsLoad,
  SameValueStores,
  Hang,
  ForwardProgress,
  DivergentWait,
  AtomicOrder,
};

struct RuleText {
  std::string_view id;
  std::string_view summary;
};

/// In the order of Rule.
inline constexpr auto rule_texts = std::to_array<RuleText>({
    {"data-race", "Two unordered accesses to one word, one a write and not both atomics"},
    {"tgsm-store-atomic-race", "A store races with an atomic on shared memory"},
    {"incoherent-load", "A load of another group's data from a UAV that is not globally coherent"},
    {"divergent-barrier", "A barrier that only part of a group reaches"},
    {"uninitialized-shared", "Shared memory is read before it is written"},
    {"out-of-bounds-write", "A write out of bounds or unaligned, which makes memory undefined"},
    {"out-of-bounds-load", "A load out of bounds or unaligned, which gives an undefined value"},
    {"same-value-stores", "Two unordered stores of one value to one word"},
    {"hang", "The shader may never end, even under a fair scheduler"},
    {"forward-progress", "It ends only if groups are scheduled more fairly than Direct3D promises"},
    {"divergent-wait", "An invocation waits for another that may be a masked lane of its own wave"},
    {"atomic-order", "Unordered atomics that do not commute, whose result reaches the output"},
});

constexpr const RuleText& text_of(Rule rule) { return rule_texts[static_cast<std::size_t>(rule)]; }

/// Whether both sites of a finding are its cause. Otherwise the second only shows the harm.
constexpr bool has_two_parties(Rule rule) {
  return rule <= Rule::IncoherentLoad || rule == Rule::SameValueStores || rule == Rule::AtomicOrder;
}

/// An error holds whatever the inputs are, a warning needs some, and a note does no harm.
enum class Severity : std::uint8_t { Error, Warning, Note };

constexpr std::string_view name_of(Severity severity) {
  constexpr auto names = std::to_array<std::string_view>({"error", "warning", "note"});
  return names[static_cast<std::size_t>(severity)];
}

using Triple = std::array<Word, 3>;

/// One invocation at one instruction.
struct Site {
  std::uint32_t instruction = 0;  // Index into the shader's Code.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string text{};    // Of that line.
  std::string action{};  // "loads", "waits here" and the like.
  Triple group{};        // SV_GroupID
  Triple thread{};       // SV_GroupThreadID
  std::string file{};    // If it is not that of the Result, such as an include.
};

struct Setting {
  std::string name;  // "cb0[1].x" or "t0[3][4]"
  Word value = 0;
};

struct Finding {
  Rule rule = Rule::DataRace;
  Severity severity = Severity::Error;
  std::string message{};
  std::vector<Site> sites{};  // One or two.
  std::string word{};         // "g0[3][0]". A barrier has none.
  /// The fault shows with these, and 0 in each other word that the user did not give.
  std::vector<Setting> input{};
  std::vector<Setting>
      avoiding{};            // If there are any, it does not show with these and 0 elsewhere.
  bool needs_input = false;  // It is not known to show with every input.
  bool needs_unlike_values =
      false;  // Two stores race with every input, and a few may make them agree.
  std::optional<Triple> needs_dispatch{};  // If Shoal chose the dispatch, and one group is too few.
  std::string mend{};
  std::vector<Word> wave_sizes{};  // If it shows with only some of those that were tried.
  /// If the fault is in the inputs and not in the shader: what the program must ensure.
  std::string premise{};
  std::vector<std::uint32_t> copies{};  // The lines of unrolled copies, which have the same fault.
  std::string fingerprint{};
};

struct Result {
  std::string path{};
  std::optional<Triple> dispatch{};  // None for a graphics stage.
  std::vector<Finding> findings{};
  /// What the search did not cover, a sentence each. With none, there is no other fault.
  std::vector<std::string> limits{};
  std::optional<std::string> undecided{};  // Why the search stopped early.
  std::string entry{};                     // If the file has several, and each is reported on.
  std::size_t silenced = 0;                // By comments and by the baseline.

  [[nodiscard]] std::size_t count(Severity severity) const {
    std::size_t total = 0;
    for (const Finding& finding : findings) total += finding.severity == severity ? 1 : 0;
    return total;
  }
};

/// For the name of a file and a fingerprint, how grave that finding was.
using Baseline = std::map<std::pair<std::string, std::string>, Severity>;

}  // namespace shoal::lint
