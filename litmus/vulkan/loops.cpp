#include "litmus/vulkan/loops.hpp"

#include <algorithm>
#include <map>

namespace shoal::vulkan {
namespace {

/// The last step of each loop, by its head.
using Spans = std::map<std::uint32_t, std::uint32_t>;

std::optional<std::uint32_t> target_of(const Step& step) {
  const auto* jump = std::get_if<step::Jump>(&step.action);
  return jump == nullptr ? std::nullopt : std::optional(jump->target);
}

/// A loop grows until it holds the whole of each loop that starts within it.
Spans spans_of(const std::vector<Step>& steps) {
  Spans spans;
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    if (const auto target = target_of(steps[at]); target && *target <= at) spans[*target] = at;
  }
  std::vector<Spans::value_type> later;  // The outermost loops so far, the first on top.
  for (auto loop = spans.rbegin(); loop != spans.rend(); ++loop) {
    for (; !later.empty() && later.back().first <= loop->second; later.pop_back())
      loop->second = std::max(loop->second, later.back().second);
    later.push_back(*loop);
  }
  return spans;
}

/// The first jump that enters a loop past its head.
std::optional<std::uint32_t> find_side_entry(const std::vector<Step>& steps, const Spans& spans) {
  // For each step, the head of the innermost loop that starts before it and holds it, or 0.
  std::vector<std::uint32_t> enclosing(steps.size() + 1);
  std::vector<Spans::value_type> open;
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    while (!open.empty() && open.back().second < at) open.pop_back();
    if (!open.empty()) enclosing[at] = open.back().first;
    if (const auto loop = spans.find(at); loop != spans.end()) open.push_back(*loop);
  }
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    if (enclosing[target_of(steps[at]).value_or(0)] > at) return at;
  }
  return std::nullopt;
}

/// Puts steps before the one at `at`. Jumps to that one now lead to the first of them.
void insert_steps(std::vector<Step>& steps, std::uint32_t at, std::uint32_t instruction,
                  std::initializer_list<Action> actions) {
  std::uint32_t place = at;
  for (const Action& action : actions) steps.insert(steps.begin() + place++, {action, instruction});
  for (Step& step : steps) {
    auto* jump = std::get_if<step::Jump>(&step.action);
    if (jump != nullptr && jump->target > at) jump->target += place - at;
  }
}

/// Sends the jump at `at` to the head of the outermost loop that it enters, and on from there.
void enter_by_head(Routine& routine, const Spans& spans, std::uint32_t at) {
  std::vector<Step>& steps = routine.steps;
  const auto [test, target] = std::get<step::Jump>(steps[at].action);
  auto loop = spans.upper_bound(at);
  while (loop->second < target) ++loop;
  const std::uint32_t head = loop->first;
  const Slot is_entering = routine.slots++;
  const Slot was_entering = routine.slots++;
  insert_steps(steps, head, steps[head].instruction,
               {step::Copy{was_entering, Argument::of(is_entering)}, step::Copy{is_entering, {}},
                step::Jump{Argument::of(was_entering), target}});
  steps[at].action = step::Copy{is_entering, {}};
  insert_steps(steps, at, steps[at].instruction,
               {step::Copy{is_entering, Argument::constant(all_ones)}, step::Jump{test, head}});
}

}  // namespace

bool nest_loops(Routine& routine) {
  const std::vector<Step>& steps = routine.steps;
  Spans spans = spans_of(steps);
  for (std::uint32_t entries = 0; const auto at = find_side_entry(steps, spans); ++entries) {
    if (entries == max_side_entries) return false;
    enter_by_head(routine, spans, *at);
    spans = spans_of(steps);
  }

  std::multimap<std::uint32_t, std::uint32_t> heads;  // By last step; the innermost first.
  for (const auto& [head, last] : spans) heads.emplace_hint(heads.lower_bound(last), last, head);
  std::vector<Step> nested;
  std::vector<std::uint32_t> moved;             // Where each step now is.
  std::map<std::uint32_t, std::uint32_t> back;  // Where the jump back to each head is.
  const auto size = [&] { return static_cast<std::uint32_t>(nested.size()); };
  const Argument always = Argument::constant(all_ones);
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    moved.push_back(size());
    nested.push_back(steps[at]);
    for (auto [loop, end] = heads.equal_range(at); loop != end; ++loop) {
      nested.push_back({step::Jump{always, size() + 2}, steps[at].instruction});
      back[loop->second] = size();
      nested.push_back({step::Jump{always, moved[loop->second]}, steps[at].instruction});
    }
  }
  moved.push_back(size());
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    if (auto* jump = std::get_if<step::Jump>(&nested[moved[at]].action))
      jump->target = jump->target <= at ? back[jump->target] : moved[jump->target];
  }
  routine.steps = std::move(nested);
  return true;
}

}  // namespace shoal::vulkan
