#include "checker/explore/proof.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>
#include <utility>

namespace shoal::explore {
namespace {

constexpr std::uint64_t work_to_start_a_run = 500;
constexpr std::uint64_t work_to_take_a_turn = 50;

/// Parked invocations, by signature.
using Classes = std::map<std::uint64_t, std::vector<std::uint32_t>>;

/// Whether two words of one wide access conflict. A run takes them in turn, but no model orders
/// them.
bool wide_access_conflicts(const Plan& plan, const Conflicts& conflicts) {
  for (std::size_t i = 0; i < plan.routines.size(); ++i) {
    const std::vector<Step>& steps = plan.system.routines[i].steps;
    std::optional<std::uint32_t> latest;
    for (std::uint32_t at = 0; at < steps.size(); ++at) {
      if (!conflicts.steps[plan.routines[i].first_step + at]) continue;
      if (std::exchange(latest, steps[at].instruction) == steps[at].instruction) return true;
    }
  }
  return false;
}

class Proof {
 public:
  Proof(Session& session, Findings& findings)
      : session_(session),
        plan_(session.plan),
        findings_(findings),
        conflicting_(session.conflicts.count) {}

  bool run(bool may_choose) {
    for (std::size_t runs = 1;; ++runs) {
      run_once();
      if (session_.conflicts.count != conflicting_) return false;
      while (!path_.empty() && ++path_.back().taken == path_.back().options) path_.pop_back();
      if (path_.empty() || (runs & (runs - 1)) == 0) check_interleavings_suffice();
      if (path_.empty() || !may_choose) return path_.empty();
    }
  }

 private:
  struct Choice {
    std::size_t taken;
    std::size_t options;
  };

  void check_interleavings_suffice() const {
    const bool is_sequential =
        plan_.model.sequential && !wide_access_conflicts(plan_, session_.conflicts);
    if (!is_sequential && !session_.precedence.only_interleavings()) {
      throw OutOfReach(
          "accesses that no sync orders could be seen out of order, so interleavings do not cover "
          "every execution");
    }
  }

  void run_once() {
    Machine machine(session_, nullptr);
    Classes classes;
    std::vector<std::uint32_t> forks;
    depth_ = 0;
    session_.spend(work_to_start_a_run);
    for (std::size_t turns = 0;; ++turns) {
      if (turns > max_turns_each * plan_.system.invocations.size())
        throw OutOfReach("a loop that contends does not end, and is no plain wait");
      session_.spend(work_to_take_a_turn);
      for (const std::uint32_t id : machine.run_ready())
        (machine.at_fork(id) ? forks : classes[machine.signature(id)]).push_back(id);
      if (machine.diverged()) throw OutOfReach("a barrier is reached by only part of its group");
      if (plan_.may_race && session_.conflicts.store_meets_atomic)
        throw OutOfReach("a store may race with an atomic on shared memory");
      if (session_.conflicts.count != conflicting_) return;
      if (!(forks.empty() ? take_access(machine, classes) : take_fork(machine, forks))) break;
    }
    if (machine.finished()) findings_.add(machine);
  }

  bool take_fork(Machine& machine, std::vector<std::uint32_t>& forks) {
    const std::optional<std::size_t> way = choose(2, machine);
    if (way) machine.resume(forks.back(), *way != 0);
    forks.pop_back();
    return way.has_value();
  }

  bool take_access(Machine& machine, Classes& classes) {
    const std::vector<Classes::iterator> options = options_of(machine, classes);
    // A wait that never ends makes no access, so it is not known what it and the code after it
    // conflict with, nor whether another order would let it end.
    if (options.empty() && !machine.finished())
      throw OutOfReach("in some order, an invocation waits for ever");
    const std::optional<std::size_t> pick = choose(options.size(), machine);
    if (!pick) return false;
    std::vector<std::uint32_t>& alike = options[*pick]->second;
    // Whichever goes first, the question tells it from the others if it names any of them.
    const auto is_named = [&](std::uint32_t id) { return !plan_.names[id].empty(); };
    if (alike.size() > 1 && findings_.is_listed() &&
        std::any_of(alike.rbegin(), alike.rend(), is_named))
      findings_.leave_unlisted();
    machine.resume(alike.back());
    alike.pop_back();
    if (alike.empty()) classes.erase(options[*pick]);
    return true;
  }

  std::vector<Classes::iterator> options_of(Machine& machine, Classes& classes) {
    session_.spend(4 * classes.size());
    const auto group_of = [&](Classes::iterator each) {
      return plan_.system.invocations[each->second.back()].group;
    };
    std::vector<Classes::iterator> options;
    std::unordered_set<std::uint32_t> at_uavs;
    bool any_at_shared = false;
    for (auto each = classes.begin(); each != classes.end(); ++each) {
      if (!machine.would_wait(each->second.back())) options.push_back(each);
      any_at_shared |= machine.at_shared_memory(each->second.back());
    }
    if (!any_at_shared || !plan_.reductions.independence) return options;
    for (auto each = classes.begin(); each != classes.end(); ++each) {
      if (!machine.at_shared_memory(each->second.back())) at_uavs.insert(group_of(each));
    }
    std::uint32_t alone = none;
    for (const auto each : options) {
      if (!at_uavs.contains(group_of(each))) alone = std::min(alone, group_of(each));
    }
    if (alone != none)
      std::erase_if(options, [&](Classes::iterator each) { return group_of(each) != alone; });
    return options;
  }

  /// Nothing if the run ends here.
  std::optional<std::size_t> choose(std::size_t options, Machine& machine) {
    if (options < 2) return options == 1 ? std::optional<std::size_t>(0) : std::nullopt;
    if (depth_ == path_.size()) {
      if (plan_.reductions.merging && !visited_.insert(machine.fingerprint()).second)
        return std::nullopt;
      path_.push_back({0, options});
    }
    return path_[depth_++].taken;
  }

  Session& session_;
  const Plan& plan_;
  Findings& findings_;
  std::size_t conflicting_;
  std::vector<Choice> path_;
  std::size_t depth_ = 0;
  std::unordered_set<std::uint64_t> visited_;
};

}  // namespace

bool try_every_order(Session& session, Findings& findings, bool may_choose) {
  return Proof(session, findings).run(may_choose);
}

}  // namespace shoal::explore
