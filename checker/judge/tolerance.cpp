// Beside each float step go steps that work out its range. Further float steps take the range as it
// is. Only where anything else uses the slot is one value of the range chosen, so a long
// calculation on known words leaves a solver just one comparison.
#include "checker/judge/tolerance.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "checker/judge/float_range.hpp"
#include "litmus/sm5/directives.hpp"
#include "model/analysis/flow.hpp"
#include "model/ir/verify.hpp"
#include "model/sm5/lower/lower.hpp"
#include "spec/rules.hpp"

namespace shoal::judging {
namespace {

constexpr Word half_nan = 0x7e00;

bool makes_float(Primitive primitive) {
  using enum Primitive;
  return primitive >= FloatAdd && primitive != FloatEqual && primitive != FloatLess &&
         primitive != FloatToSigned && primitive != FloatToUnsigned;
}

bool is_sum_or_product(const Instruction& instruction) {
  const std::string_view name = instruction.row->name;
  return name == "add" || name == "mul" || name == "mad" ||
         instruction.row->form == spec::Form::Dot;
}

/// Lowering folds an operation on literals, and its tolerance would be lost. So a literal first
/// source goes through a register that no shader can have. Gives whether there was any.
bool unfold_literals(Code& code) {
  const Operand spare{.file = RegisterFile::Temp, .number = spec::max_temps};
  Code unfolded;
  for (Instruction instruction : code) {
    const spec::Instruction& row = *instruction.row;
    const bool computes = row.form == spec::Form::Compute || row.form == spec::Form::Dot;
    const bool has_floats = row.type == spec::Type::Float || row.name == "itof" ||
                            row.name == "utof" || row.name == "f16tof32";
    if (computes && has_floats && !row.name.starts_with("mov") &&
        instruction.operands[1].file == RegisterFile::Immediate) {
      Operand literal = std::exchange(instruction.operands[1], spare);
      instruction.operands[1].negate = std::exchange(literal.negate, false);
      instruction.operands[1].absolute = std::exchange(literal.absolute, false);
      unfolded.push_back({.row = spec::find_instruction("mov"),
                          .operands = {spare, literal},
                          .position = instruction.position});
    }
    unfolded.push_back(std::move(instruction));
  }
  code.swap(unfolded);
  return code.size() != unfolded.size();
}

class Loosener final : public spec::Builder {
 public:
  Loosener(const Code& code, bool may_refactor, Leeway leeway)
      : code_(code),
        may_refactor_(may_refactor &&
                      std::count_if(code.begin(), code.end(), is_sum_or_product) > 1),
        leeway_(leeway) {}

  Routine loosen(const Routine& routine, const std::vector<Slot>& observed) {
    const Flow flow = analyse_flow(routine, observed);
    // Each pass may find more slots whose ranges reach the target of a jump.
    for (bool grew = true; grew;) {
      const std::size_t known = homes_.size();
      pass(routine, flow, observed);
      grew = homes_.size() != known;
    }
    return std::move(out_);
  }

  Expression build(Primitive primitive, Expression a, Expression b, Expression c) override {
    add(step::Compute{out_.slots, primitive, {argument(a), argument(b), argument(c)}});
    return {*this, out_.slots++};
  }

 private:
  static Argument argument(Expression value) {
    return value.is_constant() ? Argument::constant(value.id) : Argument::of(value.id);
  }

  void pass(const Routine& routine, const Flow& flow, const std::vector<Slot>& observed) {
    out_ = {{}, routine.slots};
    ranges_.clear();
    for (auto& [slot, home] : homes_) home = new_home();
    std::vector<std::uint32_t> moved;
    for (std::uint32_t at = 0; at <= routine.steps.size(); ++at) {
      const auto live = flow.live.find(at);
      if (live != flow.live.end()) save_ranges(live->second);
      moved.push_back(static_cast<std::uint32_t>(out_.steps.size()));
      if (at < routine.steps.size()) instruction_ = routine.steps[at].instruction;
      if (live != flow.live.end()) restore_ranges(live->second);
      if (at == routine.steps.size()) break;
      if (const auto* jump = std::get_if<step::Jump>(&routine.steps[at].action)) {
        if (jump->test.slot) choose(*jump->test.slot);
        save_ranges(flow.live.at(jump->target));
      }
      take(routine.steps[at].action);
    }
    for (const Slot slot : observed) choose(slot);
    for (Step& step : out_.steps) {
      if (auto* jump = std::get_if<step::Jump>(&step.action)) jump->target = moved[jump->target];
    }
  }

  Slot new_home() { return std::exchange(out_.slots, out_.slots + 3); }

  void save_ranges(const std::vector<Slot>& live) {
    for (const Slot slot : live) {
      if (ranges_.contains(slot) && !homes_.contains(slot)) homes_.emplace(slot, new_home());
      if (!homes_.contains(slot)) continue;
      const FloatRange range = range_in(Argument::of(slot));
      Slot home = homes_.at(slot);
      for (const Expression part : {range.low, range.high, range.may_be_nan})
        add(step::Copy{home++, argument(part)});
    }
  }

  void restore_ranges(const std::vector<Slot>& live) {
    ranges_.clear();
    for (const Slot slot : live) {
      if (!homes_.contains(slot)) continue;
      const auto part = [&](Slot offset) {
        return copy_of(Argument::of(homes_.at(slot) + offset));
      };
      ranges_.emplace(slot, FloatRange{part(0), part(1), part(2)});
    }
  }

  void add(const Action& action) { out_.steps.push_back({action, instruction_}); }

  Expression copy_of(const Argument& given) {
    add(step::Copy{out_.slots, given});
    return {*this, out_.slots++};
  }

  FloatRange range_in(const Argument& given) {
    if (given.slot && ranges_.contains(*given.slot)) return ranges_.at(*given.slot);
    const Expression value = copy_of(given);
    return {value, value};
  }

  /// Where `is_open`, the slot may take any word that `is_legal` accepts.
  template <class Predicate>
  void vary(Slot slot, Expression is_open, const Predicate& is_legal) {
    const Expression usual(*this, slot);
    const Expression other = copy_of(Argument::constant(Value::undefined()));
    if (leeway_ == Leeway::Bounded) out_.steps.back().action = step::Arbitrary{other.id};
    const Expression chosen = select(is_open, select(is_legal(other), other, usual), usual);
    add(step::Copy{slot, argument(chosen)});
  }

  void choose(Slot slot) {
    const auto entry = ranges_.extract(slot);
    if (!entry) return;
    const FloatRange& range = entry.mapped();
    vary(slot, ~is_single(range), [&](Expression word) { return contains(range, word); });
  }

  void choose_all() {
    while (!ranges_.empty()) choose(ranges_.begin()->first);
  }

  [[nodiscard]] std::string_view mnemonic() const {
    return instruction_ < code_.size() ? code_[instruction_].row->name : std::string_view();
  }

  [[nodiscard]] Latitude latitude() const {
    const std::string_view name = mnemonic();
    if (name == "dp3" || name == "dp4") return Latitude::Reordered;
    if (may_refactor_ && is_sum_or_product(code_[instruction_]) && code_[instruction_].precise == 0)
      return Latitude::Reordered;
    return name == "mad" || name == "dp2" ? Latitude::Fused : Latitude::Alone;
  }

  /// The range of a step's result, if it makes a float or passes one on.
  std::optional<FloatRange> range_after(const Action& action) {
    const auto has_range = [&](const Argument& given) {
      return given.slot && ranges_.contains(*given.slot);
    };
    if (const auto* copy = std::get_if<step::Copy>(&action);
        copy != nullptr && has_range(copy->value))
      return range_in(copy->value);
    const auto* compute = std::get_if<step::Compute>(&action);
    if (compute == nullptr || mnemonic() == "f32tof16") return std::nullopt;
    const Primitive primitive = compute->primitive;
    const Argument& a = compute->operands[0];
    const Argument& b = compute->operands[1];
    if (primitive == Primitive::Xor && has_range(a) && b.is(sign_bit)) return negated(range_in(a));
    // The last step of f16tof32 puts the sign on. The others are exact.
    if (mnemonic() == "f16tof32" ? primitive != Primitive::Or : !makes_float(primitive))
      return std::nullopt;
    if (primitive >= Primitive::SignedToFloat && a.slot) choose(*a.slot);
    return range_of(primitive, range_in(a), range_in(b), latitude());
  }

  /// The Select of `min` or `max` may give any NaN, either zero, and a denormal flushed or not.
  void take_extreme(const step::Compute& step) {
    const Expression a = copy_of(step.operands[1]);
    const Expression b = copy_of(step.operands[2]);
    add(step);
    const Expression usual(*this, step.result);
    const auto is_tiny = [](Expression word) { return equal(word & float_infinity, 0); };
    const auto may_give = [&](Expression source, Expression word) {
      return is_tiny(source) & (equal(word, source) | equal(word, source & sign_bit));
    };
    const Expression has_other = ~equal(usual & ~sign_bit, 0) | (is_tiny(a | b) & ~equal(a, b));
    vary(step.result, is_nan(usual) | (is_tiny(usual) & has_other), [&](Expression word) {
      return select(is_nan(usual), is_nan(word), may_give(a, word) | may_give(b, word));
    });
  }

  void take_exact(const Action& action) {
    const auto* compute = std::get_if<step::Compute>(&action);
    const bool selects = compute != nullptr && compute->primitive == Primitive::Select;
    // Of their Selects, only that between the two sources has a test that an Or made.
    if (selects && follows_or_ && (mnemonic() == "min" || mnemonic() == "max"))
      return take_extreme(*compute);
    add(action);
    if (selects && mnemonic() == "f32tof16" && compute->operands[1].is(half_nan)) {
      vary(compute->result, equal(Expression(*this, compute->result), half_nan),
           [](Expression word) { return less(0x7c00, word & 0x7fff) & less(word, 0x10000); });
    }
  }

  void take(const Action& action) {
    const std::optional<FloatRange> range = range_after(action);
    // Nothing may be chosen between the two halves of an atomic.
    const auto* read = std::get_if<step::Read>(&action);
    if (std::holds_alternative<step::Put>(action) ||
        (read != nullptr && read->tags.has(Tag::Atomic)))
      choose_all();
    if (range) {
      add(action);
    } else {
      std::vector<Slot> used;
      add_slots_read(action, used);
      for (const Slot slot : used) choose(slot);
      take_exact(action);
    }
    if (const std::optional<Slot> result = result_of(action)) {
      ranges_.erase(*result);
      if (range) ranges_.emplace(*result, *range);
    }
    const auto* compute = std::get_if<step::Compute>(&action);
    follows_or_ = compute != nullptr && compute->primitive == Primitive::Or;
  }

  const Code& code_;
  bool may_refactor_;
  Leeway leeway_;
  Routine out_;
  std::uint32_t instruction_ = 0;
  bool follows_or_ = false;
  /// Of the slots whose values are yet to be chosen. Their ends are in slots that nothing rewrites.
  std::map<Slot, FloatRange> ranges_;
  /// The first of three slots that carry a slot's range across jumps.
  std::map<Slot, Slot> homes_;
};

}  // namespace

std::optional<System> with_tolerances(Test test, const System& system, Leeway leeway) {
  bool had_literals = test.dispatch && unfold_literals(test.dispatch->code);
  for (Column& column : test.columns) had_literals |= unfold_literals(column.code);
  System loose = had_literals ? lower(test) : system;
  loose.question = system.question;

  const bool may_refactor = has_global_flag(test.declarations, global_flag::refactoring);
  const std::vector<std::vector<Slot>> observed = observed_slots(loose);
  bool has_changed = false;
  for (std::uint32_t id = 0; id < loose.routines.size(); ++id) {
    Routine& routine = loose.routines[id];
    const std::size_t steps = routine.steps.size();
    routine = Loosener(code_of(test, id), may_refactor, leeway).loosen(routine, observed[id]);
    has_changed |= routine.steps.size() != steps;
  }
  verify(loose);
  return has_changed ? std::optional(std::move(loose)) : std::nullopt;
}

}  // namespace shoal::judging
