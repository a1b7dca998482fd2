// What `verify` makes of floats that differ from Shoal's own.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

#include "checker/judge/float_range.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

struct FloatCase {
  const char* inputs;  // Of r1.
  const char* code;
  std::vector<Word> allowed;  // In r0.x.
  std::vector<Word> forbidden;
  const char* declarations = "";
};

TEST_CASE("a float is allowed within its tolerance, and no further") {
  const char* const cancelling = "0x3f800800, 0xbf801000, 0, 0";
  const char* const in_two_steps = "mul r0.x, r1.x, r1.x; add r0.x, r0.x, r1.y";
  const std::vector<FloatCase> cases = {
      {cancelling, "mad r0.x, r1.x, r1.x, r1.y", {0, 0x33800000}, {0x35800000, 0x7fc00000, 1}},
      {"2.0, 3.0, 1.0, 0", "mad r0.x, r1.x, r1.y, r1.z", {0x40e00000}, {0x40e00001, 0x40dfffff}},
      {"0x3f800801, 0xbf801002, 0, 0", in_two_steps, {0x34000000}, {0x33802000}},
      {"0x3f800801, 0xbf801002, 0, 0",
       in_two_steps,
       {0x33802000},
       {0x3f800000},
       "dcl_globalFlags refactoringAllowed;"},
      {"5.0, 3.0, 0, 0", "div r0.x, r1.x, r1.y", {0x3fd55556, 0x3fd55554}, {0x3fd55560}},
      {"0, 0, 0, 0", "div r0.x, l(5.0), l(3.0)", {0x3fd55556}, {0x3fd55560}},
      {"5.0, 1.0, 0, 0", "div r0.x, r1.x, r1.y", {0x40a00000}, {0x40a00001}},
      {"2.0, 0, 0, 0", "sqrt r0.x, r1.x", {0x3fb504f4, 0x3fb504f2}, {0x3fb504f5}},
      {"0, 0, 0, 0", "div r0.x, r1.x, r1.y", {0xffc00000, 0x7fffffff}, {0x7f800000, 0}},
      {"0x7fc00001, 1.0, 0, 0", "add r0.x, r1.x, r1.y", {0xffc00001}, {0x3f800000}},
      {"0x7fc00001, 0, 0, 0", "mov r0.x, r1.x", {0x7fc00001}, {0x7fc00000}},
      {"0x7fc00001, 0, 0, 0", "f32tof16 r0.x, r1.x", {0x7fff}, {0x7c00}},
      {"0x7e00, 0, 0, 0", "f16tof32 r0.x, r1.x", {0x7fffffff}, {0x7f800000}},
      {"0x80000000, 0, 0, 0", "min r0.x, r1.y, r1.x", {0, 0x80000000}, {1}},
      {"5, 1.0, 0, 0", "min r0.x, r1.x, r1.y", {0, 5}, {4}},
      {"0x1000001, 0, 0, 0", "utof r0.x, r1.x", {0x4b800000, 0x4b800001}, {0x4b800002}},
      {"1.0e20, 1.0, -1.0e20, 0",
       "dp3 r0.x, r1.xyzx, l(1.0, 1.0, 1.0, 0)",
       {0, 0x3f800000},
       {0x60000000}},
      {"5.0, 3.0, 0, 0",
       "div r0.x, r1.x, r1.y; mul r0.x, -r0.x, l(2.0)",
       {0xc0555556},
       {0x40555556}},
      {"6.0, 3.0, 0, 0",
       "div r0.y, r1.x, r1.y; ftou r0.y, r0.y; if_nz r0.y; iadd r0.x, r0.y, l(10); endif",
       {11, 12},
       {0, 13}},
      {"0.1, 0.7, 0, 0",
       "loop; uge r2.y, r2.x, l(4); breakc_nz r2.y; mad r0.x, r0.x, r1.y, r1.x; iadd r2.x, r2.x, "
       "l(1); endloop",
       {1048686730, 1048686731},
       {1048687730}},
      {"5.0, 3.0, 0, 0",
       "div r0.x, r1.x, r1.y; if_nz r1.x; mov r0.x, l(7); endif",
       {7},
       {0x3fd55556}},
      {"5.0, 3.0, 0, 0",
       "div r0.y, r1.x, r1.y; atomic_umax u0, l(8), r0.y; ld_raw r0.x, l(8), u0.xxxx",
       {0x3fd55556},
       {0}},
  };
  const Shell shell;
  for (const FloatCase& each : cases) {
    const std::string code = each.code;
    shell.folder.write("t.litmus",
                       fmt::format("SM5 t\n{{ {} dcl_uav_raw u0; u0 = [{}]; }}\nP0;\n"
                                   "ld_raw r1.xyzw, l(0), u0.xyzw;\n{};\nexists (0:r0.x=0)\n",
                                   each.declarations, each.inputs, code));
    std::string log = "0:r0.x\n";
    for (const Word word : each.allowed) log += fmt::format("{}\n", word);
    for (const Word word : each.forbidden) log += fmt::format("{}\n", word);
    shell.folder.write("log", log);
    const Ending ending = shell.shoal("verify t.litmus log");
    INFO(code, "\n", ending.output, ending.errors);
    CHECK(!has(ending.output, "Undecided"));
    for (const Word word : each.allowed)
      CHECK(!has(ending.output, fmt::format("Forbidden 0:r0.x={};", word)));
    for (const Word word : each.forbidden)
      CHECK(has(ending.output, fmt::format("Forbidden 0:r0.x={};", word)));
  }
}

TEST_CASE("a dump may hold a float within its tolerance") {
  const Shell shell;
  shell.folder.write("t.litmus",
                     "SM5 t\n{ }\ndispatch 256,1,1 {\ncs_5_0\ndcl_uav_raw u0\n"
                     "dcl_input vThreadID.x\ndcl_temps 1\ndcl_thread_group 64,1,1\n"
                     "div r0.x, l(5.0), l(3.0)\nishl r0.y, vThreadID.x, l(2)\n"
                     "store_raw u0.x, r0.y, r0.x\nret\n}\nexists (u0[0]=0)\n");
  std::string dump;
  for (int i = 0; i < 256 * 64; ++i) dump += "\x56\x55\xd5\x3f";
  shell.folder.write("near", dump);
  dump[21] = '\x56';
  shell.folder.write("far", dump);
  CHECK(shell.shoal("verify t.litmus --dump u0=near").status == 0);
  CHECK(shell.shoal("verify t.litmus --dump u0=far").status == 1);
}

TEST_CASE("ranges hold what this processor gives for other ways to compute") {
  using judging::FloatRange;
  using judging::Latitude;
  using enum Primitive;
  const auto word_of = [](float value) {
    Word word = 0;
    std::memcpy(&word, &value, sizeof word);
    return word;
  };
  const auto exactly = [&](float value) { return FloatRange{word_of(value), word_of(value)}; };
  const auto holds = [&](const FloatRange& range, float value) {
    return judging::contains(range, word_of(value)).is(all_ones);
  };
  std::mt19937 random(1);
  const auto any = [&] {
    const auto size = static_cast<float>(random() % (1U << (1 + random() % 24)) + 1);
    return std::ldexp(random() % 2 == 0 ? size : -size, static_cast<int>(random() % 20) - 20);
  };
  for (int round = 0; round < 20'000; ++round) {
    const float a = any();
    const float b = any();
    const float c = round % 2 == 0 ? any() : -(a * b);
    const float d = any();
    INFO(a, " ", b, " ", c, " ", d);
    const FloatRange product = range_of(FloatMultiply, exactly(a), exactly(b), Latitude::Fused);
    const FloatRange mad = range_of(FloatAdd, product, exactly(c), Latitude::Fused);
    REQUIRE(holds(mad, std::fma(a, b, c)));
    REQUIRE(holds(range_of(FloatDivide, mad, exactly(d), Latitude::Alone),
                  std::fma(a, b, c) * (1 / d)));
    FloatRange sum = exactly(a);
    for (const float term : {b, c, d})
      sum = range_of(FloatAdd, sum, exactly(term), Latitude::Reordered);
    REQUIRE(holds(sum, (d + b) + (c + a)));

    // By itself, a product may be a neighbour of the nearest float only if that is just as near.
    const FloatRange alone = range_of(FloatMultiply, exactly(a), exactly(b), Latitude::Alone);
    const float nearest = a * b;
    const double exact = double{a} * double{b};
    for (const float other :
         {std::nextafter(nearest, INFINITY), std::nextafter(nearest, -INFINITY)})
      REQUIRE(holds(alone, other) == (std::abs(other - exact) == std::abs(nearest - exact)));
  }
}

}  // namespace
}  // namespace shoal::testing
