// Follows an undefined value back to where it arose.
#pragma once

#include <optional>
#include <vector>

#include "checker/explain/run.hpp"

namespace shoal::explaining {

struct Origin {
  enum class Kind : std::uint8_t {
    Unknown,
    Instruction,  // By its own rules, as for an address out of bounds.
    Inactive,     // An atomic of a helper, or of a discarded pixel.
    Havoc,
    Unwritten,  // Shared memory.
    Incoherent,
    Race,
    Divergence,
    ThinAir,
  };

  Kind kind = Kind::Unknown;
  std::optional<Instant> instant{};
  std::vector<EventId> events{};  // Those at fault; a pair, for Incoherent and Race.
};

/// `name` indexes the state, and is undefined there.
Origin trace_undefined(const System& system, const cat::Model& model, const Run& run,
                       std::size_t name);

}  // namespace shoal::explaining
