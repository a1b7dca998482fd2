// The public headers, and what a program built on a release may use from them. It includes no
// other.
#include <doctest/doctest.h>

#include <type_traits>

#include "checker/check.hpp"
#include "checker/explain/explain.hpp"
#include "checker/generate/compare.hpp"
#include "checker/generate/generate.hpp"
#include "checker/judge/dump.hpp"
#include "checker/judge/judge.hpp"
#include "checker/lint/lint.hpp"
#include "checker/repair/repair.hpp"
#include "checker/run/devices.hpp"
#include "checker/suite.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/export/export.hpp"
#include "litmus/json.hpp"
#include "litmus/listing.hpp"
#include "litmus/log.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/results/results.hpp"
#include "litmus/source.hpp"

namespace {

using namespace shoal;

const std::filesystem::path message_passing = SHOAL_SOURCE_DIR "/litmus/catalogue/MP+glc.litmus";
const std::filesystem::path listing = SHOAL_SOURCE_DIR "/docs/examples/sum.asm";

TEST_CASE("a released program can read, check and print a test") {
  const Test test = parse_test(read_source(message_passing, max_source_bytes));
  const Program program = load_program(message_passing);
  const cat::Model model = load_sm5_model(model_names().front());
  require_fit(program, model);
  const Outcome outcome = check(
      test, default_model(program.dialect),
      {.engine = Engine::Enumerate,
       .unroll = 2,
       .max_states = 9,
       .timeout = std::nullopt,
       .idle_cores = nullptr,
       .solo_time = {},
       .progress = nullptr,
       .vectors = true,
       .reductions = {.commuting = true, .symmetry = true, .independence = true, .merging = true}});
  const System& system = program.system;
  CHECK(check(system, model).states->size() == outcome.states->size());
  CHECK((outcome.engine == "enumerate" && !outcome.undecided && !outcome.loop_bound &&
         outcome.meeting == 1 && outcome.failing == 3 && outcome.flags.empty() &&
         !outcome.is_partial && !outcome.witness && outcome.ok(test.question.quantifier)));
  CHECK(status_of(outcome, Quantifier::Exists) == Status::Done);
  CHECK(format_log(program.name, test.question, outcome).starts_with("Test MP+glc Allowed\n"));
  CHECK(format_state(test.question, (*outcome.states)[0]) == "1:r0.x=0; 1:r1.x=0;");
  CHECK(format_json({"f", "t", "m"}, test.question, outcome, {}).starts_with("{"));
  CHECK(explain(program, model, {.state = std::nullopt, .check = {}}).size() == 1);
  CHECK(!export_targets().empty());

  std::string output;
  const std::vector files = {message_passing};
  CHECK(check_suite(files, model, {.check = {}, .jobs = 1, .json = false},
                    [&](const Report& report) { output += report.output; }) == Status::Done);
  CHECK(output.starts_with("Test MP+glc"));
}

TEST_CASE("a released program can build a System") {
  System system;
  system.memories = {{.name = "m", .tags = {Tag::Uav}, .size = 1}};
  const Argument one = Argument::constant(1);
  system.routines = {{{{step::Settle{2, one, one, 1, 0}, 0},
                       {step::Wipe{0, Argument::of(2)}, 1},
                       {step::Fence{.tags = {Tag::UGlobal}, .barrier = false, .meeting = 0}, 2}},
                      3}};
  system.invocations = {{0, 0, 0, 0}};
  system.question.names = {{"m"}};
  system.question.listed = 1;
  system.probes = {WordProbe{0, 0, {}}};
  CHECK((*check(system, load_model("sc")).states)[0][0] == Value::undefined());
  CHECK(Hierarchy{.seats = {Hierarchy::Seat{1, 2}}}.seats[0].queue_family == 2);
}

TEST_CASE("a released program can run and judge a test") {
  const Test test = load_test(message_passing);
  const cat::Model model = load_model("d3d11");
  const RunOptions options{.instances = 100, .seconds = std::nullopt, .seed = 2, .jobs = 1};
  const Run run = run_on({.name = "sim", .via = "", .sim = {}}, test, options);
  CHECK(run.device == "sim");
  CHECK(device_kinds().front().run(test, options, {}).histogram.counts == run.histogram.counts);
  CHECK(judge(test, run.histogram, model).worst() == Ruling::Kind::Allowed);
  const std::vector<Dump> dumps = {{0, false, {1, 2}}};
  CHECK(judge_dumps(test, dumps, model).kind == Ruling::Kind::Forbidden);
  const results::Log log = results::parse_log(make_source("log.csv", "1:r0.x,count\n1,5\n"));
  CHECK(with_headings(test, log, log.sections.at(0)).question.listed == 1);
}

TEST_CASE("a released program can lint and repair a shader") {
  const lint::Result result = lint::lint(lint::test_of(load_shader(listing)),
                                         {.dispatch = std::nullopt, .timeout = std::nullopt});
  const lint::Finding& finding = result.findings.at(0);
  CHECK((finding.rule == lint::Rule::DivergentBarrier &&
         finding.severity == lint::Severity::Warning && finding.sites.at(0).line != 0 &&
         !finding.mend.empty()));
  const repair::Mend mend = repair::mend_shader(read_shader_source(listing), {.relax = false});
  CHECK((!mend.text && mend.changes.empty() && !mend.conclusion.empty() &&
         mend.status == Status::Failed));
  CHECK(repair::mend_test(load_test(message_passing), load_model("d3d11")).text.has_value());
  CHECK(repair::mend_file(message_passing, load_model("d3d11"), {}).text.has_value());
}

TEST_CASE("a released program can generate tests and compare models") {
  const generate::Request request{.threads = 2, .limit = 200, .jobs = 1};
  std::size_t received = 0;
  generate::generate_cycles(request, load_model("sc"), [&](const generate::Generated& test) {
    received += test.text.empty() ? 0U : 1U;
  });
  CHECK(received > 0);
  CHECK(!generate::find_differences(load_model("sc"), load_model("d3d11"), request)
             .differences.empty());
}

}  // namespace
