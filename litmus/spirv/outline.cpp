#include "litmus/spirv/outline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

constexpr std::size_t max_name_length = 200;
constexpr Word debug_global_variable = 18;

bool ends_block(Op opcode) {
  return (opcode >= Op::OpBranch && opcode <= Op::OpUnreachable) ||
         opcode == Op::OpTerminateInvocation;
}

/// A name goes into reports, so it is short and printable.
std::string tidy_name(std::string name) {
  name.resize(std::min({name.size(), name.find('('), max_name_length}));
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c <= ' ' || c > '~'; }, '_');
  return name;
}

}  // namespace

Outline::Outline(const Module& read) : module(read) {
  for (std::size_t at = 0; at < module.instructions.size(); ++at) {
    if (module.instructions[at].opcode == Op::OpFunction) {
      at = read_function(at);
    } else {
      read_global(module.instructions[at]);
    }
  }
  for (const Instruction& instruction : module.instructions) {
    if (instruction.opcode == Op::OpTypeInt ? instruction[0] > 32 : is_wide(instruction.type))
      wide_.insert(instruction.result);
  }
  for (const auto& [spelling, id] : module.spellings) {
    if (spelling[0] > '9') names_.emplace(std::pair(id, whole), tidy_name(spelling));
  }
}

void Outline::read_global(const Instruction& instruction) {
  const auto decorate = [&](Word member, std::size_t at) {
    decorations_[{instruction[0], member}][static_cast<spv::Decoration>(instruction[at])] =
        at + 1 < instruction.size() ? instruction[at + 1] : 0;
  };
  switch (instruction.opcode) {
    case Op::OpName: names_[{instruction[0], whole}] = tidy_name(instruction.string(1)); break;
    case Op::OpMemberName:
      names_[{instruction[0], instruction[1]}] = tidy_name(instruction.string(2));
      break;
    case Op::OpString: strings_[instruction.result] = &instruction; break;
    case Op::OpDecorate: decorate(whole, 1); break;
    case Op::OpMemberDecorate: decorate(instruction[1], 2); break;
    case Op::OpGroupDecorate:
    case Op::OpGroupMemberDecorate: {
      const bool has_members = instruction.opcode == Op::OpGroupMemberDecorate;
      const auto& group = decorations_[{instruction[0], whole}];
      if (group.size() > 32)
        refuse(instruction.position, "this group is too large",
               "A group has at most 32 decorations.");
      for (std::size_t i = 1; i < instruction.size(); i += has_members ? 2 : 1) {
        for (const auto& each : group)
          decorations_[{instruction[i], has_members ? instruction[i + 1] : whole}].insert(each);
      }
      break;
    }
    case Op::OpExtInstImport:
      sets_[instruction.result] = instruction_set_named(instruction.string(0));
      break;
    case Op::OpMemoryModel:
      has_vulkan_model = static_cast<spv::MemoryModel>(instruction[1]) == spv::MemoryModel::Vulkan;
      break;
    case Op::OpEntryPoint:
      if (static_cast<spv::ExecutionModel>(instruction[0]) == spv::ExecutionModel::GLCompute)
        entry_points.push_back({tidy_name(instruction.string(2)), &instruction, instruction[1]});
      break;
    case Op::OpExecutionMode:
    case Op::OpExecutionModeId: modes.push_back(&instruction); break;
    case Op::OpExtInst: read_debug_name(instruction); break;
    case Op::OpDecorationGroup: break;
    default:
      if (instruction.result != 0 || instruction.opcode == Op::OpTypeForwardPointer)
        globals.push_back(&instruction);
  }
}

void Outline::read_debug_name(const Instruction& instruction) {
  if (set_of(instruction) != InstructionSet::DebugInfo || instruction[1] != debug_global_variable)
    return;
  if (const auto text = strings_.find(instruction[2]); text != strings_.end())
    names_.emplace(std::pair(instruction[9], whole), tidy_name(text->second->string(0)));
}

std::size_t Outline::read_function(std::size_t at) {
  const std::vector<Instruction>& all = module.instructions;
  Function function{&all[at]};
  std::optional<std::size_t> start;  // Of the open block.
  for (++at; at < all.size(); ++at) {
    const Instruction& instruction = all[at];
    if (start && instruction.opcode != Op::OpLabel && instruction.opcode != Op::OpFunctionEnd) {
      BasicBlock& block = function.blocks.back();
      if (instruction.opcode == Op::OpLoopMerge || instruction.opcode == Op::OpSelectionMerge)
        block.merge = &instruction;
      if (instruction.opcode == Op::OpReturnValue) ++function.returns;
      if (!ends_block(instruction.opcode)) continue;
      block.code = {&all[*start], at + 1 - *start};
      start.reset();
    } else if (!start && instruction.opcode == Op::OpFunctionEnd) {
      functions[function.head->result] = function;
      return at;
    } else if (!start && instruction.opcode == Op::OpLabel) {
      function.block_of[instruction.result] = function.blocks.size();
      function.blocks.push_back({instruction.result});
      start = at + 1;
    } else if (instruction.opcode == Op::OpFunctionParameter) {
      function.parameters.push_back(instruction.result);
    } else if (!is_remark(instruction)) {
      refuse(instruction.position, fmt::format("{} cannot stand here", name_of(instruction.opcode)),
             "A function is made of blocks, each from an OpLabel to a branch or a return.");
    }
  }
  refuse(function.head->position, "this function never ends", "A function ends in OpFunctionEnd.");
}

std::optional<Word> Outline::decoration(Id id, spv::Decoration which, Word member) const {
  const auto all = decorations_.find({id, member});
  if (all == decorations_.end() || !all->second.contains(which)) return std::nullopt;
  return all->second.at(which);
}

std::string Outline::name(Id id, Word member) const {
  const auto found = names_.find({id, member});
  return found == names_.end() ? "" : found->second;
}

std::string Outline::spelling(Id id) const {
  for (const auto& [text, number] : module.spellings) {
    if (number == id) return text;
  }
  return std::to_string(id);
}

std::set<Id> Outline::reach_of(Id function) const {
  std::set<Id> reached{function};
  for (std::vector<Id> open{function}; !open.empty();) {
    const auto found = functions.find(open.back());
    open.pop_back();
    if (found == functions.end()) continue;
    for (const BasicBlock& block : found->second.blocks) {
      for (const Instruction& instruction : block.code) {
        const Term* term = find_instruction(instruction.opcode);
        const bool has_literals = term != nullptr && instruction.opcode != Op::OpExtInst;
        const std::size_t ids =
            std::min(instruction.size(), has_literals ? term->leading_ids : all_ones);
        for (std::size_t i = 0; i < ids && !is_remark(instruction); ++i) {
          if (reached.insert(instruction[i]).second) open.push_back(instruction[i]);
        }
      }
    }
  }
  return reached;
}

InstructionSet Outline::set_of(const Instruction& extended) const {
  const auto found = sets_.find(extended[0]);
  return found == sets_.end() ? InstructionSet::Unknown : found->second;
}

bool Outline::is_remark(const Instruction& instruction) const {
  const Op opcode = instruction.opcode;
  if (opcode != Op::OpExtInst)
    return opcode == Op::OpLine || opcode == Op::OpNoLine || opcode == Op::OpNop;
  const InstructionSet set = set_of(instruction);
  return set != InstructionSet::Glsl && set != InstructionSet::Unknown;
}

}  // namespace shoal::spirv
