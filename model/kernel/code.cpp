#include "model/kernel/code.hpp"

#include <algorithm>

#include "model/kernel/registers.hpp"
#include "model/support/invariant.hpp"

namespace shoal::kernel {
namespace {

using spec::Role;

constexpr Components only_x{{0}, 1};

const spec::Instruction& row_named(std::string_view name) {
  const spec::Instruction* row = spec::find_any_instruction(name);
  SHOAL_ASSERT(row != nullptr);
  return *row;
}

class CodeWriter {
 public:
  CodeWriter(const Graph& graph, const Order& order, Shader& shader)
      : graph_(graph),
        stops_(order.stops),
        shader_(shader),
        registers_(allocate_registers(graph, order)),
        is_target_(2 * graph.blocks.size()) {
    const std::string& text = shader.source->text;
    line_starts_.push_back(0);
    for (std::size_t i = text.find('\n'); i != std::string::npos; i = text.find('\n', i + 1))
      line_starts_.push_back(static_cast<std::uint32_t>(i + 1));
  }

  void run() {
    for (next_ = 1; next_ <= stops_.size(); ++next_) {
      const Stop& stop = stops_[next_ - 1];
      const BasicBlock& block = graph_.blocks[stop.block];
      if (stop.kind == Stop::Kind::LoopEnd) {
        end_loop();
        continue;
      }
      if (stop.kind == Stop::Kind::LoopStart) {
        origin_ = block.end;
        land(stop.block);
        add("loop", {});
        loops_.push_back({stop.block, waves_, block.end});
        continue;
      }
      if (!is_open(stop.block)) land(stop.block);
      for (const Operation& operation : block.operations) write(operation);
      end_block(block);
    }
  }

 private:
  struct Loop {
    std::uint32_t head;
    std::size_t waves_before;
    Origin origin;
  };

  [[nodiscard]] bool is_open(std::uint32_t head) const {
    return std::any_of(loops_.begin(), loops_.end(),
                       [&](const Loop& loop) { return loop.head == head; });
  }
  /// An edge back to a head goes to the end of its loop.
  [[nodiscard]] std::uint32_t label_of(std::uint32_t block) const {
    return is_open(block) ? static_cast<std::uint32_t>(graph_.blocks.size()) + block : block;
  }
  static Operand label(std::uint32_t number) {
    return {.file = RegisterFile::Label, .number = number};
  }
  void land(std::uint32_t number) {
    if (is_target_[number]) add("target", {label(number)});
  }

  /// Lanes that took different ways through a round meet again before the next.
  void end_loop() {
    const Loop loop = loops_.back();
    origin_ = loop.origin;
    land(label_of(loop.head));
    if (waves_ != loop.waves_before) add("wave_read_first", {{}, operand({}), operand({})});
    add("endloop", {});
    loops_.pop_back();
  }

  [[nodiscard]] bool follows(std::uint32_t block) const {
    return next_ < stops_.size() && stops_[next_].block == block;
  }

  void branch(Input test, bool on_nonzero, std::uint32_t block) {
    is_target_[label_of(block)] = true;
    add("branch", {operand(test), label(label_of(block))}).on_nonzero = on_nonzero;
  }

  void end_block(const BasicBlock& block) {
    origin_ = block.end;
    const std::vector<std::uint32_t>& to = block.successors;
    if (to.empty()) {
      if (next_ < stops_.size()) add("ret", {});
      return;
    }
    const bool is_inverted = to.size() == 2 && follows(to[0]);
    if (to.size() == 2) branch(block.test, !is_inverted, to[is_inverted ? 1 : 0]);
    if (!is_inverted && !follows(to.back())) branch({false, all_ones}, true, to.back());
  }

  [[nodiscard]] Operand operand(Input input) const {
    if (input.is_value)
      return {.file = RegisterFile::Temp, .number = registers_[input.id], .components = only_x};
    return {.file = RegisterFile::Immediate, .components = only_x, .immediate = {input.id}};
  }
  [[nodiscard]] Operand result(std::uint32_t value) const {
    return value == no_value ? Operand{} : operand(Input::value(value));
  }
  [[nodiscard]] Operand gathered(std::span<const Input> inputs) const {
    Operand vector{.file = RegisterFile::Temp};
    for (const Input input : inputs) vector.parts.push_back(operand(input));
    vector.parts.resize(4, operand({}));
    return vector;
  }
  [[nodiscard]] Operand results(const Operation& operation) const {
    Operand vector;
    Word mask = 0;
    for (Component c = 0; c < 4; ++c) {
      vector.parts.push_back(result(operation.results[c]));
      mask |= operation.results[c] == no_value ? 0U : 1U << c;
    }
    vector.file = mask == 0 ? RegisterFile::Null : RegisterFile::Temp;
    vector.components = Components::of_mask(mask);
    return vector;
  }
  [[nodiscard]] Subscript subscript(Input index) const {
    return index.is_value ? Subscript{0, {operand(index)}} : Subscript{index.id, {}};
  }
  [[nodiscard]] Operand element(const Operation& operation) const {
    return {.file = RegisterFile::IndexableTemp,
            .number = operation.subject,
            .subscripts = {subscript(operation.inputs[0])},
            .components = only_x};
  }

  Instruction& add(const spec::Instruction& row, std::vector<Operand> operands) {
    SHOAL_ASSERT(operands.size() == row.operands.size());
    Instruction& made = shader_.code.emplace_back();
    made.row = &row;
    made.operands = std::move(operands);
    if (origin_.line != 0) known_origin_ = origin_;
    made.origin = known_origin_;
    if (made.origin.file == 0 && made.origin.line <= line_starts_.size()) {
      const std::uint64_t start = line_starts_[made.origin.line - 1];
      position_.offset = static_cast<std::uint32_t>(std::min<std::uint64_t>(
          start + std::max(made.origin.column, 1U) - 1, shader_.source->text.size()));
    }
    made.position = position_;
    return made;
  }
  Instruction& add(std::string_view row, std::vector<Operand> operands) {
    return add(row_named(row), std::move(operands));
  }

  void write(const Operation& operation) {
    using enum Operation::Kind;
    origin_ = operation.origin;
    const std::vector<Input>& in = operation.inputs;
    const Operand made = result(operation.results[0]);
    switch (operation.kind) {
      case Compute:
        add(spec::row_of(static_cast<Primitive>(operation.detail)),
            {made, operand(in[0]), operand(in[1]), operand(in[2])});
        break;
      case Register:
        add("mov", {made,
                    {.file = operation.file,
                     .number = operation.subject,
                     .components = {{operation.detail}, 1}}});
        break;
      case Get: add("mov", {made, result(operation.subject)}); break;
      case Set: add("mov", {result(operation.subject), operand(in[0])}); break;
      case Pick: add("mov", {made, element(operation)}); break;
      case Put: add("mov", {element(operation), operand(in[1])}); break;
      case Row:
      case Access: write_row(operation); break;
    }
  }

  /// A constant is an operand and no load, and its last subscript counts registers.
  void write_constant(const Operation& operation, const View& view) {
    const std::vector<Input>& in = operation.inputs;
    Operand constant{.file = view.file,
                     .number = view.number,
                     .subscripts = {subscript(in[0])},
                     .components = {{static_cast<Component>(in[1].id / 4 % 4)}, 1}};
    constant.subscripts[0].offset += in[1].id / 16;
    add("mov", {result(operation.results[0]), constant});
  }

  void write_row(const Operation& operation) {
    const spec::Instruction& row = *operation.row;
    const bool is_access = operation.kind == Operation::Kind::Access;
    const View* view = is_access ? &shader_.declarations.views[operation.subject] : nullptr;
    if (is_access && view->layout == View::Layout::Constants)
      return write_constant(operation, *view);
    const std::span<const Input> in = operation.inputs;
    std::span<const Input> rest = in.subspan(is_access ? Operation::address_inputs : 0);
    std::size_t part = 0;
    std::vector<Operand> operands;
    for (const Role role : row.operands) {
      if (role == Role::Result) {
        operands.push_back(results(operation));
      } else if (role == Role::ScalarResult) {
        operands.push_back(result(operation.results[0]));
      } else if (role == Role::Address) {
        operands.push_back(gathered(in.first(4)));
      } else if (role == Role::Index) {
        operands.push_back(operand(in[part++]));
      } else if (is_access && role >= Role::View && role <= Role::Texture) {
        operands.push_back(view_operand(operation, *view));
      } else {
        const std::size_t count = role != Role::Source         ? 1
                                  : row.wide_effect != nullptr ? 2
                                                               : rest.size();
        operands.push_back(count == 1 ? operand(rest[0]) : gathered(rest.first(count)));
        rest = rest.subspan(count);
      }
    }
    Instruction& made = add(row, std::move(operands));
    made.sync = operation.sync;
    made.tags = operation.tags;
    made.on_nonzero = true;
    if (row.form == spec::Form::Wave) ++waves_;
  }

  [[nodiscard]] Operand view_operand(const Operation& operation, const View& view) const {
    Operand named{.file = view.file, .number = view.number};
    if (view.is_array) named.subscripts = {subscript(operation.inputs[4])};
    if (operation.row->form == spec::Form::Store) {
      const std::size_t words = operation.inputs.size() - Operation::address_inputs;
      named.components = Components::of_mask((1U << words) - 1);
    } else if (operation.row->form == spec::Form::Opaque) {
      named.components = {{operation.detail}, 1};
    }
    return named;
  }

  const Graph& graph_;
  const std::vector<Stop>& stops_;
  Shader& shader_;
  std::vector<std::uint32_t> registers_;
  std::vector<bool> is_target_;  // By label: the blocks, and then the ends of their loops.
  std::vector<std::uint32_t> line_starts_;
  std::vector<Loop> loops_;
  std::size_t next_ = 0;  // The stop after the one that is being written.
  std::size_t waves_ = 0;
  Origin origin_;
  Origin known_origin_{0, 1, 1};
  Position position_;
};

}  // namespace

void write_code(const Graph& graph, const Order& order, Shader& shader) {
  CodeWriter(graph, order, shader).run();
}

}  // namespace shoal::kernel
