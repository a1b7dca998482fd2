// A test in any dialect, ready for an engine.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal {

enum class Dialect : std::uint8_t {
  Sm5,
  Vulkan,   // Dartagnan's columns.
  Khronos,  // The .test files of Khronos's Alloy model.
};

/// An instruction as a reader knows it.
struct Quotation {
  std::string text;
  std::uint32_t line = 0;
};

/// A SATISFIABLE or NOSOLUTION line: that some execution is as described, or that none is.
struct Claim {
  /// How many pairs a relation of the model has.
  struct Size {
    std::string relation;
    std::uint32_t least = 0;
    std::optional<std::uint32_t> most{};
    Position position{};
  };

  Quotation written{};
  bool satisfiable = true;
  bool consistent = false;              // The model's axioms hold.
  std::optional<Position> no_chains{};  // Where it says NOCHAINS.
  std::vector<Size> sizes{};
};

/// What came of a Claim.
struct Decision {
  bool satisfiable = false;
  std::optional<std::string> undecided{};  // Why, as in Outcome.
};

struct Program {
  Dialect dialect = Dialect::Sm5;
  SourcePtr source{};
  std::string name{};
  Position position{};  // Where its code starts.
  /// In Khronos's dialect the filter holds the values that loads must see, and the condition is
  /// `true`.
  System system{};
  std::vector<Claim> claims{};
  std::vector<Diagnostic> warnings{};

  // `quote` in litmus/program.hpp reads whichever of these the dialect has.
  std::optional<Test> sm5{};
  std::vector<std::vector<Quotation>> listings{};  // By routine, then by Step::instruction.
};

}  // namespace shoal
