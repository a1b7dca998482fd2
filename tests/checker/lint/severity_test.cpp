// Which faults are errors: those that no input removes.
#include <doctest/doctest.h>

#include "litmus/report/findings.hpp"
#include "tests/checker/lint/shaders.hpp"

namespace shoal::testing {
namespace {

/// Each finding in brief, and the conditions of the first.
std::string verdict_on(const lint::Result& result) {
  return brief(result) +
         (result.findings.empty() ? "" : ": " + lint::conditions_of(result.findings[0]));
}

/// The body starts on line 11, and r2.x holds whether cb0[0].x is 4242.
std::string with_mode(const std::string& body, const std::vector<std::string>& settings = {}) {
  return verdict_on(linted(shader("ieq r2.x, cb0[0].x, l(4242)\n" + body),
                           {.dispatch = lint::Triple{2, 1, 1}}, settings));
}

const std::string unless_mode =
    ": Shows with cb0[0].x = 0, other inputs 0; not with cb0[0].x = 4242.";
const std::string only_in_mode = ": Shows with cb0[0].x = 4242, other inputs 0.";
const std::string in_any_mode = ": Shows with any input.";

TEST_SUITE_BEGIN("lint");

TEST_CASE("a race is a warning if an input can put a barrier in it") {
  const auto across = [](const std::string& between, const std::string& after = "") {
    return with_mode("store_structured g0.x, r0.x, l(0), r0.y\n" + between +
                     "\nxor r1.x, r0.x, l(1); ld_structured r1.y, r1.x, l(0), g0.xxxx\n"
                     "store_structured u0.x, r0.y, l(0), r1.y\n" +
                     after);
  };
  CHECK(across("if_nz r2.x; sync_g_t; endif") == "warning data-race 11 13" + unless_mode);
  CHECK(across("loop; breakc_z r2.x; sync_g_t; mov r2.x, l(0); endloop") ==
        "warning data-race 11 13" + unless_mode);
  CHECK(across("sync_g; if_nz r2.x; sync_ugroup_t; endif; sync_g")
            .starts_with("warning data-race 11 13:"));
  CHECK(across("if_nz r2.x; sync_ugroup_t; endif") == "error data-race 11 13" + in_any_mode);
  CHECK(across("", "if_nz r2.x; sync_g_t; endif") == "error data-race 11 13" + in_any_mode);
  CHECK(across("ieq r2.y, cb0[0].x, l(1); and r2.y, r2.y, r2.x; if_nz r2.y; sync_g_t; endif") ==
        "error data-race 11 13" + in_any_mode);
  CHECK(with_mode("store_structured g0.x, r0.x, l(0), l(0); if_nz r2.x; sync_g_t; endif\n"
                  "atomic_iadd g0, l(3, 0, 0, 0), l(1)") ==
        "warning tgsm-store-atomic-race 11 12" + unless_mode);
}

TEST_CASE("a barrier in a late round of a loop is not taken to be missing") {
  CHECK(with_mode(R"(store_structured g0.x, r0.x, l(0), r0.y; mov r1.x, l(0)
loop; uge r1.y, r1.x, cb0[0].y; breakc_nz r1.y; ieq r1.y, r1.x, l(9); and r1.y, r1.y, r2.x
if_nz r1.y; sync_g_t; endif; iadd r1.x, r1.x, l(1); and r1.x, r1.x, l(15); breakc_z r1.x; endloop
xor r1.x, r0.x, l(1); store_structured g0.x, r1.x, l(0), r0.y)")
            .starts_with("warning data-race 11 14:"));
}

TEST_CASE("a divergent barrier is an error only if the group parts with every input") {
  CHECK(with_mode("movc r1.x, r2.x, l(0), r0.x; if_nz r1.x; sync_g_t; endif\nsync_g_t") ==
        "warning divergent-barrier 11 12" + unless_mode);
  CHECK(with_mode("if_nz r2.x; sync_g_t; endif\nif_nz r0.x; sync_g_t; endif\nsync_g_t") ==
        "error divergent-barrier 12 13" + in_any_mode);
}

TEST_CASE("an undefined value that only some inputs use is a warning that states them") {
  const std::string use = "\nstore_structured u0.x, r0.y, l(0), r1.x";
  for (const auto& [rule, load] :
       {std::pair<std::string, std::string>{"uninitialized-shared",
                                            "ld_structured r1.x, r0.x, l(0), g0.xxxx"},
        {"uninitialized-shared", "mov r1.x, r0.x; imm_atomic_iadd r1.x, g0, r1.xyxx, l(1)"},
        {"out-of-bounds-load",
         "iadd r1.x, r0.x, l(16); ld_structured r1.x, r1.x, l(0), g0.xxxx"}}) {
    const auto check = [&, load = load](const char* between, const char* after,
                                        const std::string& expected) {
      INFO(between);
      CHECK(with_mode(load + "; " + between + use + after) == expected);
    };
    const std::string found = rule + " 11 12";
    check("if_nz r2.x", "; endif", "warning " + found + only_in_mode);
    check("if_z r2.x", "; endif", "warning " + found + unless_mode);
    check("movc r1.x, r2.x, r1.x, l(0)", "", "warning " + found + only_in_mode);
    check("and r1.x, r1.x, r2.x", "", "warning " + found + in_any_mode);
    check("if_z r2.x; mov r1.x, l(1); endif", "", "warning " + found + only_in_mode);
    check("if_nz r2.x; mov r1.x, l(1); endif", "", "warning " + found + unless_mode);
    check("iadd r1.x, r1.x, cb0[0].y", "", "error " + found + in_any_mode);
    check("if_nz r2.x; iadd r1.x, r1.x, l(1); endif", "", "error " + found + in_any_mode);
  }
  const lint::Result unused =
      linted(shader("ld_structured r1.x, r0.x, l(0), g0.xxxx; if_nz cb0[0].x; mov r1.x, l(1); "
                    "else; mov r1.x, l(2); endif" +
                    use));
  CHECK(brief(unused) == "note uninitialized-shared 10");
  CHECK(unused.limits.empty());
}

TEST_CASE("an undefined value is followed through shared memory") {
  const auto relayed = [](const char* before, const char* after) {
    return with_mode(
        fmt::format(R"(ld_structured r1.x, l(15), l(0), g0.xxxx; iadd r1.x, r1.x, cb0[0].y; sync_g_t
{}; store_structured g0.x, r0.x, l(0), r1.x; sync_g_t; xor r1.y, r0.x, l(1)
ld_structured r1.x, r1.y, l(0), g0.xxxx; {}; store_structured u0.x, r0.y, l(0), r1.x)",
                    before, after));
  };
  CHECK(relayed("nop", "nop") == "error uninitialized-shared 11 13" + in_any_mode);
  CHECK(relayed("add r1.x, r1.x, cb0[0].z",
                "lt r1.z, r1.x, cb0[0].w; movc r1.x, r1.z, r1.x, cb0[0].w") ==
        "error uninitialized-shared 11 13" + in_any_mode);
  CHECK(relayed("nop", "iadd r0.y, r0.y, cb0[0].z") ==
        "error uninitialized-shared 11 13" + in_any_mode);
  CHECK(relayed("nop", "retc_z r2.x") == "warning uninitialized-shared 11 13" + only_in_mode);
  CHECK(relayed("and r1.x, r1.x, r2.x", "nop") ==
        "warning uninitialized-shared 11 13" + in_any_mode);
  CHECK(relayed("movc r1.x, r2.x, l(0), r1.x", "nop")
            .starts_with("warning uninitialized-shared 11 13:"));
}

TEST_CASE("shared memory that an input can have cleared is a warning") {
  for (const char* clear : {"store_structured g0.x, r0.x, l(0), l(0)",
                            "mov r1.x, r0.x; imm_atomic_exch r1.z, g0, r1.xyxx, l(0)"}) {
    CHECK(with_mode(fmt::format("if_nz r2.x; {}; endif\nld_structured r1.x, r0.x, l(0), g0.xxxx\n"
                                "store_structured u0.x, r0.y, l(0), r1.x",
                                clear)) == "warning uninitialized-shared 12 13" + unless_mode);
  }
}

TEST_CASE("what an atomic finds in a UAV is an input") {
  CHECK(with_mode("mov r1.x, r0.y; imm_atomic_exch r1.x, u1, r1.xyxx, l(0); ieq r1.x, r1.x, "
                  "l(4242); retc_nz r1.x\n"
                  "if_z r0.y; store_structured g0.x, l(16), l(0), l(0); endif") ==
        "warning out-of-bounds-write 12: Shows with u1[0][0] = 0, other inputs 0; not with "
        "u1[0][0] = 4242.");
}

TEST_CASE("racing stores are an error if their values differ for all but special inputs") {
  const auto storing = [](const std::string& value) {
    return with_mode(value + "; store_structured u0.x, l(0), l(0), r1.x");
  };
  const std::string mostly =
      "error data-race 11: Shows with any input that makes the stored values differ";
  CHECK(storing("iadd r1.x, r0.x, cb0[0].y") == "error data-race 11" + in_any_mode);
  CHECK(storing("ld_structured r1.x, r0.y, l(0), t0.xxxx").starts_with(mostly + ", such as t0["));
  CHECK(storing("movc r1.x, r0.x, cb0[0].y, cb0[0].z").starts_with(mostly));
  CHECK(storing("movc r1.x, r2.x, l(0), r0.x") == mostly + ".");
  CHECK(storing("and r1.x, r2.x, r0.x") == "warning data-race 11" + only_in_mode);
  for (const char* test :
       {"ieq r1.x, cb0[0].y, l(64)", "ult r1.x, cb0[0].y, l(100)", "and r1.x, cb0[0].y, l(64)"})
    CHECK(storing(test + std::string("; movc r1.x, r1.x, r0.x, l(0)"))
              .starts_with("warning data-race 11:"));
}

TEST_CASE("typed stores agree only if all four components do") {
  const auto texel = [](const char* body) {
    return verdict_on(linted(fmt::format(R"(cs_5_0; dcl_constantbuffer cb0[1], immediateIndexed
dcl_uav_typed_texture2d (uint,uint,uint,uint) u0; dcl_input vThreadIDInGroup.x; dcl_temps 2
dcl_thread_group 4, 1, 1; ieq r1.x, cb0[0].x, l(4242); {}
store_uav_typed u0.xyzw, l(1, 1, 0, 0), r0.xyzw
ret)",
                                         body)));
  };
  CHECK(texel("mov r0.xyzw, l(1, 2, 3, 4)") == "note same-value-stores 4" + in_any_mode);
  for (const char* body : {"mov r0.y, vThreadIDInGroup.x", "mov r0.z, vThreadIDInGroup.x",
                           "mov r0.w, vThreadIDInGroup.x"})
    CHECK(texel(body) == "error data-race 4" + in_any_mode);
  CHECK(texel("and r0.w, r1.x, vThreadIDInGroup.x") == "warning data-race 4" + only_in_mode);
  // Only a format of one component has atomics.
  CHECK(texel("mov r0.y, vThreadIDInGroup.x; atomic_iadd u0, l(0, 0, 0, 0), l(1)") ==
        "note same-value-stores 4" + in_any_mode);
}

TEST_CASE("a fault in a group that only Z3 reaches is found, under each of its rules") {
  const lint::Result result = linted(shader(R"(atomic_iadd u0, l(0, 0, 0, 0), l(1)
ieq r1.x, r0.y, l(54321); retc_z r1.x; ld_structured r1.x, l(0), l(0), u0.xxxx
store_structured u1.x, r0.y, l(0), r1.x)"),
                                     {.dispatch = lint::Triple{5000, 1, 1}});
  CHECK(brief(result) == "warning data-race 10 11; warning incoherent-load 10 11");
  for (const lint::Finding& finding : result.findings) CHECK(!finding.needs_input);
  CHECK(result.limits.size() == 1);
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
