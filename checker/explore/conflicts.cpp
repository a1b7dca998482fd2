#include "checker/explore/conflicts.hpp"

namespace shoal::explore {

std::optional<exec::Record> Conflicts::find(const Plan& plan, exec::Shadow& shadow, WordId word,
                                            const exec::Record& access) {
  using Kind = Manner::Kind;
  const MemoryId memory = shadow[word].address.memory;
  const Manner ours = plan.manners[access.site];
  const auto may_race = [&](exec::AccessKind other) {
    return plan.system.memories[memory].per_group && writes(other) && writes(access.kind) &&
           other != access.kind;
  };
  const auto commutes = [&](Manner theirs) {
    if (!plan.reductions.commuting || theirs.kind != ours.kind) return false;
    const bool do_commute = ours.kind == Kind::Blind
                                ? theirs.family == ours.family
                                : ours.kind == Kind::Store && plan.unseen[memory];
    has_commuted |= do_commute;
    return do_commute;
  };
  const auto is_news = [&](const exec::History& history) {
    const bool is_known = steps[history.site] && steps[access.site] &&
                          (store_meets_atomic || !may_race(history.kind));
    return !is_known && (writes(history.kind) || writes(access.kind)) &&
           !commutes(plan.manners[history.site]);
  };
  std::optional<exec::Record> strangers;
  const auto note = [&](const exec::Record& earlier) {
    if (earlier.stamp.invocation >= plan.system.invocations.size())
      return strangers = earlier, false;
    mark(earlier.site);
    mark(access.site);
    store_meets_atomic |= may_race(earlier.kind);
    return false;
  };
  shadow.find_unordered(word, access, is_news, note, plan.reductions.commuting);
  return strangers;
}

}  // namespace shoal::explore
