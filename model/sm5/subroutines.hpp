// Where the main program and each subroutine stand in a shader's code.
#pragma once

#include <cstdint>
#include <map>
#include <utility>

#include "model/sm5/shader.hpp"

namespace shoal {

/// The instructions from `begin` up to, but not including, `end`.
struct Body {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

class Subroutines {
 public:
  /// Throws Refusal if a label stands twice.
  explicit Subroutines(const Code& code);

  [[nodiscard]] Body main() const { return main_; }

  /// Throws Refusal if the call's label is missing.
  [[nodiscard]] Body called_by(const Instruction& call) const;

 private:
  Body main_;
  std::map<std::pair<RegisterFile, std::uint32_t>, Body> labelled_;
};

}  // namespace shoal
