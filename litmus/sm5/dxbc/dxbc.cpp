#include "litmus/sm5/dxbc/dxbc.hpp"

#include "litmus/sm5/assembly.hpp"
#include "litmus/sm5/dxbc/container.hpp"
#include "litmus/sm5/dxbc/features.hpp"
#include "litmus/sm5/dxbc/program.hpp"
#include "litmus/sm5/dxbc/signature.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxbc {
namespace {

Shader read_shader(std::string_view bytes) {
  for (const Chunk& chunk : read_container(bytes)) {
    if (chunk.tag == "SHEX" || chunk.tag == "SHDR") {
      return read_program(Tokens(chunk.words, chunk.offset));
    }
    if (chunk.tag == "DXIL") {
      refuse({}, "this container holds DXIL, and Shader Model 5 is needed here",
             "DXIL goes with lint, and with a test that names it in its dispatch.");
    }
  }
  refuse({}, "this container holds no shader", "A compiled shader has a SHEX or a SHDR chunk.");
}

}  // namespace

std::string disassemble(const Source& container) {
  // A line of the bytes would tell the user nothing, so the message has the offset.
  return within(Source{container.path, ""},
                [&] { return format_listing(read_shader(container.text)); });
}

std::string assemble(const Shader& shader) {
  std::vector<Chunk> chunks = signatures(shader);
  chunks.push_back({shader.declarations.profile.major < 5 ? "SHDR" : "SHEX",
                    within(*shader.source, [&] { return write_program(shader); })});
  if (const Word features = required_features(shader)) chunks.push_back({"SFI0", {features, 0}});
  return write_container(chunks);
}

}  // namespace shoal::dxbc
