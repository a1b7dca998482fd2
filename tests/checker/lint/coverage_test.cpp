// A plain `no faults` is a proof: what `lint` takes to be an input, and which limits it states.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "checker/repair/repair.hpp"
#include "litmus/parse.hpp"
#include "tests/checker/lint/shaders.hpp"

namespace shoal::testing {
namespace {

/// Two invocations run the body, and those with r0.x set return before a barrier.
lint::Result returning_after(const std::string& declaration, const std::string& body) {
  return linted(fmt::format(R"(cs_5_0; dcl_constantbuffer cb0[1], immediateIndexed; {}
dcl_input vThreadIDInGroup.x; dcl_temps 3; dcl_thread_group 2, 1, 1; mov r1.x, vThreadIDInGroup.x
{}
retc_nz r0.x; sync_g_t; ret)",
                            declaration, body));
}

bool diverges(const lint::Result& result) {
  return brief(result).find("divergent-barrier") != std::string::npos;
}

bool is_proved(const lint::Result& result) {
  return brief(result) == "clean" && result.limits.empty();
}

bool has_limit(const lint::Result& result, const char* words) {
  return std::any_of(result.limits.begin(), result.limits.end(), [&](const std::string& limit) {
    return limit.find(words) != std::string::npos;
  });
}

TEST_SUITE_BEGIN("lint");

TEST_CASE("the orders of atomics are no limit once they are proved to have no fault") {
  // Three invocations draw tickets. `rare` runs only if the middle one draws the first.
  const auto with = [](const std::string& rare) {
    return lint::lint(parse_test(make_source("t.litmus", fmt::format(R"(SM5 t
{{ u0 = [8 x 0]; }}
dispatch 1, 1, 1 {{
  cs_5_0; dcl_uav_raw u0; dcl_tgsm_raw g0, 4; dcl_input vThreadID.x; dcl_temps 2
  dcl_thread_group 3, 1, 1
  imm_atomic_iadd r0.x, u0, l(0), l(1)
  ishl r0.y, r0.x, l(2); iadd r0.y, r0.y, l(4); store_raw u0.x, r0.y, vThreadID.x
  ieq r0.z, vThreadID.x, l(1); movc r0.z, r0.x, l(0), r0.z
  if_nz r0.z; {}; endif
  ret
}}
exists (u0[0] = 3))",
                                                                     rare))),
                      {.dispatch = lint::Triple{1, 1, 1}});
  };
  CHECK(is_proved(with("store_raw u0.x, l(28), l(1)")));
  for (const char* fault :
       {"store_raw u0.x, l(8), l(9)", "ld_raw r1.x, l(12), u0.xxxx; store_raw u0.x, l(28), r1.x",
        "ld_raw r1.x, l(0), g0.xxxx; store_raw u0.x, l(28), r1.x",
        "ld_raw r1.x, l(0), g0.xxxx; if_nz r1.x; store_raw u0.x, l(28), l(1); endif",
        "atomic_iadd g0, l(0), l(1)", "store_raw g0.x, l(4), l(1)"}) {
    CAPTURE(std::string(fault));
    CHECK_FALSE(is_proved(with(fault)));
  }
}

TEST_CASE("each component, texel and mip level of a resource is an input") {
  const auto input_for = [](const char* declaration, const char* load) -> std::string {
    const lint::Result result =
        returning_after(declaration, load + std::string("; ieq r0.x, r0.x, l(77)"));
    if (result.findings.empty()) return is_proved(result) ? "none" : "unknown";
    return result.findings[0].input.at(0).name;
  };
  const char* layers = "dcl_resource_texture2darray (uint,uint,uint,uint) t0";
  const std::string far =
      input_for(layers, "iadd r1.xyzw, r1.xyzw, l(9000, 5, 600, 3); ld r0.x, r1.xyzw, t0.zzzz");
  CHECK((far == "t0.mips[3][9000][5][600].z" || far == "t0.mips[3][9001][5][600].z"));
  CHECK(input_for(layers, "mov r1.y, l(-1); ld r0.x, r1.xyzw, t0.xxxx") == "none");
  CHECK(input_for("dcl_resource_structured t0, 8",
                  "iadd r1.x, r1.x, l(3000000); ld_structured r0.x, r1.x, l(4), t0.xxxx")
            .starts_with("t0[300000"));
  const char* typed = "dcl_uav_typed_buffer (uint,uint,uint,uint) u0";
  CHECK(input_for(typed, "ld_uav_typed r0.x, r1.xxxx, u0.wwww").ends_with("].w"));
  // Only a format of one component has atomics.
  CHECK(input_for(typed, "atomic_or u0, l(9), l(1); ld_uav_typed r0.x, r1.xxxx, u0.wwww") ==
        "none");
  CHECK(
      diverges(returning_after(layers, "resinfo_uint r0.x, r1.x, t0.xyzw; ieq r0.x, r0.x, l(77)")));
  CHECK(is_proved(returning_after(layers, "resinfo_uint r0.x, cb0[0].x, t0.xyzw")));
}

TEST_CASE("a load of any component sees what was stored, and races with a store") {
  const char* typed = "dcl_uav_typed_buffer (uint,uint,uint,uint) u0";
  const lint::Result stored = returning_after(
      typed, "store_uav_typed u0.xyzw, r1.xxxx, r1.yyxy; ld_uav_typed r0.x, r1.xxxx, u0.zzzz");
  REQUIRE(diverges(stored));
  CHECK(stored.findings[0].input.empty());
  CHECK(brief(returning_after(typed,
                              "store_uav_typed u0.xyzw, r1.xxxx, r1.xxxx; ld_uav_typed r2.x, l(0, "
                              "0, 0, 0), u0.wwww")) == "error data-race 3");
}

TEST_CASE("memory carries the order of atomics, unless they commute") {
  const auto after = [](const std::string& atomics) {
    return returning_after(
        "dcl_tgsm_raw g0, 16",
        "if_z r1.x; store_raw g0.xyzw, l(0), l(0, 0, 0, 0); endif; sync_g_t\n" + atomics +
            "\nsync_g_t; ld_raw r0.x, l(0), g0.xxxx; ieq r0.x, r0.x, l(1); and r0.x, r0.x, r1.x");
  };
  CHECK(diverges(after("iadd r2.x, r1.x, l(1); imm_atomic_exch r2.y, g0, l(0), r2.x")));
  CHECK(diverges(
      after("if_z r1.x; atomic_or g0, l(0), l(1); else; atomic_umin g0, l(0), l(0); endif")));
  const std::string ticket = "imm_atomic_iadd r2.x, g0, l(8), l(1); ";
  CHECK(diverges(after(ticket + "xor r2.x, r2.x, r1.x; atomic_or g0, l(0), r2.x")));
  CHECK(diverges(after(ticket + "ishl r2.x, r2.x, l(2); atomic_iadd g0, r2.x, r1.x")));
  CHECK(is_proved(after("atomic_iadd g0, l(0), l(2); atomic_umax g0, l(4), r1.x")));
}

TEST_CASE("what a long loop may do in a late round is not passed over") {
  const auto looping = [](const std::string& before, const std::string& round) {
    return returning_after(
        "dcl_tgsm_raw g0, 4",
        before + "; loop; uge r2.y, r2.x, cb0[0].x; breakc_nz r2.y; ieq r2.y, r2.x, l(70000); " +
            round + "; iadd r2.x, r2.x, l(1); endloop");
  };
  CHECK(is_proved(looping("nop", "nop")));
  CHECK(has_limit(looping("nop", "and r2.y, r2.y, r1.x; retc_nz r2.y"), "The loop at line 3"));
  const lint::Result late_use =
      looping("ld_raw r2.z, l(0), g0.xxxx", "movc r0.x, r2.y, r2.z, r0.x");
  CHECK((late_use.count(lint::Severity::Warning) != 0 || !late_use.limits.empty()));
}

TEST_CASE("the use of an undefined value that no rule covers is a limit") {
  const auto picking = [](const char* index) {
    return returning_after("dcl_indexableTemp x0[2], 4",
                           fmt::format("{}; mov r0.x, x0[r2.x + 0].x", index));
  };
  CHECK(is_proved(picking("mov r2.x, r1.x")));
  CHECK(has_limit(picking("iadd r2.x, r1.x, l(1)"), "Line 4 uses an undefined value"));
  CHECK_FALSE(is_proved(picking("ieq r2.x, cb0[0].x, l(4242); and r2.x, r2.x, l(2)")));
}

TEST_CASE("an undefined value stays undefined through an and with 0, as in check") {
  const auto storing = [](const std::string& change) {
    return brief(linted(shader("ld_structured r1.x, r0.x, l(0), g0.xxxx; " + change +
                               "\nstore_structured u0.x, r0.y, l(0), r1.x")));
  };
  CHECK(storing("and r1.x, r1.x, l(0)") == "warning uninitialized-shared 10 11");
  CHECK(storing("and r1.y, r1.x, l(0); iadd r1.x, r1.x, r1.y") ==
        "error uninitialized-shared 10 11");
  CHECK(storing("rsq r1.x, r1.x") == "error uninitialized-shared 10 11");
}

TEST_CASE("repair puts a barrier wherever it does not diverge") {
  const auto mended = [](const char* open, const char* close) {
    return repair::mend_shader(make_source("s.asm", shader(fmt::format(R"({}
store_structured g0.x, r0.x, l(0), r0.y
xor r1.x, r0.x, l(1)
ld_structured r1.x, r1.x, l(0), g0.xxxx
store_structured u0.x, r0.y, l(0), r1.x
{})",
                                                                       open, close))),
                               {.timeout = std::chrono::minutes(10)});
  };
  for (const char* open : {"ld_structured r2.x, l(0), l(0), u1.xxxx\nif_z r2.x",
                           "ult r2.x, r0.x, l(16)\nif_nz r2.x"}) {
    const repair::Mend mend = mended(open, "endif");
    REQUIRE(mend.text);
    CHECK(mend.changes.size() == 1);
    CHECK(brief(linted(*mend.text)) == "clean");
  }
  const repair::Mend none = mended("ult r2.x, r0.x, l(8)\nif_nz r2.x", "endif");
  CHECK_FALSE(none.text);
  CHECK(none.conclusion.starts_with("No mend exists"));
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
