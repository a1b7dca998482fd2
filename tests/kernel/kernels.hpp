// Tests made of what a kernel::Builder has built, and what each engine says of them.
#pragma once

#include <fmt/core.h>

#include <set>

#include "checker/check.hpp"
#include "checker/lint/lint.hpp"
#include "checker/run/host/host.hpp"
#include "checker/run/sim/sim.hpp"
#include "litmus/program.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::testing {

using Finals = std::set<std::vector<Value>>;

/// Its first resource is `out`, an array of words.
struct Kernel {
  explicit Kernel(Word group_size)
      : build(std::make_shared<const Source>(Source{"k", ""}), Language::Hlsl),
        out(build.declare({.name = "out", .globally_coherent = true})) {
    build.set_group_size({group_size, 1, 1});
  }

  [[nodiscard]] kernel::Address word(spec::Expression index) const { return {out, {index * 4}}; }

  /// Its states list the whole of `out`, which starts as 0.
  Test test(Word groups, Word words) {
    Test made = lint::test_of(build.finish());
    made.dispatch->groups = {groups, 1, 1};
    made.declarations.views[0].contents = Contents{std::vector<Word>(words), {}};
    made.question.quantifier = Quantifier::Forall;
    for (Word i = 0; i < words; ++i) {
      made.question.names.push_back({fmt::format("u0[{}]", 4 * i)});
      made.referents.emplace_back(WordName{0, 0, {4 * i}});
    }
    made.question.listed = words;
    return made;
  }

  kernel::Builder build;
  kernel::ResourceId out;
};

inline Finals finals_in(const Run& run) {
  Finals all;
  for (const auto& entry : run.histogram.counts) all.insert(entry.first);
  return all;
}
inline Finals simulated(const Test& test, std::uint64_t instances = 16) {
  return finals_in(sim::simulate(test, {.instances = instances}));
}
inline Finals on_threads(const Test& test, std::uint64_t instances = 2) {
  return finals_in(host::run_on_threads(test, {.instances = instances, .jobs = 2}));
}
/// Empty if the states are not listed.
inline Finals allowed(const Test& test) {
  const Outcome outcome = check(test, default_model(Dialect::Sm5));
  Finals all;
  for (std::size_t i = 0; outcome.states && i < outcome.states->size(); ++i)
    all.emplace((*outcome.states)[i].begin(), (*outcome.states)[i].end());
  return all;
}

}  // namespace shoal::testing
