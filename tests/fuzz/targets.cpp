#include "tests/fuzz/targets.hpp"

#include <cstdlib>

#include "litmus/cat/load.hpp"
#include "litmus/dxil/dxil.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/results/results.hpp"
#include "litmus/sm5/dxbc/checksum.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/read.hpp"
#include "litmus/wgsl/read.hpp"
#include "model/sm5/lower/open.hpp"

namespace shoal::fuzz {
namespace {

/// Otherwise nearly every mutation would stop at the checksum.
std::string with_checksum(std::string bytes) {
  constexpr std::size_t first = 4;
  constexpr std::size_t end = 20;
  if (bytes.size() < end) return bytes;
  const std::array<Word, 4> sum = dxbc::checksum(std::string_view(bytes).substr(end));
  for (std::size_t i = 0; i < end - first; ++i)
    bytes[first + i] = static_cast<char>(sum[i / 4] >> (8 * (i % 4)));
  return bytes;
}

Test test_of(Shader shader) {
  Test test;
  test.source = shader.source;
  test.declarations = std::move(shader.declarations);
  test.dispatch = Dispatch{.code = std::move(shader.code), .source = shader.source};
  return test;
}

void read_log(const SourcePtr& source) {
  static const Test test = parse_test(make_source(
      "SB", "SM5 SB\n{ dcl_uav_raw u0; }\nP0 | P1;\nret | ret;\nexists (0:r0.x=0 /\\ 1:r0.x=0)"));
  const results::Log log = results::parse_log(source);
  for (const results::Section& section : log.sections) with_headings(test, log, section);
}

}  // namespace

bool feed(std::string_view target, std::string bytes) {
  try {
    if (target == "dxil") {
      dxil::read({"input", with_checksum(std::move(bytes))}, {});
      return true;
    }
    if (target == "dxbc") {
      parse_shader(
          std::make_shared<const Source>(Source{"input", with_checksum(std::move(bytes))}));
      return true;
    }
    if (target == "spirv" || target == "wgsl") {
      const Source file{"input", std::move(bytes)};
      lower_open(test_of(target == "wgsl" ? wgsl::read(file, {}) : spirv::read(file, {})),
                 {1, 1, 1});
      return true;
    }
    const SourcePtr source = make_source("input", std::move(bytes));
    if (target == "litmus" || target == "spvasm") parse_program(source);
    if (target == "listing") parse_shader(source);
    if (target == "cat") parse_model(source);
    if (target == "log") read_log(source);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace shoal::fuzz

/// libFuzzer's entry. SHOAL_FUZZ names the target.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const target = std::getenv("SHOAL_FUZZ");
  shoal::fuzz::feed(target == nullptr ? "litmus" : target, {data, size});
  return 0;
}
