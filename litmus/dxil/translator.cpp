// The walk over functions and their blocks.
#include "litmus/dxil/translator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/dxil/loops.hpp"
#include "litmus/dxil/opcodes.hpp"

namespace shoal::dxil {

Translator::Translator(const Module& module, const Entry& entry, const Places& places)
    : module_(module),
      entry_(entry),
      places_(places),
      out_(places.files().front(), Language::Hlsl, entry.profile),
      origin_(places.of(module.functions[entry.function].value)),
      definitions_(module.values.size()),
      extracted_(module.values.size()) {
  for (std::size_t i = 1; i < places.files().size(); ++i) out_.add_file(places.files()[i]);
}

void Translator::survey() {
  bool reads_quads = false;
  has_outputs_ = !entry_.group_size;
  for (const Function& function : module_.functions) {
    for (const BasicBlock& block : function.blocks) {
      for (const Instruction& in : block.code) {
        if (in.result) definitions_[*in.result] = &in;
        if (in.op == Op::ExtractValue && !in.indices.empty() && in.indices[0] < 8) {
          extracted_[in.operands[0]] |= static_cast<std::uint8_t>(1U << in.indices[0]);
        }
        if (in.op != Op::ExtractValue) {
          for (const ValueId operand : in.operands) extracted_[operand] = 0xff;
        }
        const Word opcode = opcode_of(in).value_or(0);
        if (opcode == op::SetMeshOutputCounts || opcode == op::DispatchMesh) has_outputs_ = true;
        reads_quads = reads_quads || opcode == op::QuadReadLaneAt || opcode == op::QuadOp ||
                      opcode == op::QuadVote;
      }
    }
  }
  const std::array<Word, 3> size = entry_.group_size.value_or(std::array<Word, 3>{1, 1, 1});
  has_square_quads_ = reads_quads && entry_.profile.minor >= 6 && size[0] > 2 && size[0] % 2 == 0 &&
                      size[1] % 2 == 0;
}

Shader Translator::translate() && {
  out_.at(origin_);
  if (entry_.group_size) out_.set_group_size(*entry_.group_size);
  if (entry_.wave_sizes) out_.set_wave_sizes((*entry_.wave_sizes)[0], (*entry_.wave_sizes)[1]);
  survey();
  declare_bindings();
  declare_globals();
  out_.at(origin_);
  run(module_.functions[entry_.function], {}, entry_.patch_function.has_value());
  if (entry_.patch_function) run(module_.functions[*entry_.patch_function], {}, false);
  return out_.finish();
}

Translator::Item Translator::run(const Function& function, std::vector<Item> arguments,
                                 bool returns) {
  if (++depth_ > max_nesting) {
    out_.refuse(fmt::format("calls nest more than {} deep here", max_nesting),
                "HLSL has no recursion.");
  }
  if (arguments.size() != function.arguments.size()) malformed("a call has too few arguments");
  spend(function.blocks.size());
  const auto order = visiting_order(function);
  if (!order) {
    out_.refuse(
        fmt::format("this function has a loop with two entries, or more than {} nested loops",
                    max_nesting),
        "The control flow of DXIL is reducible.");
  }
  Frame frame{&function};
  Frame* const caller = std::exchange(frame_, &frame);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    frame.values[function.arguments[i]] = std::move(arguments[i]);
  }
  frame.blocks.resize(function.blocks.size());
  for (const Visit& visit : *order) frame.blocks[visit.block] = out_.new_block();
  if (returns) frame.after = out_.new_block();
  const TypeId result = module_.types[function.type].parts[0];
  if (module_.types[result].kind != Type::Kind::Void) frame.result = new_meeting(result);

  out_.jump(frame.blocks[0]);
  for (const Visit& visit : *order) {
    if (visit.begins_loop) out_.begin_loop(frame.blocks[visit.block]);
    out_.enter(frame.blocks[visit.block]);
    for (const Instruction& instruction : function.blocks[visit.block].code) take(instruction);
    end_block(visit.block);
    for (std::size_t i = 0; i < visit.loops_ended; ++i) out_.end_loop();
  }
  frame_ = caller;
  --depth_;
  if (!frame.after) return {};
  out_.enter(*frame.after);
  return gather(frame.result);
}

void Translator::take(const Instruction& instruction) {
  spend(1 + instruction.operands.size());
  if (const auto origin = places_.of(instruction)) origin_ = *origin;
  out_.at(origin_);
  if (instruction.ends_block()) return;
  switch (instruction.op) {
    case Op::Phi: {
      const auto found = frame_->phis.find(*instruction.result);
      if (found == frame_->phis.end()) malformed("a phi has no value");
      return define(instruction, gather(found->second));
    }
    case Op::Alloca: return define(instruction, allocate(instruction));
    case Op::Address: return define(instruction, address(instruction.operands, 0));
    case Op::Load: return define(instruction, load(instruction));
    case Op::Store: return store(item(instruction.operands[0]), item(instruction.operands[1]));
    case Op::Atomic:
    case Op::CompareExchange: return define(instruction, atomic(instruction));
    case Op::Fence: malformed("DXIL has no fence instruction");
    case Op::Call: return define(instruction, call(instruction));
    default: return define(instruction, compute(instruction));
  }
}

void Translator::set_phis(BlockId from, BlockId to) {
  for (const Instruction& phi : frame_->function->blocks[to].code) {
    if (phi.op != Op::Phi) break;
    spend(1 + phi.indices.size() / 16);
    const auto place = std::find(phi.indices.begin(), phi.indices.end(), from);
    if (place == phi.indices.end()) malformed("a phi has no value");
    if (!frame_->phis.contains(*phi.result)) {
      frame_->phis[*phi.result] = new_meeting(module_.values[*phi.result].type);
    }
    arrive(frame_->phis[*phi.result],
           item(phi.operands[static_cast<std::size_t>(place - phi.indices.begin())]));
  }
}

void Translator::end_block(BlockId block) {
  const Instruction& last = frame_->function->blocks[block].code.back();
  for (const BlockId next : std::set(last.indices.begin(), last.indices.end())) {
    set_phis(block, next);
  }
  const auto target = [&](std::size_t i) { return frame_->blocks[last.indices[i]]; };
  if (last.op == Op::Return && frame_->after) {
    arrive(frame_->result, last.operands.empty() ? Item{} : item(last.operands[0]));
    return out_.jump(*frame_->after);
  }
  if (last.indices.empty()) return out_.leave();
  if (last.op == Op::Branch && !last.operands.empty()) {
    return out_.branch(number(last.operands[0]).low, target(0), target(1));
  }
  // The cases of a switch that share a block are one test, so that their lanes stay together.
  std::map<BlockId, Expression> cases;
  for (std::size_t i = 1; i < last.operands.size(); ++i) {
    if (last.indices[i] == last.indices[0]) continue;
    Expression& test = cases[last.indices[i]];
    test = compare(static_cast<std::uint8_t>(Predicate::Eq), number(last.operands[0]),
                   number(last.operands[i])) |
           test;
  }
  for (const auto& [to, test] : cases) {
    const kernel::Block otherwise = out_.new_block();
    out_.branch(test, frame_->blocks[to], otherwise);
    out_.enter(otherwise);
  }
  out_.jump(target(0));
}

Translator::Item Translator::call(const Instruction& instruction) {
  const Value& callee = module_.values[instruction.operands[0]];
  const Function& function = module_.functions[callee.bits];
  if (!function.blocks.empty()) {
    std::vector<Item> arguments;
    for (std::size_t i = 1; i < instruction.operands.size(); ++i) {
      const ValueId given = instruction.operands[i];
      if (module_.values[given].type != module_.types[function.type].parts[i]) {
        malformed("an argument has a wrong type");
      }
      arguments.push_back(item(given));
    }
    return run(function, std::move(arguments), true);
  }
  if (opcode_of(instruction)) return operate(instruction);
  for (const std::string_view hint :
       {"llvm.dbg.", "llvm.lifetime.", "llvm.donothing", "llvm.assume"}) {
    if (callee.name.starts_with(hint)) return {};
  }
  out_.refuse(fmt::format("this calls '{}', which has no code", printable(callee.name)),
              "Shoal reads a whole shader, as DXC compiles it for one entry point.");
}

}  // namespace shoal::dxil
