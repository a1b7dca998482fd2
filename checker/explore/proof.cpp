#include "checker/explore/proof.hpp"

#include <algorithm>
#include <memory>
#include <unordered_set>

#include "checker/explore/frontier.hpp"
#include "checker/explore/reduce/fingerprint.hpp"
#include "checker/explore/reduce/tickets.hpp"
#include "checker/explore/reduce/transactions.hpp"

namespace shoal::explore {
namespace {

constexpr std::uint64_t work_to_start_a_run = 500;
constexpr std::uint64_t work_to_take_a_turn = 100;
constexpr std::size_t max_saved_bytes = std::size_t{500} << 20;
constexpr std::size_t max_visited = 6'000'000;
constexpr int max_ticket_runs = 8;

/// Throws if the run has left what runs can show.
void require_defined_run(const Session& session, const Machine& machine,
                         const Conflicts& conflicts) {
  if (machine.diverged()) throw OutOfReach("a barrier is reached by only part of its group");
  if (session.plan.may_race && conflicts.store_meets_atomic)
    throw OutOfReach("a store may race with an atomic on shared memory");
}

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

/// One pass of the search.
class Search {
 public:
  Search(Session& session, Findings& findings)
      : session_(session),
        plan_(session.plan),
        findings_(findings),
        known_conflicts_(session.conflicts.count) {}

  void run() {
    session_.spend(work_to_start_a_run);
    auto state = std::make_unique<State>(State{Machine(session_, nullptr), {}});
    state->machine.keeps_graph = state->machine.memory.watches = true;
    state->frontier.settle(state->machine);
    const std::uint64_t start = session_.work;
    std::uint64_t latest = start;
    for (std::size_t runs = 1, learned = session_.graph->size(); state; ++runs) {
      follow(std::move(state));
      // A pass that must be made again is worth going on with only while it learns.
      if (std::exchange(learned, session_.graph->size()) != session_.graph->size())
        latest = session_.work;
      if (session_.graph->needs_another_pass() && session_.work - latest > latest - start) return;
      state = backtrack();
      // What a pass that is still learning has run, the next may not need to.
      if ((!state || (runs & (runs - 1)) == 0) && !session_.graph->needs_another_pass())
        require_only_interleavings();
    }
  }

 private:
  struct State {
    Machine machine;
    Frontier frontier;
    std::size_t turns = 0;
  };
  /// A state with several options. At a fork these are the two ways, whatever their keys.
  struct Choice {
    std::unique_ptr<State> state;  // None once the last option has been taken.
    std::vector<Frontier::Key> options;
    std::uint64_t fingerprint;
    std::size_t bytes;
  };

  void require_only_interleavings() {
    if (plan_.model.sequential && !wide_access_conflicts(plan_, session_.conflicts)) return;
    const std::optional<std::uint32_t> step =
        session_.precedence.reordering(plan_.model.orders_fences);
    if (!step) return;
    session_.blamed = *step;
    throw OutOfReach(
        "accesses that no sync orders could be seen out of order, so interleavings do not cover "
        "every execution");
  }

  /// Goes on until the run ends or there is a choice.
  void follow(std::unique_ptr<State> state) {
    Machine& machine = state->machine;
    std::vector<Frontier::Key> options;
    do {
      if (!options.empty()) take(*state, options.front());
      if (++state->turns > max_turns_each * machine.threads.size()) throw_endless();
      check(machine);
      options = state->frontier.options(machine);
      check(machine);
      if (!state->frontier.forks.empty()) options = {{none, 0}, {none, 1}};
    } while (options.size() == 1);

    if (!options.empty()) return save(std::move(state), std::move(options));
    if (!machine.finished()) {
      // A wait that never ends makes no access, so it is not known what it and the code after it
      // conflict with, nor whether another order would let it end.
      if (const std::optional<std::uint32_t> id = state->frontier.sleeper())
        session_.blamed = machine.site_of(*id).step;
      throw OutOfReach("in some order, an invocation waits for ever");
    }
    if (!findings_.add(machine)) session_.retreat(&Leeway::payloads);
  }

  void check(const Machine& machine) {
    session_.spend(work_to_take_a_turn / 2);
    require_defined_run(session_, machine, session_.conflicts);
    if (session_.conflicts.count != known_conflicts_) throw Restart{};
  }

  [[noreturn]] static void throw_endless() {
    throw OutOfReach("a loop that conflicts does not end, and is no plain wait");
  }

  void save(std::unique_ptr<State> state, std::vector<Frontier::Key> options) {
    Machine& machine = state->machine;
    const std::uint32_t first = state->frontier.forks.empty()
                                    ? state->frontier.kin(options.front()).members.back()
                                    : state->frontier.forks.back();
    session_.blamed = machine.site_of(first).step;
    const std::uint64_t fingerprint =
        plan_.reductions.merging ? fingerprint_of(machine) : visited_.size();
    // Persistent sets could put off some invocation for ever round a cycle.
    if (on_path_.contains(fingerprint) && session_.reductions.contains("independence"))
      throw_endless();
    if (!visited_.insert(fingerprint).second) {
      session_.reductions.insert("merging");
      return;
    }
    std::size_t bytes = 80 * machine.memory.shadow.size();
    for (const Machine::Thread& thread : machine.threads)
      bytes += 300 + sizeof(Cell) * thread.slots.size();
    saved_bytes_ += bytes;
    if (saved_bytes_ > max_saved_bytes || visited_.size() > max_visited)
      throw OutOfReach("its conflicting accesses have more orders than fit in memory");
    on_path_.insert(fingerprint);
    std::reverse(options.begin(), options.end());
    path_.push_back({std::move(state), std::move(options), fingerprint, bytes});
  }

  /// The state after the next option that is still to be tried.
  std::unique_ptr<State> backtrack() {
    for (; !path_.empty() && path_.back().options.empty(); path_.pop_back())
      on_path_.erase(path_.back().fingerprint);
    if (path_.empty()) return nullptr;
    Choice& choice = path_.back();
    const Frontier::Key option = choice.options.back();
    choice.options.pop_back();
    std::unique_ptr<State> state;
    if (choice.options.empty()) {
      state = std::move(choice.state);
      saved_bytes_ -= choice.bytes;
    } else {
      session_.spend(200 + choice.bytes / 48);
      state = std::make_unique<State>(*choice.state);
    }
    take(*state, option);
    return state;
  }

  void take(State& state, Frontier::Key option) {
    auto& [machine, frontier, turns] = state;
    if (!frontier.forks.empty()) {
      machine.resume(frontier.forks.back(), option.second != 0);
      frontier.forks.pop_back();
      return frontier.settle(machine);
    }
    // Whichever goes first, the question tells it from the others if it names any of them.
    const std::vector<std::uint32_t>& alike = frontier.kin(option).members;
    if (alike.size() > 1 && plan_.names_registers && findings_.is_listed())
      findings_.leave_unlisted();
    frontier.take(machine, option);
  }

  Session& session_;
  const Plan& plan_;
  Findings& findings_;
  std::size_t known_conflicts_;
  std::vector<Choice> path_;
  std::unordered_set<std::uint64_t> visited_;
  std::unordered_set<std::uint64_t> on_path_;
  std::size_t saved_bytes_ = 0;
};

/// One run, in which each conflicting access is a draw or begins a transaction.
bool prove_by_summary_run(Session& session, Findings& findings, bool has_transactions) {
  const Manner::Kind least = has_transactions ? Manner::Kind::Load : Manner::Kind::Blind;
  Regions regions;
  Conflicts hot = session.conflicts;
  for (int runs = 0; runs < max_ticket_runs; ++runs) {
    session.reductions.clear();
    Conflicts clashes{std::vector<bool>(session.plan.steps)};
    Machine machine(session, nullptr, clashes);
    Tickets tickets(session, machine.memory, regions, hot.steps);
    Transactions transactions(machine, tickets, hot.steps);
    machine.tickets = &tickets;
    if (has_transactions) machine.transactions = &transactions;
    machine.run_ready();
    if (machine.diverged() || !machine.finished()) return false;
    if (clashes.count != 0) {
      // Accesses that were not known to conflict may be summed up in the next run.
      const std::size_t known = hot.count;
      for (std::uint32_t step = 0; step < session.plan.steps; ++step) {
        if (clashes.steps[step] && session.plan.manners[step].kind >= least) hot.mark(step);
      }
      if (hot.count == known) return false;
      continue;
    }
    tickets.finish();
    if (regions.needs_another_run) continue;
    return transactions.finish() && findings.add(machine);
  }
  return false;
}

}  // namespace

bool prove_by_one_run(Session& session, Findings& findings) {
  if (session.conflicts.count != 0) return false;
  session.spend(work_to_start_a_run);
  Machine machine(session, nullptr);
  machine.run_ready();
  require_defined_run(session, machine, session.conflicts);
  return session.conflicts.count == 0 && machine.finished() && findings.add(machine);
}

bool prove_by_tickets(Session& session, Findings& findings) {
  return prove_by_summary_run(session, findings, false);
}

bool prove_by_transactions(Session& session, Findings& findings) {
  return prove_by_summary_run(session, findings, true);
}

void prove_by_search(Session& session, Findings& findings) {
  if (!session.graph) session.graph.emplace(session.plan.system);
  session.graph->clear();
  for (bool is_done = false; !is_done;) {
    session.reductions.clear();
    session.graph->begin_pass();
    session.precedence = {};
    findings.begin_proof();
    try {
      Search(session, findings).run();
      is_done = !session.graph->needs_another_pass();
    } catch (const Restart&) {
      session.graph->clear();
    }
  }
}

}  // namespace shoal::explore
