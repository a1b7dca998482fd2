// Rulings on dumps, held to the exhaustive engine on small dispatches.
#include "checker/judge/replay.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <numeric>
#include <random>

#include "checker/check.hpp"
#include "checker/judge/dump.hpp"
#include "checker/judge/judge.hpp"
#include "checker/support/budget.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

using Kind = Ruling::Kind;

/// Each invocation has its number in r1.x and four times that in r1.y.
Test dispatch_of(Word invocations, const std::string& setup, const std::string& code,
                 const std::string& question = "") {
  const Word size = std::min<Word>(invocations, 64);
  return parse_test(make_source(
      "dump.litmus",
      fmt::format("SM5 dump\n{{ {} }}\ndispatch {}, 1, 1 {{\ncs_5_0\ndcl_input vThreadID.x\n"
                  "dcl_temps 3\ndcl_thread_group {}, 1, 1\nmov r1.x, vThreadID.x\n"
                  "ishl r1.y, r1.x, l(2)\n{}\nret\n}}\n{}\n",
                  setup, invocations / size, size, code, question)));
}

std::string random_code(std::mt19937& random) {
  const auto pick = [&](std::initializer_list<const char*> options) {
    return std::string(options.begin()[random() % options.size()]);
  };
  std::string code = pick({"", "", "", "if_nz r1.x\n"});
  const bool is_guarded = !code.empty();
  code += pick({"mov r2.x, l(0)\n", "mov r2.x, l(0)\n", "and r2.x, r1.y, l(4)\n"});
  code += "imm_atomic_" + pick({"iadd", "iadd", "iadd", "umax", "imin", "xor", "or", "exch"});
  code += " r0.x, u0, r2.x, " + pick({"l(1)", "l(1)", "r1.x"}) + "\n";
  // What follows the atomic, with its result in r0.x and four times that in r0.y.
  code += "ishl r0.y, r0.x, l(2)\n";
  for (auto left = 1 + random() % 2; left != 0; --left) {
    const std::string test = pick({"", "", "", "if_z r0.x\n", "if_nz r0.x\n"});
    code += test;
    code += pick({"store_raw u1.x, r1.y, r0.x", "store_raw u1.x, r1.y, r0.x",
                  "iadd r0.z, r0.x, r1.x\nstore_raw u1.x, r1.y, r0.z",
                  "and r0.z, r0.x, l(1)\nstore_raw u1.x, r1.y, r0.z", "store_raw u1.x, r0.y, r1.x",
                  "store_raw u1.x, r0.y, r1.x", "iadd r0.z, r0.x, r1.x\nstore_raw u1.x, r0.y, r0.z",
                  "store_raw u1.x, r1.y, l(3)", "store_raw u1.x, r0.y, l(2)",
                  "store_raw u1.x, l(0), r1.x", "store_raw u1.x, r1.y, r0.y",
                  "xor r0.z, r0.x, r1.x\nstore_raw u1.x, r1.y, r0.z",
                  "utof r0.z, r0.x\nstore_raw u1.x, r1.y, r0.z",
                  "iadd r0.z, r0.y, r1.x\nstore_raw u1.x, r1.y, r0.z",
                  "ishl r0.z, r0.x, l(30)\nxor r0.z, r0.z, r1.x\nstore_raw u1.x, r1.y, r0.z",
                  "ushr r0.z, r0.x, l(1)\nstore_raw u1.x, r1.y, r0.z", "iadd r1.x, r1.x, l(1)"});
    code += test.empty() ? "\n" : "\nendif\n";
  }
  return code + (is_guarded ? "endif" : "");
}

TEST_SUITE("devices") {
  TEST_CASE("a replay agrees with the list of allowed states") {
    const cat::Model model = load_model("d3d11");
    std::array<int, 3> rulings{};
    const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 150 : 15);
    for (std::uint32_t seed = 0; seed < count; ++seed) {
      std::mt19937 random(seed);
      const std::string code = random_code(random);
      INFO(code);
      const Test test = dispatch_of(4, "dcl_uav_raw u0; dcl_uav_raw u1; u0 = [0, 1]; u1 = [4 x 0];",
                                    code, "locations [u0; u1]");
      const System system = lower(test);
      const auto allowed =
          testing::answer_of(check(system, model, {.engine = Engine::Enumerate})).states;
      for (int trial = 0; trial < 40; ++trial) {
        std::vector<Value> state =
            *std::next(allowed.begin(), static_cast<long>(random() % allowed.size()));
        if (trial % 2 == 1) state[random() % state.size()] = static_cast<Word>(random() % 5);
        if (trial % 4 >= 2) std::swap(state[2 + random() % 4], state[2 + random() % 4]);
        judging::Evidence evidence(system);
        for (std::size_t i = 0; i < state.size(); ++i) {
          const auto& word = std::get<WordProbe>(system.probes[i]);
          evidence.see(evidence.word_at(word.memory, word.place), state[i].word());
        }
        try {
          const Kind kind = judging::replay(test, system, model, evidence).kind;
          ++rulings.at(static_cast<std::size_t>(kind));
          CHECK((kind == Kind::Allowed) == allowed.contains(state));
        } catch (const OutOfReach&) {
          ++rulings[1];
        }
      }
    }
    CHECK(rulings[0] > 5 * count);
    CHECK(rulings[2] > 2 * count);
  }

  TEST_CASE("a result is read back from what was made of it") {
    const cat::Model model = load_model("d3d11");
    constexpr Word count = 1024;
    const auto rulings = [&](const std::string& setup, const std::string& code,
                             const auto& stored) {
      INFO(code);
      const Test test = dispatch_of(count, "dcl_uav_structured u0, 4; dcl_uav_raw u1; " + setup,
                                    code + "\nstore_raw u1.x, r1.y, r0.x");
      std::vector<Word> words(count);
      for (Word i = 0; i < count; ++i) words[i] = stored(i * 37 % count, i);
      CHECK(judge_dumps(test, std::vector<Dump>{{1, false, words}}, model).kind == Kind::Allowed);
      words[2] = stored(0, 2);
      CHECK(judge_dumps(test, std::vector<Dump>{{1, false, words}}, model).kind == Kind::Forbidden);
    };
    const auto ticket_and = [&](const char* code, const auto& stored) {
      rulings("u0 = [0];", std::string("imm_atomic_iadd r0.x, u0, l(0, 0, 0, 0), l(1)\n") + code,
              stored);
    };
    ticket_and("ishl r0.x, r0.x, l(2)", [](Word t, Word) { return t << 2; });
    ticket_and("xor r0.x, r0.x, r1.x", [](Word t, Word i) { return t ^ i; });
    ticket_and("imad r0.x, r0.x, l(12), r1.x", [](Word t, Word i) { return t * 12 + i; });
    ticket_and("bfi r0.x, l(8), l(24), r1.x, r0.x", [](Word t, Word i) { return t | i << 24; });
    ticket_and("utof r0.x, r0.x",
               [](Word t, Word) { return compute(Primitive::UnsignedToFloat, t, 0); });
    rulings("u0 = [512 x 5, 512 x 9]; u0.counter = 1024;",
            "imm_atomic_consume r0.x, u0\nld_structured r0.x, r0.x, l(0), u0.xxxx",
            [](Word t, Word i) { return t < 512 && (t != 0 || i != 2) ? 5U : 9U; });
    // The odd invocations are out of bounds, and may store anything.
    rulings("u0 = [0];", "and r2.x, r1.x, l(1)\nimm_atomic_iadd r0.x, u0, r2.xyxx, l(1)",
            [](Word t, Word i) { return i % 2 == 0 ? t / 2 : 77777; });
  }

  TEST_CASE("appended records that hold their slot may lie in any order") {
    const cat::Model model = load_model("d3d11");
    constexpr Word count = 1024;
    const auto ruling = [&](const std::string& kind, const std::vector<Word>& words) {
      const Test test = dispatch_of(
          count, "dcl_uav_structured" + kind + " u0, 8;",
          "imm_atomic_alloc r0.x, u0\nmov r0.y, r1.x\nstore_structured u0.xy, r0.x, l(0), r0.xyxx");
      return judge_dumps(test, std::vector<Dump>{{0, false, words}}, model).kind;
    };
    std::vector<Word> words;
    for (Word i = 0; i < count; ++i) words.insert(words.end(), {i * 37 % count, i * 5 % count});
    CHECK(ruling("", words) == Kind::Allowed);
    CHECK(ruling("_opc", words) == Kind::Forbidden);
    for (const std::size_t field : {0U, 1U}) {
      std::vector<Word> twice = words;
      twice[field] = twice[field + 2];
      CHECK(ruling("", twice) == Kind::Forbidden);
    }
  }

  TEST_CASE("a guess at the tickets forbids nothing") {
    const cat::Model model = load_model("d3d11");
    const auto ruling = [&](const std::string& setup, const std::string& code,
                            const std::vector<Dump>& dumps) {
      return judge_dumps(dispatch_of(3, setup, code), dumps, model).kind;
    };
    const auto after_ticket = [&](const std::string& code, const std::vector<Word>& words) {
      return ruling("dcl_uav_raw u0; dcl_uav_raw u1; u0 = [0];",
                    "imm_atomic_iadd r0.x, u0, l(0), l(1)\nishl r0.y, r0.x, l(2)\n" + code,
                    {{1, false, words}});
    };
    const std::string election = "if_z r0.x\nstore_raw u1.x, r1.y, l(1)\nendif";
    CHECK(after_ticket(election, {0, 1, 0}) == Kind::Allowed);
    CHECK(after_ticket(election, {0, 1, 1}) == Kind::Forbidden);
    CHECK(after_ticket("store_raw u1.x, r0.y, l(9)\nstore_raw u1.x, r0.y, r1.x", {2, 0, 1}) ==
          Kind::Allowed);
    CHECK(after_ticket("if_z r0.x\niadd r1.x, r1.x, l(9)\nendif\nstore_raw u1.x, r0.y, r1.x",
                       {9, 2, 1}) == Kind::Allowed);
    CHECK(after_ticket("store_raw u1.x, r1.y, l(5)\nstore_raw u1.x, r0.y, l(7)", {7, 5, 7}) ==
          Kind::Allowed);

    const std::string append =
        "imm_atomic_alloc r0.x, u0\nstore_structured u0.x, r0.x, l(0), r1.x\n";
    CHECK(ruling("dcl_uav_structured u0, 4; dcl_uav_raw u1;",
                 append + "ishl r0.y, r0.x, l(2)\nstore_raw u1.x, r0.y, r1.x",
                 {{0, false, {0, 1, 2}}, {1, false, {2, 0, 1}}}) == Kind::Allowed);
    CHECK(ruling("dcl_uav_structured u0, 8; u0 = [0, 5, 0, 6, 0, 7];", append,
                 {{0, false, {0, 6, 1, 5, 2, 7}}}) == Kind::Allowed);
    CHECK(ruling("dcl_uav_structured u0, 8;",
                 append + "xor r0.x, r0.x, l(1)\nstore_structured u0.x, r0.x, l(4), l(7)",
                 {{0, false, {1, 0, 0, 7, 2, 7, 0, 7}}}) == Kind::Allowed);
    CHECK(
        ruling(
            "dcl_uav_structured u0, 4;",
            "imm_atomic_alloc r0.x, u0\nif_z r0.x\nstore_structured u0.x, r0.x, l(0), r1.x\nendif",
            {{0, false, {0, 0, 1}}}) == Kind::Allowed);
  }

  TEST_CASE("a large dump gets an order, or the invocations that none fits") {
    const cat::Model model = load_model("d3d11");
    constexpr Word count = 4096;
    std::vector<Word> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937(1));
    std::vector<Word> tickets(count);
    for (Word i = 0; i < count; ++i) tickets[order[i]] = i;

    const Test counting =
        dispatch_of(count, "dcl_uav_raw u0; dcl_uav_raw u1;",
                    "imm_atomic_iadd r0.x, u0, l(0), l(1)\nstore_raw u1.x, r1.y, r0.x");
    std::vector<Dump> dumps = {{0, false, {count}}, {1, false, tickets}};
    CHECK(judge_dumps(counting, dumps, model).invocations == order);
    dumps[0].words[0] = count - 1;
    CHECK(judge_dumps(counting, dumps, model).kind == Kind::Forbidden);
    dumps[1].words[9] = dumps[1].words[700];
    const Ruling twice = judge_dumps(counting, dumps, model);
    CHECK(twice.kind == Kind::Forbidden);
    CHECK(std::count(twice.invocations.begin(), twice.invocations.end(), 700) == 1);

    const Test appending =
        dispatch_of(count, "dcl_uav_structured u0, 4;",
                    "imm_atomic_alloc r0.x, u0\nstore_structured u0.x, r0.x, l(0), r1.x");
    dumps = {{0, false, order}, {0, true, {count}}};
    CHECK(judge_dumps(appending, dumps, model).kind == Kind::Allowed);
    dumps[0].words[5] = order[6];
    CHECK(judge_dumps(appending, dumps, model).invocations == std::vector{order[5]});
  }

  TEST_CASE("an Append UAV may rearrange its records, and one with an ordered counter may not") {
    const std::string code =
        "imm_atomic_alloc r0.x, u0\nstore_structured u0.x, r0.x, l(0), l(7)\n"
        "imm_atomic_alloc r0.x, u0\nstore_structured u0.x, r0.x, l(0), l(8)";
    const auto ruling = [&](const std::string& flag, std::vector<Word> words) {
      const Test test = dispatch_of(1, "dcl_uav_structured" + flag + " u0, 4; u0 = [3 x 0];", code);
      return judge_dumps(test, std::vector<Dump>{{0, false, std::move(words)}}, load_model("d3d11"))
          .kind;
    };
    CHECK(ruling("", {8, 7, 0}) == Kind::Allowed);
    CHECK(ruling("", {8, 8, 0}) == Kind::Forbidden);
    CHECK(ruling("", {0, 8, 7}) == Kind::Forbidden);
    CHECK(ruling("_opc", {8, 7, 0}) == Kind::Forbidden);
  }

  TEST_CASE("a device's word may stand for an undefined one, whatever the question says of that") {
    const auto ruling = [](const std::string& question, Word seen) {
      const Test test = dispatch_of(1, "dcl_uav_raw u0; dcl_resource_raw t0; t0 = [any];",
                                    "ld_raw r0.x, l(1), u0.xxxx", question);
      return judge(test, {{{{seen}, 1}}}, load_model("d3d11")).worst();
    };
    CHECK(ruling("forall (~defined(0:r0.x))", 5) == Kind::Allowed);
    CHECK(ruling("exists (defined(0:r0.x))", 5) == Kind::Allowed);
    CHECK(ruling("filter (defined(0:r0.x))\nexists (0:r0.x=0)", 5) == Kind::Allowed);
    CHECK(ruling("filter (defined(0:r1.x))\nexists (0:r1.y=0)", 5) == Kind::Forbidden);
  }

  TEST_CASE("a loop may append more records than one pass would") {
    const auto ruling = [](const std::string& names, const std::vector<Value>& seen) {
      const Test test =
          dispatch_of(1, "dcl_uav_structured u0, 4;",
                      "loop\nimm_atomic_alloc r0.x, u0\niadd r2.x, r0.x, l(7)\n"
                      "store_structured u0.x, r0.x, l(0), r2.x\nbreakc_nz r0.x\nendloop",
                      "locations [" + names + "]");
      return judge(test, {{{seen, 1}}}, load_model("d3d11")).worst();
    };
    CHECK(ruling("u0[0][0]; u0[1][0]", {8, 7}) == Kind::Allowed);
    CHECK(ruling("u0[0][0]; u0[1][0]", {8, 8}) == Kind::Forbidden);
    CHECK(ruling("u0[0][0]", {8}) != Kind::Forbidden);
  }

  TEST_CASE("a state is judged where the allowed ones are not listed") {
    const Test test = load_test(SHOAL_SOURCE_DIR "/litmus/catalogue/SB+glc+uglobals.litmus");
    const Histogram histogram{{{{0, 0}, 1}, {{0, 1}, 1}, {{1, 2}, 1}}};
    const Judgement judgement = judge(test, histogram, load_model("d3d11"), {.max_states = 1});
    CHECK(!judgement.unseen);
    CHECK(judgement.seen.at(0).ruling.kind == Kind::Forbidden);
    CHECK(judgement.seen.at(1).ruling.kind == Kind::Allowed);
    CHECK(judgement.seen.at(2).ruling.kind == Kind::Forbidden);
  }
}

}  // namespace
}  // namespace shoal
