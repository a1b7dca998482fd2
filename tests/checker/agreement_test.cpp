// The engines against each other and the reference enumerator, on random tests.
//
// For a long run: SHOAL_SEED=1000 SHOAL_COUNT=5000 build/tests/shoal_tests --test-suite=agreement
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <string>
#include <vector>

#include "checker/check.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/reference/enumerate.hpp"
#include "tests/reference/generate.hpp"
#include "tests/reference/vulkan.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

using testing::answer_of;
using testing::candidate_limit;
using testing::setting;

constexpr std::uint32_t default_count = testing::optimised ? 120 : 15;

/// Each lacks something that the built-in models have, or uses something that they do not. All
/// forbid values out of thin air, which the reference enumerator cannot guess.
constexpr auto user_models = std::to_array<std::array<const char*, 2>>({
    {"no-coherence", R"(
      acyclic addr | data | ctrl | rmw | rf
      flag ~empty rmw & (fr ; co) as lost-update
      flag ~acyclic po-loc | rf | co | fr as incoherent-order)"},
    {"recursive", R"(
      let rec hb = po | rfe | (po ; same-barrier ; po) | (hb ; hb)
      let rec odd = co | fr | (even ; (co | rf)) and even = odd ; (co | rf)
      irreflexive hb
      acyclic rmw | rf | addr | data | ctrl
      irreflexive (odd | even) ; (hb | rmw)?
      flag ~empty (loc & ext & ((W \ IW) * R)) \ (hb | hb^-1) as race)"},
    {"negated-recursion", R"(
      let rec reach = rf | (reach ; (po | rmw | rf))
      let rec tainted = range(rfe \ (IW * _)) | range([tainted] ; (po | rmw | rf))
      acyclic po | rmw | rf
      acyclic po-loc | rmw | rf | co | fr
      empty ([ATOMIC & R] ; rmw ; coe) \ (rmw ; reach)
      flag empty tainted as untainted
      flag ~empty (R \ tainted) & range(rfi) as forwarded)"},
    {"sets", R"(
      let stale = domain(fre)
      let fenced = fencerel(F) & ~loc
      acyclic addr | data | ctrl | rmw | rf | fenced
      acyclic po-loc | rmw | rf | co | fr
      empty [stale] ; po ; [stale & ~ATOMIC]
      empty (FW & ATOMIC) & range(ctrl)
      flag ~empty ~(same-group | (IW * _) | (_ * IW)) & rf as crosses-groups
      flag ~empty addr as has-addr
      flag ~empty data as has-data
      flag ~empty ctrl ; [W] as has-ctrl)"},
    {"negated-axioms", R"(
      acyclic addr | data | ctrl | rmw | rf
      empty rmw & (fr ; co)
      ~acyclic po | rmw | rf | co | fr
      flag ~irreflexive (po-loc | rf | co | fr)+ as incoherent-order
      flag acyclic po | rf as no-load-buffering)"},
    {"own-undefined", R"(
      include "sc.cat"
      let incoherent = [W \ IW] ; rfe ; [R \ ATOMIC] ; (po ; [F] ; po^-1) & id
      let hb = barrier
      let store-atomic-race = [W \ IW \ ATOMIC] ; coe ; [ATOMIC])"},
});

std::vector<cat::Model> all_models() {
  std::vector<cat::Model> models;
  for (const char* name : {"d3d11", "d3d11-acqrel", "sc"}) models.push_back(load_model(name));
  for (const auto& [name, text] : user_models) {
    models.push_back(parse_model(make_source(name, text)));
  }
  return models;
}

std::set<std::string> lines_of(const reference::Answer& answer, const Question& question) {
  std::set<std::string> lines;
  for (const std::string& flag : answer.flags) lines.insert("Flag " + flag);
  for (const std::vector<Value>& state : answer.states) {
    std::string line;
    for (std::size_t i = 0; i < state.size(); ++i) {
      line += fmt::format("{}={}; ", question.names[i].text,
                          state[i].defined() ? std::to_string(state[i].word()) : "?");
    }
    lines.insert(line);
  }
  return lines;
}

/// Empty if they agree.
std::string differences(const reference::Answer& wanted, const reference::Answer& found,
                        const Question& question) {
  const std::set<std::string> want = lines_of(wanted, question);
  const std::set<std::string> have = lines_of(found, question);
  std::string text;
  for (const std::string& line : want) text += have.contains(line) ? "" : "\nmissing " + line;
  for (const std::string& line : have) text += want.contains(line) ? "" : "\nextra " + line;
  return text;
}

/// Says whether the reference enumerator took part.
bool compare_engines(const std::string& text, const cat::Model& model) {
  INFO("under ", model.name, ":\n", text);
  const System system = parse_program(make_source("generated.litmus", text)).system;
  std::atomic<int> idle_cores = 3;
  const auto engines = std::to_array<std::pair<std::string, CheckOptions>>({
      {"enumerate", {.engine = Engine::Enumerate}},
      {"enumerate without vectors", {.engine = Engine::Enumerate, .vectors = false}},
      {"enumerate on four cores",
       {.engine = Engine::Enumerate, .idle_cores = &idle_cores, .solo_time = {}}},
      {"smt", {.engine = Engine::Smt}},
  });

  std::optional<reference::Answer> wanted = reference::enumerate(system, model, candidate_limit);
  const bool has_reference = wanted.has_value();
  for (const auto& [engine, options] : engines) {
    const reference::Answer found = answer_of(check(system, model, options));
    if (!wanted) wanted = found;
    const std::string wrong = differences(*wanted, found, system.question);
    const std::string report = fmt::format("{} against {}{}", engine,
                                           has_reference ? "the reference" : "enumerate", wrong);
    CHECK_MESSAGE(wrong.empty(), report);
  }
  return has_reference;
}

std::set<std::string> reference_lines(const std::string& text, const cat::Model& model) {
  const System system = lower(parse_test(make_source("test.litmus", text)));
  return lines_of(reference::enumerate(system, model, 100'000).value(), system.question);
}

TEST_SUITE_BEGIN("agreement");

TEST_CASE("the engines and the reference agree on random tests") {
  const std::vector<cat::Model> models = all_models();
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", default_count);
  std::uint32_t with_reference = 0;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    // The default model gets more than its share.
    const cat::Model& model = seed % 3 == 0 ? models.front() : models[seed / 3 % models.size()];
    if (compare_engines(reference::generate_test(seed), model)) ++with_reference;
  }
  CHECK(with_reference >= count / (testing::optimised ? 2 : 4));
}

TEST_CASE("the engines and the reference agree on random Vulkan tests") {
  // Under the last, every pair of each of Vulkan's base relations can show in a flag.
  const std::vector<cat::Model> models = {load_model("vulkan"), load_model("vulkan-nochains"),
                                          parse_model(make_source("relations", R"(
        acyclic po | rmw | ssw | rf | co | (rf^-1 ; co)
        flag ~empty rfe & same-subgroup as in-subgroup
        flag ~empty (rfe & same-queue-family) \ same-group as in-family
        flag ~empty (rfe \ same-queue-family) \ (IW * _) as across-families
        flag ~empty (rf \ same-reference) \ (IW * _) as by-alias
        flag ~empty coe & same-reference as by-one-name
        flag ~empty rf & (po ; same-barrier ; po) as through-barrier
        flag ~empty rf^-1 & (po ; same-barrier ; po) as against-barrier)"))};
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", default_count);
  std::uint32_t with_reference = 0;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const cat::Model& model = models[seed % 4 % models.size()];
    if (compare_engines(reference::generate_vulkan_test(seed, true), model)) ++with_reference;
  }
  CHECK(with_reference >= count / (testing::optimised ? 2 : 4));
}

TEST_CASE("a wait has the states and the flags of a loop that runs its failed rounds") {
  const std::vector<cat::Model> models = {load_model("d3d11"), load_model("d3d11-acqrel"),
                                          load_model("sc")};
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", 2 * default_count);
  std::uint32_t with_states = 0;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const auto system_with = [&](reference::Waits waits) {
      return lower(
          parse_test(make_source("generated.litmus", reference::generate_test(seed, waits))));
    };
    const cat::Model& model = models[seed % 5 % models.size()];
    INFO("under ", model.name, ":\n", reference::generate_test(seed, reference::Waits::Endless));
    const System system = system_with(reference::Waits::Endless);
    const reference::Answer wanted =
        answer_of(check(system_with(reference::Waits::Counted), model));
    with_states += wanted.states.empty() ? 0U : 1U;
    for (const Engine engine : {Engine::Enumerate, Engine::Whole}) {
      Outcome outcome = check(system, model, {.engine = engine});
      // A compare with an undefined word may write, so the rounds of such a loop are not idle.
      if (wanted.flags.contains("tgsm-store-atomic-race")) outcome.loop_bound.reset();
      if (engine == Engine::Whole && !outcome.states) continue;
      const std::string wrong = differences(wanted, answer_of(outcome), system.question);
      CHECK_MESSAGE(wrong.empty(), outcome.engine, wrong);
    }
  }
  CHECK(with_states >= count / 3);
}

TEST_CASE("the random tests use every atomic") {
  std::string all;
  for (std::uint32_t seed = 0; seed < 300; ++seed) all += reference::generate_test(seed);
  for (const spec::Instruction& row : spec::instructions()) {
    if (row.form != spec::Form::Atomic && row.form != spec::Form::Counter) continue;
    CHECK_MESSAGE(all.find(fmt::format(" {} ", row.name)) != std::string::npos, row.name);
  }
}

TEST_CASE("a value that depends on itself is undefined") {
  const std::string text = R"(SM5 LB+datas
    { dcl_uav_raw_glc u0; u0 = [0, 0]; }
     P0                         | P1                         ;
     ld_raw r0.x, l(0), u0.xxxx | ld_raw r0.x, l(4), u0.xxxx ;
     store_raw u0.x, l(4), r0.x | store_raw u0.x, l(0), r0.x ;
    exists (0:r0.x=42))";
  const cat::Model anything = parse_model(make_source("anything", ""));
  CHECK(reference_lines(text, anything) == std::set<std::string>{"0:r0.x=0; ", "0:r0.x=?; "});
  CHECK(reference_lines(text, load_model("d3d11")) == std::set<std::string>{"0:r0.x=0; "});
  CHECK(compare_engines(text, anything));
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal
