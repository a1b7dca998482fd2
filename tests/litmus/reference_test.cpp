// `shoal spec`, and the page of the manual that it writes.
#include "litmus/report/reference.hpp"

#include <doctest/doctest.h>

#include <stdexcept>
#include <vector>

#include "tests/support/shell.hpp"

namespace shoal {
namespace {

std::string spec_entry(const std::string& name) {
  return format_reference(std::vector{name}, ReferenceFormat::Text);
}

TEST_CASE("the instruction reference is that of the table") {
  const bool is_current = read_source(SHOAL_SOURCE_DIR "/docs/instructions.md")->text ==
                          format_reference({}, ReferenceFormat::Markdown);
  CHECK_MESSAGE(is_current, "run: shoal spec --markdown > docs/instructions.md");
}

TEST_CASE("an entry prints the effect that the engines run") {
  using testing::has;
  CHECK(has(spec_entry("imm_atomic_cmp_exch"), "if (old == src0) memory[address] = src1"));
  CHECK(has(spec_entry("imm_atomic_alloc"), "dst = old\n"));
  CHECK(has(spec_entry("imm_atomic_consume"), "dst = old - 1\n"));
  CHECK(has(spec_entry("atomic_imin"), "<s"));
  CHECK_FALSE(has(spec_entry("atomic_umin"), "<s"));
}

TEST_CASE("an instruction is found by any of its spellings") {
  CHECK(spec_entry("SYNC_uglobal_g_t") == spec_entry("sync"));
  CHECK(spec_entry("GroupMemoryBarrierWithGroupSync") == spec_entry("sync"));
  CHECK(spec_entry("InterlockedAdd") ==
        spec_entry("atomic_iadd") + "\n" + spec_entry("imm_atomic_iadd"));
  for (const char* bad : {"", "_", "atomic_add", "ld_rawr"})
    CHECK_THROWS_AS(spec_entry(bad), std::invalid_argument);
}

}  // namespace
}  // namespace shoal
