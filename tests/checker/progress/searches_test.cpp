// Each search for hangs, beside a plainer one, on seeded random tests.
#include "checker/progress/searches.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>

#include "checker/progress/progress.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/program.hpp"
#include "litmus/source.hpp"
#include "tests/reference/progress.hpp"
#include "tests/support/answers.hpp"

namespace shoal::progress {
namespace {

using Answer = Termination::Answer;
using Method = void (*)(const Inquiry&, const Budget&);

std::vector<Termination> by_one_method(Method method, const System& system,
                                       const cat::Model& model) {
  const Slice slice(system);
  const Units units(system);
  Assumptions assumed{.allows_interleavings = true};
  if (!system.hierarchy) assumed.direct3d = exec::properties_of(model);
  const CheckOptions options{.unroll = 2};
  Answers answers(all_schedulers);
  try {
    method({slice, units, model, assumed, options, answers}, Budget(Budget(options), 1'000'000));
  } catch (const Undecided&) {
    return answers.all;
  }
  return answers.all;
}

/// How often a method has given each answer, where the truth is known.
struct Tally {
  void add(const std::vector<Termination>& found, const std::vector<Termination>& truth) {
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i].answer == Answer::Undecided || truth[i].answer == Answer::Undecided) continue;
      INFO(name_of(found[i].scheduler));
      CHECK(name_of(found[i].answer) == name_of(truth[i].answer));
      CHECK(found[i].hang.waiters.empty() == (found[i].answer == Answer::Yes));
      ++(found[i].answer == Answer::Yes ? yes : no);
    }
  }

  std::uint32_t yes = 0;
  std::uint32_t no = 0;
};

std::vector<Termination> by_definition(const reference::Attempts& threads) {
  std::vector<Termination> truth;
  truth.reserve(all_schedulers.size());
  for (const Scheduler each : all_schedulers)
    truth.push_back(
        {each, reference::always_ends(threads, name_of(each)) ? Answer::Yes : Answer::No});
  return truth;
}

/// A dispatch of waits, flags, locks and tickets, most of which are nearly right.
std::string random_waits(std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto pick = [&](std::initializer_list<std::string> choices) {
    return choices.begin()[random() % choices.size()];
  };
  const auto wait = [&](const std::string& address, const std::string& value) {
    const std::string poll = random() % 3 == 0
                                 ? fmt::format("ld_raw r1.x, {}, u0.xxxx", address)
                                 : fmt::format("imm_atomic_or r1.x, u0, {}, l(0)", address);
    return fmt::format("loop\n{}\n{} r1.x, r1.x, {}\nbreakc_nz r1.x\nendloop\n", poll,
                       pick({"ieq", "ieq", "uge"}), value);
  };
  const auto post = [&](const std::string& address, const std::string& value) {
    return pick({fmt::format("store_raw u0.x, {}, {}\n", address, value),
                 fmt::format("imm_atomic_exch r1.y, u0, {}, {}\n", address, value),
                 fmt::format("atomic_iadd u0, {}, l(1)\n", address)});
  };
  const auto lock = [&](const std::string& address) {
    return fmt::format("loop\n{}\nbreakc_z r1.x\nendloop\n",
                       pick({fmt::format("imm_atomic_cmp_exch r1.x, u0, {}, l(0), l(1)", address),
                             fmt::format("imm_atomic_exch r1.x, u0, {}, l(1)", address)}));
  };
  const auto unlock = [&](const std::string& address) {
    return random() % 8 == 0 ? "" : fmt::format("atomic_and u0, {}, l(0)\n", address);
  };
  const bool is_wide = random() % 4 == 0;
  // r0.x is a rank, r0.y the rank after it, r0.z its flag and r0.w that of the rank before.
  std::string code =
      pick({"mov r0.x, vThreadGroupID.x\n", "mov r0.x, vThreadID.x\n",
            "imm_atomic_iadd r0.x, u0, l(0), l(1)\n", "xor r0.x, vThreadGroupID.x, l(1)\n"});
  code += "iadd r0.y, r0.x, l(1)\nimad r0.z, r0.x, l(4), l(20)\niadd r0.w, r0.z, l(-4)\n";
  for (auto pieces = 1 + random() % 2; pieces-- > 0;) {
    std::vector<std::string> parts;
    switch (random() % 7) {
      case 0:
        parts = {"if_nz r0.x\n", wait("r0.w", "l(1)"), "endif\n", post("r0.z", "l(1)")};
        break;
      case 1: parts = {wait("l(4)", "r0.x"), post("l(4)", "r0.y")}; break;
      case 2: parts = {post("l(8)", "r0.y"), wait("l(8)", pick({"l(1)", "l(2)", "l(3)"}))}; break;
      case 3: parts = {lock("l(12)"), pick({"", "", "sync_uglobal_t\n"}), unlock("l(12)")}; break;
      case 4:
        parts = {pick({"and r2.x, r0.x, l(1)\n", "mov r2.x, l(0)\n"}),
                 "imad r2.x, r2.x, l(4), l(40)\nxor r2.y, r2.x, l(4)\n",
                 lock("r2.x"),
                 lock("r2.y"),
                 unlock("r2.y"),
                 unlock("r2.x")};
        break;
      case 5:
        parts = {post("r0.z", "l(1)"), pick({"", "sync_uglobal_t\n"}),       post("r0.z", "l(2)"),
                 "if_nz r0.x\n",       wait("r0.w", pick({"l(1)", "l(2)"})), "endif\n"};
        break;
      default:
        parts = {
            pick({"sync_uglobal_t\n", "sync_uglobal\n", "retc_z r0.x\n", post("l(12)", "l(1)")})};
    }
    for (const std::string& part : parts) code += part;
  }
  return fmt::format(
      "SM5 waits\n{{ dcl_uav_raw{} u0; u0 = [12 x 0]; }}\ndispatch {}, 1, 1 {{\ncs_5_0\n"
      "dcl_thread_group {}, 1, 1\n{}}}\nforall (true)\n",
      random() % 6 == 0 ? "" : "_glc", is_wide ? 1 + random() % 2 : 2 + random() % 2,
      is_wide ? 2 : 1, code);
}

System system_of(const std::string& text) {
  return parse_program(make_source("t.litmus", text)).system;
}

TEST_SUITE("progress") {
  TEST_CASE("on one word, the searches for hangs agree with the definitions") {
    const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
    const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 200 : 30);
    const cat::Model& model = default_model(Dialect::Vulkan);
    Tally cycles;
    Tally stuck;
    Tally hostile;
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      const reference::Attempts threads = reference::random_attempts(seed, 1);
      INFO(reference::text_of(threads));
      const System system = system_of(reference::text_of(threads));
      const std::vector<Termination> truth = by_definition(threads);
      cycles.add(by_one_method(search_fair_cycles, system, model), truth);
      stuck.add(by_one_method(search_stuck_states, system, model), truth);
      hostile.add(by_one_method(try_hostile_schedules, system, model), truth);
    }
    CHECK(cycles.yes + cycles.no == count * all_schedulers.size());
    CHECK(std::min({cycles.yes, cycles.no, stuck.yes, stuck.no, hostile.no}) > count / 2);
  }

  TEST_CASE("on two words, weak memory keeps each hang of an interleaving") {
    const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
    const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 100 : 20);
    const cat::Model& model = default_model(Dialect::Vulkan);
    Tally both;
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      const reference::Attempts threads = reference::random_attempts(seed, 2);
      INFO(reference::text_of(threads));
      const System system = system_of(reference::text_of(threads));
      std::vector<Termination> truth = by_definition(threads);
      for (Termination& each : truth) {
        if (each.answer == Answer::Yes) each.answer = Answer::Undecided;
      }
      both.add(by_one_method(search_stuck_states, system, model), truth);
      both.add(by_one_method(search_fair_cycles, system, model), truth);
    }
    CHECK(both.no > count);
  }

  TEST_CASE("the arguments and the schedules for large dispatches agree with the full searches") {
    const std::uint32_t first = testing::setting("SHOAL_SEED", 0);
    const std::uint32_t count = testing::setting("SHOAL_COUNT", testing::optimised ? 150 : 40);
    const cat::Model sc = load_model("sc");
    const cat::Model& d3d11 = default_model(Dialect::Sm5);
    Tally locks;
    Tally chains;
    Tally hostile;
    Tally stuck;
    for (std::uint32_t seed = first; seed < first + count; ++seed) {
      const std::string text = random_waits(seed);
      INFO(text);
      const System system = system_of(text);
      for (const cat::Model* model : {&sc, &d3d11}) {
        INFO(model->name);
        const std::vector<Termination> encoded = by_one_method(search_stuck_states, system, *model);
        const std::vector<Termination> graph = by_one_method(search_fair_cycles, system, *model);
        stuck.add(encoded, graph);
        const std::vector<Termination>& truth = model == &sc ? graph : encoded;
        locks.add(by_one_method(prove_by_locks, system, *model), truth);
        chains.add(by_one_method(prove_by_chains, system, *model), truth);
        hostile.add(by_one_method(try_hostile_schedules, system, *model), truth);
      }
    }
    CHECK(std::min({locks.yes, chains.yes, hostile.no, stuck.yes, stuck.no}) > count / 4);
  }
}

}  // namespace
}  // namespace shoal::progress
