// What Shader Model 6 and the other source languages add. These rows have no opcode, as no listing
// can use them. A section names the shader model that brought the operation.
#include "spec/effects.hpp"
#include "spec/tables.hpp"

namespace shoal::spec {
namespace {

using W = const WideSources&;

Results only_load(const Sources& s) { return {s[0], 0}; }
Results float_add(const Sources& s) { return apply(Primitive::FloatAdd, s[0], s[1]); }
Results float_min(const Sources& s) { return find_instruction("min")->effect(s); }
Results float_max(const Sources& s) { return find_instruction("max")->effect(s); }
Results merge_bits(const Sources& s) { return (s[0] & ~s[1]) | s[2]; }

std::vector<Instruction> wide_atomics() {
  const auto row = [](std::string_view name, Type type, WideEffect effect, bool commutes = true) {
    return Instruction{
        .name = name,
        .section = "SM 6.6",
        .form = Form::Atomic,
        .type = type,
        .operands = {Role::Result, Role::View, Role::Address, Role::Source, Role::Source},
        .commutes = commutes,
        .wide_effect = effect};
  };
  using enum Type;
  using R = WideResults;
  // clang-format off
  return {
    row("imm_atomic_iadd64",     Bits,     [](W s) -> R { return {s[0] + s[1]}; }),
    row("imm_atomic_and64",      Bits,     [](W s) -> R { return {s[0] & s[1]}; }),
    row("imm_atomic_or64",       Bits,     [](W s) -> R { return {s[0] | s[1]}; }),
    row("imm_atomic_xor64",      Bits,     [](W s) -> R { return {s[0] ^ s[1]}; }),
    row("imm_atomic_imin64",     Signed,   [](W s) -> R { return {select(less_signed(s[1], s[0]), s[1], s[0])}; }),
    row("imm_atomic_imax64",     Signed,   [](W s) -> R { return {select(less_signed(s[0], s[1]), s[1], s[0])}; }),
    row("imm_atomic_umin64",     Unsigned, [](W s) -> R { return {select(less(s[1], s[0]), s[1], s[0])}; }),
    row("imm_atomic_umax64",     Unsigned, [](W s) -> R { return {select(less(s[0], s[1]), s[1], s[0])}; }),
    row("imm_atomic_exch64",     Bits,     [](W s) -> R { return {s[1]}; }, false),
    row("imm_atomic_cmp_exch64", Bits,     [](W s) -> R { return {s[2], equal(s[0], s[1])}; }, false),
    row("imm_atomic_load64",     Bits,     [](W s) -> R { return {s[0], 0}; }, false),
  };
  // clang-format on
}

std::vector<Instruction> wave_operations() {
  const auto row = [](std::string_view name, Exchange::Among among, Exchange::Fold fold) {
    return Instruction{.name = name,
                       .section = "SM 6.0",
                       .form = Form::Wave,
                       .operands = {Role::ScalarResult, Role::Scalar, Role::Scalar},
                       .exchange = {among, fold}};
  };
  using enum Exchange::Among;
  using enum Exchange::Fold;
  // clang-format off
  return {
    row("wave_read_lane",   OneLane, First),
    row("wave_read_first",  All,     First),
    row("wave_active_iadd", All,     Add),           row("wave_prefix_iadd", Earlier, Add),
    row("wave_active_imul", All,     Multiply),      row("wave_prefix_imul", Earlier, Multiply),
    row("wave_active_and",  All,     And),           row("wave_prefix_and",  Earlier, And),
    row("wave_active_or",   All,     Or),            row("wave_prefix_or",   Earlier, Or),
    row("wave_active_xor",  All,     Xor),           row("wave_prefix_xor",  Earlier, Xor),
    row("wave_active_umax", All,     Max),           row("wave_prefix_umax", Earlier, Max),
    row("wave_active_add",  All,     FloatAdd),      row("wave_prefix_add",  Earlier, FloatAdd),
    row("wave_active_mul",  All,     FloatMultiply), row("wave_prefix_mul",  Earlier, FloatMultiply),
  };
  // clang-format on
}

}  // namespace

std::vector<Instruction> shader_model_6_instructions() {
  using enum Form;
  using enum Role;
  using enum Type;
  const std::vector one = {ScalarResult, View, Address, Scalar};
  const std::vector two = {ScalarResult, View, Address, Scalar, Scalar};
  // clang-format off
  std::vector<Instruction> rows = {
    {"imm_atomic_load",  "SPIR-V", 0, Atomic, Bits,  {ScalarResult, View, Address}, {}, only_load},
    {"imm_atomic_fadd",  "SPIR-V", 0, Atomic, Float, one, {}, float_add},
    {"imm_atomic_fmin",  "SPIR-V", 0, Atomic, Float, one, {}, float_min},
    {"imm_atomic_fmax",  "SPIR-V", 0, Atomic, Float, one, {}, float_max},
    // A store of less than a word: it has the mask of its bytes, and those bytes.
    {"store_bytes",      "SM 6.2", 0, Atomic, Bits,  two, {}, merge_bits},
    {"wave_lane_count",  "SM 6.0", 0, Shape,  Bits,  {ScalarResult}},
    {"group_count",      "SPIR-V", 0, Shape,  Bits,  {ScalarResult, Literal}},
    {"arbitrary",        "SM 6.0", 0, Approximate, Bits, {Result, Source}},
    {"branch",           "SM 6.0", 0, Branch, Bits,  {Test, Label}},
    {"target",           "SM 6.0", 0, Target, Bits,  {Label}},
  };
  // clang-format on
  for (auto* part : {wide_atomics, wave_operations}) {
    for (Instruction& row : part()) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace shoal::spec
