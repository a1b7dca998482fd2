#include "checker/run/gpu/rewrite.hpp"

#include <algorithm>

#include "checker/run/device.hpp"
#include "litmus/sm5/assembly.hpp"
#include "model/sm5/spelling.hpp"
#include "model/sm5/subroutines.hpp"

namespace shoal::gpu {
namespace {

using spec::Form;
using spec::Role;

/// How often the loops of one invocation may go round in all.
constexpr Word column_rounds = 1 << 14;
constexpr Word dispatch_rounds = 1 << 20;
constexpr std::size_t most_instructions = 100'000;  // With each call inlined.

/// The one component of a source that feeds `position`.
Operand scalar(Operand operand, Component position) {
  const Component component = operand.components.pick(position);
  if (is_literal(operand.file)) operand.immediate = {operand.immediate.at(component)};
  operand.components = {{is_literal(operand.file) ? Component{0} : component}, 1};
  return operand;
}

/// What the first component of an address is multiplied by, to make room for the copies of a view.
Word scale_of(const Placed& placed) {
  return placed.view.layout == View::Layout::Raw && placed.memory.unit != 1 ? 1
                                                                            : placed.memory.copies;
}

bool ends_case(Form form) {
  return form == Form::Case || form == Form::Default || form == Form::EndSwitch;
}

class Rewriter {
 public:
  Rewriter(const Test& test, const Layout& layout, std::optional<std::uint32_t> column, Sheet& out)
      : test_(test),
        layout_(layout),
        column_(column),
        code_(column ? test.columns[*column].code : test.dispatch->code),
        subroutines_(code_),
        out_(out) {}

  /// A `ret` becomes a break from a loop that runs once, as not every translator has calls.
  void body(Body range, std::size_t depth) {
    if (range.end > range.begin && code_[range.end - 1].row->name == "ret") --range.end;
    const bool returns =
        std::any_of(code_.begin() + range.begin, code_.begin() + range.end,
                    [](const auto& each) { return each.row->form == Form::Return; });
    if (returns) out_("mov $left{}, l(0)\nloop", depth);
    for (std::uint32_t i = range.begin; i < range.end; ++i) {
      const Form form = code_[i].row->form;
      statement(adapted(code_[i]), depth);
      if (code_[i].row->name == "ret" && i + 1 < range.end && ends_case(code_[i + 1].row->form))
        out_("break");
      if (returns && (form == Form::EndLoop || form == Form::EndSwitch))
        out_("breakc_nz $left{}", depth);
    }
    if (!returns) return;
    leave(depth);
    out_("endloop");
  }

 private:
  /// Not a plain break: code after one is unreachable, which fxc never writes.
  void leave(std::size_t depth) { out_("mov $left{0}, l(1)\nbreakc_nz $left{0}", depth); }

  void statement(Instruction instruction, std::size_t depth) {
    if (++written_ > most_instructions)
      throw DeviceError(DeviceError::Kind::Unsupported, "the code is too long");
    switch (instruction.row->form) {
      case Form::Return: return under_test(instruction, [&] { leave(depth); });
      case Form::Call:
        return under_test(instruction,
                          [&] { body(subroutines_.called_by(instruction), depth + 1); });
      case Form::Loop:
        return out_(
            "loop\niadd $rounds, $rounds, l(1)\nult $test, l({}), $rounds\n"
            "and $flag, $test, l({})\nor $status, $status, $flag\nbreakc_nz $test",
            std::min(column_ ? column_rounds : dispatch_rounds, layout_.most_rounds),
            runner::status::abandoned);
      case Form::Opaque:  // Any value is allowed.
      case Form::Message:
      case Form::Nothing: return;
      case Form::Load:
      case Form::Store:
      case Form::Atomic: confine(instruction); break;
      case Form::Sync: instruction.sync.threads = instruction.sync.threads && !column_; break;
      default: break;
    }
    out_("{}", format_instruction(instruction));
  }

  template <class Work>
  void under_test(const Instruction& instruction, const Work& work) {
    const Operand* test = instruction.find(Role::Test);
    if (test != nullptr)
      out_("if_{} {}", instruction.on_nonzero ? "nz" : "z", format_operand(*test));
    work();
    if (test != nullptr) out_("endif");
  }

  [[nodiscard]] Instruction adapted(Instruction instruction) const {
    instruction.note.reset();
    for (Operand& operand : instruction.operands) adapt(operand);
    return instruction;
  }

  void adapt(Operand& operand) const {
    for (Subscript& subscript : operand.subscripts) {
      for (Operand& index : subscript.relative) adapt(index);
    }
    operand.precision = 0;
    operand.nonuniform = false;
    if (is_view(operand.file)) {
      const auto index = test_.declarations.find_view(operand.file, operand.number);
      if (index) operand.number = layout_.views[*index].view.number;
      const std::ptrdiff_t kept = operand.file == RegisterFile::ConstantBuffer ? 1 : 0;
      operand.subscripts.erase(operand.subscripts.begin(), operand.subscripts.end() - kept);
    } else if (is_output(operand.file)) {
      operand = {
          .file = RegisterFile::Temp, .number = out_.spare(), .components = operand.components};
    } else if (is_input(operand.file) && column_) {
      Operand literal{.file = RegisterFile::Immediate,
                      .components = Components::of_mask(15),
                      .negate = operand.negate,
                      .absolute = operand.absolute};
      for (Component c = 0; c < 4; ++c)
        literal.immediate.at(c) = input(operand.file, operand.components.pick(c));
      operand = operand.components.count == 1 ||
                        kind_of(operand.file).shape == RegisterKind::Shape::Scalar
                    ? scalar(literal, 0)
                    : literal;
    }
  }

  /// Columns stand in a row of groups. The inputs of other stages may be anything.
  [[nodiscard]] Word input(RegisterFile file, Component axis) const {
    const Word group = test_.columns[*column_].group;
    const auto member =
        static_cast<Word>(std::count_if(test_.columns.begin(), test_.columns.begin() + *column_,
                                        [&](const Column& other) { return other.group == group; }));
    const auto [x, y, z] =
        test_.declarations.group_size.value_or(std::array<Word, 3>{layout_.members, 1, 1});
    const std::array<Word, 4> within = {member % x, member / x % y, member / x / y, 0};
    switch (file) {
      case RegisterFile::ThreadId: return (axis == 0 ? group * x : 0) + within.at(axis);
      case RegisterFile::GroupId: return axis == 0 ? group : 0;
      case RegisterFile::ThreadIdInGroup: return within.at(axis);
      case RegisterFile::ThreadIdInGroupFlattened: return member;
      default: return 0;
    }
  }

  /// How many words past its address an access reaches.
  static Word reach_of(const Instruction& instruction) {
    const Components& picked = instruction.view()->components;
    Word reach = 0;
    for (Component c = 0; c < 4; ++c) {
      if (instruction.row->form == Form::Store && picked.has(c)) reach = c;
      if (instruction.row->form == Form::Load && instruction.operands[0].components.has(c))
        reach = std::max<Word>(reach, picked.pick(c));
    }
    return reach;
  }

  /// Puts one component of an address in the spare register. If it is not below `limit`, or has a
  /// bit of `odd`, the instance has strayed.
  void guard(const Operand& source, Component axis, std::int64_t limit, Word odd) {
    const std::string place = fmt::format("r{}.{}", out_.spare(), component_letters[axis]);
    // Negation is that of an integer here, and would be that of a float in a mov.
    out_("iadd {}, {}, l(0)", place, format_operand(source));
    if (limit <= 0) throw NoRoom{};
    if (limit > all_ones) return;
    if (is_literal(source.file) && !source.negate && !source.absolute) {
      if (source.immediate[0] >= limit || (source.immediate[0] & odd) != 0) throw NoRoom{};
      return;
    }
    out_(
        "uge $test, {0}, l({1})\nand $flag, {0}, l({2})\nor $test, $test, $flag\n"
        "movc $flag, $test, l({3}), l(0)\nor $status, $status, $flag\nmovc {0}, $test, l(0), {0}",
        place, limit, odd, runner::status::strayed);
  }

  void confine(Instruction& instruction) {
    const Operand& named = *instruction.view();
    const Placed& placed =
        *std::find_if(layout_.views.begin(), layout_.views.end(), [&](const Placed& each) {
          return each.view.file == named.file && each.view.number == named.number;
        });
    const View& view = placed.view;
    const bool packed = layout_.room.packed;
    if (view.file == RegisterFile::Resource || (!packed && placed.has_size)) return;

    const std::int64_t reach = std::int64_t{4} * reach_of(instruction);
    std::array<std::int64_t, 3> limits = {view.extent[0], view.extent[1], view.extent[2]};
    if (view.layout == View::Layout::Raw) limits[0] = std::int64_t{4} * placed.memory.size - reach;
    if (view.layout == View::Layout::Structured)
      limits = {placed.memory.size / (view.stride / 4), packed ? view.stride - reach : INT64_MAX};
    const bool is_typed = view.layout == View::Layout::Typed;
    Component axis = 0;
    for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
      const Role role = instruction.row->operands[i];
      if (role != Role::Address && role != Role::Index) continue;
      Operand moved{.file = RegisterFile::Temp, .number = out_.spare()};
      const auto count = static_cast<Component>(role == Role::Index ? 1 : view.dimensions());
      for (Component c = 0; c < count; ++c, ++axis) {
        const bool in_bytes = !is_typed && axis + 1U == view.dimensions();
        guard(scalar(instruction.operands[i], c), axis, limits.at(axis),
              packed && in_bytes ? 3 : 0);
        moved.components.list.at(c) = axis;
      }
      moved.components.count = role == Role::Index || (!is_typed && axis == 1) ? 1 : 4;
      instruction.operands[i] = moved;
    }
    if (!packed) return;
    out_("imad r{0}.x, r{0}.x, l({1}), l(0)\nimad r{0}.x, {2}, l({3}), r{0}.x", out_.spare(),
         scale_of(placed), view.file == RegisterFile::Shared ? "$lane" : "$instance",
         step_of(placed));
  }

  const Test& test_;
  const Layout& layout_;
  std::optional<std::uint32_t> column_;
  const Code& code_;
  Subroutines subroutines_;
  Sheet& out_;
  std::size_t written_ = 0;
};

}  // namespace

void rewrite(const Test& test, const Layout& layout, Stretch stretch, Sheet& out) {
  Rewriter(test, layout, stretch.column, out).body({stretch.begin, stretch.end}, 0);
}

}  // namespace shoal::gpu
