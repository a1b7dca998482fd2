#include "checker/generate/generate.hpp"

#include <doctest/doctest.h>

#include <map>
#include <set>

#include "checker/check.hpp"
#include "checker/generate/compare.hpp"
#include "checker/judge/judge.hpp"
#include "checker/repair/repair.hpp"
#include "checker/run/sim/sim.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/generate/build.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/parse.hpp"
#include "litmus/source.hpp"
#include "model/sm5/change.hpp"
#include "tests/support/answers.hpp"
#include "tests/support/shell.hpp"

namespace shoal::generate {
namespace {

using Scope = spec::SyncOptions::Uav;
using testing::has;

Test parsed(const std::string& text) { return parse_test(make_source("test.litmus", text)); }

unsigned price_of_syncs(const Test& test) {
  unsigned price = test.declarations.views[0].globally_coherent ? 3 : 0;
  for (const Column& column : test.columns) {
    for (const Instruction& each : column.code) {
      if (each.row->form == spec::Form::Sync)
        price += 10 + 2 * static_cast<unsigned>(each.sync.uav) + (each.sync.shared ? 1 : 0) +
                 (each.sync.threads ? 100 : 0);
    }
  }
  return price;
}

/// Tries each sync between each two accesses, with and without `_glc`.
std::optional<unsigned> least_price(const Test& test, const cat::Model& model,
                                    std::uint32_t column = 0) {
  if (column > test.columns.size())
    return check(test, model).meeting == 0 ? std::optional(price_of_syncs(test)) : std::nullopt;
  std::vector<Change> changes = {{}};
  const View& view = test.declarations.views[0];
  if (column == test.columns.size()) {
    if (view.file == RegisterFile::Uav && !view.globally_coherent) changes.push_back({{}, {0}});
  } else if (test.columns[column].code.size() == 2) {
    for (const spec::SyncOptions sync :
         {spec::SyncOptions{Scope::None, true}, {Scope::Group}, {Scope::Global}})
      changes.push_back({{{{column, 1}, sync}}});
  }
  std::optional<unsigned> least;
  for (const Change& change : changes) {
    if (const auto price = least_price(changed(test, change), model, column + 1))
      least = std::min(*price, least.value_or(*price));
  }
  return least;
}

TEST_SUITE("generate") {
  TEST_CASE("generated tests differ, have herd's names, and show cycles that no interleaving has") {
    const cat::Model sc = load_model("sc");
    std::set<std::string> names;
    std::set<std::string> bodies;
    std::size_t count = 0;
    for (const std::uint32_t threads : {1U, 2U, 3U}) {
      generate_cycles({threads, testing::optimised ? 1500U : 40U}, sc, [&](const Generated& test) {
        INFO(test.text);
        CHECK(test.observation == "Never");
        names.insert(test.name);
        bodies.insert(test.text.substr(test.text.find('{')));
        ++count;
      });
    }
    CHECK(names.size() == count);
    CHECK(bodies.size() == count);
    for (const auto& [cycle, name] :
         std::map<std::string, std::string>{{"Fre PodWW Rfe PodRR", "MP+glc"},
                                            {"SyncdWR Fre sync_uglobal.dWR Fre", "SB+glc+uglobals"},
                                            {"Rfe DpDatadW Rfe DpAddrdR Fre", "WRC+glc+data+addr"},
                                            {"Rfe PodRR Fre Rfe PodRR Fre", "IRIW+glc"}}) {
      const Draft draft = build({parse_cycle(cycle)});
      CHECK(draft.name == name);
      CHECK(
          check(test_of(draft), parse_model(make_source("any.cat", "\"Anything goes\""))).meeting !=
          0);
    }
    for (const char* bad : {"", "Rfe Rfe", "PodWW Rfe Fre", "PosWW PosWW", "Rfe PodRR Frx"})
      CHECK_THROWS_AS(parse_cycle(bad), std::invalid_argument);
  }

  TEST_CASE("the conformance suite passes on sim, and catches each fault" *
            doctest::skip(!testing::optimised)) {
    const cat::Model model = load_model("d3d11");
    std::vector<Test> tests;
    generate_conformance({.threads = 2}, model,
                         [&](const Generated& test) { tests.push_back(parsed(test.text)); });
    for (std::size_t fault = 0; fault < sim::fault_names.size(); ++fault) {
      INFO(sim::fault_names[fault]);
      const auto catches = [&](const Test& test) {
        const Run run = sim::simulate(test, {.instances = 256}, {static_cast<sim::Fault>(fault)});
        return judge(test, run.histogram, model).worst() != Ruling::Kind::Allowed;
      };
      CHECK(std::any_of(tests.begin(), tests.end(), catches) == (fault != 0));
    }
  }

  TEST_CASE("compare finds store buffering, and a missing axiom") {
    const cat::Model acqrel = load_model("d3d11-acqrel");
    const Comparison fences = find_differences(load_model("d3d11"), acqrel, {2, 1});
    CHECK(fences.differences.at(0).name == "SB+glc+uglobals");
    CHECK(!fences.differences.at(0).first_allows);
    for (std::size_t i = 0; i < acqrel.axioms.size() && testing::optimised; ++i) {
      if (acqrel.axioms[i].is_flag) continue;
      INFO(acqrel.axioms[i].name);
      cat::Model weaker = acqrel;
      weaker.axioms.erase(weaker.axioms.begin() + static_cast<std::ptrdiff_t>(i));
      const Test found = parsed(find_differences(weaker, acqrel, {2, 1}).differences.at(0).text);
      CHECK(check(found, weaker).meeting != 0);
      CHECK(check(found, acqrel).meeting == 0);
    }
    CHECK(find_differences(acqrel, acqrel, {1, 1}).differences.empty());
  }

  TEST_CASE("on the classic shapes, a mend costs what the cheapest of a brute-force search does") {
    const cat::Model model = load_model("d3d11");
    int mended = 0;
    for (const std::uint32_t threads : {2U, 3U}) {
      for (const Sketch& sketch : sketches_with(threads)) {
        const auto is_plain = [](const Edge& edge) { return edge.link == Link{}; };
        if (sketch.atomics || !std::all_of(sketch.cycle.begin(), sketch.cycle.end(), is_plain))
          continue;
        if (!testing::optimised && mended > 10) return;
        const Test test = test_of(build(sketch));
        INFO(test.name);
        const repair::Mend mend =
            repair::mend_test(test, model, {.timeout = std::chrono::minutes(10)});
        CHECK(price_of_syncs(parsed(mend.text.value())) == least_price(test, model).value());
        ++mended;
      }
    }
    CHECK(mended > 200);
  }

  TEST_CASE("a mend keeps comments and layout, and relaxing takes it out again") {
    const cat::Model model = load_model("d3d11");
    const std::string head = "SM5 hand-over\n{ dcl_uav_raw u0; dcl_tgsm_raw g0, 4; }\n";
    const std::string first =
        " P0@group 0                 | P1@group 0                 ; // heads; two\n";
    const std::string store = " store_raw g0.x, l(0), l(1) | ld_raw r0.x, l(0), g0.xxxx ;\n";
    const std::string tail = "forall (1:r0.x=1)\n";
    const std::string text =
        repair::mend_test(parsed(head + first + store + tail), model).text.value();
    CHECK(text == head + first + "                            | sync_g_t                   ;\n" +
                      store + " sync_g_t                   |                            ;\n" +
                      tail);
    std::string wasteful = text;
    wasteful.replace(wasteful.find("sync_g_t        "), 16, "sync_uglobal_g_t");
    wasteful.insert(wasteful.find("forall"), " sync_uglobal | ;\n");
    wasteful.replace(wasteful.find("dcl_uav_raw"), 11, "dcl_uav_raw_glc");
    CHECK(repair::mend_test(parsed(wasteful), model, {.relax = true}).text == text);
  }

  TEST_CASE("whole shaders are mended, where syncs and flags can" *
            doctest::skip(!testing::optimised)) {
    const auto mend = [](const std::string& name) {
      return repair::mend_file(SHOAL_SOURCE_DIR "/tests/conformance/programs/" + name + ".litmus",
                               load_model("d3d11"), {.timeout = std::chrono::minutes(2)});
    };
    CHECK(has(mend("reduction-lockstep").changes.at(0), "GroupMemoryBarrierWithGroupSync()"));
    CHECK(has(mend("look-back-not-coherent").changes.at(0), "globallycoherent"));
    CHECK(mend("shared-never-cleared").status == Status::Failed);
  }

  TEST_CASE("neither generate nor repair overwrites a file unasked") {
    const testing::Shell shell;
    shell.folder.write("out/MP+glc.litmus", "mine");
    const std::string generate = "generate --cycle 'PodWW Rfe PodRR Fre' -o out";
    const std::string repair =
        "repair " + testing::from_catalogue("MP+glc") + " -o out/MP+glc.litmus";
    CHECK(shell.shoal(generate).status == 2);
    CHECK(shell.shoal(repair).status == 2);
    CHECK(read_bytes(shell.folder.path("out/MP+glc.litmus"), 9) == "mine");
    CHECK(shell.shoal(repair + " --force").status == 0);
    CHECK(has(shell.shoal("check out").output, " Never "));
  }
}

}  // namespace
}  // namespace shoal::generate
