#include "checker/judge/simplify.hpp"

#include <algorithm>
#include <map>

#include "model/analysis/flow.hpp"

namespace shoal::judging {
namespace {

/// The arguments in which it pays to put constants.
std::vector<Argument*> foldable_arguments(Action& action) {
  const auto with = [](std::array<Argument, 3>& three, std::vector<Argument*> others) {
    for (Argument& each : three) others.push_back(&each);
    return others;
  };
  if (auto* each = std::get_if<step::Compute>(&action)) return with(each->operands, {});
  if (auto* each = std::get_if<step::Read>(&action))
    return with(each->place, {&each->when, &each->otherwise});
  if (auto* each = std::get_if<step::Write>(&action)) return with(each->place, {&each->when});
  if (auto* each = std::get_if<step::Havoc>(&action)) return {&each->when};
  return {};
}

std::optional<Value> constant_result(const Action& action) {
  if (const auto* freeze = std::get_if<step::Freeze>(&action); freeze && !freeze->value.slot)
    return freeze->value.value;
  const auto* each = std::get_if<step::Compute>(&action);
  if (each == nullptr) return std::nullopt;
  const auto& [a, b, c] = each->operands;
  if (a.slot || b.slot || c.slot) return std::nullopt;
  return compute(each->primitive, a.value, b.value, c.value);
}

void fold_constants(std::vector<Step>& steps) {
  std::vector<bool> is_target(steps.size() + 1);
  for (const Step& each : steps) {
    if (const auto* jump = std::get_if<step::Jump>(&each.action)) is_target[jump->target] = true;
  }
  std::map<Slot, Value> constants;
  for (std::size_t at = 0; at < steps.size(); ++at) {
    Action& action = steps[at].action;
    if (is_target[at] || std::holds_alternative<step::Put>(action)) constants.clear();
    for (Argument* argument : foldable_arguments(action)) {
      if (argument->slot && constants.contains(*argument->slot))
        *argument = Argument::constant(constants.at(*argument->slot));
    }
    const std::optional<Slot> result = result_of(action);
    if (result) constants.erase(*result);
    if (const std::optional<Value> value = constant_result(action)) constants[*result] = *value;
  }
}

}  // namespace

Routine simplified(Routine routine) {
  std::vector<Step>& steps = routine.steps;
  fold_constants(steps);
  std::vector<Step> kept;
  std::vector<std::uint32_t> kept_from(steps.size() + 1);  // How many, from each step on.
  std::vector<bool> is_live(routine.slots);
  for (std::size_t at = steps.size(); at-- != 0;) {
    const Action& action = steps[at].action;
    const auto* each = std::get_if<step::Compute>(&action);
    const auto* havoc = std::get_if<step::Havoc>(&action);
    if ((each == nullptr || is_live[each->result]) && (havoc == nullptr || !havoc->when.is(0))) {
      kept.push_back(steps[at]);
      if (const std::optional<Slot> result = result_of(action)) is_live[*result] = false;
      if (std::holds_alternative<step::Jump>(action)) is_live.assign(routine.slots, true);
      std::vector<Slot> read;
      add_slots_read(action, read);
      for (const Slot slot : read) is_live[slot] = true;
    }
    kept_from[at] = static_cast<std::uint32_t>(kept.size());
  }
  steps.assign(kept.rbegin(), kept.rend());
  for (Step& each : steps) {
    if (auto* jump = std::get_if<step::Jump>(&each.action))
      jump->target = kept_from.front() - kept_from[jump->target];
  }
  return routine;
}

}  // namespace shoal::judging
