// Where the memory of each instance of a test lies, and where its results go.
#pragma once

#include <string>
#include <vector>

#include "checker/runners/job.hpp"
#include "model/sm5/test.hpp"

namespace shoal::gpu {

/// How a plan shares out memory.
struct Room {
  /// Whether many instances share each view. Otherwise one has it, with the bounds that the test
  /// gives it, and what happens out of bounds is up to the driver.
  bool packed;
  Word words;  // For a view to which the test gives no size.
};

/// Thrown when the test cannot run in a Room.
struct NoRoom {};

struct Placed {
  View view;  // With the number that it has in the harness.
  runner::Resource memory;
  bool has_size;
  bool has_counter;
};

/// What the first component of an address gains from one copy of a view to the next.
inline Word step_of(const Placed& placed) {
  return placed.view.layout == View::Layout::Raw ? placed.memory.unit * 4 : 1;
}

/// A word of shared memory that the question names.
struct SharedProbe {
  std::uint32_t invocation;
  std::uint32_t view;
  Word word;
};

struct Layout {
  Room room;
  Word instances = 1;  // In one launch. It is a power of two, as is `lanes`.
  Word lanes = 1;      // Instances that run side by side in one group.
  Word members = 1;    // Of the test's largest group.
  Word invocations = 1;
  Word most_rounds = all_ones;  // Of all of one invocation's loops, if the device sets a limit.
  bool has_loops = false;
  Word temps = 0;
  Word control = 0;                                  // The u# of the harness.
  std::vector<std::vector<std::uint32_t>> groups{};  // The columns of each.
  std::vector<Placed> views{};                       // One for each of the test's.
  /// The control UAV has for each instance a record of each invocation, then `shared`, and then
  /// a word for its rendezvous. A record is a status, and then these components of r#.
  std::vector<std::pair<std::uint32_t, Component>> registers{};
  std::vector<SharedProbe> shared{};

  [[nodiscard]] Word record() const { return static_cast<Word>(registers.size()) + 1; }
  [[nodiscard]] Word results() const {
    return invocations * record() + static_cast<Word>(shared.size()) + 1;
  }
};

/// For a run of `wanted` instances. Throws NoRoom or DeviceError.
Layout lay_out(const Test& test, Room room, std::uint64_t wanted);

/// The declarations of the views, with that of the control UAV first.
std::string declare_views(const Layout& layout);

/// Fills in the resources and the probes. Throws NoRoom.
void describe_memory(const Test& test, const Layout& layout, runner::Plan& plan);

}  // namespace shoal::gpu
