// The reader of DXIL, and how DXC is called. tests/conformance/hlsl has what the shaders mean.
#include "litmus/dxil/dxil.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "litmus/shaders/load.hpp"
#include "litmus/sm5/dxbc/container.hpp"
#include "litmus/sm5/edit/statements.hpp"
#include "litmus/source.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

std::string compiled_hlsl(const std::string& name) {
  return read_bytes(SHOAL_SOURCE_DIR "/tests/conformance/hlsl/compiled/" + name + ".dxil",
                    max_source_bytes);
}

std::string with_parts(const std::string& container, const std::vector<std::string>& tags) {
  std::vector<dxbc::Chunk> chunks = dxbc::read_container(container, dxbc::Unsigned::Allowed);
  std::erase_if(chunks, [&](const dxbc::Chunk& chunk) {
    return std::count(tags.begin(), tags.end(), chunk.tag) == 0;
  });
  return dxbc::write_container(chunks);
}

std::vector<std::string> view_names(const Shader& shader) {
  std::vector<std::string> names;
  for (const View& view : shader.declarations.views) names.push_back(view.name);
  return names;
}

Origin first_origin(const Shader& shader, spec::Form form) {
  const auto found = std::find_if(shader.code.begin(), shader.code.end(),
                                  [&](const Instruction& each) { return each.row->form == form; });
  REQUIRE(found != shader.code.end());
  return found->origin;
}

TEST_CASE("DXIL's debug information gives files, lines and names") {
  const Shader shader = dxil::read({"x.dxil", compiled_hlsl("exposure-histogram")}, {});
  const Origin atomic = first_origin(shader, spec::Form::Atomic);
  CHECK(shader.declarations.files[atomic.file]->path == "exposure-histogram.hlsl");
  CHECK(atomic.line == 17);
  CHECK(shader.declarations.group_size == std::array<Word, 3>{64, 1, 1});
  CHECK(view_names(shader) ==
        std::vector<std::string>{"SceneColor", "Histogram", "ExposureConstants", "gsBins"});
  CHECK(path_to(*shader.declarations.views[0].type, 20) == "[1].z");
}

TEST_CASE("without debug information, DXIL is quoted, and reflection gives the names") {
  const std::string stripped = with_parts(compiled_hlsl("exposure-histogram"), {"STAT", "DXIL"});
  const Shader shader = dxil::read({"x.dxil", stripped}, {});
  const Origin atomic = first_origin(shader, spec::Form::Atomic);
  const Source& listing = *shader.declarations.files[atomic.file];
  const std::size_t at = listing.text.find("atomicrmw add i32 addrspace(3)*");
  REQUIRE(at != std::string::npos);
  CHECK(line_at(listing, {static_cast<std::uint32_t>(at)}) == atomic.line);
  CHECK(view_names(shader)[1] == "Histogram");
}

TEST_CASE("DXIL that is cut short or damaged is refused, and no mutation does harm") {
  const std::string whole = with_parts(compiled_hlsl("lanes"), {"ILDB"});
  for (std::size_t size = 0; size < whole.size(); size += 97)
    CHECK_THROWS_AS(dxil::read({"x.dxil", whole.substr(0, size)}, {}), InputError);
  std::mt19937 random(1);
  for (const std::string& seed : {whole, with_parts(compiled_hlsl("numbers"), {"DXIL"})}) {
    REQUIRE(fuzz::feed("dxil", seed));
    int refused = 0;
    for (int round = 0; round < (testing::optimised ? 1000 : 50); ++round) {
      std::string bytes = seed;
      char& byte = bytes[random() % bytes.size()];
      byte = static_cast<char>(byte ^ (1 << random() % 8));
      refused += fuzz::feed("dxil", bytes) ? 0 : 1;
    }
    CHECK(refused > 0);
  }
}

TEST_CASE("DXC gets the user's options, and optimises only if it must") {
  std::vector<std::vector<std::string>> calls;
  ShaderOptions options{.entry = "cull", .defines = {"N=2"}, .includes = {"a b"}};
  options.run = [&](const std::string& /*program*/, const std::vector<std::string>& arguments) {
    calls.push_back(arguments);
    if (arguments.front() == "-Od") return Compilation{true, 1, "error: not unique\n"};
    return Compilation{true, 0, "", compiled_hlsl("lanes")};
  };
  CHECK(read_kernel({"x.hlsl", ""}, options)->source->path == "x.hlsl");
  REQUIRE(calls.size() == 2);
  CHECK(calls[1] == std::vector<std::string>{"-T", "cs_6_0", "-E", "cull", "-Zi", "-Qembed_debug",
                                             "-Fo", "{output}", "-D", "N=2", "-I", "a b",
                                             "x.hlsl"});
}

TEST_CASE("DXC's errors are passed on, and a file with no entry point is no shader") {
  const std::string errors = "x.hlsl:2:3: error: unknown type\n  flaot a;\n  ^\n";
  const Source source{"x.hlsl", "[numthreads(1, 1, 1)] void main() {}"};
  ShaderOptions options;
  CHECK_THROWS_AS(dxil::read_hlsl(source, options), NoShader);
  options.run = [&](const std::string& /*program*/, const std::vector<std::string>& /*words*/) {
    return Compilation{true, 1, errors};
  };
  CHECK_THROWS_AS(dxil::read_hlsl({"x.hlsl", "flaot helper();"}, options), NoShader);
  std::string said;
  try {
    dxil::read_hlsl(source, options);
  } catch (const NoShader&) {
    said = "no shader";
  } catch (const InputError& error) {
    said = error.what();
  }
  CHECK(said.ends_with('\n' + errors));
}

TEST_CASE("a barrier can go only where a statement starts") {
  const edit::Statements statements(
      "void main() { // ;\n"
      "  [unroll]\n"
      "  for (int i = 0; i < 2; ++i)\n"
      "    a[i] = 1;\n"
      "  if (b) { c = 1; }\n"
      "  else c = 2;\n"
      "}\n");
  const edit::Statement* const loop = statements.at({0, 4, 10});
  REQUIRE(loop != nullptr);
  CHECK(loop->is_loop);
  CHECK(statements.origin_of(loop->start).line == 2);
  CHECK(statements.origin_of(statements.at({0, 5, 14})->start).column == 12);
  CHECK_FALSE(statements.at({0, 6, 10})->can_follow);
  CHECK_FALSE(statements.at({0, 1, 6})->can_follow);
}

}  // namespace
}  // namespace shoal
