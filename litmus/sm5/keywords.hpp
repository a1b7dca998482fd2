// The words of assembly that stand for a number in DXBC.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "spec/primitive.hpp"

namespace shoal {

/// Where several have one value, the first is fxc's, and the others come from other tools.
struct Keyword {
  std::string_view name;
  Word value;
};

using Keywords = std::span<const Keyword>;

/// A value that has no name prints as a number, which no parser takes for a keyword.
inline std::string name_of(Word value, Keywords keywords) {
  for (const Keyword& keyword : keywords) {
    if (keyword.value == value) return std::string(keyword.name);
  }
  return std::to_string(value);
}

namespace keywords {

// clang-format off
inline constexpr auto dimensions = std::to_array<Keyword>({
    {"buffer", 1}, {"texture1d", 2}, {"texture2d", 3}, {"texture2dms", 4}, {"texture3d", 5},
    {"texturecube", 6}, {"texture1darray", 7}, {"texture2darray", 8}, {"texture2dmsarray", 9},
    {"texturecubearray", 10}, {"raw_buffer", 11}, {"structured_buffer", 12}, {"rawbuffer", 11}});

inline constexpr auto types = std::to_array<Keyword>({
    {"unorm", 1}, {"snorm", 2}, {"sint", 3}, {"uint", 4}, {"float", 5}, {"mixed", 6}, {"double", 7},
    {"<continued>", 8}, {"<unused>", 9}, {"int", 3}, {"continued", 8}, {"unused", 9}});

inline constexpr auto precisions = std::to_array<Keyword>({
    {"def32", 0}, {"min16f", 1}, {"min2_8f", 2}, {"min16i", 4}, {"min16u", 5}, {"min10f", 2}});

inline constexpr auto system_values = std::to_array<Keyword>({
    {"position", 1}, {"clip_distance", 2}, {"cull_distance", 3}, {"rendertarget_array_index", 4},
    {"viewport_array_index", 5}, {"vertex_id", 6}, {"primitive_id", 7}, {"instance_id", 8},
    {"is_front_face", 9}, {"sampleIndex", 10},
    {"finalQuadUeq0EdgeTessFactor", 11}, {"finalQuadVeq0EdgeTessFactor", 12},
    {"finalQuadUeq1EdgeTessFactor", 13}, {"finalQuadVeq1EdgeTessFactor", 14},
    {"finalQuadUInsideTessFactor", 15}, {"finalQuadVInsideTessFactor", 16},
    {"finalTriUeq0EdgeTessFactor", 17}, {"finalTriVeq0EdgeTessFactor", 18},
    {"finalTriWeq0EdgeTessFactor", 19}, {"finalTriInsideTessFactor", 20},
    {"finalLineDetailTessFactor", 21}, {"finalLineDensityTessFactor", 22},
    {"clipdistance", 2}, {"culldistance", 3}, {"render_target_array_index", 4}, {"vertexid", 6},
    {"primitiveid", 7}, {"instanceid", 8}, {"isfrontface", 9}, {"sample_index", 10}});

inline constexpr auto resinfo_types = std::to_array<Keyword>({{"_rcpFloat", 1}, {"_uint", 2}});
inline constexpr auto sampleinfo_types = std::to_array<Keyword>({{"_uint", 1}});
// clang-format on

/// The suffixes with which an instruction says what type its result has.
constexpr Keywords result_types(std::string_view mnemonic) {
  if (mnemonic == "resinfo") return resinfo_types;
  return mnemonic == "sampleinfo" ? sampleinfo_types : Keywords{};
}

}  // namespace keywords
}  // namespace shoal
