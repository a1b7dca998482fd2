// The simulator and the host's threads, held to the exhaustive engine.
#include "checker/run/sim/sim.hpp"

#include <doctest/doctest.h>

#include <filesystem>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/check.hpp"
#include "checker/judge/judge.hpp"
#include "checker/run/host/host.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/io/find.hpp"
#include "litmus/parse.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/reference/dispatches.hpp"
#include "tests/reference/generate.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

using testing::optimised;
using testing::setting;

Test test_from(const std::string& text) { return parse_test(make_source("test.litmus", text)); }

std::vector<Test> tests_in(const std::string& folder) {
  std::vector<Test> tests;
  for (const auto& file : find_tests(std::vector{SHOAL_SOURCE_DIR "/" + folder})) {
    auto refusal = file;
    if (std::filesystem::exists(refusal.replace_extension(".refused"))) continue;
    if (read_source(file)->text.starts_with("SM5")) tests.push_back(load_test(file));
  }
  return tests;
}

/// Gives false if the test has too many executions to tell.
bool check_within_model(const Test& test, const cat::Model& model, const Histogram& histogram) {
  const CheckOptions options{.engine = Engine::Enumerate};
  Outcome truth;
  try {
    truth =
        check_exhaustively(lower(test), model, options, Budget(Budget(options), brief_effort / 4));
  } catch (const Undecided&) {
    return false;
  }
  if (!truth.states || truth.loop_bound || test.question.filter) return false;
  for (const auto& [state, count] : histogram.counts) {
    bool is_allowed = false;
    for (std::size_t row = 0; row < truth.states->size(); ++row) {
      const std::span<const Value> allowed = (*truth.states)[row];
      is_allowed |= std::equal(allowed.begin(), allowed.end(), state.begin(), permits);
    }
    CHECK(is_allowed);
  }
  return true;
}

TEST_SUITE("devices") {
  TEST_CASE("sim and cpu give only allowed states on random tests and dispatches") {
    const cat::Model model = load_model("d3d11");
    const std::uint32_t first = setting("SHOAL_SEED", 1);
    const std::uint32_t count = setting("SHOAL_COUNT", optimised ? 100 : 8);
    std::uint32_t compared = 0;
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      for (const std::string& text :
           {reference::generate_test(seed), reference::generate_dispatch(seed)}) {
        INFO(text);
        const Test test = test_from(text);
        Histogram seen =
            sim::simulate(test, {.instances = optimised ? 2048 : 128, .seed = seed}).histogram;
        seen.add(sim::simulate(test, {.instances = 8, .seed = seed}, {.scalar = true}).histogram);
        if (seen.abandoned == 0)
          seen.add(host::run_on_threads(test, {.instances = 16, .jobs = 2}).histogram);
        compared += check_within_model(test, model, seen) ? 1 : 0;
      }
    }
    CHECK(compared > count);
  }

  TEST_CASE("sim reaches nearly every allowed state of the classic shapes") {
    const cat::Model model = load_model("d3d11");
    std::size_t seen = 0;
    std::size_t unseen = 0;
    for (const Test& test : tests_in("tests/conformance/ordering")) {
      if (!optimised && seen > 50) break;
      INFO(test.name);
      const Judgement judgement =
          judge(test, sim::simulate(test, {.instances = 8192}).histogram, model);
      CHECK(judgement.worst() == Ruling::Kind::Allowed);
      seen += judgement.seen.size();
      unseen += judgement.unseen.value().size();
    }
    CHECK(unseen * 20 < seen);
  }

  TEST_CASE("the catalogue catches each fault") {
    const cat::Model model = load_model("d3d11");
    const std::vector<Test> tests = tests_in("litmus/catalogue");
    for (std::size_t i = 1; i < sim::fault_names.size(); ++i) {
      INFO(sim::fault_names[i]);
      const auto catches = [&](const Test& test) {
        if (test.dispatch || has_inputs(lower(test)) || test.name.starts_with("spin")) return false;
        const Run run = sim::simulate(test, {.instances = 512}, {static_cast<sim::Fault>(i)});
        return judge(test, run.histogram, model).worst() == Ruling::Kind::Forbidden;
      };
      CHECK(std::any_of(tests.begin(), tests.end(), catches));
    }
  }

  TEST_CASE("a seed fixes sim's histogram on any number of cores") {
    const Test test = load_test(SHOAL_SOURCE_DIR "/litmus/catalogue/SB+glc.litmus");
    const auto counts = [&](std::uint64_t seed, unsigned jobs) {
      return sim::simulate(test, {.instances = 10'001, .seed = seed, .jobs = jobs})
          .histogram.counts;
    };
    CHECK(counts(7, 1) == counts(7, 3));
    CHECK(counts(7, 1) != counts(8, 1));
    std::uint64_t total = 0;
    for (const auto& [state, count] : counts(7, 2)) total += count;
    CHECK(total == 10'001);
  }

  TEST_CASE("an instance that waits for ever is abandoned or reported, and has no state") {
    const Test test = test_from(
        "SM5 stuck\n{ dcl_uav_raw u0; }\nP0;\nloop; imm_atomic_or r0.x, u0, l(0), l(0);\n"
        "breakc_nz r0.x; endloop;\nexists (0:r0.x=1)");
    const Histogram histogram = sim::simulate(test, {.instances = 100}).histogram;
    CHECK(histogram.abandoned == 100);
    CHECK(judge(test, histogram, load_model("d3d11")).worst() == Ruling::Kind::Undecided);
    CHECK_THROWS_AS(host::run_on_threads(test, {.timeout = std::chrono::milliseconds(10)}),
                    DeviceError);
  }
}

}  // namespace
}  // namespace shoal
