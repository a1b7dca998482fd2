// `lint` against `check`: the model's own `hb` says which small dispatches have a race.
//
// For a long run: SHOAL_SEED=1000 SHOAL_COUNT=20000 build/tests/shoal_tests --test-suite=lint
#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <random>

#include "checker/check.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "tests/checker/lint/shaders.hpp"
#include "tests/reference/relays.hpp"
#include "tests/support/answers.hpp"

namespace shoal::testing {
namespace {

constexpr const char* racy_model = R"cat(include "d3d11.cat"
let Access = (R | W) \ IW
let conflict = (((W \ IW) * Access) & loc & ext) \ (ATOMIC * ATOMIC)
flag ~empty conflict \ (hb | hb^-1) as race
)cat";

/// Two to four invocations. Some accesses wait for a flag, so that fences matter too.
class DispatchMaker {
 public:
  explicit DispatchMaker(std::uint32_t seed) : random_(seed), view_(one_of({"g0", "u0", "u1"})) {}

  std::string text() {
    constexpr auto shapes = std::to_array<std::pair<int, int>>({{1, 2}, {1, 3}, {2, 1}, {2, 2}});
    const auto [groups, size] = shapes[random_() % shapes.size()];
    std::string code = access();
    for (auto left = 1 + random_() % 2; left != 0; --left)
      code += random_() % 3 == 0 ? handover() : sync({"_t", "_t", ""}) + access();
    return fmt::format(R"(SM5 t
{{ g0 = [5 x 0]; u0 = [5 x 0]; u1 = [5 x 0]; }}
dispatch {}, 1, 1 {{
cs_5_0; dcl_uav_raw u0; dcl_uav_raw_glc u1; dcl_tgsm_raw g0, 20
dcl_input vThreadID.x; dcl_temps 2; dcl_thread_group {}, 1, 1
ishl r0.x, vThreadID.x, l(2); xor r0.y, r0.x, l(4)
{}}}
exists (u0[0]=9))",
                       groups, size, code);
  }

 private:
  std::string one_of(std::initializer_list<const char*> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  std::string sync(std::initializer_list<const char*> endings) {
    const std::string memory = one_of({"sync_g", "sync_ugroup", "sync_uglobal", "sync_uglobal_g"});
    return memory + one_of(endings) + "\n";
  }

  std::string access_at(const std::string& address) {
    const std::string form = one_of({"store_raw {0}.x, {1}, r0.x\n", "ld_raw r1.x, {1}, {0}.x\n",
                                     "atomic_or {0}, {1}, r0.x\n"});
    return fmt::format(fmt::runtime(form), view_, address);
  }

  std::string access() { return access_at(one_of({"r0.x", "r0.x", "r0.y", "l(0)"})); }

  /// One of the first two invocations sets a flag after its access. The other looks at it before.
  std::string handover() {
    const std::string sender = one_of({"l(0)", "l(4)"});
    const std::string flag = random_() % 4 == 0 ? one_of({"g0", "u0", "u1"}) : view_;
    std::string code = fmt::format("ieq r0.z, r0.x, {}\nif_nz r0.z\n", sender) + access_at("r0.x");
    code += sync({""}) + fmt::format("atomic_or {}, l(16), l(1)\nendif\n", flag);
    code += fmt::format("ieq r0.z, r0.y, {}\nif_nz r0.z\n", sender);
    code += fmt::format("imm_atomic_or r0.w, {}, l(16), l(0)\n", flag);
    code += one_of({"if_nz r0.w\n", "if_nz r0.w\n", "if_nz r0.z\n"});
    code += sync({""});
    return code + access_at("r0.y") + "endif\nendif\n";
  }

  std::mt19937 random_;
  std::string view_;
};

lint::Result lint_test(const Test& test) {
  return lint::lint(test, {.dispatch = test.dispatch->groups});
}

TEST_SUITE_BEGIN("lint");

TEST_CASE("lint finds a race in just those dispatches where some execution has one") {
  const cat::Model model = parse_model(make_source("racy.cat", racy_model));
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", optimised ? 1000 : 60);
  std::uint32_t racy = 0;
  std::uint32_t missed = 0;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const std::string text = DispatchMaker(seed).text();
    INFO("seed ", seed, ":\n", text);
    const Test test = parse_test(make_source("t.litmus", text));
    const Outcome truth = check(test, model, {.engine = Engine::Enumerate});
    REQUIRE_FALSE(truth.undecided);
    const bool has_race = std::count(truth.flags.begin(), truth.flags.end(), "race") != 0;
    const lint::Result result = lint_test(test);
    const std::string found = brief(result);
    INFO(found);
    // A race that needs one order of several flags may be missed, if a limit says so.
    const bool excused = has_race && found == "clean" && !result.limits.empty();
    CHECK((excused || (found != "clean") == has_race));
    missed += excused ? 1 : 0;
    racy += has_race ? 1 : 0;
  }
  MESSAGE(racy, " of ", count, " have a race; ", missed, " missed");
  CHECK(missed <= count / 200);
  CHECK(racy > count / 5);
  CHECK(racy < count - count / 10);
}

TEST_CASE("lint finds just the faults that the model has in a word that is handed on") {
  const cat::Model model = parse_model(make_source("relay.cat", reference::relay_model));
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", optimised ? 3000 : 60);
  std::map<std::string, std::uint32_t> seen;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const reference::Relay relay = reference::generate_relay(seed);
    INFO("seed ", seed, ":\n", relay.text);
    const Test test = parse_test(make_source("t.litmus", relay.text));
    const Outcome truth = check(test, model, {.engine = Engine::Enumerate, .unroll = 1});
    REQUIRE_FALSE(truth.undecided);
    const auto has = [&](const char* flag) {
      return std::count(truth.flags.begin(), truth.flags.end(), flag) != 0;
    };
    for (const std::string& flag : truth.flags) ++seen[flag];
    std::set<lint::Rule> rules;
    const lint::Result result = lint_test(test);
    for (const lint::Finding& finding : result.findings) {
      if (finding.word == relay.word) rules.insert(finding.rule);
    }
    // A flag that itself races may, in the order that lint tries, give an order that others do not.
    if (rules.empty() && has("word-race") && !result.findings.empty()) {
      ++seen["only in the flag"];
      continue;
    }
    CHECK(!rules.empty() == has("word-race"));
    CHECK(rules.contains(lint::Rule::StoreAtomicRace) == has("word-store-atomic"));
    // Which of the two rules a load before a write comes under is a matter of the mend.
    if (!relay.starts_with_load)
      CHECK(rules.contains(lint::Rule::IncoherentLoad) == has("word-incoherent"));
  }
  MESSAGE(seen["word-race"], " of ", count, " have a race");
  CHECK(seen["only in the flag"] <= count / 500);
  CHECK(seen["word-race"] > count / 4);
  CHECK(seen["word-race"] < count - count / 4);
  if (count < 1000) return;  // These two are rare.
  CHECK(seen["word-incoherent"] > count / 100);
  CHECK(seen["word-store-atomic"] > count / 100);
}

TEST_CASE("of the programs, the mended are clean and the broken have their fault") {
  const auto programs = std::filesystem::path(SHOAL_SOURCE_DIR) / "tests/conformance/programs";
  const auto found_in = [&](const std::string& name) {
    return brief(lint_test(load_test(programs / (name + ".litmus"))));
  };
  for (const char* name : {"count", "histogram", "last-group", "maximum", "reduction", "tickets"}) {
    INFO(name);
    CHECK(found_in(name) == "clean");
  }
  CHECK(found_in("count-wrong-barrier") == "warning data-race 11 13");  // A load, against atomics.
  CHECK(found_in("look-back") == "note forward-progress 17");
  CHECK(found_in("spin-lock") == "note forward-progress 12 16");
  for (const auto& [name, rule] : {std::pair{"divergent-barrier", "divergent-barrier"},
                                   {"histogram-clear-races", "tgsm-store-atomic-race"},
                                   {"last-group-shared-fence", "data-race"},
                                   {"look-back-no-fences", "data-race"},
                                   {"look-back-not-coherent", "incoherent-load"},
                                   {"reduction-lockstep", "data-race"},
                                   {"shared-never-cleared", "uninitialized-shared"},
                                   {"spin-lock-no-fences", "data-race"}}) {
    const std::string found = found_in(name);
    const std::string context = name + (": " + found);
    INFO(context);
    CHECK(found.find(std::string("error ") + rule) != std::string::npos);
  }
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
