// `lint` on a System, with no SM5 test beside it.
#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>

#include "checker/check.hpp"
#include "litmus/program.hpp"
#include "tests/checker/lint/shaders.hpp"

namespace shoal::testing {
namespace {

lint::Result lint_system_of(const std::string& text, const lint::Options& options = {}) {
  return lint::lint(parse_program(make_source("t.litmus", text)).system, options);
}

TEST_SUITE_BEGIN("lint");

TEST_CASE("lint takes the System that check does") {
  const lint::Result result = lint_system_of(R"(SM5 t
{ u0 = [0, 0]; }
dispatch 1, 1, 1 {
cs_5_0; dcl_uav_raw u0; dcl_input vThreadID.x; dcl_thread_group 2, 1, 1
store_raw u0.x, l(4), vThreadID.x
}
exists (u0[0]=1))");
  CHECK(brief(result) == "error data-race 5");
  CHECK(result.findings.at(0).word == "u0[4]");
  CHECK_THROWS_AS(lint::lint(System{}, {}), std::invalid_argument);
}

TEST_CASE("lint names each pair that races in a Vulkan test") {
  const auto with_scope = [](const char* scope) {
    return lint_system_of(fmt::format(R"(Vulkan t
{{ x = 0; y = 0; }}
P0@sg 0, wg 0, qf 0                 | P1@sg 0, wg 1, qf 0                  ;
st.av.dv.sc0 x, 1                   |                                      ;
st.atom.rel.{0}.sc0.semsc0 y, 1     |                                      ;
                                    | ld.atom.acq.{0}.sc0.semsc0 r0, y     ;
                                    | ld.vis.dv.sc0 r1, x                  ;
filter (P1:r0 == 1)
exists (P1:r1 == 0))",
                                      scope));
  };
  CHECK(brief(with_scope("dv")) == "clean");
  CHECK(with_scope("dv").limits.empty());
  const lint::Result narrow = with_scope("wg");
  CHECK(brief(narrow) == "error data-race 4 7; error data-race 5 6");
  CHECK((narrow.findings.at(0).word == "x" && narrow.findings.at(1).word == "y"));
  CHECK(narrow.findings.at(0).sites.at(1).text == "ld.vis.dv.sc0 r1, x");
}

TEST_CASE("lint finds a race in just those Vulkan tests that raise the flag") {
  std::set<bool> seen;
  for (const auto& entry : std::filesystem::directory_iterator(
           std::filesystem::path(SHOAL_SOURCE_DIR) / "litmus/catalogue/vulkan")) {
    if (entry.path().extension() != ".litmus") continue;
    INFO(entry.path());
    const System system = load_program(entry.path()).system;
    const Outcome truth = check(system, default_model(Dialect::Vulkan));
    const bool has_race = std::count(truth.flags.begin(), truth.flags.end(), "data-race") != 0;
    CHECK((brief(lint::lint(system, {})).find("data-race") != std::string::npos) == has_race);
    seen.insert(has_race);
  }
  CHECK(seen.size() == 2);
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
