#include "checker/explore/engine.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <limits>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/explore/proof.hpp"
#include "checker/explore/witness_search.hpp"
#include "model/support/invariant.hpp"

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
        session_(plan_, budget, options.progress),
        findings_(session_, options) {}

  std::optional<Outcome> from_one_run() {
    allow(glance);
    return attempt(prove_by_one_run) ? std::optional(findings_.outcome(true)) : std::nullopt;
  }

  Outcome run() {
    // A guess at the inputs finds most failures sooner than Z3 does.
    if (has_inputs(plan_.system)) look_for_witness(3, moment);
    next_trial_ = 0;
    allow_until_timeout(long_while);
    const std::uint64_t before = session_.work;
    if (attempt(prove_by_one_run)) return findings_.outcome(true);
    const bool may_be_proved = obstacle_.empty();
    const std::uint64_t one_run = session_.work - before;

    look_for_witness(first_trials, std::min(good_while, 10 * glance + 3 * first_trials * one_run));
    if (std::optional<Outcome> outcome = may_be_proved ? prove() : std::nullopt)
      return std::move(*outcome);
    look_for_witness(first_trials, good_while / 2);
    look_for_witness(all_trials, 5 * moment);
    if (findings_.has_witness()) return findings_.outcome(false);
    throw OutOfReach(
        fmt::format("no reduction covers every execution, since {}; and none of the {} schedules "
                    "that ran settles the verdict",
                    obstacle_, session_.schedules));
  }

  bool is_faultless() {
    plan_.unseen.assign(plan_.unseen.size(), false);
    session_.needs_defined_values = true;
    session_.tries_messages = false;
    allow(good_while / 2);
    const bool is_proved =
        attempt(prove_by_one_run) || (obstacle_.empty() && (by_summary_run() || attempt(search)));
    for (std::uint32_t step = 0; step < plan_.steps; ++step) {
      if (session_.conflicts.steps[step] && plan_.manners[step].kind < Manner::Kind::Blind)
        return false;
    }
    return is_proved && findings_.outcome(true).flags.empty();
  }

 private:
  static bool search(Session& session, Findings& findings) {
    return prove_by_search(session, findings), true;
  }

  void allow(std::uint64_t steps) { session_.max_work = session_.work + steps; }
  void allow_until_timeout(std::uint64_t otherwise) {
    allow(options_.timeout ? std::numeric_limits<std::uint64_t>::max() / 2 : otherwise);
  }

  void look_for_witness(std::uint64_t end, std::uint64_t steps) {
    allow(steps);
    next_trial_ = search_for_witness(session_, findings_, next_trial_, std::max(end, next_trial_));
  }

  bool by_summary_run() {
    const Reductions& allowed = plan_.reductions;
    return allowed.commuting && ((allowed.tickets && attempt(prove_by_tickets)) ||
                                 (allowed.transactions && attempt(prove_by_transactions)));
  }

  bool give_up_messages() {
    if (!session_.conflicts_before_messages) return false;
    session_.conflicts = *std::exchange(session_.conflicts_before_messages, std::nullopt);
    session_.tries_messages = false;
    session_.tries_value_sets = plan_.reductions.value_sets;
    return true;
  }

  std::optional<Outcome> prove() {
    // With a witness, a proof adds only detail.
    const auto allow_proof = [&] {
      findings_.has_witness() ? allow(moment) : allow_until_timeout(long_while / 2);
    };
    allow_proof();
    const auto by_search = [&] { return allow_proof(), attempt(search); };
    if (!by_summary_run() && !by_search() && !(give_up_messages() && by_search()))
      return std::nullopt;

    // Names hide the states, which a small test is better off with.
    Outcome outcome = findings_.outcome(true);
    const bool has_names =
        session_.reductions.contains("tickets") || session_.reductions.contains("payloads");
    if (outcome.states || !has_names || options_.max_states == 0 || has_inputs(plan_.system) ||
        plan_.system.invocations.size() > few_invocations)
      return outcome;
    for (Leeway& leeway : session_.leeway) leeway.payloads = false;
    allow(moment);
    return attempt(search) ? findings_.outcome(true) : outcome;
  }

  template <class Proof>
  bool attempt(Proof proof) {
    session_.reductions.clear();
    session_.blamed = none;
    findings_.begin_proof();
    try {
      return proof(session_, findings_);
    } catch (const OutOfReach& reason) {
      const bool has_many_orders =
          session_.work > session_.max_work && session_.conflicts.count != 0;
      obstacle_ =
          has_many_orders
              ? "its conflicting accesses have more orders than Shoal tries without --timeout"
              : reason.what();
      if (const auto line = session_.blamed == none ? std::nullopt : plan_.line_of(session_.blamed))
        obstacle_ += fmt::format(" (line {})", *line);
    }
    return false;
  }

  static constexpr std::size_t few_invocations = 16;

  const CheckOptions& options_;
  Plan plan_;
  Session session_;
  Findings findings_;
  std::string obstacle_;
  std::uint64_t next_trial_ = 0;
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

bool is_proved_faultless(const System& system, const cat::Model& model, const Budget& budget) {
  SHOAL_ASSERT(!system.invocations.empty());
  CheckOptions options;
  options.max_states = 0;
  return Check(system, model, options, budget).is_faultless();
}

}  // namespace shoal::explore
