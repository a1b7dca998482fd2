// Vulkan tests on the simulator and the host's threads, and their logs.
#include "tests/reference/vulkan.hpp"

#include <doctest/doctest.h>

#include "checker/check.hpp"
#include "checker/generate/generate.hpp"
#include "checker/judge/dump.hpp"
#include "checker/judge/judge.hpp"
#include "checker/repair/repair.hpp"
#include "checker/run/devices.hpp"
#include "litmus/program.hpp"
#include "tests/support/answers.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

constexpr const char* vulkan_message = R"(Vulkan MP
{ data=0; flag=0; }
 P0@sg 0, wg 0, qf 0               | P1@sg 0, wg 1, qf 0                ;
 st.av.dv.sc0 data, -7             | ld.atom.acq.dv.sc0.semsc0 r0, flag ;
 st.atom.rel.dv.sc0.semsc0 flag, 1 | ld.vis.dv.sc0 r1, data             ;
locations [data]
exists (P1:r0 == 1 /\ P1:r1 == 0))";

TEST_SUITE("devices") {
  TEST_CASE("sim and cpu give only allowed states on random Vulkan tests") {
    const std::uint32_t first = setting("SHOAL_SEED", 1);
    const std::uint32_t count = setting("SHOAL_COUNT", optimised ? 300 : 15);
    std::uint32_t faults_caught = 0;
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      const std::string text = reference::generate_vulkan_test(seed, false);
      INFO(text);
      const Program program = parse_program(make_source("random.litmus", text));
      const States allowed = check(program.system, default_model(Dialect::Vulkan)).states.value();
      const auto is_allowed = [&](const auto& seen) {
        for (std::size_t row = 0; row < allowed.size(); ++row) {
          if (std::equal(allowed[row].begin(), allowed[row].end(), seen.first.begin(), permits))
            return true;
        }
        return false;
      };
      const auto keeps_to_model = [&](const DeviceChoice& device, std::uint64_t instances) {
        const Histogram seen =
            run_on(device, program, {.instances = instances, .seed = seed}).histogram;
        CHECK((seen.abandoned == 0 && !seen.counts.empty()));
        return std::all_of(seen.counts.begin(), seen.counts.end(), is_allowed);
      };
      CHECK(keeps_to_model({.name = "sim"}, 4000));
      CHECK(keeps_to_model({.name = "cpu"}, 300));
      faults_caught += keeps_to_model({.sim = {sim::Fault::DropSync}}, 2000) ? 0U : 1U;
    }
    CHECK(faults_caught >= count / 50);
  }

  TEST_CASE_FIXTURE(Shell, "run and verify take a Vulkan test") {
    folder.write("mp", vulkan_message);
    for (const std::string options : {"", "--json", "--device cpu"}) {
      const Ending run = shoal("run --instances 2000 mp " + options);
      CHECK((run.status == 0 && has(run.output, "vulkan")));
      folder.write("log", run.output);
      CHECK(shoal("verify mp log").status == 0);
    }
    CHECK(has(shoal("run --fault drop-sync mp").output, "Forbidden 1:r0=1; 1:r1=0; data=-7;"));
    const auto verified = [&](const char* log) {
      folder.write("log", log);
      return shoal("verify mp log");
    };
    CHECK(verified("P1:r1,1:r0\n-7,1\n").status == 0);
    CHECK(verified("P1:r1,1:r0\n0,1\n").status == 1);
    CHECK(verified(R"({"data": 3})").status == 1);
    CHECK(has(verified("1:r0,data\n1,3\n").errors, "would be passed over"));
    CHECK(has(verified("1:r9\n1\n").errors, "is no name in MP"));
    CHECK(has(verified("1:r0,P1:r0\n1,1\n").errors, "stands twice"));

    folder.write("claims", "NEWTHREAD\nSATISFIABLE consistent[X]\n");
    for (const auto& [command, error] :
         {std::pair{"run mp --model d3d11", "is not for Vulkan tests"},
          {"run mp --device vulkan", "only on sim and cpu"},
          {"run mp --fault ignore-glc", "drop-sync and split-atomic"},
          {"verify mp --dump u0=log", "this is a Vulkan test"},
          {"run claims", "no states to count"}}) {
      const Ending run = shoal(command);
      CHECK_MESSAGE((run.status == 2 && has(run.errors, error)), run.errors);
    }
  }

  TEST_CASE("the library judges no SM5 test by a Vulkan model") {
    const Program program = load_program(SHOAL_SOURCE_DIR "/litmus/catalogue/MP+glc.litmus");
    const cat::Model& model = default_model(Dialect::Vulkan);
    CHECK_THROWS_AS(check(*program.sm5, model), InputError);
    CHECK_THROWS_AS(judge(*program.sm5, {}, model), InputError);
    CHECK_THROWS_AS(judge(program, {}, model), InputError);
    CHECK_THROWS_AS(judge_dumps(*program.sm5, {}, model), InputError);
    CHECK_THROWS_AS(repair::mend_test(*program.sm5, model), InputError);
    CHECK_THROWS_AS(generate::generate_cycles({.threads = 2}, model, [](const auto&) {}),
                    InputError);
  }
}

}  // namespace
}  // namespace shoal::testing
