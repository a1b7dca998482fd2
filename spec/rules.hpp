// The preconditions in words, and Direct3D's limits. model/sm5/validate/ enforces them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "spec/instruction.hpp"

namespace shoal::spec {

struct Rule {
  std::string_view text;       // A sentence, without its full stop.
  std::string_view section{};  // If empty, that of each instruction that the rule applies to.
};

Rule rule(Need need);
Rule rule(Role role);

/// The sentence, with its section.
std::string cite(const Rule& rule);
std::string cite(Rule rule, const Instruction& instruction);

inline constexpr std::uint32_t max_temps = 4096;
inline constexpr std::size_t max_flow_depth = 64;
inline constexpr std::size_t max_call_depth = 32;
inline constexpr std::uint32_t output_registers = 32;
inline constexpr std::uint32_t max_groups = 65535;  // Along each axis of a dispatch.
inline constexpr std::uint32_t max_stride = 2048;
inline constexpr std::uint32_t max_constant_registers = 4096;
inline constexpr std::uint32_t constant_buffer_slots = 15;
inline constexpr std::uint32_t resource_slots = 128;
inline constexpr std::uint32_t shared_slots = 8192;
inline constexpr std::uint32_t uav_slots = 64;
inline constexpr std::uint32_t uav_slots_11_0 = 8;

struct GroupLimits {
  std::uint32_t invocations;
  std::uint32_t depth;  // The z of dcl_thread_group.
  std::uint32_t shared_bytes;
};

inline constexpr GroupLimits group_limits_5{1024, 64, 32768};
inline constexpr GroupLimits group_limits_4{768, 1, 16384};

namespace rules {

// clang-format off
inline constexpr Rule profile{"A profile is cs, ps, vs or gs with _4_0, _4_1, _5_0 or _5_1, or hs or ds with _5_0 or _5_1", "22.2.1"};
inline constexpr Rule declared{"Each u#, g#, t# and cb# is declared once, with a dcl_ statement", "22.3"};
inline constexpr Rule slots{"The slots are u0 to u63 (u7 on runtime 11.0), t0 to t127, cb0 to cb14 and g0 to g8191", "22.3"};
inline constexpr Rule uav_stages{"Runtime 11.0 has UAVs in pixel and compute shaders only; 11.1 has them at every stage", "22.3.43"};
inline constexpr Rule downlevel_uav{"Below Shader Model 5 there is one UAV, u0, raw or structured, in compute shaders only", "18.7.2.2"};
inline constexpr Rule shared_stage{"Only compute shaders have shared memory", "22.3.45"};
inline constexpr Rule shared_size{"Shared memory is whole words, and at most 32768 bytes in all (16384 in cs_4_x)", "22.3.45"};
inline constexpr Rule stride{"A stride is a positive multiple of 4 bytes, and at most 2048 for a u# or t#", "22.3.44"};
inline constexpr Rule constants{"A constant buffer has at most 4096 registers, and is read as cb0[1].x or cb0[r0.x + 1].x within its declared size", "22.3.3"};
inline constexpr Rule temps{"dcl_temps N gives r0 to r(N-1), and N is at most 4096", "22.3.35"};
inline constexpr Rule group_size{"A compute shader's group has 1 to 1024 invocations with z at most 64 (768 and 1 in cs_4_x)", "22.3.40"};
inline constexpr Rule thread_ids{"Only compute shaders have the thread and group IDs", "22.3.41"};
inline constexpr Rule compute_registers{"A compute shader has no outputs, and no inputs but the thread and group IDs", "18.6.10"};
inline constexpr Rule graphics_group{"Each invocation of a graphics stage is a group of its own", "22.17.7"};
inline constexpr Rule helper{"Only pixel shaders have helper invocations", "16.13"};
inline constexpr Rule nesting{"Each if, loop and switch is closed by its own endif, endloop or endswitch, and an if has at most one else", "22.7"};
inline constexpr Rule flow_depth{"Flow control nests at most 64 deep", "22.7.1"};
inline constexpr Rule breaks{"A break stands in a loop or a switch", "22.7.8"};
inline constexpr Rule continues{"A continue stands in a loop", "22.7.6"};
inline constexpr Rule cases{"A switch starts with a case or default, and holds each at most once, directly inside it", "22.7.18"};
inline constexpr Rule fall_through{"A case that falls through to the next holds no code", "22.7.18"};
inline constexpr Rule labels{"Each subroutine starts with a label of its own, outside all flow control", "22.7.15"};
inline constexpr Rule calls{"Subroutines nest at most 32 deep, and none calls itself", "22.7.10"};
inline constexpr Rule arrays{"Each x# is declared once, as dcl_indexableTemp x0[8], 4, and all have at most 4096 registers together", "22.3.36"};
inline constexpr Rule indices{"An index is a number, one component of a register, or their sum", "7.4"};
inline constexpr Rule float_modifiers{"Only float instructions take _sat and |absolute values|", "22.18.1"};
// clang-format on

}  // namespace rules
}  // namespace shoal::spec
