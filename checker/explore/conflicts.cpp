#include "checker/explore/conflicts.hpp"

namespace shoal::explore {

void Conflicts::find(const Plan& plan, exec::Shadow& shadow, WordId word,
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
    return ours.kind == Kind::Blind ? theirs.family == ours.family
                                    : ours.kind == Kind::Store && plan.unseen[memory];
  };
  const auto is_news = [&](const exec::History& history) {
    const bool is_known = steps[history.site] && steps[access.site] &&
                          (store_meets_atomic || !may_race(history.kind));
    return !is_known && (writes(history.kind) || writes(access.kind)) &&
           !commutes(plan.manners[history.site]);
  };
  const auto note = [&](const exec::Record& earlier) {
    mark(earlier.site);
    mark(access.site);
    store_meets_atomic |= may_race(earlier.kind);
    return false;
  };
  shadow.find_unordered(word, access, is_news, note, plan.reductions.commuting);
}

}  // namespace shoal::explore
