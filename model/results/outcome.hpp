// What checking one test found.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ir/question.hpp"
#include "model/results/states.hpp"

namespace shoal {

/// The value that a witness gives to one `any` word.
struct InputWord {
  std::string view;     // "t0"
  std::uint32_t index;  // Counted in words.
  Word value;
};

/// A state that satisfies an `exists` or `~exists` formula, or breaks a `forall`.
struct Witness {
  std::vector<InputWord> inputs;
  std::vector<Value> state;
};

inline constexpr const char* divergence_flag = "divergent-barrier";

struct Outcome {
  std::string engine;  // The one that gave the answer.
  /// Why there is no answer, if time, memory or the engine's reach ran out. Nothing below is then
  /// set.
  std::optional<std::string> undecided;
  /// The bound, if some allowed execution goes round a loop more often than that.
  std::optional<std::uint32_t> loop_bound;
  /// Sorted. Not listed with `any`, or when there are too many.
  std::optional<States> states;
  /// How many states meet the condition and how many do not. If states are not listed, each is 1
  /// where there is such a state.
  std::uint64_t meeting = 0;
  std::uint64_t failing = 0;
  std::vector<std::string> flags;  // Sorted.
  /// The verdict rests on one execution. Others, which were not searched, may end in a state of the
  /// other kind or raise more flags.
  bool is_partial = false;
  std::optional<Witness> witness;  // Given when states are not listed.
  /// Flags of the model that the engine could not look for.
  std::vector<std::string> unsearched_flags{};
  /// Axioms of the model that the engine left out. The verdict holds without them, and so with
  /// them.
  std::vector<std::string> unused_axioms{};
  /// Those that a proof by the `whole` engine used, sorted.
  std::vector<std::string> reductions{};
  /// If the shader can tell the size of its waves: those that the answer covers, or the one at
  /// which a partial answer was found.
  std::vector<Word> wave_sizes{};

  /// Whether some state satisfies an `exists` or `~exists` formula, or breaks a `forall`.
  [[nodiscard]] bool is_witnessed(Quantifier quantifier) const {
    return (quantifier == Quantifier::Forall ? failing : meeting) != 0;
  }

  /// Whether the log says Ok.
  [[nodiscard]] bool ok(Quantifier quantifier) const {
    return is_witnessed(quantifier) == (quantifier == Quantifier::Exists);
  }
};

}  // namespace shoal
