#include "spec/intrinsics.hpp"

namespace shoal::spec {
namespace {

struct Intrinsic {
  std::string_view text;
  std::string_view instructions;  // Each with a space on both sides.
};

// clang-format off
constexpr auto intrinsics = std::to_array<Intrinsic>({
  {"InterlockedAnd", " atomic_and imm_atomic_and "},
  {"InterlockedOr", " atomic_or imm_atomic_or "},
  {"InterlockedXor", " atomic_xor imm_atomic_xor "},
  {"InterlockedAdd", " atomic_iadd imm_atomic_iadd "},
  {"InterlockedMax, on int", " atomic_imax imm_atomic_imax "},
  {"InterlockedMin, on int", " atomic_imin imm_atomic_imin "},
  {"InterlockedMax, on uint", " atomic_umax imm_atomic_umax "},
  {"InterlockedMin, on uint", " atomic_umin imm_atomic_umin "},
  {"InterlockedCompareStore", " atomic_cmp_store "},
  {"InterlockedCompareExchange", " imm_atomic_cmp_exch "},
  {"InterlockedExchange", " imm_atomic_exch "},
  {"IncrementCounter, or Append", " imm_atomic_alloc "},
  {"DecrementCounter, or Consume", " imm_atomic_consume "},
  {"GroupMemoryBarrier is sync_g", " sync "},
  {"DeviceMemoryBarrier is sync_uglobal", " sync "},
  {"AllMemoryBarrier is sync_uglobal_g", " sync "},
  {"Each one's ...WithGroupSync form adds _t", " sync "},
  {"Load to Load4, on a ByteAddressBuffer or RWByteAddressBuffer", " ld_raw ld_raw_s "},
  {"Store to Store4, on an RWByteAddressBuffer", " store_raw "},
  {"An element of a structured buffer or of a groupshared array", " ld_structured ld_structured_s store_structured "},
  {"An element of an RWBuffer or RWTexture", " ld_uav_typed ld_uav_typed_s store_uav_typed "},
  {"Load, on a buffer or a texture", " ld ld_s ldms ldms_s "},
  {"GetDimensions", " bufinfo resinfo sampleinfo "},
  {"discard, or clip", " discard "},
  {"countbits", " countbits "}, {"reversebits", " bfrev "}, {"firstbitlow", " firstbit_lo "},
  {"firstbithigh, which counts from the other end", " firstbit_hi firstbit_shi "},
  {"min", " min imin umin dmin "}, {"max", " max imax umax dmax "}, {"mad", " mad imad umad "},
  {"fma", " dfma "}, {"msad4", " msad "}, {"dot", " dp2 dp3 dp4 "}, {"frac", " frc "},
  {"round", " round_ne "}, {"floor", " round_ni "}, {"ceil", " round_pi "}, {"trunc", " round_z "},
  {"sqrt", " sqrt "}, {"rsqrt", " rsq "}, {"rcp", " rcp drcp "}, {"exp2", " exp "}, {"log2", " log "},
  {"sincos", " sincos "}, {"f16tof32", " f16tof32 "}, {"f32tof16", " f32tof16 "},
  {"ddx", " deriv_rtx "}, {"ddx_coarse", " deriv_rtx_coarse "}, {"ddx_fine", " deriv_rtx_fine "},
  {"ddy", " deriv_rty "}, {"ddy_coarse", " deriv_rty_coarse "}, {"ddy_fine", " deriv_rty_fine "},
  {"Sample", " sample sample_cl_s "}, {"SampleBias", " sample_b sample_b_cl_s "},
  {"SampleGrad", " sample_d sample_d_cl_s "}, {"SampleLevel", " sample_l sample_l_s "},
  {"SampleCmp", " sample_c sample_c_cl_s "}, {"SampleCmpLevelZero", " sample_c_lz sample_c_lz_s "},
  {"Gather", " gather4 gather4_s gather4_po gather4_po_s "},
  {"GatherCmp", " gather4_c gather4_c_s gather4_po_c gather4_po_c_s "},
  {"CalculateLevelOfDetail", " lod "}, {"GetSamplePosition", " samplepos "},
  {"EvaluateAttributeAtSample", " eval_sample_index "}, {"EvaluateAttributeCentroid", " eval_centroid "},
  {"EvaluateAttributeSnapped", " eval_snapped "}, {"CheckAccessFullyMapped", " check_access_fully_mapped "},
  {"Append, on a stream", " emit emit_stream "}, {"RestartStrip", " cut cut_stream "},
  {"abort", " abort "}, {"printf", " printf "}, {"errorf", " errorf "},
  {"InterlockedAdd64, or InterlockedAdd on 64 bits", " imm_atomic_iadd64 "},
  {"InterlockedAnd64, or InterlockedAnd on 64 bits", " imm_atomic_and64 "},
  {"InterlockedOr64, or InterlockedOr on 64 bits", " imm_atomic_or64 "},
  {"InterlockedXor64, or InterlockedXor on 64 bits", " imm_atomic_xor64 "},
  {"InterlockedMin64, or InterlockedMin on 64 bits", " imm_atomic_imin64 imm_atomic_umin64 "},
  {"InterlockedMax64, or InterlockedMax on 64 bits", " imm_atomic_imax64 imm_atomic_umax64 "},
  {"InterlockedExchange64, or InterlockedExchange on 64 bits", " imm_atomic_exch64 "},
  {"InterlockedCompareExchange64, or InterlockedCompareStore64", " imm_atomic_cmp_exch64 "},
  {"InterlockedCompareExchangeFloatBitwise", " imm_atomic_cmp_exch "},
  {"InterlockedCompareStoreFloatBitwise", " imm_atomic_cmp_exch "},
  {"A store of a 16-bit type to a buffer", " store_bytes "},
  {"WaveGetLaneCount", " wave_lane_count "}, {"WaveReadLaneAt", " wave_read_lane "},
  {"QuadReadLaneAt", " wave_read_lane "}, {"QuadReadAcrossX", " wave_read_lane "},
  {"QuadReadAcrossY", " wave_read_lane "}, {"QuadReadAcrossDiagonal", " wave_read_lane "},
  {"WaveReadLaneFirst", " wave_read_first "}, {"WaveIsFirstLane", " wave_read_first "},
  {"WaveActiveSum", " wave_active_iadd wave_active_add "}, {"WaveActiveCountBits", " wave_active_iadd "},
  {"WaveActiveProduct", " wave_active_imul wave_active_mul "},
  {"WaveActiveBitAnd", " wave_active_and "}, {"WaveActiveAllTrue", " wave_active_and "},
  {"WaveActiveAllEqual", " wave_active_and "}, {"WaveActiveBitOr", " wave_active_or "},
  {"WaveActiveAnyTrue", " wave_active_or "}, {"WaveActiveBallot", " wave_active_or "},
  {"WaveMatch", " wave_active_or "}, {"WaveActiveBitXor", " wave_active_xor "},
  {"WaveActiveMax", " wave_active_umax "}, {"WaveActiveMin", " wave_active_umax "},
  {"WavePrefixSum", " wave_prefix_iadd wave_prefix_add "}, {"WavePrefixCountBits", " wave_prefix_iadd "},
  {"WavePrefixProduct", " wave_prefix_imul wave_prefix_mul "},
  {"WaveMultiPrefixSum", " wave_prefix_iadd wave_prefix_add "},
  {"WaveMultiPrefixProduct", " wave_prefix_imul wave_prefix_mul "},
  {"WaveMultiPrefixBitAnd", " wave_prefix_and "}, {"WaveMultiPrefixBitOr", " wave_prefix_or "},
  {"WaveMultiPrefixBitXor", " wave_prefix_xor "},
});
// clang-format on

}  // namespace

std::vector<std::string> intrinsics_of(const Instruction& row) {
  const std::string key = " " + std::string(row.name) + " ";
  std::vector<std::string> lines;
  for (const auto& [text, instructions] : intrinsics) {
    if (instructions.find(key) != std::string_view::npos) lines.emplace_back(text);
  }
  return lines;
}

std::string barrier_call(const SyncOptions& options) {
  const std::string memory = options.uav == SyncOptions::Uav::None ? "Group"
                             : options.shared                      ? "All"
                                                                   : "Device";
  return memory + (options.threads ? "MemoryBarrierWithGroupSync()" : "MemoryBarrier()");
}

}  // namespace shoal::spec
