// A value varies if it comes from the invocation's own number, from memory that can be written, or
// from a step that only some invocations take. A jump on such a value parts the group until its
// join.
#include "model/analysis/uniformity.hpp"

#include "model/analysis/dataflow.hpp"

namespace shoal {

std::vector<bool> divergent_steps(const Routine& routine, Loads loads) {
  const Flow flow = analyse_flow(routine, {});
  std::vector<bool> divergent(routine.steps.size());
  dataflow::Facts<bool> at_start(routine.slots);
  at_start[member_slot] = true;
  std::vector<Slot> read;
  dataflow::solve_forward(routine, at_start, [&](std::uint32_t at, dataflow::Facts<bool>& varies) {
    const Action& action = routine.steps[at].action;
    read.clear();
    add_slots_read(action, read);
    const auto* load = std::get_if<step::Read>(&action);
    const bool is_varying =
        divergent[at] ||
        (load != nullptr && (loads == Loads::Vary || load->tags.has(Tag::Atomic))) ||
        std::holds_alternative<step::Arbitrary>(action) ||
        std::any_of(read.begin(), read.end(), [&](Slot slot) { return varies[slot]; });
    const auto [first, count] = slots_written(action);
    if (is_varying || result_of(action)) std::fill_n(varies.begin() + first, count, is_varying);

    const step::Jump* jump = jump_at(routine, at);
    if (!is_varying || jump == nullptr || !jump->test.slot) return false;
    bool grew = false;
    for (std::uint32_t each = flow.first_governed(at); each < flow.joins[at]; ++each) {
      grew |= !divergent[each];
      divergent[each] = true;
    }
    return grew;
  });
  return divergent;
}

}  // namespace shoal
