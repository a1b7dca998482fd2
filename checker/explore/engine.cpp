#include "checker/explore/engine.hpp"

#include <limits>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/explore/proof.hpp"
#include "checker/explore/witness_search.hpp"

namespace shoal::explore {
namespace {

// In steps, of which there are about a hundred million a second. Counting steps and not seconds
// keeps the answer the same on every machine.
constexpr std::uint64_t glance = 200'000;
constexpr std::uint64_t moment = 20'000'000;
constexpr std::uint64_t good_while = 300'000'000;
constexpr std::uint64_t long_while = 1'000'000'000;

constexpr std::uint64_t first_trials = 12;
constexpr std::uint64_t all_trials = 400;

class Check {
 public:
  Check(const System& system, const cat::Model& model, const CheckOptions& options,
        const Budget& budget)
      : options_(options),
        plan_(system, model, options.reductions),
        session_{plan_, budget, options.progress, {std::vector<bool>(plan_.steps)}},
        findings_(session_, options) {}

  std::optional<Outcome> from_one_run() {
    allow(glance);
    return prove(false) ? std::optional(findings_.outcome(true)) : std::nullopt;
  }

  Outcome run() {
    // A guess at the inputs finds most failures sooner than Z3 does.
    if (has_inputs(plan_.system)) look_for_witness(0, 3, moment);
    allow_until_timeout(long_while);
    if (prove(false)) return findings_.outcome(true);
    look_for_witness(0, first_trials, good_while);
    if (findings_.has_witness()) {
      allow(moment);
    } else {
      allow_until_timeout(good_while);
    }
    if (obstacle_.empty() && prove(true)) return findings_.outcome(true);
    look_for_witness(first_trials, all_trials, 5 * moment);
    if (findings_.has_witness()) return findings_.outcome(false);
    throw OutOfReach("no reduction covers every execution, since " + obstacle_ +
                     "; and no run that was tried settles the verdict");
  }

 private:
  void allow(std::uint64_t steps) { session_.max_work = session_.work + steps; }

  void allow_until_timeout(std::uint64_t otherwise) {
    allow(options_.timeout ? std::numeric_limits<std::uint64_t>::max() / 2 : otherwise);
  }

  void look_for_witness(std::uint64_t first, std::uint64_t end, std::uint64_t steps) {
    allow(steps);
    search_for_witness(session_, findings_, first, end);
  }

  bool prove(bool with_conflicts) {
    try {
      while (with_conflicts || session_.conflicts.count == 0) {
        if (try_every_order(session_, findings_, with_conflicts)) return true;
        if (!with_conflicts) break;
      }
    } catch (const OutOfReach& reason) {
      obstacle_ =
          session_.work > session_.max_work && with_conflicts
              ? "its contending accesses have more orders than Shoal tries without --timeout"
              : reason.what();
    }
    return false;
  }

  const CheckOptions& options_;
  Plan plan_;
  Session session_;
  Findings findings_;
  std::string obstacle_;
};

}  // namespace

Outcome check(const System& system, const cat::Model& model, const CheckOptions& options,
              const Budget& budget) {
  return Check(system, model, options, budget).run();
}

std::optional<Outcome> check_if_conflict_free(const System& system, const cat::Model& model,
                                              const CheckOptions& options, const Budget& budget) {
  return Check(system, model, options, budget).from_one_run();
}

}  // namespace shoal::explore
