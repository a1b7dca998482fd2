// What lint leaves to the program, what it still holds against the shader, and atomic-order.
#include <doctest/doctest.h>

#include "litmus/sm5/assumptions.hpp"
#include "tests/checker/lint/shaders.hpp"

namespace shoal::testing {
namespace {

std::string said_of(const std::string& body, const std::vector<std::string>& assumptions = {}) {
  const Test test = lint::test_of(parse_shader(make_source("s.asm", shader(body))));
  return brief(lint::lint(test, {.assumption = parse_assumptions(assumptions, test)}));
}

const std::string store_id = "\nstore_structured u0.x, r1.x, l(0), r0.y";
const std::string pitched = "imad r1.x, r0.z, cb0[0].y, r0.x; iadd r1.x, r1.x, cb0[0].x";

TEST_CASE("a race that needs a bad layout is a note on what the program must ensure") {
  const lint::Result result = linted(shader(pitched + store_id));
  REQUIRE(brief(result) == "note data-race 11");
  CHECK(result.findings[0].premise ==
        "the values of cb0[0].x and cb0[0].y give each invocation words of its own in u0");
  CHECK(said_of("ld_structured r1.x, r0.z, l(0), t0.xxxx; iadd r1.x, r1.x, r0.x" + store_id) ==
        "note data-race 11");
  CHECK(said_of("iadd r1.x, r0.x, cb0[0].x\nstore_structured g0.x, r1.x, l(0), r0.y") ==
        "note out-of-bounds-write 11");
  CHECK(said_of("utof r1.x, r0.y; mul r1.x, r1.x, cb0[0].x; ftou r1.x, r1.x" + store_id) ==
        "note data-race 11");
}

TEST_CASE("a race that the IDs make stays one, whatever else steers it") {
  const std::string gated = "ine r2.x, cb0[0].w, l(77); retc_nz r2.x; ";
  CHECK(said_of("ushr r1.x, r0.y, l(1); iadd r1.x, r1.x, cb0[0].x" + store_id) ==
        "error data-race 11");
  CHECK(said_of(gated + "ushr r1.x, r0.y, l(1); iadd r1.x, r1.x, cb0[0].x" + store_id) ==
        "warning data-race 11");
  CHECK(said_of("ieq r2.x, cb0[0].w, l(77); ushr r1.x, r0.y, l(1); movc r1.x, r2.x, r1.x, r0.y; "
                "iadd r1.x, r1.x, cb0[0].x" +
                store_id) == "warning data-race 11");
  // A count that is no multiple of the group is sane.
  CHECK(said_of("umin r1.x, r0.y, cb0[0].x" + store_id) == "warning data-race 11");
  CHECK(said_of(gated + "iadd r1.x, r0.x, l(1)\nstore_structured g0.x, r1.x, l(0), r0.y") ==
        "warning out-of-bounds-write 11");
}

TEST_CASE("a plain update at a loaded index stays a warning") {
  CHECK(said_of("ld_structured r1.x, r0.y, l(0), t0.xxxx; ld_structured r1.y, r1.x, l(0), u1.xxxx; "
                "iadd r1.y, r1.y, l(1)\nstore_structured u1.x, r1.x, l(0), r1.y")
            .find("warning data-race 10 11") != std::string::npos);
}

TEST_CASE("a store to a place that no resource has is dropped") {
  CHECK(said_of("movc r1.x, r0.x, l(-1), r0.z" + store_id) == "clean");
  CHECK(said_of("ld_structured r1.x, r0.y, l(0), t0.xxxx; movc r1.x, r1.x, r0.y, l(-1)" +
                store_id) == "clean");
  CHECK(said_of("movc r1.x, r0.x, l(1000000), r0.z" + store_id) == "error data-race 11");
}

TEST_CASE(
    "a peek that decides on an atomic is a warning, and another load of shared memory is not") {
  const std::string peek =
      "store_structured g0.x, r0.x, l(0), l(0); sync_g_t\nld_structured r1.x, l(0), l(0), "
      "g0.xxxx\n";
  const std::string raise = "atomic_umax g0, l(0, 0, 0, 0), r0.x";
  CHECK(said_of(peek + "ult r1.x, r1.x, r0.x; if_nz r1.x; " + raise + "; endif") ==
        "warning data-race 11 12");
  CHECK(said_of(peek + raise + "\nstore_structured u0.x, r0.y, l(0), r1.x") ==
        "error data-race 11 12");
}

TEST_CASE("an assumption takes inputs out of the search") {
  CHECK(said_of(pitched + store_id, {"cb0[0].y >= 16 && cb0[0].y * 4 + cb0[0].x < 100000"}) ==
        "clean");
  CHECK(said_of(pitched + store_id, {"cb0[0].y >= 15", "cb0[0].y < 4096"}) == "note data-race 11");
  const std::string in_a_mode =
      "ine r2.x, cb0[0].w, l(77); retc_nz r2.x; mov r1.x, l(0)" + store_id;
  CHECK(said_of(in_a_mode) == "warning data-race 11");
  CHECK(said_of(in_a_mode, {"cb0[0].w == 7 * 11"}) == "error data-race 11");
  CHECK(said_of(in_a_mode, {"!(cb0[0].w % 2)"}) == "clean");
  CHECK(said_of(in_a_mode, {"cb0[0].w < 3", "cb0[0].w > 5"}) ==
        "undecided: no input meets the assumptions");
  for (const char* bad : {"", "cb0[0].w <", "(1", "r0.x > 1", "g0[0][0] == 1", "Count > 1", "1 2"})
    CHECK_THROWS_AS(said_of(in_a_mode, {bad}), InputError);
  CHECK_THROWS_AS(said_of(in_a_mode, {std::string(100'000, '(')}), InputError);
}

std::string with_atomics(const std::string& one, const std::string& other, bool is_read = true) {
  return said_of("store_structured g0.x, r0.x, l(0), l(0); sync_g_t; mov r2.xy, l(0, 0, 0, 0)\n" +
                 one + "\n" + other +
                 (is_read ? "\nsync_g_t; ld_structured r1.x, l(0), l(0), g0.xxxx" : "\n") +
                 "; store_structured u0.x, r0.y, l(0), r1.x");
}

TEST_CASE("atomics that do not commute, and reach the output, are a warning") {
  const std::string clear = "imm_atomic_exch r1.z, g0, r2.xyxx, l(0)";
  const std::string set = "atomic_or g0, r2.xyxx, l(6)";
  CHECK(with_atomics(clear, set) == "warning atomic-order 11 12");
  CHECK(with_atomics("atomic_iadd g0, r2.xyxx, l(1)", "atomic_umax g0, r2.xyxx, l(9)") ==
        "warning atomic-order 11 12");
  CHECK(with_atomics("atomic_and g0, r2.xyxx, l(-5)", set) == "warning atomic-order 11 12");
  CHECK(with_atomics(clear, "imm_atomic_iadd r1.x, g0, r2.xyxx, l(1)", false) ==
        "warning atomic-order 11 12");

  CHECK(with_atomics(clear + "; sync_g_t", set) == "clean");
  CHECK(with_atomics(clear, set, false) == "clean");
  CHECK(with_atomics("atomic_and g0, r2.xyxx, l(-2)", set) == "clean");  // Their bits are apart.
  CHECK(with_atomics(clear, "imm_atomic_or r1.x, g0, r2.xyxx, l(0)", false) == "clean");
  CHECK(with_atomics("imm_atomic_exch r1.x, g0, r2.xyxx, r0.x", set, false) == "clean");  // A list.
}

TEST_CASE("the last of very many stores to one word still races") {
  std::string stores;
  for (int i = 0; i < 200; ++i) stores += "store_structured g0.x, r0.x, l(0), r0.x; ";
  const std::string peek = "\nxor r1.x, r0.x, l(1); ld_structured r1.x, r1.x, l(0), g0.xxxx";
  const std::string last = "sync_g_t\nif_z r0.x; store_structured g0.x, l(0), l(0), l(1); endif";
  CHECK(said_of(stores + "sync_g_t" + peek) == "clean");
  CHECK(said_of(stores + last + peek) == "error data-race 11 12");
}

TEST_CASE("the copies of an unrolled loop make one finding") {
  std::string rounds = "store_structured g0.x, r0.x, l(0), r0.x; sync_g_t";
  for (const int step : {4, 2, 1}) {
    rounds += fmt::format("\nxor r1.x, r0.x, l({}); ld_structured r1.x, r1.x, l(0), g0.xxxx", step);
    rounds += "\nstore_structured g0.x, r0.x, l(0), r1.x";
  }
  const lint::Result result = linted(shader(rounds));
  REQUIRE(result.findings.size() == 1);
  CHECK(result.findings[0].copies.size() == 4);
}

}  // namespace
}  // namespace shoal::testing
