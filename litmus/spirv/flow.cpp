// Blocks, phis and calls.
#include <algorithm>

#include "litmus/spirv/translator.hpp"

namespace shoal::spirv {

Entity Translator::call(Id function, std::vector<Entity> arguments) {
  const auto found = outline_.functions.find(function);
  if (found == outline_.functions.end() || found->second.blocks.empty())
    out_.refuse("this function has no body", "A module holds each function that it calls.");
  Frame frame{found->second};
  const bool recurs = std::any_of(frames_.begin(), frames_.end(), [&](const Frame* caller) {
    return &caller->function == &frame.function;
  });
  if (recurs || frames_.size() == shading::max_call_depth)
    out_.refuse("these calls go too deep",
                "No function calls itself, and calls nest to at most 64 levels.");
  arithmetic_.require(arguments.size() == frame.function.parameters.size());
  types_.spend(frame.function.blocks.size());
  frames_.push_back(&frame);
  for (std::size_t i = 0; i < arguments.size(); ++i)
    define(frame.function.parameters[i], std::move(arguments[i]));
  frame.result.type = frame.function.head->type;
  frame.result.numbers = types_.zero(type(frame.result.type));
  // A value from the only return needs no variable.
  if (frame.function.returns > 1)
    frame.result_place = variables_.local(type(frame.result.type), &frame.function);
  frame.exit = out_.new_block();
  frame.blocks.resize(frame.function.blocks.size());
  frame.blocks[0] = out_.new_block();
  out_.jump(*frame.blocks[0]);

  std::vector<Id> loop_ends;
  for (const std::size_t index : structured_order()) {
    const BasicBlock& block = frame.function.blocks[index];
    for (; !loop_ends.empty() && loop_ends.back() == block.label; loop_ends.pop_back())
      out_.end_loop();
    if (!frame.blocks[index]) continue;
    if (block.merge != nullptr && block.merge->opcode == Op::OpLoopMerge) {
      out_.begin_loop(*frame.blocks[index]);
      loop_ends.push_back((*block.merge)[0]);
    }
    out_.enter(*frame.blocks[index]);
    run_block(block);
  }
  for (; !loop_ends.empty(); loop_ends.pop_back()) out_.end_loop();

  out_.enter(*frame.exit);
  if (frame.result_place) frame.result.numbers = variables_.load(*frame.result_place);
  frames_.pop_back();
  return std::move(frame.result);
}

std::size_t Translator::block_index(Id label) const {
  const std::map<Id, std::size_t>& known = frames_.back()->function.block_of;
  const auto found = known.find(label);
  if (found == known.end()) {
    out_.refuse("this leads to no block", "A branch leads to a label of its own function.");
  }
  return found->second;
}

/// Of a switch, the default is first.
std::vector<Id> Translator::successors(const BasicBlock& block) const {
  const Instruction& last = block.code.back();
  if (last.opcode == Op::OpBranch) return {last[0]};
  if (last.opcode == Op::OpBranchConditional) return {last[1], last[2]};
  if (last.opcode != Op::OpSwitch) return {};
  const std::size_t step = outline_.is_wide(last[0]) ? 3 : 2;
  std::vector<Id> labels;
  for (std::size_t i = 1; i == 1 || i < last.size(); i += step) labels.push_back(last[i]);
  return labels;
}

/// Reverse post-order, in which each construct comes whole before its merge block.
std::vector<std::size_t> Translator::structured_order() const {
  const std::vector<BasicBlock>& blocks = frames_.back()->function.blocks;
  std::vector<std::size_t> order;
  std::vector<bool> seen(blocks.size());
  std::vector<std::pair<std::size_t, std::vector<Id>>> path;
  const auto visit = [&](std::size_t index) {
    if (seen[index]) return;
    seen[index] = true;
    std::vector<Id> next = successors(blocks[index]);  // The last is visited first.
    if (const Instruction* merge = blocks[index].merge) {
      if (merge->opcode == Op::OpLoopMerge) next.push_back((*merge)[1]);
      next.push_back((*merge)[0]);
    }
    path.emplace_back(index, std::move(next));
  };
  for (visit(0); !path.empty();) {
    if (std::vector<Id>& next = path.back().second; !next.empty()) {
      const Id label = next.back();
      next.pop_back();
      visit(block_index(label));
    } else {
      order.push_back(path.back().first);
      path.pop_back();
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

void Translator::run_block(const BasicBlock& block) {
  types_.spend(block.code.size());
  for (const Instruction& instruction : block.code.first(block.code.size() - 1)) {
    if (outline_.is_remark(instruction)) continue;
    move_to(instruction);
    perform(instruction);
  }
  const Instruction& last = block.code.back();
  move_to(last);
  switch (last.opcode) {
    case Op::OpBranch: return out_.jump(edge(block, last[0]));
    case Op::OpBranchConditional: {
      const kernel::Block taken = edge(block, last[1]);
      const kernel::Block other = edge(block, last[2]);
      return out_.branch(truth(last[0]), taken, other);
    }
    case Op::OpSwitch: return branch_by_cases(block);
    case Op::OpReturn: return out_.jump(*frames_.back()->exit);
    case Op::OpReturnValue: return give_back(last);
    default: return out_.leave();
  }
}

/// Gives the target's phis their values. That does no harm if another edge is taken, since a phi's
/// variable is read only at the start of its block.
kernel::Block Translator::edge(const BasicBlock& from, Id to) {
  Frame& frame = *frames_.back();
  const std::size_t index = block_index(to);
  for (const Instruction& phi : frame.function.blocks[index].code) {
    types_.spend(phi.size() + 1);
    if (outline_.is_remark(phi)) continue;
    if (phi.opcode != Op::OpPhi) break;
    std::size_t at = 0;
    while (phi[at + 1] != from.label) at += 2;
    const Entity& given = entity(phi[at]);
    if (!frame.phis.contains(phi.result)) {
      const bool is_pointer = pointer_types_.contains(phi.type);
      frame.phis[phi.result] = variables_.local(
          is_pointer ? types_.scalar(kernel::int32_type, false) : type(phi.type), &phi);
    }
    if (given.pointer) {
      require_one_variable(frame.phi_targets.emplace(phi.result, *given.pointer).first->second,
                           *given.pointer);
      variables_.store(frame.phis[phi.result],
                       {shading::word(shading::Variables::distance(*given.pointer))});
    } else if (pointer_types_.contains(phi.type)) {  // Null, or undefined.
      variables_.store(frame.phis[phi.result], {shading::word(0)});
    } else {
      variables_.store(frame.phis[phi.result], given.numbers);
    }
  }
  if (!frame.blocks[index]) frame.blocks[index] = out_.new_block();
  return *frame.blocks[index];
}

void Translator::take_phi(const Instruction& phi) {
  Frame& frame = *frames_.back();
  if (!frame.phis.contains(phi.result))
    out_.refuse("OpPhi cannot stand here", "Phis come first in a block that is branched to.");
  Numbers numbers = variables_.load(frame.phis[phi.result]);
  if (!frame.phi_targets.contains(phi.result)) return define(phi, std::move(numbers));
  define(phi.result,
         {phi.type, {}, shading::Variables::moved(frame.phi_targets[phi.result], numbers[0].low)});
}

void Translator::branch_by_cases(const BasicBlock& block) {
  const Instruction& last = block.code.back();
  const Number selector = scalar(last[0]);
  const std::vector<Id> labels = successors(block);
  const bool is_wide = outline_.is_wide(last[0]);
  std::map<Id, Expression> tests;
  for (std::size_t i = 1; i < labels.size(); ++i) {
    const std::size_t at = 2 + (i - 1) * (is_wide ? 3 : 2);
    const Number literal = Number::constant(
        selector.type, last[at] | (is_wide ? std::uint64_t{last[at + 1]} << 32 : 0));
    tests[labels[i]] =
        arithmetic_.compare(kernel::Comparison::Equal, selector, literal) | tests[labels[i]];
  }
  tests.erase(labels[0]);
  for (const auto& [label, test] : tests) {
    const kernel::Block next = out_.new_block();
    const kernel::Block target = edge(block, label);
    out_.branch(test, target, next);
    out_.enter(next);
  }
  out_.jump(edge(block, labels[0]));
}

void Translator::give_back(const Instruction& instruction) {
  Frame& frame = *frames_.back();
  if (frame.result_place) {
    variables_.store(*frame.result_place, value(instruction[0]));
  } else {
    frame.result = entity(instruction[0]);
  }
  out_.jump(*frame.exit);
}

}  // namespace shoal::spirv
