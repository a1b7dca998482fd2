// The clocks of lint and of the engine `whole` against vulkan.cat, on seeded random modules.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "checker/check.hpp"
#include "checker/commands/vulkan_shader.hpp"
#include "checker/lint/lint.hpp"
#include "litmus/program.hpp"
#include "litmus/spirv/read.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/support/answers.hpp"

namespace shoal::testing {
namespace {

constexpr const char* module_head = R"(OpCapability Shader
OpMemoryModel Logical Vulkan
OpEntryPoint GLCompute %main "main" %ids
OpExecutionMode %main LocalSize 2 1 1
OpDecorate %ids BuiltIn GlobalInvocationId
%void = OpTypeVoid
%bool = OpTypeBool
%uint = OpTypeInt 32 0
%uint3 = OpTypeVector %uint 3
%signature = OpTypeFunction %void
%to_input = OpTypePointer Input %uint3
%to_buffer = OpTypePointer StorageBuffer %uint
%to_shared = OpTypePointer Workgroup %uint
%zero = OpConstantNull %uint
%ids = OpVariable %to_input Input
%buffer = OpVariable %to_buffer StorageBuffer
%shared = OpVariable %to_shared Workgroup %zero
%flag0 = OpVariable %to_buffer StorageBuffer
%flag1 = OpVariable %to_buffer StorageBuffer
%out = OpVariable %to_buffer StorageBuffer
)";

/// Each scope, class and availability is right more often than not.
class RandomModule {
 public:
  explicit RandomModule(unsigned seed)
      : random_(seed), is_shared_(one_in(4)), by_fences_(one_in(3)) {}

  /// One invocation accesses a word, and hands it on to another by barriers and flags, perhaps
  /// through a third.
  std::string relay() {
    const unsigned last = is_shared_ ? 1 : 1 + static_cast<unsigned>(random_() % 3);
    const bool writes_first = !one_in(4);
    std::string pending = access(writes_first);
    std::string guard;
    for (unsigned from = 0, link = 0; from != last; ++link) {
      const unsigned to = link == 1 || one_in(2) ? last : from + 1;
      if (from / 2 == to / 2 && guard.empty() && !one_in(3)) {
        code_ += only(from, pending);
        code_ += fmt::format("OpControlBarrier {} {} {}\n", constant(2), scope(), semantics(8));
        pending.clear();
      } else {
        const bool on_atomics = one_in(4);
        const std::string before = fence(4, on_atomics);
        const std::string set = one_in(2) ? "OpAtomicStore" : fresh() + " = OpAtomicIAdd %uint";
        pending += fmt::format("{}{} %flag{} {} {} {}\n", before, set, link, scope(),
                               on_atomics ? semantics(4) : "%zero", constant(1));
        code_ += only(from, guarded(guard, pending));
        guard = fmt::format("OpAtomicLoad %uint %flag{} {} {}", link, scope(),
                            on_atomics ? semantics(2) : "%zero");
        pending = fence(2, on_atomics);
      }
      from = to;
    }
    pending += access(!writes_first || one_in(3));
    code_ += only(last, guarded(guard, pending));
    return text();
  }

  /// Two or three invocations make atomics on two words, perhaps with fences between them. Each
  /// that reads adds what it found to `out`, in bits of its own.
  std::string atomics() {
    unsigned reads = 0;
    for (unsigned invocation = one_in(2) ? 0 : 1; invocation < 3; ++invocation) {
      std::string body;
      for (unsigned word = random_() % 2, left = 2; left != 0; --left, word ^= one_in(4) ? 0 : 1) {
        body += atomic(word, reads);
        if (left == 2) body += fence(one_in(2) ? 2 : 4, one_in(3));
      }
      code_ += only(invocation, body);
    }
    return text();
  }

 private:
  [[nodiscard]] std::string text() const {
    return module_head + constants_ +
           "%main = OpFunction %void None %signature\n%entry = OpLabel\n%all = OpLoad %uint3 %ids\n"
           "%id = OpCompositeExtract %uint %all 0\n" +
           code_ + "OpReturn\nOpFunctionEnd\n";
  }

  bool one_in(unsigned count) { return random_() % count == 0; }
  std::string fresh() { return fmt::format("%{}", ++ids_); }
  std::string constant(unsigned value) {
    std::string id = fresh();
    constants_ += fmt::format("{} = OpConstant %uint {}\n", id, value);
    return id;
  }
  std::string scope() { return constant(one_in(8) ? 2 : one_in(2) ? 1 : 5); }
  std::string semantics(unsigned order) {
    const unsigned classes = one_in(10) ? 0x100 : one_in(10) ? 0x40 : one_in(20) ? 0x800 : 0x140;
    return constant(order | classes | (by_fences_ != one_in(10) ? 0x6000 : 0));
  }
  std::string fence(unsigned order, bool is_left_out) {
    if (is_left_out || one_in(12)) return "";
    const std::string reach = scope();
    return fmt::format("OpMemoryBarrier {} {}\n", reach,
                       semantics(one_in(4)    ? order
                                 : one_in(12) ? 6 - order
                                              : 8));
  }
  std::string access(bool writes) {
    std::string operands = one_in(10) ? "" : "NonPrivatePointer";
    if (!operands.empty() && by_fences_ == one_in(10))
      operands += (writes ? "|MakePointerAvailable " : "|MakePointerVisible ") + scope();
    const char* word = is_shared_ ? "%shared" : "%buffer";
    if (writes) return fmt::format("OpStore {} {} {}\n", word, constant(++stored_), operands);
    const std::string value = fresh();
    return fmt::format("{0} = OpLoad %uint {1} {2}\nOpStore %out {0}\n", value, word, operands);
  }
  std::string atomic(unsigned word, unsigned& reads) {
    const bool is_ordered = one_in(6);
    const std::string place = fmt::format("%flag{} {}", word, scope());
    const std::string value = constant(1 + stored_++ % 3);
    const auto with = [&](unsigned order) {
      return place + ' ' + (is_ordered ? semantics(order) : "%zero");
    };
    if (one_in(3)) return fmt::format("OpAtomicStore {} {}\n", with(4), value);
    const char* update = one_in(2) ? "IAdd" : "Exchange";
    const std::string access = one_in(2)
                                   ? "OpAtomicLoad %uint " + with(2)
                                   : fmt::format("OpAtomic{} %uint {} {}", update, with(8), value);
    const std::string found = fresh();
    const std::string bits = constant(4 * reads++);
    return fmt::format(
        "{0} = {1}\n{0}s = OpShiftLeftLogical %uint {0} {2}\n{0}a = OpAtomicIAdd %uint %out {3} "
        "%zero {0}s\n",
        found, access, bits, constant(1));
  }
  std::string if_equal(const std::string& a, unsigned b, const std::string& body) {
    const std::string id = fresh();
    return fmt::format(
        "{0} = OpIEqual %bool {1} {2}\nOpSelectionMerge {0}e None\nOpBranchConditional {0} {0}t "
        "{0}e\n"
        "{0}t = OpLabel\n{3}OpBranch {0}e\n{0}e = OpLabel\n",
        id, a, constant(b), body);
  }
  std::string only(unsigned invocation, const std::string& body) {
    return if_equal("%id", invocation, body);
  }
  std::string guarded(const std::string& load, const std::string& body) {
    if (load.empty()) return body;
    const std::string seen = fresh();
    return fmt::format("{} = {}\n{}", seen, load, if_equal(seen, 1, body));
  }

  std::mt19937 random_;
  bool is_shared_;
  bool by_fences_;  // The fences make the word available and visible, and not its accesses.
  unsigned ids_ = 0;
  unsigned stored_ = 0;
  std::string constants_;
  std::string code_;
};

Test dispatch_of(const std::string& module) {
  Test test = lint::test_of(spirv::read({"random.spvasm", module}, {}));
  test.dispatch->groups = {2, 1, 1};
  for (View& view : test.declarations.views) view.contents = Contents{{0}, {}};
  return test;
}

bool has_race(const Outcome& outcome) {
  return std::count(outcome.flags.begin(), outcome.flags.end(), "data-race") != 0;
}

TEST_CASE("lint finds a race in a module just where vulkan.cat does, or states a limit") {
  const unsigned first = setting("SHOAL_SEED", 1);
  const unsigned count = setting("SHOAL_COUNT", optimised ? 150 : 30);
  unsigned racy = 0;
  unsigned race_free = 0;
  unsigned missed = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string text = RandomModule(seed).relay();
    INFO("seed ", seed, "\n", text);
    const Test test = dispatch_of(text);
    const System system = lower(test);
    const Outcome outcome =
        check(with_vulkan_tags_alone(system), default_model(Dialect::Vulkan), {});
    REQUIRE(!outcome.undecided);
    const bool is_found =
        !lint::lint(test, {.dispatch = test.dispatch->groups, .weighs_findings = false})
             .findings.empty();
    if (has_race(outcome) && !is_found) {
      CHECK(!limits_of_nearest_tags(system).empty());
      ++missed;
    } else {
      CHECK(is_found == has_race(outcome));
      ++(is_found ? racy : race_free);
    }
  }
  INFO(racy, " racy, ", race_free, " free of races, ", missed, " missed with a limit");
  CHECK(racy > count / 5);
  CHECK(race_free > count / 5);
  CHECK(missed < count / 5);
}

/// A list of the final values of all the buffers.
void list_buffers(System& system) {
  for (MemoryId id = 0; id < system.memories.size(); ++id) {
    if (!system.memories[id].tags.has(buffer_class)) continue;
    system.probes.emplace_back(WordProbe{id, 0, {}});
    system.question.names.push_back({system.memories[id].name});
  }
  system.question.listed = system.probes.size();
  system.question.quantifier = Quantifier::Forall;
}

Formula one_of(const States& states) {
  Formula some{Formula::Kind::Some};
  for (std::size_t row = 0; row < states.size(); ++row) {
    Formula& all = some.parts.emplace_back();
    for (std::uint32_t name = 0; name < states.width(); ++name)
      all.parts.push_back(
          {.kind = Formula::Kind::Compare, .sides = {NameId{name}, states[row][name].word()}});
  }
  return some;
}

TEST_CASE("where whole answers for a module, it agrees with vulkan.cat") {
  const unsigned first = setting("SHOAL_SEED", 1);
  const unsigned count = setting("SHOAL_COUNT", optimised ? 1000 : 150);
  unsigned race_free = 0;
  unsigned racy = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string text =
        seed % 2 == 0 ? RandomModule(seed).relay() : RandomModule(seed).atomics();
    INFO("seed ", seed, "\n", text);
    Program program;
    program.sm5 = dispatch_of(text);
    program.system = lower(*program.sm5);
    list_buffers(program.system);
    const Outcome truth = check(with_vulkan_tags_alone(program.system),
                                default_model(Dialect::Vulkan), {.engine = Engine::Enumerate});
    REQUIRE(truth.states);
    if (!has_race(truth)) program.system.question.condition = one_of(*truth.states);
    const Outcome found = check_by_nearest_tags(program, {.engine = Engine::Whole});
    if (found.undecided) continue;
    ++(has_race(truth) ? racy : race_free);
    CHECK(found.failing == 0);
    if (found.unsearched_flags.empty()) CHECK(has_race(found) == has_race(truth));
    if (found.states && !has_race(truth)) CHECK(*found.states == *truth.states);
  }
  MESSAGE(race_free, " free of races and ", racy, " racy, of ", count);
  CHECK(race_free > count / 10);
}

}  // namespace
}  // namespace shoal::testing
