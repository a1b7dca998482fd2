// lint's clocks against vulkan.cat, on seeded random modules.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <random>

#include "checker/check.hpp"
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

/// One invocation accesses a word, and hands it on to another by barriers and flags, perhaps
/// through a third. Each scope, class and availability is right more often than not.
class Relay {
 public:
  explicit Relay(unsigned seed) : random_(seed), is_shared_(one_in(4)), by_fences_(one_in(3)) {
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
  }

  [[nodiscard]] std::string text() const {
    return module_head + constants_ +
           "%main = OpFunction %void None %signature\n%entry = OpLabel\n%all = OpLoad %uint3 %ids\n"
           "%id = OpCompositeExtract %uint %all 0\n" +
           code_ + "OpReturn\nOpFunctionEnd\n";
  }

 private:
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

unsigned number_from_environment(const char* name, unsigned otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? static_cast<unsigned>(std::atoi(text)) : otherwise;
}

TEST_CASE("lint finds a race in a module just where vulkan.cat does, or states a limit") {
  const unsigned first = number_from_environment("SHOAL_SEED", 1);
  const unsigned count = number_from_environment("SHOAL_COUNT", optimised ? 150 : 30);
  unsigned racy = 0;
  unsigned race_free = 0;
  unsigned missed = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string text = Relay(seed).text();
    INFO("seed ", seed, "\n", text);
    Test test = lint::test_of(spirv::read({"relay.spvasm", text}, {}));
    test.dispatch->groups = {2, 1, 1};
    for (View& view : test.declarations.views) view.contents = Contents{{0}, {}};
    const System system = lower(test);
    const Outcome outcome =
        check(with_vulkan_tags_alone(system), default_model(Dialect::Vulkan), {});
    REQUIRE(!outcome.undecided);
    const bool has_race = std::count(outcome.flags.begin(), outcome.flags.end(), "data-race") != 0;
    const bool is_found =
        !lint::lint(test, {.dispatch = test.dispatch->groups, .weighs_findings = false})
             .findings.empty();
    if (has_race && !is_found) {
      CHECK(!limits_of_nearest_tags(system).empty());
      ++missed;
    } else {
      CHECK(is_found == has_race);
      ++(has_race ? racy : race_free);
    }
  }
  INFO(racy, " racy, ", race_free, " free of races, ", missed, " missed with a limit");
  CHECK(racy > count / 5);
  CHECK(race_free > count / 5);
  CHECK(missed < count / 5);
}

}  // namespace
}  // namespace shoal::testing
