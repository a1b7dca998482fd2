// Whether each instruction has what its row needs.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "model/sm5/shader.hpp"

namespace shoal {

/// Takes all the instructions of a test in turn, as some needs span them.
class NeedChecker {
 public:
  NeedChecker(const Source& source, const Declarations& declarations)
      : source_(&source), declarations_(&declarations) {}

  /// The operands must be valid. Throws Refusal.
  void check(const Instruction& instruction);

  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  void warn(Position position, std::string message, std::string rule);
  /// Says, once for each view, what of its declaration has no effect.
  void warn_of_view(const Operand& operand);
  /// Why the need is not met, or nothing if it is.
  std::string fault(spec::Need need, const Instruction& instruction);
  std::string counter_fault(const Instruction& instruction, const View& view);

  const Source* source_;
  const Declarations* declarations_;
  std::map<std::uint32_t, const spec::Instruction*> counter_users_;  // By the number of the u#.
  std::set<std::uint32_t> warned_views_;
  std::vector<Diagnostic> warnings_;
};

}  // namespace shoal
