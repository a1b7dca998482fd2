// The instructions of one column in LISA.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/export/lisa_names.hpp"
#include "model/support/refusal.hpp"

namespace shoal::lisa {
namespace {

using spec::Form;
using spec::Role;

constexpr std::string_view code_rule =
    "LISA has loads, stores and syncs at fixed addresses; atomics that add, and, xor or exchange; "
    "mov, iadd, and, xor, ieq and ine; if and loop.";

class Cells {
 public:
  Cells(const Test& test, std::uint32_t invocation, Names& names)
      : test_(test), invocation_(invocation), names_(names) {}

  void add(const Instruction& instruction) {
    if (instruction.saturate) cannot_say(instruction);
    switch (instruction.row->form) {
      case Form::Compute: return compute(instruction);
      case Form::Load:
      case Form::Store: return load_or_store(instruction);
      case Form::Atomic:
      case Form::Counter: return atomic(instruction);
      case Form::Sync: return fence(instruction);
      case Form::If:
        blocks_.push_back({Form::If, new_label()});
        return branch(instruction, !instruction.on_nonzero, blocks_.back().end);
      case Form::Else: return otherwise(instruction);
      case Form::Loop:
        blocks_.push_back({Form::Loop, new_label(), new_label()});
        return cells_.push_back(blocks_.back().head + ":");
      case Form::EndLoop: branch(instruction, true, blocks_.back().head); [[fallthrough]];
      case Form::EndIf: cells_.push_back(blocks_.back().end + ":"); return blocks_.pop_back();
      case Form::Break: return branch(instruction, instruction.on_nonzero, loop().end);
      case Form::Continue: return branch(instruction, instruction.on_nonzero, loop().head);
      case Form::Return:
        if (end_.empty()) end_ = new_label();
        return branch(instruction, instruction.on_nonzero, end_);
      case Form::Message:
      case Form::Nothing: return;
      default: cannot_say(instruction);
    }
  }

  std::vector<std::string> finish() {
    if (!end_.empty()) cells_.push_back(end_ + ":");
    return std::move(cells_);
  }

 private:
  struct Block {
    Form form;
    std::string end;
    std::string head{};
  };

  [[noreturn]] static void cannot_say(const Instruction& instruction) {
    refuse(instruction.position, fmt::format("LISA cannot say this {}", instruction.row->name),
           code_rule);
  }

  std::string new_label() { return fmt::format("L{}n{}", invocation_, labels_++); }

  const Block& loop() {
    return *std::find_if(blocks_.rbegin(), blocks_.rend(),
                         [](const Block& each) { return each.form == Form::Loop; });
  }

  std::string value(const Operand& operand, Component position) {
    const Component component = operand.components.pick(position);
    const bool is_plain = !operand.negate && !operand.absolute;
    if (is_plain && operand.file == RegisterFile::Immediate)
      return number(operand.immediate.at(component));
    if (is_plain && operand.file == RegisterFile::Temp)
      return names_.of_register(operand.number, component);
    refuse(operand.position, "LISA cannot say this operand",
           "It has only numbers and plain r# registers.");
  }

  std::string result(const Operand* operand, Component component) {
    if (operand == nullptr || operand->file == RegisterFile::Null) return names_.spare();
    return value({.file = operand->file, .number = operand->number, .position = operand->position},
                 component);
  }

  void branch(const Instruction& instruction, bool on_nonzero, const std::string& label) {
    const Operand* test = instruction.find(Role::Test);
    if (test == nullptr) return cells_.push_back("b[] " + label);
    cells_.push_back(fmt::format("mov {} ({} {} 0)", names_.spare(), on_nonzero ? "neq" : "eq",
                                 value(*test, 0)));
    cells_.push_back(fmt::format("b[] {} {}", names_.spare(), label));
  }

  void otherwise(const Instruction& instruction) {
    const std::string end = new_label();
    branch(instruction, true, end);
    cells_.push_back(blocks_.back().end + ":");
    blocks_.back().end = end;
  }

  void compute(const Instruction& instruction) {
    const std::string_view name = instruction.row->name;
    const std::map<std::string_view, std::string_view> operations = {
        {"mov", ""},    {"iadd", "add"}, {"and", "and"},
        {"xor", "xor"}, {"ieq", "neq"},  {"ine", "eq"}};
    if (!operations.contains(name)) cannot_say(instruction);
    const std::vector<Operand>& operands = instruction.operands;
    std::vector<std::string> written;
    for (Component c = 0; c < 4; ++c) {
      if (!operands[0].components.has(c)) continue;
      const std::string first = value(operands[1], c);
      const std::string last = value(operands.back(), c);
      for (const std::string& earlier : written) {
        if (earlier == first || earlier == last)
          cannot_say(instruction);  // It has been overwritten.
      }
      const std::string& to = written.emplace_back(result(operands.data(), c));
      cells_.push_back(
          name == "mov" ? fmt::format("mov {} {}", to, first)
                        : fmt::format("mov {} ({} {} {})", to, operations.at(name), first, last));
      // A comparison gives 1 in LISA, so all ones is its opposite less 1.
      if (name == "ieq" || name == "ine") cells_.push_back(fmt::format("mov {0} (add {0} -1)", to));
    }
  }

  [[nodiscard]] const View& view_of(const Instruction& instruction) const {
    const Operand& named = *instruction.view();
    const auto index = test_.declarations.find_view(named.file, named.number);
    if (!index || test_.declarations.views[*index].is_array) cannot_say(instruction);
    return test_.declarations.views[*index];
  }

  std::string variable(const Instruction& instruction, Word offset) {
    const View& view = view_of(instruction);
    if (instruction.row->form == Form::Counter) return names_.of_counter(view);
    std::array<Word, 3> address{};
    std::size_t next = 0;
    for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
      const Operand& operand = instruction.operands[i];
      const Role role = instruction.row->operands[i];
      if (role != Role::Address && role != Role::Index) continue;
      if (operand.file != RegisterFile::Immediate || operand.negate) cannot_say(instruction);
      const auto count = static_cast<Component>(role == Role::Index ? 1 : view.dimensions());
      for (Component c = 0; c < count; ++c)
        address.at(next++) = operand.immediate.at(operand.components.pick(c));
    }
    return names_.of_word(view, invocation_, address, offset, instruction.position);
  }

  void load_or_store(const Instruction& instruction) {
    const View& view = view_of(instruction);
    const bool is_typed = view.layout == View::Layout::Typed;
    if (instruction.find(Role::ScalarResult) != nullptr) cannot_say(instruction);
    std::array<std::string, 4> loaded;  // A word is read once, however often it is picked.
    for (Component c = 0; c < 4; ++c) {
      if (!instruction.operands[0].components.has(c)) continue;
      if (instruction.row->form == Form::Store) {
        if (is_typed && c != 0) return;
        cells_.push_back(fmt::format("w[{}] {} {}", kind_of(view), variable(instruction, c),
                                     value(*instruction.find(Role::Source), c)));
        continue;
      }
      const Component offset = instruction.view()->components.pick(c);
      const std::string to = result(instruction.operands.data(), c);
      std::string& from = loaded.at(offset);
      if (is_typed && offset != 0)
        from = number(offset != 3 ? 0 : view.format <= View::Format::Sint ? 1 : float_one);
      cells_.push_back(from.empty() ? fmt::format("r[{}] {} {}", kind_of(view), to,
                                                  variable(instruction, offset))
                                    : fmt::format("mov {} {}", to, from));
      from = to;
    }
  }

  /// An rmw puts the old value in its register before it works out the new one.
  void atomic(const Instruction& instruction) {
    const std::string_view name =
        instruction.row->name.substr(instruction.row->name.find("atomic_") + 7);
    const std::map<std::string_view, std::string_view> operations = {
        {"exch", ""},   {"iadd", "add"},  {"and", "and"},
        {"xor", "xor"}, {"alloc", "add"}, {"consume", "add"}};
    if (!operations.contains(name)) cannot_say(instruction);
    const Operand* given = instruction.find(Role::ScalarResult);
    const std::string to = result(given, given != nullptr ? given->components.pick(0) : 0);
    const Operand* source = instruction.find(Role::Scalar);
    std::string operand = source != nullptr ? value(*source, 0) : name == "alloc" ? "1" : "-1";
    if (operand == to) {
      operand = names_.spare();
      cells_.push_back(fmt::format("mov {} {}", operand, to));
    }
    if (name != "exch") operand = fmt::format("({} {} {})", operations.at(name), to, operand);
    cells_.push_back(fmt::format("rmw[{}] {} {} {}", kind_of(view_of(instruction)), to, operand,
                                 variable(instruction, 0)));
    if (name == "consume") cells_.push_back(fmt::format("mov {0} (add {0} -1)", to));
  }

  void fence(const Instruction& instruction) {
    const auto [uav, shared, threads] = instruction.sync;
    if (threads && (++barriers_ > 3 || !blocks_.empty() || !end_.empty())) {
      refuse(instruction.position, "LISA cannot say this barrier",
             "sm5.bell names three barriers for each column, outside flow control.");
    }
    constexpr std::array scopes = {"no-u", "ugroup", "uglobal"};
    cells_.push_back(fmt::format("f[{},{},{}]", scopes.at(static_cast<std::size_t>(uav)),
                                 shared ? "g" : "no-g",
                                 threads ? fmt::format("t{}", barriers_) : "no-t"));
  }

  const Test& test_;
  std::uint32_t invocation_;
  Names& names_;
  std::vector<std::string> cells_;
  std::vector<Block> blocks_;
  std::string end_;  // The label after the last cell, if a ret needs one.
  std::size_t labels_ = 0;
  std::size_t barriers_ = 0;
};

}  // namespace

std::vector<std::string> cells_of(const Test& test, std::uint32_t invocation, Names& names) {
  const Column& column = test.columns[invocation];
  if (column.helper) refuse(column.position, "LISA has no helper invocations", code_rule);
  Cells cells(test, invocation, names);
  for (const Instruction& instruction : column.code) cells.add(instruction);
  return cells.finish();
}

}  // namespace shoal::lisa
