// The code of one invocation, turned into steps as it is read.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "litmus/vulkan/opcode.hpp"
#include "model/ir/program.hpp"
#include "model/ir/source_map.hpp"

namespace shoal::vulkan {

/// A name for a word. Aliases share a memory.
struct Variable {
  MemoryId memory;
  std::uint32_t reference;
};

class Thread {
 public:
  /// The slot of a register.
  Slot slot(std::string_view name);

  void set(Slot result, Argument value);
  Argument compute(Primitive primitive, Argument a, Argument b, Argument c = {});
  Argument compute(Arithmetic arithmetic, Argument a, Argument b);  // On signed words.
  Argument compare(Comparison comparison, Argument a, Argument b);

  /// A load ignores `value`, and a store gives 0. The result is good until the instruction ends.
  Argument access(const Opcode& opcode, Variable variable, Argument value);
  void fence(const Opcode& opcode, std::uint32_t number, std::uint32_t quorum = 0);
  void jump(Argument test, const syntax::Token& label);
  void label(const syntax::Token& name);

  /// Ends the instruction whose steps were just added.
  void end_instruction(Quotation written, Position position);

  /// Adds the routine and its listing. Throws Refusal for a jump that cannot be followed.
  void finish(Program& program, SourceMap& map) const;

 private:
  void add(Action action);
  Slot scratch();

  Routine routine_;
  std::vector<Quotation> listing_;
  std::vector<SourceInstruction> sources_;
  SourceInstruction current_;
  /// Each instruction computes in the same slots, since the cost of a jump grows with their number.
  std::vector<Slot> scratch_;
  std::size_t scratch_used_ = 0;
  std::map<std::string, Slot, std::less<>> registers_;
  std::map<std::string_view, std::uint32_t> labels_;  // The step that each stands before.
  std::map<std::uint32_t, syntax::Token> jumps_;      // The label of each step that jumps.
};

}  // namespace shoal::vulkan
