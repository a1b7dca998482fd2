// What every device has in common: it runs many instances of a test, and counts their states.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "checker/support/options.hpp"
#include "model/results/histogram.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

struct RunOptions {
  /// The run ends after this many instances, or after `seconds`, whichever comes first.
  std::uint64_t instances = 100'000;
  std::optional<std::chrono::duration<double>> seconds{};
  std::uint64_t seed = 1;
  unsigned jobs = 1;
  /// A device that makes no progress for this long has hung.
  std::chrono::duration<double> timeout{60};
  /// Which one, where a kind of device has several: a number or part of a name.
  std::string adapter{};
  Progress* progress = nullptr;  // `steps` counts instances.
};

/// How long past `seconds` an instance that has started may go on. It is then dropped.
inline constexpr std::chrono::milliseconds time_to_finish{500};

struct Run {
  std::string device;  // As the driver names itself.
  Histogram histogram;
};

class DeviceError : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    Missing,      // The message says what to install.
    Unsupported,  // The device cannot express this test.
    Failed,       // It hung, was lost, refused the shader, or did not run it.
  };

  DeviceError(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

}  // namespace shoal
