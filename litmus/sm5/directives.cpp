#include "litmus/sm5/directives.hpp"

namespace shoal {
namespace {

// clang-format off
constexpr auto global_flags = std::to_array<Keyword>({
    {"refactoringAllowed", 1}, {"enableDoublePrecisionFloatOps", 2}, {"forceEarlyDepthStencil", 4},
    {"enableRawAndStructuredBuffers", 8}, {"skipOptimization", 16}, {"enableMinimumPrecision", 32},
    {"enable11_1DoubleExtensions", 64}, {"enable11_1ShaderExtensions", 128}, {"allResourcesBound", 256},
    {"doublePrecisionFloats", 2}, {"enableRawStructuredBufs", 8}, {"skipOptimisation", 16},
    {"enableMinPrecision", 32}, {"doubleExtensions", 64}, {"shaderExtensions", 128},
    {"d3d12AllResourcesBound", 256}});
constexpr auto index_modes = std::to_array<Keyword>({{"immediateIndexed", 0}, {"dynamicIndexed", 1}, {"", 0}});
constexpr auto sampler_modes = std::to_array<Keyword>({
    {"mode_default", 0}, {"mode_comparison", 1}, {"mode_mono", 2}, {"comparisonMode", 1}, {"", 0}});
constexpr auto interpolations = std::to_array<Keyword>({
    {"", 0}, {"constant", 1}, {"linear", 2}, {"linear centroid", 3}, {"linear noperspective", 4},
    {"linear noperspective centroid", 5}, {"linear sample", 6}, {"linear noperspective sample", 7},
    {"nointerpolation", 1}});
constexpr auto topologies = std::to_array<Keyword>({
    {"pointlist", 1}, {"linelist", 2}, {"linestrip", 3}, {"trianglelist", 4}, {"trianglestrip", 5}});
constexpr auto primitives = std::to_array<Keyword>({
    {"point", 1}, {"line", 2}, {"triangle", 3}, {"lineadj", 6}, {"triangleadj", 7},
    {"patch1", 8},   {"patch2", 9},   {"patch3", 10},  {"patch4", 11},  {"patch5", 12},  {"patch6", 13},  {"patch7", 14},  {"patch8", 15},
    {"patch9", 16},  {"patch10", 17}, {"patch11", 18}, {"patch12", 19}, {"patch13", 20}, {"patch14", 21}, {"patch15", 22}, {"patch16", 23},
    {"patch17", 24}, {"patch18", 25}, {"patch19", 26}, {"patch20", 27}, {"patch21", 28}, {"patch22", 29}, {"patch23", 30}, {"patch24", 31},
    {"patch25", 32}, {"patch26", 33}, {"patch27", 34}, {"patch28", 35}, {"patch29", 36}, {"patch30", 37}, {"patch31", 38}, {"patch32", 39},
    {"line_adj", 6}, {"triangle_adj", 7}});
constexpr auto domains = std::to_array<Keyword>({{"domain_isoline", 1}, {"domain_tri", 2}, {"domain_quad", 3}});
constexpr auto partitionings = std::to_array<Keyword>({
    {"partitioning_integer", 1}, {"partitioning_pow2", 2}, {"partitioning_fractional_odd", 3},
    {"partitioning_fractional_even", 4}});
constexpr auto tessellations = std::to_array<Keyword>({
    {"output_point", 1}, {"output_line", 2}, {"output_triangle_cw", 3}, {"output_triangle_ccw", 4}});

constexpr auto uav_flags = std::to_array<Keyword>({
    {"_glc", control::globally_coherent}, {"_rov", control::rasterizer_ordered}});
constexpr auto counted_flags = std::to_array<Keyword>({
    {"_glc", control::globally_coherent}, {"_rov", control::rasterizer_ordered}, {"_opc", control::ordered_counter}});
constexpr auto interface_flags = std::to_array<Keyword>({{"_dynamicindexed", 1}});

constexpr auto forms = [] {
  using enum Field;
  using File = RegisterFile;
  return std::to_array<DirectiveForm>({
    {"dcl_uav_raw",                      157, {Register},                       " u0",                                  File::Uav, {}, uav_flags},
    {"dcl_uav_structured",               158, {Register, Number},               " u0, STRIDE",                          File::Uav, {}, counted_flags},
    {"dcl_uav_typed",                    156, {Types, Register},                "_buffer (uint,uint,uint,uint) u0",     File::Uav, {}, uav_flags},
    {"dcl_tgsm_raw",                     159, {Register, Number},               " g0, BYTES",                           File::Shared},
    {"dcl_tgsm_structured",              160, {Register, Number, Number},       " g0, STRIDE, COUNT",                   File::Shared},
    {"dcl_resource_raw",                 161, {Register},                       " t0",                                  File::Resource},
    {"dcl_resource_structured",          162, {Register, Number},               " t0, STRIDE",                          File::Resource},
    {"dcl_resource",                      88, {Types, Register},                "_buffer (uint,uint,uint,uint) t0",     File::Resource},
    {"dcl_constantbuffer",                89, {Register, Keyword},              " cb0[REGISTERS], immediateIndexed",    File::ConstantBuffer, index_modes},
    {"dcl_immediateConstantBuffer",       53, {Rows},                           " { { 1, 0, 0, 0}, { 0, 1, 0, 0} }"},
    {"dcl_sampler",                       90, {Register, Keyword},              " s0, mode_default",                    File::Sampler, sampler_modes},
    {"dcl_globalFlags",                  106, {Flags},                          " refactoringAllowed",                  File::Null, global_flags},
    {"dcl_temps",                        104, {Number},                         " COUNT"},
    {"dcl_indexableTemp",                105, {Array, Number},                  " x0[COUNT], 4"},
    {"dcl_thread_group",                 155, {Number, Number, Number},         " X, Y, Z"},
    {"dcl_input",                         95, {Register},                       " vThreadID.xy",                        File::Input},
    {"dcl_input_sgv",                     96, {Register, SystemValue},          " v0.x, vertex_id",                     File::Input},
    {"dcl_input_siv",                     97, {Register, SystemValue},          " v[3][0].xyzw, position",              File::Input},
    {"dcl_input_ps",                      98, {Keyword, Register},              " linear v1.xy",                        File::Input, interpolations},
    {"dcl_input_ps_sgv",                  99, {Keyword, Register, SystemValue}, " constant v0.x, primitive_id",         File::Input, interpolations},
    {"dcl_input_ps_siv",                 100, {Keyword, Register, SystemValue}, " linear noperspective v0.xy, position", File::Input, interpolations},
    {"dcl_output",                       101, {Register},                       " o0.xyzw",                             File::Output},
    {"dcl_output_sgv",                   102, {Register, SystemValue},          " o0.x, primitive_id",                  File::Output},
    {"dcl_output_siv",                   103, {Register, SystemValue},          " o0.xyzw, position",                   File::Output},
    {"dcl_indexrange",                    91, {Register, Number},               " o0.x COUNT"},
    {"dcl_outputtopology",                92, {Keyword},                        " trianglestrip",                       File::Null, topologies},
    {"dcl_inputprimitive",                93, {Keyword},                        " triangle",                            File::Null, primitives},
    {"dcl_maxout",                        94, {Number},                         " COUNT"},
    {"dcl_gsinstances",                  206, {Number},                         " COUNT"},
    {"dcl_stream",                       143, {Register},                       " m0",                                  File::Stream},
    {"dcl_function_body",                144, {Body},                           " fb0"},
    {"dcl_function_table",               145, {Table},                          " ft0 = {fb0, fb1}"},
    {"dcl_interface",                    146, {Interface},                      " fp0[1][2] = {ft0, ft1}",              File::Null, {}, interface_flags},
    {"dcl_input_control_point_count",    147, {Count},                          " COUNT"},
    {"dcl_output_control_point_count",   148, {Count},                          " COUNT"},
    {"dcl_tessellator_domain",           149, {Keyword},                        " domain_tri",                          File::Null, domains},
    {"dcl_tessellator_partitioning",     150, {Keyword},                        " partitioning_integer",                File::Null, partitionings},
    {"dcl_tessellator_output_primitive", 151, {Keyword},                        " output_triangle_cw",                  File::Null, tessellations},
    {"dcl_hs_max_tessfactor",            152, {Literal},                        " l(15.0)"},
    {"dcl_hs_fork_phase_instance_count", 153, {Number},                         " COUNT"},
    {"dcl_hs_join_phase_instance_count", 154, {Number},                         " COUNT"},
  });
}();
// clang-format on

}  // namespace

std::span<const DirectiveForm> directive_forms() { return forms; }

const DirectiveForm* find_directive(std::uint32_t opcode) {
  for (const DirectiveForm& form : forms) {
    if (form.opcode == opcode) return &form;
  }
  return nullptr;
}

}  // namespace shoal
