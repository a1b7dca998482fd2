#include "checker/axiomatic/enumerate/solver.hpp"

#include "checker/axiomatic/enumerate/search.hpp"

namespace shoal::enumerate {
namespace {

class EnumerateSolver final : public Solver {
 public:
  EnumerateSolver(const symbolic::Problem& problem, const CheckOptions& options,
                  const Budget& budget, std::optional<std::uint64_t> patience)
      : network_(problem), options_(options), budget_(budget), patience_(patience) {}

  std::optional<StateSet> list(Given given, std::size_t limit) override {
    StateSet states = ask(given, Wanted::AllStates, limit);
    return states.size() > limit ? std::nullopt : std::optional(std::move(states));
  }

  bool exists(Given given) override { return ask(given, Wanted::AnyExecution, 0).size() != 0; }

  std::optional<Witness> example(Given given) override {
    const States states = ask(given, Wanted::FirstState, 0).sorted();
    if (states.size() == 0) return std::nullopt;
    return Witness{{}, {states[0].begin(), states[0].end()}};
  }

  [[nodiscard]] const char* name() const override { return "enumerate"; }

 private:
  StateSet ask(Given given, Wanted wanted, std::size_t limit) {
    Team team(options_, budget_, wanted == Wanted::AllStates ? std::nullopt : patience_);
    Query query{.network = network_,
                .scan = choose_row_scan(options_.vectors),
                .team = team,
                .wanted = wanted,
                .limit = limit,
                .states = StateSet(network_.problem.listed)};
    team.run([&] { search(query, given); });
    return std::move(query.states);
  }

  Network network_;
  const CheckOptions& options_;
  const Budget& budget_;
  std::optional<std::uint64_t> patience_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget, std::optional<std::uint64_t> patience) {
  return std::make_unique<EnumerateSolver>(problem, options, budget, patience);
}

}  // namespace shoal::enumerate
