// Writes the steps of one routine. As a Builder, it turns arithmetic on expressions into steps.
#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "model/ir/system.hpp"
#include "model/sm5/shader.hpp"
#include "spec/expression.hpp"

namespace shoal::lowering {

using spec::Expression;

struct Assignment {
  Slot slot;
  Expression value;
  /// If there is an index, it picks one of `count` slots from `slot` on.
  std::optional<Expression> index{};
  std::uint32_t count = 1;
};

class Emitter final : public spec::Builder {
 public:
  Expression build(Primitive primitive, Expression a, Expression b, Expression c) override;

  /// Starts the steps of an instruction. The scratch slots of the one before are free again.
  void begin(std::uint32_t instruction);
  void emit(const Action& action);
  [[nodiscard]] std::uint32_t here() const {
    return static_cast<std::uint32_t>(routine_.steps.size());
  }

  /// Emits a jump whose target `land` gives later, and returns where it stands.
  std::uint32_t jump_if(Expression test);
  void land(std::uint32_t jump);

  Slot new_slot() { return routine_.slots++; }
  Slot scratch();
  /// The first of the `count` slots that hold this component of a register or an array of them.
  Slot slots(RegisterFile file, std::uint64_t number, Component component, std::uint32_t count = 1);
  Slot temp(std::uint32_t number, Component component) {
    return slots(RegisterFile::Temp, number, component);
  }

  Expression in(Slot slot) { return {*this, slot}; }
  Expression undefined() { return {*this, undefined_id}; }
  Expression arbitrary();
  static Argument argument(Expression expression);

  /// Makes all the assignments at once, so that one may read what another writes.
  void assign(std::vector<Assignment>& assignments);
  void assign(Slot slot, Expression value);

  Routine finish() { return std::move(routine_); }

 private:
  static constexpr std::uint32_t undefined_id = all_ones;

  [[nodiscard]] bool is_scratch(Expression value) const;

  Routine routine_;
  std::uint32_t instruction_ = 0;
  std::map<std::tuple<RegisterFile, std::uint64_t, Component>, Slot> registers_;
  std::vector<Slot> scratch_;  // Ascending.
  std::size_t scratch_used_ = 0;
};

}  // namespace shoal::lowering
