// Each kind of finding, beside the nearest shader that is free of it.
#include <doctest/doctest.h>

#include "tests/checker/lint/shaders.hpp"

namespace shoal::testing {
namespace {

std::string found_in(const std::string& body, const std::vector<std::string>& settings = {}) {
  return brief(linted(shader(body), {}, settings));
}

bool mentions(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

/// Each thread stores a word on line 10, and loads its neighbour's on line 13.
std::string exchange(const std::string& view, const std::string& id, const std::string& between) {
  return fmt::format(R"(store_structured {0}.x, {1}, l(0), r0.y
{2}
xor r1.x, {1}, l(1)
ld_structured r1.y, r1.x, l(0), {0}.xxxx
store_structured u1.x, r0.y, l(0), r1.y)",
                     view, id, between);
}

TEST_SUITE_BEGIN("lint");

TEST_CASE("a race names both lines, both invocations, the word and the mend") {
  const lint::Result result = linted(shader(exchange("g0", "r0.x", "")));
  REQUIRE(brief(result) == "error data-race 10 13");
  const lint::Finding& race = result.findings[0];
  const bool store_first = race.sites[0].line == 10;
  const Word storer = race.sites[store_first ? 0 : 1].thread[0];
  CHECK(race.sites[store_first ? 1 : 0].thread[0] == (storer ^ 1));
  CHECK(race.word == fmt::format("g0[{}][0]", storer));
  CHECK(mentions(race.mend, "GroupMemoryBarrierWithGroupSync()"));
}

TEST_CASE("a barrier orders only the memory that it names") {
  CHECK(found_in(exchange("g0", "r0.x", "sync_g_t")) == "clean");
  CHECK(found_in(exchange("g0", "r0.x", "sync_g")) == "error data-race 10 13");
  CHECK(found_in(exchange("g0", "r0.x", "sync_uglobal_t")) == "error data-race 10 13");
  CHECK(found_in(exchange("u0", "r0.y", "sync_ugroup_t")) == "clean");
  const lint::Result wrong = linted(shader(exchange("u0", "r0.y", "sync_g_t")));
  REQUIRE(brief(wrong) == "error data-race 10 13");
  CHECK(mentions(wrong.findings[0].mend, "line 11"));
}

TEST_CASE("stores of one value are a note, and atomics do not race") {
  CHECK(found_in("store_structured u0.x, l(0), l(0), l(7)") == "note same-value-stores 10");
  CHECK(found_in("store_structured u0.x, l(0), l(0), r0.x") == "error data-race 10");
  CHECK(found_in("atomic_iadd u0, l(0, 0, 0, 0), r0.x") == "clean");
}

TEST_CASE("a store races with an atomic on shared memory") {
  const auto histogram = [](const char* between) {
    return found_in(fmt::format(
        "store_structured g0.x, r0.x, l(0), l(0)\n{}\natomic_iadd g0, l(3, 0, 0, 0), l(1)",
        between));
  };
  CHECK(histogram("") == "error tgsm-store-atomic-race 10 12");
  CHECK(histogram("sync_g_t") == "clean");
}

TEST_CASE("another group's data needs a flag, fences and globallycoherent") {
  const auto chain = [](const char* view, const char* wait, const char* fence) {
    return linted(shader(fmt::format(R"(retc_nz r0.x
ishl r1.x, r0.z, l(1)
iadd r2.xyz, r1.xxxx, l(-1, -2, 1, 0); mov r2.w, l(0)
if_nz r0.z
loop; imm_atomic_or r1.y, {0}, r2.xwxx, l(0); {1}; endloop; {2}
ld_structured r1.z, r2.y, l(0), {0}.xxxx
endif
store_structured {0}.x, r1.x, l(0), r1.z
{2}; atomic_or {0}, r2.zwzz, l(1))",
                                     view, wait, fence)),
                  {.dispatch = lint::Triple{2, 1, 1}}, {fmt::format("{} = [4 x 0]", view)});
  };
  const std::string waits = "note forward-progress 14";
  CHECK(brief(chain("u1", "breakc_nz r1.y", "sync_uglobal")) == waits);
  CHECK(brief(chain("u1", "breakc_nz r1.y", "sync_ugroup")) == "error data-race 15 17; " + waits);
  CHECK(brief(chain("u1", "break", "sync_uglobal")) == "error data-race 15 17");
  const lint::Result incoherent = chain("u0", "breakc_nz r1.y", "sync_uglobal");
  REQUIRE(brief(incoherent) == "error incoherent-load 15 17; " + waits);
  CHECK(incoherent.findings[0].mend == "Declare u0 globallycoherent.");
}

TEST_CASE("a flag in a UAV hands on shared memory, if the syncs fence both") {
  const auto handover = [](const char* fence) {
    return brief(linted(shader(fmt::format(R"(ult r1.x, l(1), r0.x; retc_nz r1.x
if_z r0.x; store_structured g0.x, l(0), l(0), l(1); {0}; atomic_or u0, l(0, 0, 0, 0), l(1); ret; endif
loop; imm_atomic_or r1.x, u0, l(0, 0, 0, 0), l(0); breakc_nz r1.x; endloop; {0}
store_structured g0.x, l(0), l(0), l(2))",
                                           fence)),
                        {.dispatch = lint::Triple{1, 1, 1}}, {"u0 = [0]"}));
  };
  CHECK(handover("sync_ugroup_g") == "clean");
  CHECK(handover("sync_ugroup") == "error data-race 11 13");
  CHECK(handover("sync_g") == "error data-race 11 13");
}

TEST_CASE("a barrier must be reached by the whole group, or by none of it") {
  CHECK(found_in("if_z r0.x\nsync_g_t\nendif").starts_with("error divergent-barrier 11"));
  CHECK(found_in("if_z r0.z\nsync_g_t\nendif") == "clean");
  CHECK(found_in("if_z cb0[0].x\nsync_g_t\nendif") == "clean");
  CHECK(found_in("uge r1.x, r0.y, cb0[0].x; retc_nz r1.x\nsync_g_t")
            .starts_with("warning divergent-barrier 10 11"));
}

TEST_CASE("shared memory is undefined until it is written") {
  const std::string count = R"(atomic_iadd g0, l(0, 0, 0, 0), l(1); sync_g_t
ld_structured r1.x, l(0), l(0), g0.xxxx
store_structured u0.x, r0.y, l(0), r1.x)";
  CHECK(found_in(count) == "error uninitialized-shared 11 12");
  CHECK(found_in("store_structured g0.x, r0.x, l(0), l(0); sync_g_t\n" + count) == "clean");
}

TEST_CASE("out of bounds is a fault only where it makes something undefined") {
  CHECK(found_in("iadd r1.x, r0.x, l(1); store_structured g0.x, r1.x, l(0), l(0)") ==
        "error out-of-bounds-write 10");
  CHECK(found_in("mov r1.x, l(4); store_structured u0.x, r0.y, r1.x, l(0)") ==
        "error out-of-bounds-write 10");
  CHECK(found_in("store_structured u0.x, r0.y, l(0), r0.x", {"u0 = [0]"}) == "clean");
}

TEST_CASE("a fault that needs a constant is a warning that states it") {
  const std::string body =
      "ieq r1.x, cb0[0].y, l(123457); retc_z r1.x\nstore_structured u0.x, l(0), l(0), r0.x";
  const lint::Result result = linted(shader(body));
  REQUIRE(brief(result) == "warning data-race 11");
  REQUIRE(result.findings[0].input.size() == 1);
  CHECK(result.findings[0].input[0].name == "cb0[0].y");
  CHECK(result.findings[0].input[0].value == 123457);
  CHECK(found_in(body, {"cb0 = [0, 123457, 0, 0]"}) == "error data-race 11");
  CHECK(found_in(body, {"cb0 = [0, 5, 0, 0]"}) == "clean");
  CHECK_THROWS_AS(found_in(body, {"cb7 = [1]"}), InputError);
}

TEST_CASE("a tile that is filled again needs a barrier after its last load") {
  const auto tiles = [](const char* fence) {
    return found_in(fmt::format(
        R"(mov r1.x, l(0); loop; iadd r2.x, cb0[0].x, l(-5000); ushr r2.x, r2.x, l(2); breakc_nz r2.x
uge r1.y, r1.x, l(2); breakc_nz r1.y; iadd r1.x, r1.x, l(1); mov r1.z, l(0)
store_structured g0.x, r0.x, l(0), r1.x; sync_g_t
loop; uge r1.y, r1.z, l(16); breakc_nz r1.y
ld_structured r1.w, r1.z, l(0), g0.xxxx
iadd r1.z, r1.z, l(1); endloop; {}; endloop)",
        fence));
  };
  CHECK(tiles("sync_g_t") == "clean");
  CHECK(tiles("sync_g") == "warning data-race 12 14");
}

TEST_CASE("a barrier is met in the same round, however each got through an inner loop") {
  const auto in_rounds = [](const std::string& body) {
    return found_in("loop; uge r1.y, r1.x, l(16); breakc_nz r1.y\n" + body +
                    "\niadd r1.x, r1.x, l(1); endloop");
  };
  CHECK(in_rounds("ieq r1.z, r1.x, r0.x; if_nz r1.z; sync_g_t; endif") ==
        "error divergent-barrier 11");
  CHECK(in_rounds("mov r2.x, r0.x; loop; breakc_z r2.x; iadd r2.x, r2.x, l(-1); continuec_nz r2.x; "
                  "endloop; sync_g_t") == "clean");
}

TEST_CASE("a load that an input puts past the stride is found in a UAV of known size") {
  const std::string listing = shader(
      "ieq r1.x, cb0[0].x, l(777); and r1.x, r1.x, l(4)\n"
      "ld_structured r1.y, l(0), r1.x, u0.xxxx; if_nz r1.y; sync_g; endif");
  CHECK(brief(linted(listing, {}, {"u0 = [0, 0]"})) == "warning out-of-bounds-load 11");
}

TEST_CASE("a texture's width and height are two inputs") {
  const auto comparing = [](const std::string& swizzle) {
    return found_in(
        "dcl_resource_texture2d (uint,uint,uint,uint) t1\n"
        "resinfo_uint r1.x, l(0), t1.xyzw; mov r2.x, l(0); resinfo_uint r1.y, l(0), t1." +
        swizzle +
        "\nine r1.z, r1.x, r1.y; if_nz r1.z; store_structured g0.x, l(0), l(0), r0.x; endif");
  };
  CHECK(comparing("xyzw") == "warning data-race 12");
  CHECK(comparing("yxzw") == "clean");
}

TEST_CASE("a scatter races only if its indices repeat") {
  CHECK(found_in("ld_structured r1.x, r0.y, l(0), t0.xxxx\n"
                 "store_structured u0.x, r1.x, l(0), r0.y") == "note data-race 11");
}

TEST_CASE("a race between groups fails only a dispatch that has them") {
  const std::string listing = shader("store_structured u0.x, r0.x, l(0), r0.y");
  CHECK(brief(linted(listing, {.dispatch = lint::Triple{1, 1, 1}})) == "clean");
  CHECK(brief(linted(listing, {.dispatch = lint::Triple{2, 1, 1}})) == "error data-race 10");
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
