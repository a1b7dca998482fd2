// The `whole` engine against `enumerate` on random small dispatches, and on large ones by itself.
//
// For a long run: SHOAL_SEED=1000 SHOAL_COUNT=20000 build/tests/shoal_tests --test-suite=reductions
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <random>
#include <string>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/check.hpp"
#include "checker/progress/progress.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/reference/dispatches.hpp"
#include "tests/reference/patterns.hpp"
#include "tests/reference/relays.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

System system_of(const std::string& text) {
  return lower(parse_test(make_source("dispatch.litmus", text)));
}

struct Tally {
  int complete = 0;
  int partial = 0;
  int unlisted = 0;
};

void check_against(const Outcome& truth, const Outcome& found, Tally& tally) {
  if (found.undecided) return;
  const reference::Answer wanted = testing::answer_of(truth);
  if (found.witness) CHECK(wanted.states.contains(found.witness->state));
  if (found.is_partial) {
    ++tally.partial;
    CHECK(std::includes(truth.flags.begin(), truth.flags.end(), found.flags.begin(),
                        found.flags.end()));
    CHECK((found.meeting == 0 || truth.meeting != 0));
    CHECK((found.failing == 0 || truth.failing != 0));
    return;
  }
  ++(found.states ? tally.complete : tally.unlisted);
  CHECK(found.flags == truth.flags);
  CHECK((found.meeting != 0) == (truth.meeting != 0));
  CHECK((found.failing != 0) == (truth.failing != 0));
  if (found.states) CHECK(*found.states == *truth.states);
}

/// A few random dispatches have millions of executions. They get an outcome with no states.
Outcome search_briefly(const System& system, const cat::Model& model) {
  const CheckOptions options{.engine = Engine::Enumerate};
  try {
    return check_exhaustively(system, model, options, Budget(Budget(options), brief_effort / 4));
  } catch (const Undecided&) {
    return {};
  }
}

Outcome check_text(const std::string& text, const char* model = "d3d11") {
  return check(system_of(text), load_model(model));
}

std::string dispatch(const std::string& setup, int groups, int size, const std::string& code,
                     const std::string& condition) {
  return fmt::format(
      "SM5 t\n{{ {} }}\ndispatch {}, 1, 1 {{\ncs_5_0\ndcl_input vThreadID.x\ndcl_input "
      "vThreadGroupID.x\n"
      "dcl_input vThreadIDInGroup.x\ndcl_temps 2\ndcl_thread_group {}, 1, 1\n{}\nret\n}}\n{}\n",
      setup, groups, size, code, condition);
}

TEST_SUITE_BEGIN("reductions");

TEST_CASE("each reduction, on or off, agrees with a search of every execution") {
  const std::array models = {load_model("d3d11"), load_model("d3d11-acqrel"), load_model("sc")};
  const auto settings = std::to_array<Reductions>({{},
                                                   {.commuting = false},
                                                   {.symmetry = false},
                                                   {.independence = false},
                                                   {.merging = false},
                                                   {false, false, false, false}});
  const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
  const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 400 : 60);
  Tally tally;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const cat::Model& model = models[seed % 4 % 3];
    const std::string text = reference::generate_dispatch(seed);
    INFO("seed ", seed, " under ", model.name, ":\n", text);
    const System system = system_of(text);
    const Outcome truth = search_briefly(system, model);
    if (!truth.states || truth.loop_bound) continue;
    for (const Reductions& reductions : {settings[0], settings[1 + seed / 4 % 5]}) {
      check_against(
          truth, check(system, model, {.engine = Engine::Whole, .reductions = reductions}), tally);
    }
  }
  MESSAGE(tally.complete, " listed, ", tally.unlisted, " unlisted, ", tally.partial, " partial");
  CHECK(tally.complete > count / 2);
  CHECK(tally.partial > count / 20);
  if (count >= 400) CHECK(tally.unlisted > 0);
}

/// A condition near the edge of what the states bear out.
void ask_about(const States& states, std::uint32_t seed, Question& question) {
  std::mt19937 random(seed);
  const auto count = static_cast<std::uint32_t>(question.listed);
  const std::span<const Value> state = states[random() % states.size()];
  std::uint32_t first = static_cast<std::uint32_t>(random()) % count;
  // It starts at a word that the algorithm has written, if there is one.
  for (std::uint32_t tries = 0; tries < count && state[first] == Value(0); ++tries)
    first = (first + 1) % count;
  const std::uint32_t end =
      first + 1 + static_cast<std::uint32_t>(random()) % std::min(count - first, 5U);
  const bool asks_distinct = random() % 3 == 0;
  question.quantifier = random() % 4 == 0 ? Quantifier::Exists : Quantifier::Forall;
  question.condition = {.kind = asks_distinct ? Formula::Kind::Distinct : Formula::Kind::All};
  for (std::uint32_t name = first; name < end; ++name) {
    if (asks_distinct) {
      question.condition.sides.emplace_back(NameId{name});
    } else {
      question.condition.parts.push_back(
          {Formula::Kind::Compare,
           random() % 3 == 0 ? Comparison::LessEqual : Comparison::Equal,
           {NameId{name}, state[name].word()}});
    }
  }
}

TEST_CASE(
    "on algorithms and near misses of them, each reduction agrees with a search of every "
    "execution") {
  const std::array models = {load_model("d3d11"), load_model("d3d11-acqrel"), load_model("sc")};
  constexpr std::array switches = {&Reductions::commuting,    &Reductions::symmetry,
                                   &Reductions::independence, &Reductions::merging,
                                   &Reductions::tickets,      &Reductions::payloads,
                                   &Reductions::retries,      &Reductions::waits,
                                   &Reductions::value_sets,   &Reductions::transactions};
  const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
  const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 1000 : 40);
  Tally tally;
  std::uint32_t decidable = 0;
  std::uint32_t decided = 0;
  std::map<std::string, std::uint32_t> proofs;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const cat::Model& model = models[seed % 4 % 3];
    const std::string text = reference::generate_pattern(seed);
    INFO("seed ", seed, " under ", model.name, ":\n", text);
    System system = system_of(text);
    Outcome truth = search_briefly(system, model);
    if (!truth.states || truth.states->size() == 0 || truth.loop_bound) continue;
    ask_about(*truth.states, seed, system.question);
    truth.meeting = truth.failing = 0;
    list_states(States(*truth.states), system.question, truth);

    // With no states to list, a proof that rests on names stands by itself.
    const Outcome found = check(system, model, {.engine = Engine::Whole, .max_states = 0});
    check_against(truth, found, tally);
    ++decidable;
    decided += found.undecided ? 0U : 1U;
    if (found.undecided && testing::setting("SHOAL_VERBOSE", 0) != 0) MESSAGE(*found.undecided);
    for (const std::string& reduction : found.reductions) ++proofs[reduction];

    Reductions fewer;
    fewer.*switches[seed / 4 % switches.size()] = false;
    // These two come first, and would leave the search little to do.
    fewer.tickets &= seed / 40 % 2 == 0;
    fewer.transactions &= seed / 80 % 3 == 0;
    CheckOptions options{.engine = Engine::Whole, .reductions = fewer};
    if (seed / 240 % 2 == 0) options.max_states = 0;
    check_against(truth, check(system, model, options), tally);
  }
  std::string uses;
  for (const auto& [reduction, times] : proofs) uses += fmt::format(", {} {}", reduction, times);
  MESSAGE(decided, " of ", decidable, " decided", uses);
  CHECK(decidable > count / 2);
  if (count < 1000) return;
  CHECK(10 * decided >= 9 * decidable);
  CHECK(proofs.size() == switches.size());
}

TEST_CASE("what only looks like tickets or transactions gets no wrong answer") {
  const cat::Model model = load_model("d3d11");
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(SHOAL_SOURCE_DIR "/tests/checker/near-misses")) {
    INFO(file.path().string());
    const System system = lower(load_test(file.path()));
    const Outcome truth = check(system, model, {.engine = Engine::Enumerate});
    Tally tally;
    for (const std::size_t max_states : {0U, 100U}) {
      const Outcome found =
          check(system, model, {.engine = Engine::Whole, .max_states = max_states});
      CHECK(progress::find_hang(system, model, {}, &found).answer ==
            progress::find_hang(system, model, {}, &truth).answer);
      check_against(truth, found, tally);
    }
    ++count;
  }
  CHECK(count != 0);
}

TEST_CASE("a word that is handed on is ordered just where the model orders it") {
  const std::array models = {load_model("d3d11"), load_model("d3d11-acqrel")};
  const cat::Model racy = parse_model(make_source("relay.cat", reference::relay_model));
  const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
  const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 3000 : 40);
  Tally tally;
  std::uint32_t ordered = 0;
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    const cat::Model& model = models[seed % 2];
    const std::string text = reference::generate_relay(seed, seed % 3 != 0).text;
    INFO("seed ", seed, " under ", model.name, ":\n", text);
    const System system = system_of(text);
    const Outcome truth = search_briefly(system, model);
    if (!truth.states || truth.loop_bound) continue;
    const Outcome found = check(system, model, {.engine = Engine::Whole});
    check_against(truth, found, tally);
    // Clocks that know too little give no wrong answer, but none at all.
    if (!search_briefly(system, racy).flags.empty()) continue;
    ++ordered;
    CHECK(found.undecided.value_or("") == "");
  }
  MESSAGE(ordered, " ordered, ", tally.complete, " listed, ", tally.partial, " partial");
  CHECK(ordered > count / 8);
  CHECK(tally.partial > count / 8);
}

TEST_CASE("a maximum of any inputs is proved, and a wrong one gets its input") {
  const auto test = [](const char* atomic) {
    return dispatch(
        "dcl_resource_structured t0, 4; dcl_uav_raw u0; t0 = [256 x any]; u0 = [0];", 4, 64,
        fmt::format("ld_structured r0.x, vThreadID.x, l(0), t0.xxxx\n{} u0, l(0), r0.x", atomic),
        "forall (*:r0.x <= u0[0])");
  };
  const Outcome right = check_text(test("atomic_umax"));
  CHECK((!right.undecided && !right.is_partial && right.failing == 0 && right.meeting == 1));
  for (const char* atomic : {"atomic_imax", "atomic_umin"}) {
    const Outcome wrong = check_text(test(atomic));
    REQUIRE(wrong.witness);
    CHECK(wrong.witness->inputs.size() == 256);
    CHECK(wrong.failing == 1);
  }
}

/// 256 invocations, each with its ID plus 1 in r1.w. Semicolons part the instructions.
Outcome check_algorithm(std::string code, const std::string& condition) {
  std::replace(code.begin(), code.end(), ';', '\n');
  return check_text(
      dispatch("dcl_uav_raw_glc u0; dcl_uav_raw_glc u1; u0 = [256 x 0]; u1 = [512 x 0];", 4, 64,
               "iadd r1.w, vThreadID.x, l(1)\n" + code, condition));
}

bool is_proved_by(const Outcome& outcome, const char* reduction) {
  return !outcome.undecided && !outcome.is_partial && outcome.failing == 0 &&
         std::count(outcome.reductions.begin(), outcome.reductions.end(), reduction) == 1;
}

TEST_CASE("critical sections are proved in one order if they commute, and only then") {
  const auto twice = [](const std::string& body, const std::string& fence = "sync_uglobal;") {
    const std::string once =
        "loop; imm_atomic_cmp_exch r0.x, u0, l(0), l(0), r1.w; breakc_z r0.x; endloop;" + fence +
        "ld_raw r0.xy, l(0), u1.xyxx;" + body + "store_raw u1.xy, l(0), r0.xyxx;" + fence +
        "atomic_cmp_store u0, l(0), r1.w, l(0);";
    return once + once;
  };
  const std::string sums = "iadd r0.x, r0.x, r1.w; iadd r0.y, r0.y, l(1);";
  const char* totals = "forall (u1[0] = 65792 /\\ u1[4] = 512)";
  CHECK(is_proved_by(check_algorithm(twice(sums), totals), "transactions"));
  CHECK(check_algorithm(twice(sums, "sync_ugroup;"), totals).failing == 1);

  // The greatest key wins, and brings its ID along. Where keys tie, the order shows.
  const auto best = [&](const std::string& key) {
    return check_algorithm(
        twice(key + "ult r1.y, r0.x, r1.x; movc r0.xy, r1.yyyy, r1.xwxx, r0.xyxx;"),
        "forall (u1[4] = 256)");
  };
  CHECK(is_proved_by(best("imul null, r1.x, r1.w, l(3);"), "transactions"));
  CHECK(best("iadd r1.x, r1.w, l(1); ushr r1.x, r1.x, l(1);").failing == 1);
}

TEST_CASE("retry loops in a row are proved in one order, unless a sum is rounded") {
  const auto sums = [](const std::string& amount, const char* condition) {
    return check_algorithm(
        amount +
            "loop; mov r0.x, l(0); loop; add r0.y, r0.x, r1.y;"
            "imm_atomic_cmp_exch r0.z, u0, r1.x, r0.x, r0.y; ieq r0.y, r0.z, r0.x; breakc_nz r0.y;"
            "mov r0.x, r0.z; endloop; iadd r1.x, r1.x, l(4); ieq r0.y, r1.x, l(12); breakc_nz r0.y;"
            "endloop",
        condition);
  };
  CHECK(is_proved_by(sums("utof r1.y, r1.w;", "forall (u0[0] = 32896.0 /\\ u0[8] = 32896.0)"),
                     "transactions"));
  // Each 1 that is added after the first invocation's 2^24 is lost.
  CHECK(sums("movc r1.y, vThreadID.x, l(1.0), l(16777216.0);", "forall (u0[8] = 16777216.0)")
            .failing == 1);
}

TEST_CASE("a list that is pushed by compare-exchange links each node once") {
  const std::string code =
      "ishl r1.x, r1.w, l(2); loop; ld_raw r0.x, l(0), u0.xxxx; store_raw u1.x, r1.x, r0.x;"
      "imm_atomic_cmp_exch r0.y, u0, l(0), r0.x, r1.w; ieq r0.y, r0.y, r0.x; breakc_nz r0.y; "
      "endloop";
  CHECK(is_proved_by(check_algorithm(code, "forall (distinct(u0[0], u1[4], u1[8], u1[1024]))"),
                     "tickets"));
}

TEST_CASE("a compare-exchange that only one invocation can get past is no transaction") {
  const Outcome outcome = check_algorithm(
      "loop; imm_atomic_cmp_exch r0.x, u0, l(0), l(0), l(1); breakc_z r0.x; endloop",
      "forall (u0[0] = 1)");
  CHECK(outcome.meeting == 0);
}

TEST_CASE("a look-back may read sums that lie beside its flags") {
  const std::string code =
      "ult r0.x, vThreadID.x, l(24); retc_z r0.x;"
      "ishl r1.x, vThreadID.x, l(2); ishl r1.y, r1.x, l(1); store_raw u1.x, r1.y, r1.w;"
      "sync_uglobal; imm_atomic_exch r0.x, u0, r1.x, l(1); mov r1.z, r1.x;"
      "loop; breakc_z r1.z; iadd r1.z, r1.z, l(-4);"
      "loop; imm_atomic_or r0.x, u0, r1.z, l(0); breakc_nz r0.x; endloop; sync_uglobal;"
      "ushr r0.x, r0.x, l(1); ishl r0.y, r0.x, l(2); imad r0.y, r1.z, l(2), r0.y;"
      "ld_raw r0.y, r0.y, u1.xxxx; iadd r1.w, r1.w, r0.y; breakc_nz r0.x; endloop;"
      "iadd r1.y, r1.y, l(4); store_raw u1.x, r1.y, r1.w; sync_uglobal;"
      "imm_atomic_exch r0.x, u0, r1.x, l(2)";
  CHECK(is_proved_by(check_algorithm(code, "forall (u1[188] = 300)"), "value-sets"));
}

TEST_CASE("tickets are tried in one order only if the question cannot tell invocations apart") {
  const auto test = [](const char* condition) {
    return check_text(dispatch("dcl_uav_raw u0; u0 = [0];", 4, 64,
                               "imm_atomic_iadd r0.x, u0, l(0), l(1)", condition));
  };
  const Outcome distinct = test("forall (distinct(*:r0.x))");
  CHECK((!distinct.undecided && !distinct.is_partial && distinct.failing == 0));
  CHECK(test("forall (0:r0.x = 0)").failing != 0);
  CHECK(test("exists (5:r0.x = 77)").meeting != 0);
}

TEST_CASE("a wait that does not end in one run may end in another execution") {
  // The barrier does not order UAVs, so the lock can be taken before the store closes it.
  const std::string text =
      dispatch("dcl_uav_raw u0; dcl_tgsm_raw g0, 4; u0 = [0];", 1, 2,
               "if_z vThreadID.x\nstore_raw u0.x, l(0), l(2)\nendif\nsync_g_t\n"
               "if_nz vThreadID.x\nloop\nimm_atomic_cmp_exch r0.x, u0, l(0), l(0), l(1)\nbreakc_z "
               "r0.x\nendloop\nendif",
               "~exists (u0[0] = 2)");
  CHECK(check_text(text).meeting == 1);

  // The store closes the lock for good, unless the other invocation holds it just then.
  const std::string overtaken = dispatch("dcl_uav_raw u0; u0 = [0];", 2, 1,
                                         "if_z vThreadID.x\nstore_raw u0.x, l(0), l(1)\nendif\n"
                                         "loop\nimm_atomic_exch r0.x, u0, l(0), l(1)\nbreakc_z "
                                         "r0.x\nendloop\nimm_atomic_exch null, u0, l(0), l(0)",
                                         "~exists (u0[0] = 0)");
  CHECK(check_text(overtaken, "sc").meeting == 1);
}

TEST_CASE("a store between a read and its compare-exchange stays, though that fails") {
  const std::string text = dispatch(
      "dcl_uav_raw_glc u0; dcl_uav_structured u1, 4; u0 = [0]; u1 = [3 x 0];", 3, 1,
      "iadd r1.x, vThreadID.x, l(1)\nld_raw r0.x, l(0), u0.xxxx\nloop\nif_z r0.x\n"
      "store_structured u1.x, vThreadID.x, l(0), l(1)\nendif\n"
      "imm_atomic_cmp_exch r0.y, u0, l(0), r0.x, r1.x\nieq r0.z, r0.y, r0.x\nbreakc_nz r0.z\n"
      "mov r0.x, r0.y\nendloop",
      "locations [u1;]\nexists (true)");
  const Outcome outcome = check(system_of(text), load_model("d3d11"), {.engine = Engine::Whole});
  CHECK(outcome.states.value().size() == 7);  // Any but none may find the word empty.
}

TEST_CASE("the words of a wide load are read in either order, even under sc") {
  const std::string text = dispatch("dcl_uav_raw u0; u0 = [0, 0];", 2, 1,
                                    "if_z vThreadID.x\nstore_raw u0.x, l(4), l(1)\nstore_raw u0.x, "
                                    "l(0), l(1)\nelse\nld_raw r0.xy, l(0), u0.xyxx\nendif",
                                    "~exists (1:r0.x = 1 /\\ 1:r0.y = 0)");
  CHECK(check_text(text, "sc").meeting == 1);
}

TEST_CASE("a ticket that only picks a place in an unread view needs no order") {
  const std::string setup = "dcl_uav_raw u0; dcl_uav_structured u1, 4; u0 = [0]; u1 = [4096 x 0];";
  const std::string code =
      "imm_atomic_iadd r0.x, u0, l(0), vThreadID.x\nstore_structured u1.x, r0.x, l(0), l(1)";
  const Outcome total = check_text(dispatch(setup, 1, 64, code, "forall (u0[0] = 2016)"), "d3d11");
  CHECK((total.meeting == 1 && total.failing == 0));
  const Outcome place = check_text(dispatch(setup, 1, 3, code, "exists (u1[2][0] = 1)"), "d3d11");
  CHECK((place.meeting == 1 && place.failing == 1));
}

TEST_CASE("where no reduction applies, the answer says why") {
  const std::string text = dispatch("dcl_uav_raw u0; u0 = [0];", 8, 256,
                                    "atomic_iadd u0, l(0), l(1)", "forall (u0[0] = 2048)");
  const auto under = [&](const std::string& model) {
    return check(system_of(text), parse_model(make_source("mine.cat", model)));
  };
  CHECK(under("include \"d3d11.cat\"").meeting == 1);
  CHECK(under("empty rmw & (fr ; co)").undecided.value_or("").find("lacks the axiom") !=
        std::string::npos);

  const Outcome flagged = under("include \"d3d11.cat\" flag ~empty co as mine");
  CHECK((flagged.meeting == 1 && flagged.failing == 0 && flagged.states));
  CHECK(flagged.unsearched_flags == std::vector<std::string>{"mine"});
  const Outcome stricter = under("include \"d3d11.cat\" acyclic po | rf as mine");
  CHECK((stricter.meeting == 1 && stricter.failing == 0 && !stricter.states));
  CHECK(stricter.unused_axioms == std::vector<std::string>{"mine"});
}

TEST_CASE("a run settles nothing under a model whose new axiom may forbid it") {
  const cat::Model model =
      parse_model(make_source("mine.cat", "include \"d3d11.cat\" empty rfe \\ (IW * _) as mine"));
  const System system = system_of(dispatch(
      "dcl_uav_raw_glc u0; u0 = [0];", 2, 1,
      "if_z vThreadID.x\nstore_raw u0.x, l(0), l(1)\nelse\nld_raw r0.x, l(0), u0.xxxx\nendif",
      "exists (1:r0.x = 1)"));
  CHECK(check(system, model, {.engine = Engine::Whole}).undecided.value_or("").find("`mine`") !=
        std::string::npos);
  CHECK(check(system, model).meeting == 0);
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal
