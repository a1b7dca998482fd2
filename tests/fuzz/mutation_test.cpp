// A short seeded run of what libFuzzer does at length.
#include <doctest/doctest.h>

#include <map>
#include <random>

#include "litmus/export/test_shader.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "litmus/source.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/answers.hpp"

namespace shoal::fuzz {
namespace {

std::string text_at(const std::string& path) {
  return read_source(SHOAL_SOURCE_DIR "/" + path)->text;
}

std::string mutated(std::string bytes, std::mt19937& random) {
  const std::size_t at = random() % bytes.size();
  const std::size_t length = 1 + random() % 12;
  switch (random() % 4) {
    case 0: return bytes.erase(at, length);
    case 1: return bytes.insert(at, bytes.substr(random() % bytes.size(), length));
    case 2: return bytes.insert(at, length, bytes[at]);
    default: bytes[at] = static_cast<char>(bytes[at] ^ (1 << random() % 8)); return bytes;
  }
}

TEST_CASE("each parser accepts or refuses every mutation of its input") {
  const std::string test = text_at("tests/conformance/programs/look-back.litmus");
  const Shader shader = shader_of(parse_test(make_source("test", test)));
  const std::multimap<std::string_view, std::string> seeds = {
      {"litmus", test},
      {"litmus", text_at("litmus/catalogue/spin-lock.litmus")},
      {"listing", format_listing(shader)},
      {"dxbc", dxbc::assemble(shader)},
      {"spirv", read_bytes(SHOAL_SOURCE_DIR "/tests/conformance/spirv/alive-count.wgsl.spv",
                           max_source_bytes)},
      {"spvasm", text_at("tests/fuzz/seed.spvasm")},
      {"wgsl", text_at("tests/conformance/wgsl/trail-lengths.wgsl")},
      {"cat", text_at("spec/models/d3d11-acqrel.cat")},
      {"log",
       "Test SB Allowed\nHistogram (2 states)\n4 *>0:r0.x=0; u0[4]=?;\n5 :>0:r0.x=-1; "
       "u0[4]=0x1;\n"},
      {"log", "Title\n0:r0.x;\"u0[4]\";count\n0;1;5\n"},
      {"log", R"({"names": ["0:r0.x"], "histogram": [{"state": [1], "count": 2}]})"},
  };
  std::mt19937 random(1);
  for (const auto& seed : seeds) {
    INFO(seed.first);
    REQUIRE(feed(seed.first, seed.second));
    int refused = 0;
    for (int round = 0; round < (testing::optimised ? 1000 : 100); ++round)
      refused += feed(seed.first, mutated(seed.second, random)) ? 0 : 1;
    CHECK(refused > 0);
  }
}

}  // namespace
}  // namespace shoal::fuzz
