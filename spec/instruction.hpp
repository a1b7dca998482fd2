// One row of the instruction table. Section numbers are those of the Direct3D 11.3 Functional
// Specification.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "spec/exchange.hpp"
#include "spec/expression.hpp"
#include "spec/wide.hpp"

namespace shoal::spec {

/// The family of an instruction, which says how its effect meets registers, memory and control.
enum class Form : std::uint8_t {
  Compute,  // The effect maps sources to results, one component at a time.
  Dot,      // The sum of products of the sources' components goes to each component of the result.
  Approximate,  // Each component of a result is arbitrary, and depends on that of the sources.
  Opaque,       // The results are arbitrary.
  Atomic,       // The effect maps the old word and the sources to the new word.
  Counter,      // The same, on a UAV's hidden counter.
  Load,
  Store,
  Size,
  Sync,
  Discard,
  If,
  Else,
  EndIf,
  Loop,
  EndLoop,
  Break,
  Continue,
  Return,
  Switch,
  Case,
  Default,
  EndSwitch,
  Call,
  Subroutine,  // Starts one.
  InterfaceCall,
  Phase,    // Starts a part of a hull shader.
  Message,  // For a debugger, with a text and any number of sources.
  Nothing,  // Nothing that registers or memory can show.
  // The rest come only from source languages.
  Wave,
  Shape,   // A size that the dispatch or the device fixes.
  Branch,  // Forward, to a Target.
  Target,
};

/// How an instruction changes the depth of flow control: 1, -1 or 0.
constexpr int nesting_of(Form form) {
  if (form == Form::If || form == Form::Loop || form == Form::Switch) return 1;
  return form == Form::EndIf || form == Form::EndLoop || form == Form::EndSwitch ? -1 : 0;
}

/// What an operand is for, and so what may be written there.
enum class Role : std::uint8_t {
  Result,        // A register with a mask, or null.
  ScalarResult,  // The same with a mask of one component.
  Source,        // A value with a swizzle.
  Scalar,        // A value of which one component is used.
  Test,          // A Scalar that the mnemonic's _z or _nz compares with zero.
  Literal,       // One immediate word.
  Address,       // A value with a component for each dimension of the view.
  Index,         // A Scalar that is the next component of the address.
  View,          // Memory, with no components.
  ViewToRead,    // Memory, with a swizzle.
  ViewToWrite,   // Memory, with a mask.
  Texture,       // A t#, a u# or the rasterizer, which is sampled or asked about.
  Sampler,
  Label,
  Stream,
  Interface,
};

constexpr bool is_result(Role role) { return role == Role::Result || role == Role::ScalarResult; }

/// How an instruction reads its operands. It decides what negation means and how values print.
enum class Type : std::uint8_t { Bits, Signed, Unsigned, Float };

/// A precondition. spec/rules.hpp words each one.
enum class Need : std::uint8_t {
  ShaderModel5,
  ShaderModel5OrCompute,  // cs_4_x has it too.
  PixelStage,
  SyncOptions,   // A memory option; outside compute, _uglobal alone.
  WritableView,  // u# or g#.
  UavView,       // u#.
  ResourceView,  // t#.
  BufferView,    // A u# or t# that is no texture.
  RawView,
  StructuredView,
  TypedView,
  IntegerView,     // If typed, UINT or SINT.
  MatchingSign,    // If typed, of the instruction's own Type. A mismatch is only a warning.
  OneCounterUse,   // Never both alloc and consume on one UAV.
  ContiguousMask,  // .x, .xy, .xyz or .xyzw.
  FullMask,        // .xyzw.
};

/// One component of each source, in operand order. An atomic's old word comes first.
using Sources = std::array<Expression, 4>;

struct Results {
  Results(Expression only) : first(only) {}  // Implicit, as most effects have one result.
  Results(Expression one, Expression other) : first(one), second(other) {}

  Expression first;
  /// The second result of a Compute. For an atomic, the test without which it does not write.
  std::optional<Expression> second;
};

using Effect = Results (*)(const Sources&);

/// The same for an atomic on 64 bits.
using WideSources = std::array<Wide, 3>;

struct WideResults {
  Wide value;
  Expression writes = all_ones;
};

using WideEffect = WideResults (*)(const WideSources&);

struct Instruction {
  std::string_view name;  // Without suffixes such as _z, _sat or the options of sync.
  std::string_view section;
  std::uint16_t opcode = 0;  // In DXBC.
  Form form = Form::Nothing;
  Type type = Type::Bits;
  std::vector<Role> operands{};
  std::vector<Need> needs{};
  Effect effect = nullptr;
  /// For an atomic: whether two with this effect leave a word the same in either order.
  bool commutes = false;
  bool returns_new_value = false;  // An atomic otherwise returns the old one.
  std::uint8_t width = 0;          // The components of a Dot.
  WideEffect wide_effect = nullptr;
  Exchange exchange{};  // Of a Wave.
};

/// The options of one `sync` (22.17.7).
struct SyncOptions {
  enum class Uav : std::uint8_t { None, Group, Global };
  Uav uav = Uav::None;
  bool shared = false;   // _g
  bool threads = false;  // _t

  bool operator==(const SyncOptions&) const = default;
};

/// The rows of Shader Model 5.
std::span<const Instruction> instructions();
/// Those that only source languages have.
std::span<const Instruction> later_instructions();

/// The row with this name, or null.
const Instruction* find_instruction(std::string_view name);
/// The same, among the later ones too.
const Instruction* find_any_instruction(std::string_view name);

/// A row whose effect is one primitive, of three sources. It is in neither table.
const Instruction& row_of(Primitive primitive);

}  // namespace shoal::spec
