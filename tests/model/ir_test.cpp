// The verifier and the printer of Systems.
#include <doctest/doctest.h>

#include <functional>

#include "model/ir/print.hpp"
#include "model/ir/verify.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

/// It has each kind of step.
System sound_system() {
  const Argument yes = Argument::constant(all_ones);
  const Argument two = Argument::of(2);
  System system;
  system.memories = {
      {.name = "m", .tags = {Tag::Uav}, .size = 2, .contents = {{5, 0}, {false, true}}},
      {.name = "c", .size = 1},
      {.name = "g", .per_group = true, .rest = Value::undefined()}};
  system.routines = {{{{step::Arbitrary{2, 3}, 0},
                       {step::Read{2, 0, {}, yes, {}, {Tag::Atomic}}, 1},
                       {step::Compute{3, Primitive::Add, {two, Argument::constant(1)}}, 1},
                       {step::Update{Argument::of(3), two, {Tag::Atomic}, 1}, 1},
                       {step::Jump{two, 1}, 2},
                       {step::Fetch{2, 1, {}}, 3},
                       {step::Put{{2, 2}, two, yes}, 4},
                       {step::Pick{2, {2, 2}, two}, 5},
                       {step::Freeze{3, two, two, 4, 1}, 6},
                       {step::Write{2, {two}, yes, yes, {}, 1}, 6},
                       {step::Havoc{0, two}, 6},
                       {step::Fence{{Tag::SyncG}, true}, 7},
                       {step::Copy{2, Argument::constant(Value::undefined())}, 8}},
                      4}};
  system.invocations = {{0, 0, 7, 0}, {0, 0, 7, 1}, {0, 1, 8, 0}};
  system.question.names = {{"a"}, {"b"}};
  system.question.listed = 1;
  system.question.condition = {.kind = Formula::Kind::Compare, .sides = {NameId{0}, Word{1}}};
  system.question.filter = {.kind = Formula::Kind::Defined, .sides = {NameId{1}}};
  system.probes = {RegisterProbe{2, 3}, WordProbe{2, 1, {}}};
  return system;
}

template <class Kind>
Kind& step_at(System& system, std::size_t at) {
  return std::get<Kind>(system.routines[0].steps[at].action);
}

void refuses(const std::string& rule, const std::function<void(System&)>& damage) {
  System system = sound_system();
  damage(system);
  std::string complaint;
  try {
    verify(system);
  } catch (const MalformedSystem& error) {
    complaint = error.what();
  }
  CHECK_MESSAGE(has(complaint, rule), rule, ", but: ", complaint);
}

TEST_CASE("the verifier refuses each kind of broken routine") {
  using namespace step;
  CHECK_NOTHROW(verify(sound_system()));
  const auto put = [](std::size_t at, Action action) {
    return [=](System& s) { s.routines[0].steps[at].action = action; };
  };
  const Argument wild = Argument::of(4);
  const Argument yes = Argument::constant(1);
  for (const Action& action : std::vector<Action>{
           Arbitrary{4}, Copy{2, wild}, Compute{2, Primitive::Select, {yes, yes, wild}},
           Pick{2, {3, 2}, {}}, Put{{2, 0xffffffff}, {}, {}}, Put{{2, 1}, wild, {}}, Jump{wild, 1},
           Freeze{2, {}, wild, 1, 1}, Read{2, 2, {yes, wild}, yes, {}, {}},
           Read{2, 0, {}, yes, wild, {}}, Havoc{0, wild}})
    refuses("step 0, breaks the rule that each slot", put(0, action));
  refuses("slots of its group", [](System& s) { s.routines[0].slots = 1; });
  refuses("each memory", put(0, Havoc{3, yes}));
  refuses("in bounds", put(0, Write{0, {Argument::constant(2)}, {}, yes, {}}));
  refuses("in bounds", put(0, Write{0, {yes, yes}, {}, yes, {}}));
  refuses("fetched from", put(0, Fetch{2, 0, {}}));
  refuses("has a unit", put(0, Freeze{2, {}, {}, 0, 0}));
  refuses("needs a hierarchy", put(0, Fence{{}, false, 1}));
  refuses("its atomic Read", put(2, Copy{3, {}}));
  refuses("its atomic Read", [](System& s) { step_at<Read>(s, 1).tags = {}; });
  refuses("its atomic Read", put(4, Update{{}, {}, {}}));
  refuses("a step or to the end", put(0, Jump{yes, 14}));
  refuses("into an atomic", put(4, Jump{yes, 3}));
  refuses("only at its head", put(0, Jump{yes, 4}));
  refuses("loops nest", put(5, Jump{yes, 4}));
}

TEST_CASE("the verifier refuses each kind of broken invocation, memory and question") {
  refuses("as long as", [](System& s) { s.memories[0].contents.any = {true}; });
  refuses("each memory", [](System& s) { s.memories[0].other_components = 1; });
  refuses("its routine", [](System& s) { s.invocations[1].routine = 1; });
  refuses("numbered from 0", [](System& s) { s.invocations[2].group = 2; });
  refuses("one position", [](System& s) { s.hierarchy.emplace(); });
  refuses("two invocations", [](System& s) { s.hierarchy = {{{}, {}, {}}, {{0, 3}}}; });
  refuses("one probe", [](System& s) { s.probes.pop_back(); });
  refuses("are listed", [](System& s) { s.question.listed = 3; });
  refuses("slot of an invocation", [](System& s) { s.probes[0] = RegisterProbe{3, 0}; });
  refuses("slot of an invocation", [](System& s) { s.probes[0] = RegisterProbe{0, 4}; });
  refuses("each memory", [](System& s) { s.probes[0] = WordProbe{3, 0, {}}; });
  refuses("copy that exists", [](System& s) { s.probes[0] = WordProbe{0, 1, {}}; });
  refuses("word in bounds", [](System& s) { s.probes[0] = WordProbe{0, 0, {2}}; });
  refuses("operands", [](System& s) { s.question.condition.sides.pop_back(); });
  refuses("question's names", [](System& s) { s.question.filter->sides = {NameId{2}}; });
}

TEST_CASE("the printer shows each kind of step") {
  CHECK(format_system(sound_system()) == R"(memory m size 2 {UAV} = [5, any]
memory c size 1 = [0...]
memory g per-group = [?...]
routine 0 slots 4
   0: %2 = arbitrary common 3  ; 0
   1: %2 = read m[0] {ATOMIC}  ; 1
   2: %3 = add %2, 1  ; 1
   3: update %3 family 1 {ATOMIC} if %2  ; 1
   4: jump 1 if %2  ; 2
   5: %2 = fetch c[0]  ; 3
   6: put %2..%3[%2], 0xffffffff  ; 4
   7: %2 = pick %2..%3[%2]  ; 5
   8: %3 = freeze %2 of %2 unit 4 last 1  ; 6
   9: write g[%2, 0, 0], 0xffffffff reference 1  ; 6
  10: havoc m if %2  ; 6
  11: barrier {SYNC_G}  ; 7
  12: %2 = ?  ; 8
invocation 0..1 routine 0 group 0 id 7 member 0..1
invocation 2 routine 0 group 1 id 8 member 0
name a = %3 of invocation 2
name b = g[0, 0, 0] of group 1 unlisted
filter defined(b)
exists eq(a, 1)
)");
}

TEST_CASE_FIXTURE(Shell, "export --to ir takes every dialect, and shaders") {
  for (const auto& [file, part] :
       {std::pair{"litmus/catalogue/MP+glc.litmus", "memory u0 size 2 {UAV GLC}"},
        {"litmus/catalogue/vulkan/MP+alias.litmus", "barrier number 1"},
        {"litmus/catalogue/vulkan/chain.test", "queue-family 1"},
        {"docs/examples/sum.asm", "per-group {TGSM}"}}) {
    const Ending run = shoal(std::string("export --to ir '" SHOAL_SOURCE_DIR "/") + file + "'");
    const std::string name = file;
    CHECK_MESSAGE((run.status == 0 && has(run.output, part)), name);
  }
  const std::string claims = "NEWTHREAD\nSATISFIABLE consistent[X]\n";
  folder.write("t", claims);
  CHECK(shoal("export --to ir t -o t").status == 2);
  CHECK(read_bytes(folder.path("t"), max_source_bytes) == claims);
}

}  // namespace
}  // namespace shoal::testing
