#include "checker/run/devices.hpp"

#include <fmt/core.h>

#include <array>

#include "checker/run/gpu/d3d11.hpp"
#include "checker/run/gpu/vulkan.hpp"
#include "checker/run/host/host.hpp"
#include "checker/support/pool.hpp"

namespace shoal {
namespace {

using Adapters = std::vector<std::string>;

constexpr auto kinds = std::to_array<DeviceKind>({
    {"sim",
     [](const Test& test, const RunOptions& options, const DeviceChoice& choice) {
       return sim::simulate(test, options, choice.sim);
     },
     [] { return Adapters{"a randomised weak machine"}; }},
    {"cpu",
     [](const Test& test, const RunOptions& options, const DeviceChoice&) {
       return host::run_on_threads(test, options);
     },
     [] {
       return Adapters{fmt::format("threads on this processor's {} cores", available_cores())};
     }},
    {"vulkan",
     [](const Test& test, const RunOptions& options, const DeviceChoice& choice) {
       return choice.via.empty() ? run_on_vulkan(test, options) : run_through_vkd3d(test, options);
     },
     vulkan_adapters},
    {"d3d11",
     [](const Test& test, const RunOptions& options, const DeviceChoice&) {
       return run_on_d3d11(test, options);
     },
     d3d11_adapters},
});

}  // namespace

std::span<const DeviceKind> device_kinds() { return kinds; }

Run run_on(const DeviceChoice& choice, const Test& test, const RunOptions& options) {
  if (choice.name != "sim" && (choice.sim.fault != sim::Fault::None || choice.sim.scalar))
    throw std::invalid_argument("--fault and --scalar need --device sim");
  if (choice.name != "vulkan" && !choice.via.empty())
    throw std::invalid_argument("--via needs --device vulkan");
  for (const DeviceKind& kind : kinds) {
    if (kind.name == choice.name) return kind.run(test, options, choice);
  }
  throw std::invalid_argument("there is no kind of device named " + choice.name);
}

std::string list_devices() {
  std::string list;
  for (const DeviceKind& kind : kinds) {
    try {
      for (const std::string& adapter : kind.adapters())
        list += fmt::format("{:<8}{}\n", kind.name, adapter);
    } catch (const DeviceError& error) {
      list += fmt::format("{:<8}not present: {}\n", kind.name, error.what());
    }
  }
  return list;
}

}  // namespace shoal
