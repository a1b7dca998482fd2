#include "checker/run/devices.hpp"

#include <fmt/core.h>

#include <array>

#include "checker/platform/host.hpp"
#include "checker/run/flatten.hpp"
#include "checker/run/gpu/d3d11.hpp"
#include "checker/run/gpu/vulkan.hpp"
#include "checker/run/host/host.hpp"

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
       return Adapters{
           fmt::format("threads on this processor's {} cores", platform::available_cores())};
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

const DeviceKind& kind_of(const DeviceChoice& choice) {
  if (choice.name != "sim" && (choice.sim.fault != sim::Fault::None || choice.sim.scalar))
    throw std::invalid_argument("--fault and --scalar need --device sim");
  if (choice.name != "vulkan" && !choice.via.empty())
    throw std::invalid_argument("--via needs --device vulkan");
  for (const DeviceKind& kind : kinds) {
    if (kind.name == choice.name) return kind;
  }
  throw std::invalid_argument("there is no kind of device named " + choice.name);
}

}  // namespace

std::span<const DeviceKind> device_kinds() { return kinds; }

Run run_on(const DeviceChoice& choice, const Test& test, const RunOptions& options) {
  const DeviceKind& kind = kind_of(choice);
  if (test.declarations.is_kernel() && kind.name != "sim" && kind.name != "cpu") {
    throw DeviceError(DeviceError::Kind::Unsupported,
                      "a shader that is not Shader Model 5 runs only on sim and cpu");
  }
  return kind.run(test, options, choice);
}

Run run_on(const DeviceChoice& choice, const Program& program, const RunOptions& options) {
  if (program.sm5) return run_on(choice, *program.sm5, options);
  const DeviceKind& kind = kind_of(choice);
  if (kind.name == "cpu") return host::run_on_threads(flatten_scopes(program.system), options);
  if (kind.name != "sim")
    throw DeviceError(DeviceError::Kind::Unsupported, "a Vulkan test runs only on sim and cpu");
  using enum sim::Fault;
  const sim::Fault fault = choice.sim.fault;
  if (fault != None && fault != DropSync && fault != SplitAtomic) {
    throw DeviceError(DeviceError::Kind::Unsupported,
                      "the faults for a Vulkan test are drop-sync and split-atomic");
  }
  return sim::simulate(flatten_scopes(program.system, fault != DropSync), options, choice.sim);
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
