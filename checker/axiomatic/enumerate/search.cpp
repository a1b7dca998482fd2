#include "checker/axiomatic/enumerate/search.hpp"

#include <algorithm>
#include <utility>

#include "checker/axiomatic/enumerate/completion.hpp"
#include "checker/axiomatic/enumerate/deadlock.hpp"
#include "checker/axiomatic/enumerate/evaluator.hpp"
#include "model/support/invariant.hpp"

namespace shoal::enumerate {
namespace {

using symbolic::always;
using symbolic::Link;
using symbolic::never;

constexpr std::uint64_t steps_between_reports = 512;

class Search {
 public:
  Search(Query& query, const std::vector<Lit>& given)
      : query_(query),
        given_(given),
        problem_(query.network.problem),
        assignment_(query.network, query.scan),
        evaluator_(problem_, assignment_),
        completion_(query.network, assignment_, [this] { return step(); }),

        state_(problem_.listed.size()),
        states_(problem_.listed) {}

  void run() {
    const auto assume = [&](Lit lit) { return assignment_.assume(lit); };
    if (assume(always) && std::all_of(given_.begin(), given_.end(), assume)) explore();
    const std::lock_guard lock(query_.mutex);
    query_.states.add_all(std::move(states_));
    if (query_.states.size() > query_.limit) query_.team.stop();
  }

 private:
  /// A choice on the way to the current partial execution.
  struct Decision {
    Lit lit;
    bool has_other_way;
    std::size_t resolved;
    Assignment::Mark lits;
    std::size_t values;
  };

  void explore() {
    bool alive = true;
    while (step()) {
      if (const Lit needed = alive ? next_choice() : never; !needed.is_constant()) {
        SHOAL_ASSERT(assignment_.is_open(needed));  // Or both ways would not be new.
        decisions_.push_back({needed, true, resolved_, assignment_.mark(), evaluator_.mark()});
      } else {
        if (needed == always) finish_execution();
        if (!backtrack()) return;
      }
      alive = assignment_.assume(decisions_.back().lit);
    }
  }

  bool backtrack() {
    while (!decisions_.empty() && !decisions_.back().has_other_way) decisions_.pop_back();
    if (decisions_.empty()) return false;
    Decision& last = decisions_.back();
    assignment_.undo(last.lits);
    evaluator_.undo(last.values);
    resolved_ = last.resolved;
    last.lit = ~last.lit;
    last.has_other_way = false;
    return true;
  }

  /// It resolves the links, then the values of the state. Gives `always` when all are done,
  /// `never` on a contradiction, and otherwise the literal to choose next.
  Lit next_choice() {
    const std::size_t links = problem_.links.size();
    if (const Lit needed = resolved_ < links ? resolve_links() : always; needed != always)
      return needed;
    for (; query_.wanted == Wanted::AllStates && resolved_ < links + state_.size(); ++resolved_) {
      if (const Lit needed = evaluate_name(resolved_ - links); needed != always) return needed;
    }
    return always;
  }

  Lit evaluate_name(std::size_t name) {
    const Need need = evaluator_.evaluate(problem_.finals[name]);
    state_[name] = evaluator_.value(problem_.finals[name]);
    return need.lit;
  }

  /// Resolves every link that needs no further choice. Of the choices that the others need, a guess
  /// comes last: so executions grow forwards, as a real one would, wherever the model lets them.
  Lit resolve_links() {
    const std::vector<Link>& links = problem_.links;
    Need best{always};
    for (std::size_t i = resolved_; i < links.size(); ++i) {
      const Need need = resolve(links[i]);
      if (need.lit == never) return never;
      if (need.lit == always) {
        resolved_ += resolved_ == i ? 1 : 0;
      } else if (best.lit == always || (best.is_guess && !need.is_guess)) {
        best = need;
      }
    }
    if (best.is_guess && reads_wait_for_each_other(problem_, assignment_)) return never;
    return best.lit == always || assignment_.is_open(best.lit) ? best.lit : resolve_links();
  }

  Need resolve(const Link& link) {
    if (assignment_.is_open(link.guard)) return {link.guard, true};
    if (!assignment_.holds(link.guard)) return {always};
    for (const TermId term : {link.a, link.b}) {
      if (const Need need = evaluator_.evaluate(term); need.lit != always) return need;
    }
    const Value a = evaluator_.value(link.a);
    if (link.kind == Link::Kind::NotZero && !a.defined())
      return {assignment_.is_open(link.lit) ? link.lit : always};
    const bool holds =
        link.kind == Link::Kind::NotZero ? a.word() != 0 : a == evaluator_.value(link.b);
    return {symbolic::constant(assignment_.assume(holds ? link.lit : ~link.lit))};
  }

  void finish_execution() {
    if (query_.wanted != Wanted::FirstState) {
      states_.add_if(state_, [&] { return completion_.complete(); });
    } else if (completion_.complete()) {
      for (std::size_t name = 0; name < state_.size(); ++name) evaluate_name(name);
      states_.add(state_);
    }
    if (states_.size() > query_.limit) query_.team.stop();
  }

  /// Whether to go on.
  bool step() {
    if (++steps_ % steps_between_reports == 0) {
      query_.team.report(steps_between_reports, assignment_.take_deductions(),
                         states_.size() - std::exchange(reported_states_, states_.size()));
      if (query_.wanted != Wanted::FirstState && query_.team.has_idle_core()) share();
    }
    return !query_.team.stopped();
  }

  void share() {
    std::vector<Lit> part = given_;
    for (Decision& decision : decisions_) {
      if (decision.has_other_way) {
        part.push_back(~decision.lit);
        decision.has_other_way =
            !query_.team.offer([&query = query_, part] { search(query, part); });
        return;
      }
      part.push_back(decision.lit);
    }
  }

  Query& query_;
  const std::vector<Lit>& given_;
  const symbolic::Problem& problem_;
  Assignment assignment_;
  Evaluator evaluator_;
  Completion completion_;
  std::vector<Decision> decisions_;
  std::size_t resolved_ = 0;

  std::vector<Value> state_;
  StateSet states_;
  std::uint64_t steps_ = 0;
  std::size_t reported_states_ = 0;
};

}  // namespace

void search(Query& query, const std::vector<Lit>& given) { Search(query, given).run(); }

}  // namespace shoal::enumerate
