// Loads, stores and fences. model/sm5/lower/addressing.cpp has the bounds that they all share.
#include "spec/tables.hpp"

namespace shoal::spec {

std::vector<Instruction> memory_instructions() {
  using enum Form;
  using enum Need;
  using enum Role;
  constexpr Type bits = Type::Bits;
  // clang-format off
  return {
    {"bufinfo",          "22.4.1",  121, Size,    bits, {Result, ViewToRead},                {ShaderModel5, BufferView}},
    {"ld",               "22.4.6",   45, Load,    bits, {Result, Address, ViewToRead},       {ResourceView, TypedView}},
    {"ld_uav_typed",     "22.4.8",  163, Load,    bits, {Result, Address, ViewToRead},       {ShaderModel5, UavView, TypedView}},
    {"store_uav_typed",  "22.4.9",  164, Store,   bits, {ViewToWrite, Address, Source},      {ShaderModel5, UavView, TypedView, FullMask}},
    {"ld_raw",           "22.4.10", 165, Load,    bits, {Result, Index, ViewToRead},         {RawView}},
    {"store_raw",        "22.4.11", 166, Store,   bits, {ViewToWrite, Index, Source},        {ShaderModel5OrCompute, WritableView, RawView, ContiguousMask}},
    {"ld_structured",    "22.4.12", 167, Load,    bits, {Result, Index, Index, ViewToRead},  {StructuredView}},
    {"store_structured", "22.4.13", 168, Store,   bits, {ViewToWrite, Index, Index, Source}, {ShaderModel5OrCompute, WritableView, StructuredView, ContiguousMask}},
    // These also give the status of a tiled resource, which is arbitrary.
    {"ld_s",             "22.4.6",  223, Load,    bits, {Result, ScalarResult, Address, ViewToRead},      {ShaderModel5, ResourceView, TypedView}},
    {"ld_uav_typed_s",   "22.4.8",  225, Load,    bits, {Result, ScalarResult, Address, ViewToRead},      {ShaderModel5, UavView, TypedView}},
    {"ld_raw_s",         "22.4.10", 226, Load,    bits, {Result, ScalarResult, Index, ViewToRead},        {ShaderModel5, RawView}},
    {"ld_structured_s",  "22.4.12", 227, Load,    bits, {Result, ScalarResult, Index, Index, ViewToRead}, {ShaderModel5, StructuredView}},
    {"discard",          "22.5.1",   13, Discard, bits, {Test},                              {PixelStage}},
    {"sync",             "22.17.7", 190, Sync,    bits, {},                                  {ShaderModel5OrCompute, Need::SyncOptions}},
  };
  // clang-format on
}

}  // namespace shoal::spec
