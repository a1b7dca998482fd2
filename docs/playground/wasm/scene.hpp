// What the page shows of the stepper.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>

#include "model/ir/program.hpp"

namespace shoal::playground {

/// The `Scene` of src/protocol.ts, after each invocation of `schedule` has run one instruction. It
/// stops at one that cannot run. Throws InputError if the test has too many invocations to show.
nlohmann::json scene_after(Program program, std::span<const std::uint32_t> schedule);

}  // namespace shoal::playground
