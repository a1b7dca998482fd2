#include "model/sm5/lower/code.hpp"

#include <algorithm>
#include <utility>

#include "model/sm5/lower/accesses.hpp"
#include "model/sm5/lower/arithmetic.hpp"
#include "model/sm5/lower/reach.hpp"
#include "model/sm5/lower/waves.hpp"
#include "model/sm5/subroutines.hpp"

namespace shoal::lowering {
namespace {

using spec::Form;

/// An `if`, `loop` or `switch` that is still open.
struct Block {
  Form form;
  std::uint32_t head = 0;
  std::vector<std::uint32_t> to_end{};
  /// To a loop's next round, or to each case of a switch, the first of them last.
  std::vector<std::uint32_t> to_next{};
  std::optional<std::uint32_t> to_default{};  // Or to `else`.
};

class CodeLowering {
 public:
  CodeLowering(Context& context, const Code& code)
      : context_(context), out_(context.out), code_(code), subroutines_(code) {}

  void run() { lower_body(subroutines_.main()); }

 private:
  void lower_body(Body body) {
    std::vector<std::uint32_t> outer_returns = std::exchange(returns_, {});
    for (std::uint32_t i = body.begin; i < body.end; ++i) {
      out_.begin(i);
      lower(i);
    }
    land_all(returns_);
    returns_ = std::move(outer_returns);
  }

  /// Even a plain call has a jump, which keeps two copies of one instruction apart.
  void call(const Instruction& instruction) {
    const std::uint32_t skip = out_.jump_if(equal(context_.test(instruction), 0));
    lower_body(subroutines_.called_by(instruction));
    out_.land(skip);
    context_.tickets.pass(Form::Call);
  }

  void lower(std::uint32_t index) {
    const Instruction& instruction = code_[index];
    context_.tickets.pass(instruction.row->form);
    switch (instruction.row->form) {
      case Form::Compute: return lower_compute(context_, instruction);
      case Form::Dot: return lower_dot(context_, instruction);
      case Form::Approximate:
      case Form::Opaque: return lower_arbitrary(context_, instruction);
      case Form::Atomic: return lower_atomic(context_, instruction);
      case Form::Counter: return lower_counter(context_, instruction);
      case Form::Load: return lower_load(context_, instruction);
      case Form::Store: return lower_store(context_, instruction);
      case Form::Size: return lower_size(context_, instruction);
      case Form::Sync: return lower_sync(context_, instruction);
      case Form::Discard: return lower_discard(context_, instruction);
      case Form::If: return open_if(instruction);
      case Form::Else: return open_else();
      case Form::Loop: return open_loop();
      case Form::Switch: return open_switch(index);
      case Form::Case: return open_case();
      case Form::Default: return land_default();
      case Form::EndIf:
      case Form::EndSwitch:
      case Form::EndLoop: return close();
      case Form::Break: return innermost(Form::Switch).to_end.push_back(jump(instruction));
      case Form::Continue: return innermost(Form::Loop).to_next.push_back(jump(instruction));
      case Form::Return: return returns_.push_back(jump(instruction));
      case Form::Call: return call(instruction);
      case Form::Wave: return lower_wave(context_, instruction);
      case Form::Shape: return lower_shape(context_, instruction);
      case Form::Branch:
        return branches_[instruction.operands[1].number].push_back(jump(instruction));
      case Form::Target: return land_all(branches_[instruction.operands[0].number]);
      case Form::Subroutine:     // In no body.
      case Form::InterfaceCall:  // Beyond reach.
      case Form::Phase:          // Beyond reach.
      case Form::Message:
      case Form::Nothing: return;
    }
  }

  std::uint32_t jump(const Instruction& instruction) {
    return out_.jump_if(context_.test(instruction));
  }

  /// The innermost loop, or block of this form.
  Block& innermost(Form form) {
    return *std::find_if(blocks_.rbegin(), blocks_.rend(), [&](const Block& block) {
      return block.form == form || block.form == Form::Loop;
    });
  }

  void open_if(const Instruction& instruction) {
    const Expression value = context_.read(instruction.operands[0], 0);
    blocks_.push_back(
        {.form = Form::If,
         .to_default = out_.jump_if(instruction.on_nonzero ? equal(value, 0) : value)});
  }

  void open_else() {
    blocks_.back().to_end.push_back(out_.jump_if(all_ones));
    land_default();
  }

  void open_loop() {
    blocks_.push_back({.form = Form::Loop, .head = out_.here()});
    out_.emit(step::Copy{out_.scratch(), {}});  // Each loop has a head of its own.
  }

  void open_switch(std::uint32_t index) {
    const Expression value = context_.read(code_[index].operands[0], 0);
    Block block{Form::Switch};
    for (std::size_t i = index + 1, depth = 1; depth != 0; ++i) {
      const Form form = code_[i].row->form;
      if (form == Form::Switch) ++depth;
      if (form == Form::EndSwitch) --depth;
      if (form == Form::Case && depth == 1) {
        block.to_next.push_back(out_.jump_if(equal(value, context_.read(code_[i].operands[0], 0))));
      }
    }
    std::reverse(block.to_next.begin(), block.to_next.end());
    block.to_default = out_.jump_if(all_ones);
    blocks_.push_back(std::move(block));
  }

  void open_case() {
    out_.land(blocks_.back().to_next.back());
    blocks_.back().to_next.pop_back();
  }

  void land_default() {
    if (const auto jump = std::exchange(blocks_.back().to_default, std::nullopt)) out_.land(*jump);
  }

  void close() {
    const Block& block = blocks_.back();
    if (block.form == Form::Loop) {
      land_all(block.to_next);
      out_.emit(step::Jump{Argument::constant(all_ones), block.head});
    }
    land_default();
    land_all(block.to_end);
    blocks_.pop_back();
  }

  void land_all(const std::vector<std::uint32_t>& jumps) {
    for (const std::uint32_t jump : jumps) out_.land(jump);
  }

  Context& context_;
  Emitter& out_;
  const Code& code_;
  Subroutines subroutines_;
  std::vector<Block> blocks_;
  std::vector<std::uint32_t> returns_;
  std::map<std::uint32_t, std::vector<std::uint32_t>> branches_;  // By label.
};

}  // namespace

void lower_code(Context& context, const Code& code) {
  require_within_reach(code, context.declarations);
  context.choose_inputs(code);
  CodeLowering(context, code).run();
}

}  // namespace shoal::lowering
