// The numbers of the dx.op operations, from DXC's docs/DXIL.rst. Those that are left out lie in
// ranges that operations.cpp takes whole.
#pragma once

#include "spec/primitive.hpp"

namespace shoal::dxil::op {

// clang-format off
enum : Word {
  LoadInput = 4, StoreOutput, FAbs, Saturate, IsNaN, IsInf, IsFinite, IsNormal,
  Cos, Htan = 20, Exp, Frc, Log, Sqrt, Rsqrt, RoundNe, RoundNi, RoundPi, RoundZ,
  Bfrev, Countbits, FirstbitLo, FirstbitHi, FirstbitSHi, FMax, FMin, IMax, IMin, UMax, UMin,
  IMul, UMul, UDiv, UAddc, USubb, FMad, Fma, IMad, UMad, Msad, Ibfe, Ubfe, Bfi, Dot2, Dot3, Dot4,
  CreateHandle, CBufferLoad, CBufferLoadLegacy, Sample, SampleCmpLevelZero = 65,
  TextureLoad, TextureStore, BufferLoad, BufferStore, BufferUpdateCounter, CheckAccessFullyMapped,
  GetDimensions, TextureGather, RenderTargetGetSampleCount = 77,
  AtomicBinOp, AtomicCompareExchange, Barrier, CalculateLod, Discard, DerivCoarseX,
  InnerCoverage = 92, ThreadId, GroupId, ThreadIdInGroup, FlattenedThreadIdInGroup,
  EmitStream, CutStream, EmitThenCutStream, GsInstanceId, MakeDouble, SplitDouble,
  LoadOutputControlPoint, CycleCounterLegacy = 109,
  WaveIsFirstLane, WaveGetLaneIndex, WaveGetLaneCount, WaveAnyTrue, WaveAllTrue,
  WaveActiveAllEqual, WaveActiveBallot, WaveReadLaneAt, WaveReadLaneFirst, WaveActiveOp,
  WaveActiveBit, WavePrefixOp, QuadReadLaneAt, QuadOp, BitcastI16ToF16, BitcastF64ToI64 = 129,
  LegacyF32ToF16, LegacyF16ToF32, LegacyDoubleToFloat, LegacyDoubleToUInt32 = 134,
  WaveAllBitCount, WavePrefixBitCount, AttributeAtVertex, ViewId, RawBufferLoad, RawBufferStore,
  Dot2AddHalf = 162, Dot4AddI8Packed, Dot4AddU8Packed, WaveMatch, WaveMultiPrefixOp,
  WaveMultiPrefixBitCount, SetMeshOutputCounts, EmitIndices, GetMeshPayload, StoreVertexOutput,
  StorePrimitiveOutput, DispatchMesh, WriteSamplerFeedback, AllocateRayQuery = 178,
  RayQueryLast = 215, AnnotateHandle, CreateHandleFromBinding, CreateHandleFromHeap, Unpack4x8,
  Pack4x8, IsHelperLane, QuadVote, TextureGatherRaw, SampleCmpLevel, TextureStoreSample,
  BarrierByMemoryType = 244, BarrierByMemoryHandle,
  SampleCmpGrad = 254, SampleCmpBias, StartVertexLocation, StartInstanceLocation,
};
// clang-format on

}  // namespace shoal::dxil::op
