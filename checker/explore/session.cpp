#include "checker/explore/session.hpp"

namespace shoal::explore {

Session::Session(const Plan& given, const Budget& limit, Progress* counters)
    : plan(given),
      budget(limit),
      progress(counters),
      conflicts{std::vector<bool>(given.steps)},
      names(given.system, terms, [this](std::uint64_t amount) { spend(amount); }),
      leeway(given.steps, {.payloads = given.reductions.payloads}),
      tries_value_sets(given.reductions.value_sets) {}

void Session::check_budget() const {
  if (progress != nullptr) progress->steps += work_between_checks;
  budget.check();
  if (work > max_work) throw OutOfReach("it takes more steps than Shoal spends without --timeout");
}

void Session::retreat(std::uint32_t step, bool Leeway::*which) {
  if (!std::exchange(leeway[step].*which, false)) retreat(which);
  restart();
}

void Session::restart() {
  if (conflicts_before_guards) conflicts = *std::exchange(conflicts_before_guards, std::nullopt);
  throw Restart{};
}

void Session::retreat(Cell named) {
  retreat(names.pool(names.draws_in(named).front().pool).site, &Leeway::payloads);
}

void Session::retreat(bool Leeway::*which) {
  bool had_any = false;
  for (Leeway& each : leeway) had_any |= std::exchange(each.*which, false);
  if (!had_any) throw OutOfReach("invocations that seemed alike can be told apart");
  restart();
}

}  // namespace shoal::explore
