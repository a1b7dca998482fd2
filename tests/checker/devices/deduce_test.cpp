// Rulings on dumps of shaders with barriers, loops and several atomics, held to the exhaustive
// engine on small dispatches.
#include "checker/judge/deduce.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>

#include "checker/check.hpp"
#include "checker/support/budget.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

/// u0 has the words that are fought over, and u1 and u2 the results. Each invocation has its number
/// in r1.x, that plus one in r1.y, and an amount in r1.z. A pattern leaves its result in r0.x.
class ShaderDraw {
 public:
  explicit ShaderDraw(std::mt19937& random) : random_(random) {}

  std::string text() {
    std::string code = pattern();
    code += report("u1");
    if (code.find("loop") == std::string::npos && random_() % 3 == 0)
      code += "mov r1.w, r0.x;" + atomic();
    if (random_() % 2 == 0) code += report("u2");
    std::replace(code.begin(), code.end(), ';', '\n');
    const bool is_long = code.find("loop") != std::string::npos && !is_table_;
    const std::string shape = is_long ? pick({"21", "12"}) : pick({"22", "31", "13", "12"});
    return fmt::format(
        "SM5 dump\n{{ u0 = [0, {}]; u1 = [4 x {}]; u2 = [4 x 0]; }}\ndispatch {}, 1, 1 {{\ncs_5_0\n"
        "dcl_uav_structured{} u0, 4\ndcl_uav_structured u1, 4\ndcl_uav_structured u2, 4\n"
        "dcl_tgsm_structured g0, 4, 6\ndcl_thread_group {}, 1, 1\nmov r1.xw, vThreadID.xxxx\n"
        "iadd r1.y, r1.x, l(1)\nand r1.z, r1.x, l(1)\niadd r1.z, r1.z, l(1)\n"
        "mov r2.xyzw, l(0, 0, 0, 0)\n{}}}\nlocations [u0; u1; u2]\n",
        pick({"0", "0", "1"}), pick({"0", "9"}), shape[0], pick({"_glc", "_glc", "_glc", ""}),
        shape[1], code);
  }

 private:
  std::string pick(std::initializer_list<const char*> options) {
    return options.begin()[random_() % options.size()];
  }
  std::string word() { return pick({"", "", "and r2.x, r1.x, l(1);"}); }
  std::string barrier() {
    return random_() % 8 != 0 ? "sync_g_t;" : pick({"", "sync_ugroup_t;", "sync_g;"});
  }

  std::string atomic() {
    std::string code = word();
    code += "imm_atomic_" + pick({"iadd", "iadd", "iadd", "exch", "exch", "umax", "xor"});
    return code + " r0.x, u0, r2.xyxx, " + pick({"l(1)", "l(1)", "r1.y", "r1.z", "r1.w", "l(-1)"}) +
           ";";
  }

  std::string compaction() {
    std::string code = "if_z vThreadIDInGroup.x;store_structured g0.x, l(4), l(0), l(0);endif;";
    code += barrier();
    code += "imm_atomic_iadd r0.x, g0, l(4, 0, 0, 0), " + pick({"l(1)", "l(1)", "r1.z"}) + ";";
    const bool is_staged = random_() % 3 == 0;
    if (is_staged) code += "store_structured g0.x, r0.x, l(0), r1.y;";
    code += barrier();
    code += pick({"if_z vThreadIDInGroup.x;", "if_z vThreadIDInGroup.x;", "if_z r0.x;"});
    code +=
        "ld_structured r3.x, l(4), l(0), g0.xxxx;imm_atomic_iadd r3.x, u0, l(0, 0, 0, 0), r3.x;"
        "store_structured g0.x, l(5), l(0), r3.x;endif;";
    code += barrier();
    if (is_staged) code += "mov r0.x, vThreadIDInGroup.x;ld_structured r1.y, r0.x, l(0), g0.xxxx;";
    return code + "ld_structured r3.x, l(5), l(0), g0.xxxx;iadd r0.x, r0.x, r3.x;";
  }

  std::string retry() {
    std::string code = pick({"mov r0.x, l(0);", "ld_structured r0.x, r2.x, l(0), u0.xxxx;"});
    code += "loop;" +
            pick({"iadd r3.x, r0.x, r1.z;", "iadd r3.x, r0.x, l(1);", "umax r3.x, r0.x, r1.y;"});
    code += "imm_atomic_cmp_exch r3.y, u0, r2.xyxx, r0.x, r3.x;";
    code += pick({"ieq r3.x, r3.y, r0.x;breakc_nz r3.x;", "ine r3.x, r0.x, r3.y;breakc_z r3.x;",
                  "ieq r3.x, r3.y, r0.x;breakc_nz r3.x;breakc_nz r2.z;iadd r2.z, r2.z, l(1);"});
    return code + "mov r0.x, r3.y;endloop;";
  }

  std::string table() {
    is_table_ = true;
    std::string code = word();
    code += "loop;imm_atomic_cmp_exch r0.x, u0, r2.xyxx, l(0), " + pick({"r1.z", "r1.y", "r1.x"});
    code +=
        ";breakc_z r0.x;ieq r3.x, r0.x, r1.z;breakc_nz r3.x;breakc_nz r2.x;mov r2.x, l(1);endloop;";
    return code +
           pick({"", "", "mov r0.x, r2.x;", "if_z r0.x;atomic_iadd u2, l(3, 0, 0, 0), l(1);endif;",
                 "if_z r1.x;store_structured u0.x, l(0), l(0), l(2);endif;"});
  }

  std::string lock() {
    const std::string fence = pick({"sync_uglobal;", "sync_uglobal;", ""});
    return "loop;imm_atomic_cmp_exch r3.x, u0, l(0, 0, 0, 0), l(0), l(1);breakc_z r3.x;endloop;" +
           fence + "ld_structured r0.x, l(1), l(0), u0.xxxx;iadd r3.x, r0.x, r1.z;" +
           "store_structured u0.x, l(1), l(0), r3.x;" + fence +
           pick({"imm_atomic_exch r3.x, u0, l(0, 0, 0, 0), l(0);",
                 "store_structured u0.x, l(0), l(0), l(0);"});
  }

  std::string pattern() {
    switch (random_() % 8) {
      case 0:
      case 1: return compaction();
      case 2: return retry();
      case 3: return table();
      case 4: return lock();
      case 5: {
        const std::string code = word() + "store_structured u0.x, r2.x, l(0), r1.y;";
        return code + pick({"mov r0.x, r2.x;", "ld_structured r0.x, l(0), l(0), u0.xxxx;",
                            "imm_atomic_iadd r0.x, u0, l(0, 0, 0, 0), l(1);"});
      }
      default: return atomic();
    }
  }

  std::string report(const std::string& view) {
    const std::string test =
        pick({"", "", "", "", "if_z r0.x;", "if_nz r1.x;", "ult r3.x, r0.x, l(2);if_nz r3.x;"});
    std::string code = test;
    code += pick({"mov r3.x, r0.x;", "mov r3.x, r0.x;", "mov r3.x, r0.x;", "mov r3.x, r0.x;",
                  "and r3.x, r0.x, l(1);", "ushr r3.x, r0.x, l(1);", "imad r3.x, r0.x, l(2), l(1);",
                  "xor r3.x, r0.x, r1.x;", "ineg r3.x, r0.x;iadd r3.x, r3.x, l(3);",
                  "umin r3.x, r0.x, l(2);", "udiv null, r3.x, r0.x, l(3);"});
    code += "store_structured " + view + ".x, ";
    code +=
        pick({"r1.x, l(0), r3.x;", "r1.x, l(0), r3.x;", "r3.x, l(0), r1.y;", "r3.x, l(0), r1.y;",
              "r3.x, l(0), r1.z;", "r1.w, l(0), r3.x;", "r3.x, l(0), r0.x;", "l(0), l(0), r3.x;"});
    return code + (test.empty() ? "" : "endif;");
  }

  std::mt19937& random_;
  bool is_table_ = false;  // Its loop is short.
};

std::optional<Ruling::Kind> deduced(const Test& test, const System& system, const cat::Model& model,
                                    const std::vector<Value>& state) {
  judging::Evidence evidence(system);
  for (std::size_t i = 0; i < state.size(); ++i) {
    const auto& word = std::get<WordProbe>(system.probes[i]);
    if (state[i].defined())
      evidence.see(evidence.word_at(word.memory, word.place), state[i].word());
  }
  try {
    return judging::deduce(test, system, model, evidence).kind;
  } catch (const OutOfReach&) {
    return std::nullopt;
  }
}

TEST_SUITE("devices") {
  TEST_CASE("what is deduced of a dump agrees with the list of allowed states") {
    const cat::Model model = load_model("d3d11");
    const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 150 : 15);
    const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
    CheckOptions options{.engine = Engine::Enumerate};
    options.timeout = std::chrono::milliseconds(300);  // The few that take longer are passed over.
    std::array<std::uint32_t, 2> dumps{};              // The forbidden, and the allowed.
    std::array<std::uint32_t, 2> decided{};
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      std::mt19937 random(seed);
      const std::string text = ShaderDraw(random).text();
      INFO(seed, ": ", text);
      const Test test = parse_test(make_source("dump.litmus", text));
      const System system = lower(test);
      const Outcome outcome = check(system, model, options);
      const auto states = testing::answer_of(outcome).states;
      if (outcome.undecided || outcome.loop_bound || outcome.is_partial || states.empty()) continue;
      for (int trial = 0; trial < 40; ++trial) {
        std::vector<Value> state =
            *std::next(states.begin(), static_cast<long>(random() % states.size()));
        for (Value& value : state)
          value = value.defined() ? value : static_cast<Word>(random() % 5);
        const std::size_t place = random() % state.size();
        if (trial % 4 == 1) state[place] = static_cast<Word>(random() % 5);
        if (trial % 4 == 2) std::swap(state[place], state[2 + random() % 4]);
        if (trial % 5 == 4) std::fill_n(state.begin(), 2, Value::undefined());  // u0 is not dumped.
        const auto fits = [](Value allowed, Value seen) {
          return !seen.defined() || permits(allowed, seen);
        };
        const bool is_allowed = std::any_of(states.begin(), states.end(), [&](const auto& each) {
          return std::equal(each.begin(), each.end(), state.begin(), fits);
        });
        ++dumps[is_allowed ? 1 : 0];
        const std::optional<Ruling::Kind> kind = deduced(test, system, model, state);
        if (!kind) continue;
        ++decided[is_allowed ? 1 : 0];
        std::string words;
        for (const Value value : state) words += fmt::format("{} ", value.key());
        INFO(words);
        REQUIRE((kind == Ruling::Kind::Allowed) == is_allowed);
      }
    }
    CHECK(2 * decided[0] > dumps[0]);
    CHECK(2 * decided[1] > dumps[1]);
  }
}

}  // namespace
}  // namespace shoal
