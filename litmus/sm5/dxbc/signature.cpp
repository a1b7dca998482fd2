#include "litmus/sm5/dxbc/signature.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "litmus/sm5/directives.hpp"

namespace shoal::dxbc {
namespace {

constexpr Word uint_type = 1;
constexpr Word float_type = 3;

struct Semantic {
  Word last;  // It stands for the system values of keywords.hpp up to this one.
  std::string_view name;
  Word value;  // As a signature numbers it.
  Word type;
};

constexpr auto semantics = std::to_array<Semantic>({
    {0, "TEXCOORD", 0, float_type},
    {1, "SV_Position", 1, float_type},
    {2, "SV_ClipDistance", 2, float_type},
    {3, "SV_CullDistance", 3, float_type},
    {4, "SV_RenderTargetArrayIndex", 4, uint_type},
    {5, "SV_ViewportArrayIndex", 5, uint_type},
    {6, "SV_VertexID", 6, uint_type},
    {7, "SV_PrimitiveID", 7, uint_type},
    {8, "SV_InstanceID", 8, uint_type},
    {9, "SV_IsFrontFace", 9, uint_type},
    {10, "SV_SampleIndex", 10, uint_type},
    {14, "SV_TessFactor", 11, float_type},
    {16, "SV_InsideTessFactor", 12, float_type},
    {19, "SV_TessFactor", 13, float_type},
    {20, "SV_InsideTessFactor", 14, float_type},
    {21, "SV_TessFactor", 15, float_type},
    {22, "SV_TessFactor", 16, float_type},
});

struct Element {
  Semantic semantic;
  Word index;
  Word register_number;
  Word mask;
};

using Signature = std::vector<Element>;

void add(const Directive& directive, bool is_target, Signature& signature) {
  const Operand& operand = *directive.operand;
  const Word number =
      operand.subscripts.empty() ? operand.number : operand.subscripts.back().offset;
  const Word mask = operand.components.mask();
  // The phases of a hull shader declare their inputs again.
  for (Element& earlier : signature) {
    if (earlier.register_number == number && (earlier.mask & mask) != 0) {
      earlier.mask |= mask;
      return;
    }
  }
  const Word value = directive.words.empty() ? 0 : directive.words[0];
  Semantic semantic = *std::find_if(semantics.begin(), semantics.end(),
                                    [&](const Semantic& each) { return value <= each.last; });
  auto index = static_cast<Word>(std::count_if(
      signature.begin(), signature.end(),
      [&](const Element& earlier) { return earlier.semantic.name == semantic.name; }));
  if (value == 0)
    index = is_target ? number : 4 * number + static_cast<Word>(std::countr_zero(mask));
  if (is_target) semantic.name = "SV_Target";
  signature.push_back({semantic, index, number, mask});
}

Chunk write_signature(std::string tag, const Signature& signature, bool is_read) {
  constexpr std::size_t header_bytes = 8;
  constexpr std::size_t element_bytes = 24;
  Words words = {static_cast<Word>(signature.size()), header_bytes};
  std::string names;
  for (const auto& [semantic, index, number, mask] : signature) {
    const auto name =
        static_cast<Word>(header_bytes + signature.size() * element_bytes + names.size());
    // The second mask is what is read of an input, or what is never written of an output.
    const Word masks = mask | (is_read ? mask : ~mask & 15) << 8;
    words.insert(words.end(), {name, index, semantic.value, semantic.type, number, masks});
    names.append(semantic.name) += '\0';
  }
  const Words text = to_words(names);
  words.insert(words.end(), text.begin(), text.end());
  return {std::move(tag), std::move(words)};
}

}  // namespace

std::vector<Chunk> signatures(const Shader& shader) {
  const Stage stage = shader.declarations.profile.stage;
  Signature inputs;
  Signature outputs;
  Signature patch;
  bool in_patch_phase = false;
  const auto on_directive = [&](const Directive& directive) {
    if (!directive.operand || directive.opcode == dcl::index_range) return;
    switch (directive.operand->file) {
      case RegisterFile::Input:
      case RegisterFile::InputControlPoint: return add(directive, false, inputs);
      case RegisterFile::OutputControlPoint: return add(directive, false, outputs);
      case RegisterFile::PatchConstant: return add(directive, false, patch);
      case RegisterFile::Output:
        return add(directive, stage == Stage::Pixel, in_patch_phase ? patch : outputs);
      default: return;
    }
  };
  const auto on_instruction = [&](const Instruction& instruction) {
    const std::string_view name = instruction.row->name;
    in_patch_phase = in_patch_phase || name == "hs_fork_phase" || name == "hs_join_phase";
  };
  for_each_statement(shader, on_directive, on_instruction);
  // With no control point phase, a hull shader passes its inputs on (22.3.21).
  if (stage == Stage::Hull && outputs.empty()) outputs = inputs;
  std::vector<Chunk> chunks = {write_signature("ISGN", inputs, true),
                               write_signature("OSGN", outputs, false)};
  if (stage == Stage::Hull || stage == Stage::Domain) {
    chunks.push_back(write_signature("PCSG", patch, stage == Stage::Domain));
  }
  return chunks;
}

}  // namespace shoal::dxbc
