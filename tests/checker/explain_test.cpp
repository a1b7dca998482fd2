// What `explain` shows is checked again, against the model's own definitions.
#include "checker/explain/explain.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>

#include "checker/check.hpp"
#include "checker/commands/claims.hpp"
#include "checker/explain/account.hpp"
#include "checker/explain/narrate.hpp"
#include "checker/explain/ordering.hpp"
#include "checker/explain/undefined.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/program.hpp"
#include "litmus/source.hpp"
#include "tests/support/shell.hpp"

namespace shoal::explaining {
namespace {

using testing::has;
using enum BaseRelation;

const std::filesystem::path explained_catalogue = SHOAL_SOURCE_DIR "/litmus/catalogue";

void recheck_reads(const Run& run) {
  for (EventId read = 0; read < run.size(); ++read) {
    if (!run.is(read, Tag::Read)) continue;
    int sources = 0;
    run.execution[ReadsFrom].inverse().for_each_from(read, [&](EventId write) {
      ++sources;
      CHECK(run.execution[SameWord].has(write, read));
      if (run.events[read].value.defined())
        CHECK(run.events[read].value == run.events[write].value);
    });
    CHECK(sources == 1);
  }
}

void recheck_outcome(const Run& run, const Question& question) {
  CHECK(question.met_by(run.state) == (question.quantifier != Quantifier::Forall));
  if (question.filter) CHECK(evaluate(*question.filter, run.state).may_hold);
  recheck_reads(run);
}

/// Each read sees the latest write, and each invocation keeps its order.
void recheck_interleaving(const Run& run, const std::vector<EventId>& order) {
  for (auto at = order.begin(); at != order.end(); ++at) {
    std::optional<EventId> latest;
    for (const EventId earlier : std::span(order.begin(), at)) {
      CHECK_FALSE(run.execution[ProgramOrder].has(*at, earlier));
      if (run.is(earlier, Tag::Write) && run.execution[SameWord].has(earlier, *at))
        latest = earlier;
    }
    if (const std::optional<EventId> source = run.before(ReadsFrom, *at))
      CHECK((latest ? latest == source : run.is(*source, Tag::InitialWrite)));
    if (const auto read = run.before(ReadModifyWrite, *at)) CHECK(*read == *(at - 1));
  }
}

/// The cycle is closed, is made of base relations, and breaks the axiom with no other edge of `rf`
/// than those that it shows.
void recheck_cycle(const Refutation& refutation, const cat::Model& model) {
  const cat::Execution& execution = refutation.run.execution;
  const cat::Axiom& axiom = model.axioms[refutation.broken.front()];
  const std::vector<cat::Relation> values = evaluate(model, execution);
  CHECK_FALSE(holds(axiom, values));
  const Path& cycle = refutation.cycle;
  REQUIRE_FALSE(cycle.empty());
  cat::Execution alone = execution;
  alone[ReadsFrom] = cat::Relation(execution.events().size());
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    const Hop& hop = cycle[i];
    CHECK(hop.to == cycle[(i + 1) % cycle.size()].from);
    REQUIRE(model.nodes[hop.node].op == cat::Operator::Base);
    const auto relation = static_cast<BaseRelation>(model.nodes[hop.node].a);
    const auto [from, to] =
        hop.is_backward ? std::pair{hop.to, hop.from} : std::pair{hop.from, hop.to};
    CHECK(execution[relation].has(from, to));
    if (relation == ReadsFrom) alone[ReadsFrom].add(from, to);
  }
  CHECK_FALSE(holds(axiom, evaluate(model, alone)));
}

void recheck_allowed(const Run& run, const System& system, const cat::Model& model) {
  CHECK(broken_axiom(model, evaluate(model, run.execution)) == nullptr);
  if (const auto order = interleave(run)) recheck_interleaving(run, *order);
  for (std::size_t name = 0; name < system.question.listed; ++name) {
    if (!run.state[name].defined())
      CHECK(trace_undefined(system, model, run, name).kind != Origin::Kind::Unknown);
  }
}

/// Whether it has a cycle.
bool recheck_account(const Program& program, const cat::Model& model) {
  const Question& question = program.system.question;
  const Account account = account_for(program.system, model, {}, Budget(CheckOptions{}));
  const Outcome outcome = check(program.system, model);
  const bool is_forall = question.quantifier == Quantifier::Forall;
  CHECK(account.witness.has_value() == ((is_forall ? outcome.failing : outcome.meeting) != 0));
  CHECK(account.obstacle.value_or("") == "");
  if (account.witness) {
    recheck_outcome(*account.witness, question);
    recheck_allowed(*account.witness, program.system, model);
  }
  if (account.instead) recheck_allowed(*account.instead, program.system, model);
  if (account.refutation) {
    recheck_outcome(account.refutation->run, question);
    recheck_cycle(*account.refutation, model);
  }
  if (program.claims.empty()) CHECK((account.witness || account.refutation || account.instead));
  const Explanation told = narrate(program, model, account);
  CHECK_FALSE(has(format_explanations({&told, 1}, ExplanationFormat::Svg), "nan"));
  return account.refutation.has_value();
}

std::string explained(const std::string& name, const ExplainOptions& options = {},
                      const cat::Model* model = nullptr) {
  std::string text = explain_source(read_source(explained_catalogue / (name + ".litmus"))->text,
                                    model, ExplanationFormat::Text, options);
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text;
}

TEST_SUITE_BEGIN("explain");

TEST_CASE("each test of the catalogue has an explanation that the model bears out") {
  int cycles = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(explained_catalogue)) {
    if (entry.path().extension() != ".litmus" && entry.path().extension() != ".test") continue;
    INFO(entry.path().string());
    const Program program = load_program(entry.path());
    const cat::Model& model = default_model(program.dialect);
    if (program.claims.empty()) cycles += recheck_account(program, model) ? 1 : 0;
    for (const Claim& claim : program.claims)
      recheck_account(program, model_of_claim(claim, *program.source, model));
  }
  CHECK(cycles > 30);
}

TEST_CASE("a forbidden outcome has its axiom, the comment on it, and the syncs of its cycle") {
  const std::string text = explained("MP+uglobals");
  for (const char* part : {"Forbidden by causality", "(* 22.17.7", "a -po-> b", "b -po-> c",
                           "c -rf-> d", "d -po-> e", "e -po-> f", "f -fr-> a", "sync_uglobal"})
    CHECK_MESSAGE(has(text, part), part);
}

TEST_CASE("a reordering comes with the weakest fence that would prevent it") {
  CHECK(has(explained("MP+glc"), "With sync_uglobal between a and b, and between c and d,"));
  CHECK(has(explained("MP+glc+uglobal+none"), "With sync_uglobal between d and e,"));
  CHECK(has(explained("MP+tgsm+uglobals"), "With sync_g between"));
  const cat::Model weaker = load_model("d3d11-acqrel");
  CHECK(has(explained("SB+glc", {}, &weaker), "no fence between them"));
}

TEST_CASE("an undefined value is traced to its rule") {
  CHECK(has(explained("MP+uav+uglobals"), "7.14.4"));
  CHECK(has(explained("divergent-barrier"), "sync_g_t"));
  CHECK(has(explained("readings/race-spoils-reads"), "7.14.2"));
  CHECK(has(explained("imm_atomic_iadd/imm_atomic_iadd+helper"), "16.13"));
  CHECK(has(explained("imm_atomic_iadd/imm_atomic_iadd+out-of-bounds"), "22.17.24"));
  CHECK(has(explained("imm_atomic_iadd/imm_atomic_iadd+past-stride"), "the whole UAV"));
}

TEST_CASE("a witness that needs an unlucky schedule is told as a story") {
  const std::string text = format_explanations(
      explain(
          load_program(SHOAL_SOURCE_DIR "/tests/conformance/algorithms/pixel-lock-gives-up.litmus"),
          load_model("d3d11")),
      ExplanationFormat::Text);
  CHECK(has(text, "line 21: finds 1 in u0["));
  CHECK(has(text, ", 1024 times\n"));
}

TEST_CASE("a state may be partial, or name what the condition does not") {
  CHECK(has(explained("MP+uglobals", {"1:r0.x=1; 1:r1.x=1;"}), "This interleaving gives it"));
  CHECK(has(explained("MP+uglobals", {"u0[4]=7"}), "There is no cycle to show"));
  CHECK(has(explained("MP+uglobals", {"1:r0.x=?"}), "Forbidden"));
  CHECK(has(explained("MP+uav+uglobals", {"1:r0.x=?"}), "Undefined:"));
  // An undefined value stands for every word, but no word stands for an undefined value.
  CHECK(!has(explained("MP+uav+uglobals", {"1:r0.x=1"}), "Forbidden"));
  CHECK(has(explained("MP+uglobals", {"1:r0.x=?"}), "Forbidden"));
  for (const char* bad : {"", "1:r0.x", "9:r0.x=1", "u0[8]=0", "1:r0.x=one"})
    CHECK_THROWS_AS(explained("MP+uglobals", {bad}), InputError);
}

TEST_CASE("a user's recursive model is unfolded, and its words stay text in each format") {
  const cat::Model model =
      parse_model(make_source("mine.cat",
                              "let rec order = po | rf | fr | (order ; order)\n(* <b>\"bold\" "
                              "*)\nirreflexive order as mine\n"));
  CHECK(recheck_account(load_program(explained_catalogue / "SB+glc.litmus"), model));
  std::string test = read_source(explained_catalogue / "SB+glc.litmus")->text;
  test.replace(test.find("SB+glc"), 6, "<b>&");
  for (const auto format : {ExplanationFormat::Svg, ExplanationFormat::Html}) {
    const std::string page = explain_source(test, &model, format);
    CHECK(has(page, "&lt;b&gt;&amp;"));
    CHECK_FALSE(has(page, "<b>"));
  }
  CHECK(has(explain_source(test, &model, ExplanationFormat::Dot), R"(/\\ )"));
}

TEST_CASE("a large dispatch shows just the invocations of its race") {
  const std::vector<Explanation> all = explain(
      load_program(SHOAL_SOURCE_DIR "/tests/conformance/programs/reduction-lockstep.litmus"),
      default_model(Dialect::Sm5));
  REQUIRE(all.size() == 1);
  CHECK(all[0].diagram.columns.size() == 2);
  CHECK(all[0].diagram.edges.at(0).relation == "data-race");
}

TEST_CASE("the command chooses a format by the name of the file") {
  const testing::Shell shell;
  const std::string command = "explain " + testing::from_catalogue("SB+glc");
  for (const auto& [name, start] :
       {std::pair{"a.svg", "<svg"}, {"a.dot", "digraph"}, {"a.html", "<!DOCTYPE"}}) {
    CHECK(shell.shoal(command + " -o " + name).status == 0);
    CHECK(read_bytes(shell.folder.path(name), max_source_bytes).starts_with(start));
  }
  CHECK(shell.shoal(command + " -o a.png").status == 2);
  CHECK_FALSE(std::filesystem::exists(shell.folder.path("a.png")));
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::explaining
