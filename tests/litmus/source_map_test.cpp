// What each front end tells of the source of a System.
#include "model/ir/source_map.hpp"

#include <doctest/doctest.h>

#include "litmus/program.hpp"
#include "litmus/source.hpp"
#include "model/ir/mapping.hpp"

namespace shoal::testing {
namespace {

System system_from(const char* text) { return parse_program(make_source("t.litmus", text)).system; }

std::uint32_t line_of_last_step(const System& system, std::uint32_t routine) {
  return line_of_step(system, routine,
                      static_cast<std::uint32_t>(system.routines[routine].steps.size() - 1));
}

constexpr const char* mapped_dispatch = R"(SM5 t
{ u0 = [6 x 0]; cb0 = [8 x 0]; }
dispatch 2, 1, 1 {
cs_5_0; dcl_uav_structured u0, 12; dcl_constantbuffer cb0[2], immediateIndexed
dcl_thread_group 4, 1, 1
sync_uglobal
  store_structured u0.x, l(1), l(8), cb0[1].y
}
exists (u0[0][0]=1))";

TEST_CASE("the source map of an SM5 test has places and names") {
  const System system = system_from(mapped_dispatch);
  const SourceLocation store = location_of(system, 0, 1);
  CHECK((store.path == "t.litmus" && store.line == 7 && store.column == 3));
  CHECK(store.quotation == "store_structured u0.x, l(1), l(8), cb0[1].y");
  CHECK(name_of_address(system, 0, source_of(system, 0, 1)->address) == "u0[1][8]");
  CHECK(name_of_word(system, 0, {5}) == "u0[1][8]");
  CHECK(name_of_word(system, 1, {5}) == "cb0[1].y");
  CHECK(line_of_last_step(system, 0) == 7);
  CHECK(line_of_last_step(apply_mapping(Mapping{}, system), 0) == 7);
  CHECK(location_of(system, 0, 2).line == 0);
}

TEST_CASE("the source map of a Vulkan test quotes one cell") {
  const System system = system_from(R"(Vulkan t
{ x = 0; }
P0@sg 0, wg 0, qf 0 | P1@sg 0, wg 1, qf 0 ;
st.sc0 x, 1         | ld.sc0  r0, x       ;
exists (P1:r0 == 1))");
  const SourceLocation load = location_of(system, 1, 0);
  CHECK((load.line == 4 && load.column == 23 && load.quotation == "ld.sc0 r0, x"));
  CHECK(name_of_word(system, source_of(system, 1, 0)->memory.value(), {}) == "x");
}

TEST_CASE("the source map can give a line in place of a position") {
  System system;
  system.source_map = std::make_shared<SourceMap>(
      SourceMap{.files = {make_source("a.hlsl", "one\n  two\n"), make_source("b.hlsl", "")},
                .routines = {{{.line = 2, .column = 3}, {.file = 1, .line = 9}}}});
  CHECK(location_of(system, 0, 0).quotation == "two");
  CHECK((location_of(system, 0, 1).line == 9 && location_of(system, 0, 1).quotation.empty()));
}

}  // namespace
}  // namespace shoal::testing
