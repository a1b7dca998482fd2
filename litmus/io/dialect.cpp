#include "litmus/io/dialect.hpp"

#include "litmus/sm5/resolve/token.hpp"
#include "litmus/spirv/read.hpp"
#include "litmus/vulkan/cursor.hpp"

namespace shoal {

Dialect dialect_of(std::string_view text) {
  const syntax::Token first = vulkan::Cursor(text).peek();
  if (resolve::is(first, "vulkan") || spirv::is_module(text)) return Dialect::Vulkan;
  for (const std::string_view word : {"NEWQF", "NEWWG", "NEWSG", "NEWTHREAD", "SLOC", "SSW",
                                      "SATISFIABLE", "NOSOLUTION", "avdevice", "visdevice"}) {
    if (first.text == word) return Dialect::Khronos;
  }
  for (const std::string_view start : {"st.", "ld.", "rmw.", "atom.", "membar.", "cbar."}) {
    if (first.text.starts_with(start)) return Dialect::Khronos;
  }
  return Dialect::Sm5;
}

void refuse_vulkan(const Source& source) {
  if (dialect_of(source.text) == Dialect::Sm5) return;
  throw InputError(
      source, vulkan::Cursor(source.text).peek().position,
      "this is a Vulkan test, and only SM5 will do here",
      "Only SM5 tests have UAVs to dump, shader code to export or repair, and a translation.");
}

}  // namespace shoal
