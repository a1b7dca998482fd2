// The words of a test's UAVs: what a device left in each, beside what a replay does with it.
#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <vector>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal::judging {

using Deadline = std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>>;
using WordId = std::uint32_t;

inline constexpr std::uint32_t nobody = 0xffffffff;
inline constexpr std::uint32_t several = 0xfffffffe;

struct Footprint {
  Word seen = 0;
  Word replayed = 0;
  std::uint32_t user = nobody;  // The invocation that loads or stores it.
  bool is_seen = false;
  bool is_stored = false;
  bool is_atomic = false;
};

class Evidence {
 public:
  explicit Evidence(const System& system);

  WordId word_at(MemoryId memory, const Place<Word>& place);
  [[nodiscard]] WordProbe place_of(WordId word) const;
  /// The words of the memories with a size are numbered below this.
  [[nodiscard]] WordId sized_words() const { return firsts_.back(); }
  /// As a test spells it.
  [[nodiscard]] std::string name_of(WordId word, const Test& test) const;
  void see(WordId word, Word value) {
    words[word].seen = value;
    words[word].is_seen = true;
  }

  /// Throws OutOfReach once the deadline has passed.
  void check_time() const;

  std::vector<Footprint> words;
  /// Each arbitrary value is the choice of a float within its tolerance, and the System has no
  /// atomics. The replay chooses what the device stored.
  bool shows_floats = false;
  /// A replay gives up at this time.
  std::optional<Deadline> deadline;
  /// By invocation.
  std::multimap<std::uint32_t, std::pair<Slot, Word>> registers;

 private:
  const System& system_;
  std::vector<WordId> firsts_;  // Of each memory, and then of the words below.
  std::map<std::pair<MemoryId, Place<Word>>, WordId> unsized_;
};

}  // namespace shoal::judging
