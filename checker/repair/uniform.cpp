// A value varies if it comes from the invocation's own number, from memory that can be written, or
// from a step that only some invocations take. A jump on such a value parts the group until its
// join.
#include "checker/repair/uniform.hpp"

#include <algorithm>

#include "model/analysis/flow.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal::repair {
namespace {

class Divergence {
 public:
  Divergence(const Routine& routine, Loads loads)
      : parted(routine.steps.size()),
        routine_(routine),
        loads_(loads),
        flow_(analyse_flow(routine, {})) {
    while (spread()) {
    }
  }

  std::vector<bool> parted;  // For each step.

 private:
  /// One pass. Gives whether anything that an earlier step depends on has grown.
  bool spread() {
    has_grown_ = false;
    std::vector<bool> varies(routine_.slots);
    varies[member_slot] = true;
    std::vector<Slot> read;
    for (std::uint32_t at = 0; at < routine_.steps.size(); ++at) {
      if (const auto target = at_targets_.find(at); target != at_targets_.end())
        merge(varies, target->second);
      const Action& action = routine_.steps[at].action;
      read.clear();
      add_slots_read(action, read);
      const auto* load = std::get_if<step::Read>(&action);
      const bool is_varying =
          parted[at] ||
          (load != nullptr && (loads_ == Loads::Vary || load->tags.has(Tag::Atomic))) ||
          std::holds_alternative<step::Arbitrary>(action) ||
          std::any_of(read.begin(), read.end(), [&](Slot slot) { return varies[slot]; });
      if (const std::optional<Slot> result = result_of(action)) varies[*result] = is_varying;
      if (const auto* put = std::get_if<step::Put>(&action); put != nullptr && is_varying)
        std::fill_n(varies.begin() + put->array.first, put->array.count, true);
      if (const auto* jump = std::get_if<step::Jump>(&action)) {
        has_grown_ |=
            merge(at_targets_.try_emplace(jump->target, routine_.slots).first->second, varies);
        if (is_varying && jump->test.slot) part(at);
      }
    }
    return has_grown_;
  }

  static bool merge(std::vector<bool>& into, const std::vector<bool>& from) {
    const std::vector<bool> before = into;
    for (std::size_t i = 0; i < into.size(); ++i) into[i] = into[i] || from[i];
    return into != before;
  }

  /// Where some leave a loop early, all of it is parted.
  void part(std::uint32_t jump) {
    std::uint32_t first = jump + 1;
    const std::uint32_t join = flow_.joins[jump];
    for (const auto& [head, back] : flow_.loops) {
      if (head <= jump && jump <= back && back < join) first = std::min(first, head);
    }
    for (std::uint32_t at = first; at < join; ++at) {
      has_grown_ |= !parted[at];
      parted[at] = true;
    }
  }

  const Routine& routine_;
  Loads loads_;
  Flow flow_;
  std::map<std::uint32_t, std::vector<bool>> at_targets_;
  bool has_grown_ = false;
};

}  // namespace

std::vector<bool> in_uniform_flow(const Test& test, const std::vector<SyncSite>& sites,
                                  Loads loads) {
  Change probes;
  std::map<std::uint32_t, std::size_t> site_at;  // By instruction, once the probes are in.
  std::uint32_t added = 0;
  for (const SyncSite& site : sites) {
    site_at[site.index + added] = probes.syncs.size();
    probes.syncs.push_back({site, {.shared = true}});
    added += site.is_sync ? 0 : 1;
  }
  const System system = lower(changed(test, probes));
  const Routine& routine = system.routines.front();
  const Divergence divergence(routine, loads);
  std::vector<bool> uniform(sites.size(), true);
  for (std::size_t at = 0; at < routine.steps.size(); ++at) {
    const auto site = site_at.find(routine.steps[at].instruction);
    if (site != site_at.end() && divergence.parted[at] &&
        std::holds_alternative<step::Fence>(routine.steps[at].action))
      uniform[site->second] = false;
  }
  return uniform;
}

}  // namespace shoal::repair
