// A module's names, decorations, entry points and functions, gathered before any is translated.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "litmus/spirv/module.hpp"

namespace shoal::spirv {

struct BasicBlock {
  Id label = 0;
  std::span<const Instruction> code{};  // After the label, through the terminator.
  const Instruction* merge = nullptr;   // Its OpLoopMerge or OpSelectionMerge.
};

struct Function {
  const Instruction* head = nullptr;
  std::vector<Id> parameters{};
  std::vector<BasicBlock> blocks{};
  std::map<Id, std::size_t> block_of{};
  std::size_t returns = 0;
};

struct EntryPoint {
  std::string name{};
  const Instruction* instruction = nullptr;
  Id function = 0;
};

/// It refers to the module.
class Outline {
 public:
  static constexpr Word whole = all_ones;  // In place of a member's number.

  /// Throws Refusal.
  explicit Outline(const Module& read);

  /// The decoration's first operand, or 0 if it has none.
  [[nodiscard]] std::optional<Word> decoration(Id id, spv::Decoration which,
                                               Word member = whole) const;
  /// Empty if it has none.
  [[nodiscard]] std::string name(Id id, Word member = whole) const;
  /// As the text writes it, without the '%', or else its number.
  [[nodiscard]] std::string spelling(Id id) const;
  /// Holds each ID that a function or one that it calls may refer to.
  [[nodiscard]] std::set<Id> reach_of(Id function) const;
  [[nodiscard]] InstructionSet set_of(const Instruction& extended) const;
  /// Whether a value is an integer of more than one word.
  [[nodiscard]] bool is_wide(Id value) const { return wide_.contains(value); }
  /// Whether an instruction does nothing, as debug information does.
  [[nodiscard]] bool is_remark(const Instruction& instruction) const;

  const Module& module;
  bool has_vulkan_model = false;
  std::vector<EntryPoint> entry_points;     // Those of compute shaders.
  std::vector<const Instruction*> modes;    // Execution modes.
  std::vector<const Instruction*> globals;  // Types, constants and variables.
  std::map<Id, Function> functions;

 private:
  void read_global(const Instruction& instruction);
  std::size_t read_function(std::size_t at);
  void read_debug_name(const Instruction& instruction);

  std::map<std::pair<Id, Word>, std::map<spv::Decoration, Word>> decorations_;
  std::map<std::pair<Id, Word>, std::string> names_;
  std::set<Id> wide_;  // Types too.
  std::map<Id, InstructionSet> sets_;
  std::map<Id, const Instruction*> strings_;
};

}  // namespace shoal::spirv
