#include "litmus/sm5/dxbc/features.hpp"

#include <string_view>
#include <utility>

#include "litmus/sm5/directives.hpp"

namespace shoal::dxbc {
namespace {

namespace feature {
constexpr Word doubles = 0x1;
constexpr Word raw_buffers_in_model_4 = 0x2;
constexpr Word uavs_at_every_stage = 0x4;
constexpr Word many_uavs = 0x8;
constexpr Word minimum_precision = 0x10;
constexpr Word double_extensions = 0x20;
constexpr Word shader_extensions = 0x40;
constexpr Word tiled_resources = 0x100;
constexpr Word stencil_reference = 0x200;
constexpr Word inner_coverage = 0x400;
constexpr Word more_typed_loads = 0x800;
constexpr Word ordered_views = 0x1000;
constexpr Word array_index_at_every_stage = 0x2000;
}  // namespace feature

constexpr Word uav_slots_in_11_0 = 8;

Word features_of(const View& view, const Profile& profile) {
  Word features = view.rasterizer_ordered ? feature::ordered_views : 0;
  if (profile.major < 5 &&
      (view.layout == View::Layout::Raw || view.layout == View::Layout::Structured))
    features |= feature::raw_buffers_in_model_4;
  if (view.file != RegisterFile::Uav) return features;
  if (profile.stage != Stage::Pixel && profile.stage != Stage::Compute)
    features |= feature::uavs_at_every_stage;
  return features | (view.number >= uav_slots_in_11_0 ? feature::many_uavs : 0);
}

Word features_of(const Instruction& instruction, const Declarations& declarations) {
  const std::string_view name = instruction.row->name;
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  if (is_among({"ddiv", "dfma", "drcp", "dtoi", "dtou", "itod", "utod"}))
    return feature::doubles | feature::double_extensions;
  if (is_among({"dadd", "dmax", "dmin", "dmul", "deq", "dge", "dlt", "dne", "dmov", "dmovc", "dtof",
                "ftod"}))
    return feature::doubles;
  if (name == "msad") return feature::shader_extensions;
  if (name.ends_with("_s") || name == "check_access_fully_mapped") return feature::tiled_resources;
  if (name != "ld_uav_typed") return 0;
  // Every device loads from the R32 formats, and none of those is normalized.
  const View::Format format =
      declarations
          .views[declarations.find_view(RegisterFile::Uav, instruction.view()->number).value()]
          .format;
  return format == View::Format::Unorm || format == View::Format::Snorm ? feature::more_typed_loads
                                                                        : 0;
}

Word features_of(const Directive& directive, Stage stage) {
  constexpr Word target_index = 4;  // System values.
  constexpr Word viewport_index = 5;
  if (!directive.operand) return 0;
  const RegisterFile file = directive.operand->file;
  if (file == RegisterFile::StencilReference) return feature::stencil_reference;
  if (file == RegisterFile::InnerCoverage) return feature::inner_coverage;
  const bool is_array_index =
      file == RegisterFile::Output && directive.opcode != dcl::index_range &&
      !directive.words.empty() &&
      (directive.words[0] == target_index || directive.words[0] == viewport_index);
  return is_array_index && (stage == Stage::Vertex || stage == Stage::Domain)
             ? feature::array_index_at_every_stage
             : 0;
}

}  // namespace

Word required_features(const Shader& shader) {
  const Declarations& declarations = shader.declarations;
  Word features = 0;
  for (const auto& [flag, needed] :
       {std::pair(global_flag::doubles, feature::doubles),
        {global_flag::minimum_precision, feature::minimum_precision},
        {global_flag::double_extensions, feature::double_extensions},
        {global_flag::shader_extensions, feature::shader_extensions}}) {
    if (has_global_flag(declarations, flag)) features |= needed;
  }
  for (const View& view : declarations.views) features |= features_of(view, declarations.profile);
  for (const Directive& directive : declarations.directives)
    features |= features_of(directive, declarations.profile.stage);
  for (const Instruction& instruction : shader.code)
    features |= features_of(instruction, declarations);
  for_each_operand(shader.code, [&](const Operand& operand) {
    if (operand.precision != 0) features |= feature::minimum_precision;
  });
  return features;
}

}  // namespace shoal::dxbc
