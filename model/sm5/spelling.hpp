// How assembly spells registers and profiles.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "model/sm5/shader.hpp"

namespace shoal {

inline constexpr std::string_view component_letters = "xyzw";

struct RegisterKind {
  enum class Use : std::uint8_t { Other, Variable, Constant, Input, Output };
  enum class Shape : std::uint8_t { Single, Scalar, Numbered };

  RegisterFile file;
  std::string_view prefix;
  std::uint8_t code;  // In DXBC.
  Use use;
  Shape shape;
};

inline constexpr auto register_kinds = [] {
  using enum RegisterFile;
  using Use = RegisterKind::Use;
  using enum RegisterKind::Shape;
  // clang-format off
  return std::to_array<RegisterKind>({
    {Null,                     "null",                      13, Use::Other,    Single},
    {Immediate,                "l",                          4, Use::Constant, Single},
    {Temp,                     "r",                          0, Use::Variable, Numbered},
    {ConstantBuffer,           "cb",                         8, Use::Constant, Numbered},
    {Resource,                 "t",                          7, Use::Other,    Numbered},
    {Uav,                      "u",                         30, Use::Other,    Numbered},
    {Shared,                   "g",                         31, Use::Other,    Numbered},
    {ThreadId,                 "vThreadID",                 32, Use::Input,    Single},
    {GroupId,                  "vThreadGroupID",            33, Use::Input,    Single},
    {ThreadIdInGroup,          "vThreadIDInGroup",          34, Use::Input,    Single},
    {ThreadIdInGroupFlattened, "vThreadIDInGroupFlattened", 36, Use::Input,    Scalar},
    {IndexableTemp,            "x",                          3, Use::Variable, Numbered},
    {ImmediateConstants,       "icb",                        9, Use::Constant, Single},
    {ImmediateDouble,          "d",                          5, Use::Constant, Single},
    {Sampler,                  "s",                          6, Use::Other,    Numbered},
    {Rasterizer,               "rasterizer",                14, Use::Other,    Single},
    {Label,                    "l",                         10, Use::Other,    Numbered},
    {Stream,                   "m",                         16, Use::Other,    Numbered},
    {FunctionBody,             "fb",                        17, Use::Other,    Numbered},
    {FunctionTable,            "ft",                        18, Use::Other,    Numbered},
    {Interface,                "fp",                        19, Use::Other,    Numbered},
    {This,                     "this",                      29, Use::Input,    Single},
    {Input,                    "v",                          1, Use::Input,    Numbered},
    {PatchConstant,            "vpc",                       27, Use::Input,    Numbered},
    {InputControlPoint,        "vicp",                      25, Use::Input,    Single},
    {OutputControlPoint,       "vocp",                      26, Use::Input,    Single},
    {DomainPoint,              "vDomain",                   28, Use::Input,    Single},
    {CycleCounter,             "vCycleCounter",             40, Use::Input,    Single},
    {PrimitiveId,              "vPrim",                     11, Use::Input,    Scalar},
    {Coverage,                 "vCoverage",                 35, Use::Input,    Scalar},
    {InnerCoverage,            "vInnerCoverage",            42, Use::Input,    Scalar},
    {GeometryInstanceId,       "vGSInstanceID",             37, Use::Input,    Scalar},
    {ControlPointId,           "vOutputControlPointID",     22, Use::Input,    Scalar},
    {ForkInstanceId,           "vForkInstanceID",           23, Use::Input,    Scalar},
    {JoinInstanceId,           "vJoinInstanceID",           24, Use::Input,    Scalar},
    {Output,                   "o",                          2, Use::Output,   Numbered},
    {Depth,                    "oDepth",                    12, Use::Output,   Scalar},
    {DepthAtLeast,             "oDepthGE",                  38, Use::Output,   Scalar},
    {DepthAtMost,              "oDepthLE",                  39, Use::Output,   Scalar},
    {CoverageMask,             "oMask",                     15, Use::Output,   Scalar},
    {StencilReference,         "oStencilRef",               41, Use::Output,   Scalar},
  });
  // clang-format on
}();

constexpr const RegisterKind& kind_of(RegisterFile file) {
  return register_kinds.at(static_cast<std::size_t>(file));
}

/// In the order of Stage.
inline constexpr std::array<std::string_view, 6> stage_prefixes = {"ps", "vs", "gs",
                                                                   "hs", "ds", "cs"};

constexpr bool is_numbered(RegisterFile file) {
  return kind_of(file).shape == RegisterKind::Shape::Numbered;
}

constexpr bool is_input(RegisterFile file) { return kind_of(file).use == RegisterKind::Use::Input; }

constexpr bool is_output(RegisterFile file) {
  return kind_of(file).use == RegisterKind::Use::Output;
}

constexpr bool is_literal(RegisterFile file) {
  return file == RegisterFile::Immediate || file == RegisterFile::ImmediateDouble;
}

constexpr bool is_thread_id(RegisterFile file) {
  return file >= RegisterFile::ThreadId && file <= RegisterFile::ThreadIdInGroupFlattened;
}

/// u#, g# or t#: what loads, stores and atomics work on.
constexpr bool is_memory(RegisterFile file) {
  return file >= RegisterFile::Resource && file <= RegisterFile::Shared;
}

/// u#, g#, t# or cb#: what a test can fill and name.
constexpr bool is_view(RegisterFile file) {
  return is_memory(file) || file == RegisterFile::ConstantBuffer;
}

/// u#, t#, cb# or s#: what Shader Model 5.1 declares in ranges.
constexpr bool is_bindable(RegisterFile file) {
  return (is_view(file) && file != RegisterFile::Shared) || file == RegisterFile::Sampler;
}

/// "u0" or "vThreadID"
std::string spell(RegisterFile file, std::uint32_t number);
std::string spell(const View& view);
/// "cs_5_0"
std::string spell(const Profile& profile);

}  // namespace shoal
