#include "litmus/sm5/resolve/signs.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <vector>

#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"

namespace shoal::resolve {
namespace {

using spec::Form;
using spec::Role;
using Slot = std::tuple<std::uint32_t, std::uint32_t, Component>;  // Invocation, r# and component.

class Signs {
 public:
  explicit Signs(const Declarations& declarations)
      : declarations_(&declarations),
        views_(declarations.views.size()),
        counters_(declarations.views.size()) {}

  void mark(const Referent& referent) {
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      registers_.emplace(name->invocation, name->number, name->component);
    } else if (const auto* word = std::get_if<WordName>(&referent)) {
      views_[word->view] = true;
    } else {
      counters_[std::get<CounterName>(referent).view] = true;
    }
  }

  [[nodiscard]] bool has(const Referent& referent) const {
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      return registers_.contains({name->invocation, name->number, name->component});
    }
    if (const auto* word = std::get_if<WordName>(&referent)) return view_is_signed(word->view);
    return counters_[std::get<CounterName>(referent).view];
  }

  void follow(const Instruction& instruction, std::uint32_t invocation) {
    const spec::Instruction& row = *instruction.row;
    if (row.type == spec::Type::Unsigned || row.form == Form::Size) return;
    if (std::any_of(instruction.operands.begin(), instruction.operands.end(),
                    [](const Operand& operand) {
                      return is_view(operand.file) && operand.numbered_by_subscript;
                    }))
      return;
    bool is_signed = row.type == spec::Type::Signed || row.returns_new_value ||
                     has_signed_source(instruction, invocation);
    if (const Operand* view = instruction.view()) {
      const Referent memory = row.form == Form::Counter ? Referent{CounterName{index_of(*view)}}
                                                        : Referent{WordName{index_of(*view)}};
      if (is_signed) mark(memory);
      is_signed = has(memory);
    }
    if (is_signed) mark_results(instruction, invocation);
  }

 private:
  [[nodiscard]] std::uint32_t index_of(const Operand& view) const {
    return declared_view(*declarations_, view.file, view.number, view.position);
  }

  [[nodiscard]] bool view_is_signed(std::uint32_t index) const {
    const View& view = declarations_->views[index];
    return view.layout == View::Layout::Typed ? view.format == View::Format::Sint : views_[index];
  }

  [[nodiscard]] bool has_signed_source(const Instruction& instruction,
                                       std::uint32_t invocation) const {
    for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
      const Role role = instruction.row->operands[i];
      const Operand& source = instruction.operands[i];
      if (role != Role::Source && role != Role::Scalar) continue;
      if (source.written_signed || (source.negate && instruction.row->type != spec::Type::Float)) {
        return true;
      }
      if (source.file == RegisterFile::ConstantBuffer && views_[index_of(source)]) return true;
      for (Component c = 0; c < 4 && source.file == RegisterFile::Temp; ++c) {
        if (registers_.contains({invocation, source.number, source.components.pick(c)}))
          return true;
      }
    }
    return false;
  }

  void mark_results(const Instruction& instruction, std::uint32_t invocation) {
    for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
      const Role role = instruction.row->operands[i];
      const Operand& result = instruction.operands[i];
      if (role != Role::Result && role != Role::ScalarResult) continue;
      for (Component c = 0; c < 4 && result.file == RegisterFile::Temp; ++c) {
        if (result.components.has(c)) registers_.emplace(invocation, result.number, c);
      }
    }
  }

  const Declarations* declarations_;
  std::vector<bool> views_;
  std::vector<bool> counters_;
  std::set<Slot> registers_;
};

}  // namespace

void mark_signed_names(std::span<const Referent> negatives, Test& test) {
  // The invocations of a dispatch run one code, so the first stands for all.
  const auto representative = [&](Referent referent) {
    auto* name = std::get_if<RegisterName>(&referent);
    if (name != nullptr && test.dispatch) name->invocation = 0;
    return referent;
  };
  Signs signs(test.declarations);
  for (const Referent& referent : negatives) signs.mark(representative(referent));
  // The second round carries what a later column stores to an earlier one that loads it.
  for (int round = 0; round < 2; ++round) {
    if (test.dispatch) {
      for (const Instruction& instruction : test.dispatch->code) signs.follow(instruction, 0);
    }
    for (std::uint32_t invocation = 0; invocation < test.columns.size(); ++invocation) {
      for (const Instruction& instruction : test.columns[invocation].code) {
        signs.follow(instruction, invocation);
      }
    }
  }
  for (std::size_t i = 0; i < test.referents.size(); ++i) {
    if (signs.has(representative(test.referents[i]))) test.question.names[i].is_signed = true;
  }
}

}  // namespace shoal::resolve
