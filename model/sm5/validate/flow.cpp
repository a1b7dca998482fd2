#include "model/sm5/validate/flow.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

using spec::Form;
namespace rules = spec::rules;

struct Block {
  const Instruction* opener = nullptr;
  bool reached = true;  // Whether control can get to the opener.
  /// For an if, once its else is seen: whether control can get to the end of its first arm.
  std::optional<bool> first_arm_ends{};
  std::set<std::optional<Word>> labels{};  // `default` is the one with no value.

  [[nodiscard]] Form form() const { return opener->row->form; }
};

bool is_label(Form form) { return form == Form::Case || form == Form::Default; }

[[noreturn]] void refuse_flow(const Instruction& instruction, std::string_view fault,
                              const spec::Rule& rule) {
  refuse(instruction.position, fmt::format("this {} {}", instruction.row->name, fault), cite(rule));
}

class FlowChecker {
 public:
  void step(const Instruction& instruction) {
    const Form form = instruction.row->form;
    if (previous_ == Form::Switch && !is_label(form) && form != Form::EndSwitch) {
      refuse_flow(instruction, "comes before the first case", rules::cases);
    }
    switch (form) {
      case Form::If:
      case Form::Loop:
      case Form::Switch: open(instruction); break;
      case Form::Else: start_second_arm(instruction); break;
      case Form::EndIf: close(instruction, Form::If); break;
      case Form::EndLoop: close(instruction, Form::Loop); break;
      case Form::EndSwitch: close(instruction, Form::Switch); break;
      case Form::Case:
      case Form::Default: label(instruction); break;
      case Form::Break:
      case Form::Continue:
      case Form::Return: jump(instruction); break;
      case Form::Subroutine:
      case Form::Phase: start_body(instruction); break;
      default: break;
    }
    previous_ = form;
  }

  void finish() const {
    if (!blocks_.empty()) refuse_flow(*blocks_.back().opener, "is never closed", rules::nesting);
  }

 private:
  void open(const Instruction& instruction) {
    if (blocks_.size() == spec::max_flow_depth) {
      refuse_flow(instruction, "is nested too deeply", rules::flow_depth);
    }
    blocks_.push_back({.opener = &instruction, .reached = reached_});
  }

  void start_body(const Instruction& instruction) {
    if (!blocks_.empty()) refuse_flow(instruction, "is inside flow control", rules::labels);
    reached_ = true;
  }

  Block& innermost(const Instruction& instruction, Form form, const spec::Rule& rule) {
    if (blocks_.empty()) refuse_flow(instruction, "belongs to no open block", rule);
    if (blocks_.back().form() != form) {
      const std::string_view open = blocks_.back().opener->row->name;
      refuse_flow(instruction, fmt::format("does not belong to the open '{}'", open), rule);
    }
    return blocks_.back();
  }

  void start_second_arm(const Instruction& instruction) {
    Block& block = innermost(instruction, Form::If, rules::nesting);
    if (block.first_arm_ends) refuse_flow(instruction, "is the second of its if", rules::nesting);
    block.first_arm_ends = reached_;
    reached_ = block.reached;
  }

  void close(const Instruction& instruction, Form form) {
    const Block& block = innermost(instruction, form, rules::nesting);
    reached_ = block.first_arm_ends ? reached_ || *block.first_arm_ends : block.reached;
    blocks_.pop_back();
  }

  void label(const Instruction& instruction) {
    Block& block = innermost(instruction, Form::Switch, rules::cases);
    std::optional<Word> value;
    if (const Operand* literal = instruction.find(spec::Role::Literal))
      value = literal->immediate[0];
    if (!block.labels.insert(value).second) {
      refuse_flow(instruction, "is already in its switch", rules::cases);
    }
    if (reached_ && previous_ != Form::Switch && !is_label(previous_)) {
      refuse_flow(instruction, "needs a break before it", rules::fall_through);
    }
    reached_ = true;
  }

  void jump(const Instruction& instruction) {
    const Form form = instruction.row->form;
    if (form == Form::Break && !inside(Form::Loop) && !inside(Form::Switch)) {
      refuse_flow(instruction, "is in no loop or switch", rules::breaks);
    }
    if (form == Form::Continue && !inside(Form::Loop)) {
      refuse_flow(instruction, "is in no loop", rules::continues);
    }
    if (instruction.find(spec::Role::Test) == nullptr) reached_ = false;
  }

  [[nodiscard]] bool inside(Form form) const {
    return std::any_of(blocks_.begin(), blocks_.end(),
                       [&](const Block& block) { return block.form() == form; });
  }

  std::vector<Block> blocks_;
  Form previous_ = Form::Nothing;
  bool reached_ = true;  // Whether control can get here from the instruction before.
};

}  // namespace

void validate_flow(const Code& code) {
  FlowChecker checker;
  for (const Instruction& instruction : code) checker.step(instruction);
  checker.finish();
}

}  // namespace shoal
