// What a mapping to Vulkan does to one test.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/results/states.hpp"

namespace shoal {

struct Translation {
  /// Vulkan allows these, and the Direct3D model does not. If the states are too many to list, it
  /// has at most one.
  States added{};
  /// The races that Vulkan flags in a test for which the Direct3D model flags nothing.
  std::vector<std::string> races{};
  std::optional<std::string> undecided{};  // As in Outcome, as is the next.
  std::optional<std::uint32_t> loop_bound{};
  /// Who waits for what, if the test can hang on Vulkan and cannot under the Direct3D model.
  std::vector<std::string> hang{};
  bool may_add_hang = false;  // A search for hangs was cut short.

  [[nodiscard]] bool adds_anything() const {
    return added.size() != 0 || !races.empty() || !hang.empty();
  }
};

}  // namespace shoal
