// Shader Model 5 code and declarations, as written. model/kernel/ puts the shaders of the source
// languages in the same form.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/ir/contents.hpp"
#include "model/ir/data_type.hpp"
#include "model/ir/origin.hpp"
#include "model/ir/tags.hpp"
#include "model/support/diagnostic.hpp"
#include "spec/instruction.hpp"

namespace shoal {

enum class Stage : std::uint8_t { Pixel, Vertex, Geometry, Hull, Domain, Compute };

struct Profile {
  Stage stage = Stage::Compute;
  std::uint8_t major = 5;
  std::uint8_t minor = 0;

  /// Whether views are declared as ranges of registers in a space.
  [[nodiscard]] bool has_ranges() const { return major == 5 && minor == 1; }
  bool operator==(const Profile&) const = default;
};

/// model/sm5/spelling.hpp has the name of each.
enum class RegisterFile : std::uint8_t {
  Null,
  Immediate,
  Temp,
  ConstantBuffer,
  Resource,
  Uav,
  Shared,
  ThreadId,
  GroupId,
  ThreadIdInGroup,
  ThreadIdInGroupFlattened,
  IndexableTemp,
  ImmediateConstants,
  ImmediateDouble,
  Sampler,
  Rasterizer,
  Label,
  Stream,
  FunctionBody,
  FunctionTable,
  Interface,
  This,
  Input,
  PatchConstant,
  InputControlPoint,
  OutputControlPoint,
  DomainPoint,
  CycleCounter,
  PrimitiveId,
  Coverage,
  InnerCoverage,
  GeometryInstanceId,
  ControlPointId,
  ForkInstanceId,
  JoinInstanceId,
  Output,
  Depth,
  DepthAtLeast,
  DepthAtMost,
  CoverageMask,
  StencilReference,
};

/// 0 to 3, for x to w.
using Component = std::uint8_t;

/// The components written after a dot, as a mask or as a swizzle.
struct Components {
  std::array<Component, 4> list{};
  std::uint8_t count = 0;  // None stands for .xyzw.

  /// As a swizzle: the component that feeds `position`. A short swizzle repeats its last.
  [[nodiscard]] Component pick(Component position) const {
    return count == 0 ? position : list[position < count ? position : count - 1U];
  }

  /// As a mask: whether `component` is written.
  [[nodiscard]] bool has(Component component) const {
    for (std::size_t i = 0; i < count; ++i) {
      if (list[i] == component) return true;
    }
    return count == 0;
  }

  /// A bit for each component that `has` holds for.
  [[nodiscard]] std::uint8_t mask() const {
    unsigned bits = 0;
    for (Component c = 0; c < 4; ++c) bits |= (has(c) ? 1U : 0U) << c;
    return static_cast<std::uint8_t>(bits);
  }

  static Components of_mask(Word bits) {
    Components result;
    for (Component c = 0; c < 4; ++c) {
      if ((bits >> c & 1) != 0) result.list[result.count++] = c;
    }
    return result;
  }
};

struct Operand;

/// What stands between brackets: `3`, `r0.x` or `r0.x + 3`.
struct Subscript {
  Word offset = 0;
  std::vector<Operand> relative;  // At most one.
};

struct Operand {
  RegisterFile file = RegisterFile::Null;
  std::uint32_t number = 0;  // The # of r#, u# and the like.
  std::vector<Subscript> subscripts{};
  /// For an immediate, the first `count` of .xyzw: l(7) is a swizzle of one component.
  Components components{};
  std::array<Word, 4> immediate{};
  bool negate = false;
  Position position{};
  bool written_signed = false;  // An immediate with a minus sign in it: l(-1), not l(0xffffffff).
  bool absolute = false;
  bool numbered_by_subscript = false;  // v[3][0] or t[r0.x + 1], with no use for `number`.
  bool nonuniform = false;
  std::uint8_t precision = 0;    // The least that will do, as DXBC numbers it. Shoal keeps 32 bits.
  std::vector<Operand> parts{};  // If there are any: a scalar operand for each of .xyzw.
};

/// Whether an instruction writes this component of its result.
inline bool writes(const Operand& result, Component component) {
  return result.file != RegisterFile::Null && result.components.has(component);
}

/// What a mnemonic repeats of its view's declaration, as DXBC numbers it.
struct ViewNote {
  Word dimension = 0;
  Word stride = 0;
  Word types = 0;
};

struct Instruction {
  const spec::Instruction* row = nullptr;
  std::vector<Operand> operands{};  // One for each of the row's roles.
  bool on_nonzero = false;          // _nz, not _z.
  spec::SyncOptions sync{};
  Position position{};
  bool saturate = false;
  std::uint8_t precise = 0;      // A bit for each component.
  std::uint8_t result_type = 0;  // The _rcpFloat or _uint of resinfo and sampleinfo, as in DXBC.
  std::optional<std::array<std::int32_t, 3>> offsets{};  // _aoffimmi
  std::optional<ViewNote> note{};                        // _indexable
  std::string text{};                // Of a Message, as it stands between its quotes.
  std::vector<Operand> arguments{};  // Of a Message.
  Origin origin{};                   // In Declarations::files.
  Tags tags{};                       // Of its events, beside those of Direct3D.

  /// The first operand with this role, or null.
  [[nodiscard]] const Operand* find(spec::Role role) const {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (row->operands[i] == role) return &operands[i];
    }
    return nullptr;
  }

  /// The u#, g# or t# that it works on, or null.
  [[nodiscard]] const Operand* view() const {
    for (const auto role : {spec::Role::View, spec::Role::ViewToRead, spec::Role::ViewToWrite}) {
      if (const Operand* operand = find(role)) return operand;
    }
    return nullptr;
  }
};

using Code = std::vector<Instruction>;

/// Calls `visit` on an operand and on those in its subscripts.
template <class Visit>
void for_each_operand(const Operand& operand, const Visit& visit) {
  if (operand.parts.empty()) visit(operand);
  for (const Operand& part : operand.parts) for_each_operand(part, visit);
  for (const Subscript& subscript : operand.subscripts) {
    for (const Operand& index : subscript.relative) for_each_operand(index, visit);
  }
}

template <class Visit>
void for_each_operand(const Code& code, const Visit& visit) {
  for (const Instruction& instruction : code) {
    for (const Operand& operand : instruction.operands) for_each_operand(operand, visit);
  }
}

/// The registers that Shader Model 5.1 binds to one u#, t#, cb# or s#.
struct Range {
  Word first = 0;
  Word last = 0;  // All ones if there is no end.
  Word space = 0;
};

/// One dcl_ statement, whole, so that it can be written out again. litmus/sm5/directives.hpp says
/// what its parts are for each opcode.
struct Directive {
  std::uint16_t opcode = 0;
  Word controls = 0;
  std::optional<Operand> operand{};
  std::optional<Range> range{};
  std::vector<Word> words{};
  std::size_t before = 0;  // The instruction that it precedes; a hull shader mixes the two.
  Position position{};
};

/// A declared u#, g#, t#, cb# or icb, with what the test put in it.
struct View {
  enum class Layout : std::uint8_t { Raw, Structured, Typed, Constants };
  enum class Dimension : std::uint8_t {
    Buffer,
    Texture1D,
    Texture1DArray,
    Texture2D,
    Texture2DArray,
    Texture3D,
    TextureCube,
    TextureCubeArray,
    Texture2DMs,
    Texture2DMsArray
  };
  enum class Format : std::uint8_t { Uint, Sint, Float, Unorm, Snorm, Double };

  RegisterFile file = RegisterFile::Uav;
  std::uint32_t number = 0;
  Layout layout = Layout::Raw;
  Dimension dimension = Dimension::Buffer;
  Format format = Format::Uint;    // If typed. Each element is one word.
  Word stride = 0;                 // In bytes, if structured.
  Word declared_words = 0;         // The size that the declaration of a g# or cb# gives.
  bool globally_coherent = false;  // _glc
  bool ordered_counter = false;    // _opc
  Position position{};

  /// For a g#, as long as the declaration says. For a texture, as long as `extent` says.
  std::optional<Contents> contents{};
  std::array<Word, 3> extent{1, 1, 1};  // Of a typed view that has contents.
  Word counter = 0;
  bool is_array = false;            // A Range of more than one register.
  bool rasterizer_ordered = false;  // _rov

  // These come from a source language.
  std::string name{};
  DataTypePtr type{};
  bool is_anonymous = false;  // The members of its type go by their own names.
  Tags tags{};

  /// How many components an address has.
  [[nodiscard]] std::size_t dimensions() const {
    if (layout != Layout::Typed) return layout == Layout::Structured ? 2 : 1;
    if (dimension <= Dimension::Texture1D) return 1;
    return dimension <= Dimension::Texture2D || dimension == Dimension::Texture2DMs ? 2 : 3;
  }
};

inline constexpr Word max_wave_size = 128;

/// Everything of a shader but its code.
struct Declarations {
  Profile profile{};
  std::vector<View> views{};
  std::optional<std::uint32_t> temps{};
  std::optional<std::array<Word, 3>> group_size{};
  Position group_size_position{};
  bool has_profile = false;                // Whether it was stated.
  std::map<std::uint32_t, Word> arrays{};  // How many registers each x# has.
  std::vector<Directive> directives{};     // All that the above come from, and the rest.
  Language language = Language::Assembly;
  std::vector<SourcePtr> files{};                    // Those of a source language.
  std::array<Word, 2> wave_sizes{4, max_wave_size};  // The least and the most.

  /// Whether the shader came from a source language, and so has no listing.
  [[nodiscard]] bool is_kernel() const { return !files.empty(); }

  /// The size of a group, which is one invocation unless another is declared.
  [[nodiscard]] std::array<Word, 3> group_shape() const {
    return group_size.value_or(std::array<Word, 3>{1, 1, 1});
  }

  /// The index in `views` of this u#, g#, t# or cb#.
  [[nodiscard]] std::optional<std::uint32_t> find_view(RegisterFile file,
                                                       std::uint32_t number) const {
    for (std::uint32_t i = 0; i < views.size(); ++i) {
      if (views[i].file == file && views[i].number == number) return i;
    }
    return std::nullopt;
  }
};

/// A compiled shader.
struct Shader {
  SourcePtr source{};  // What its positions refer to: a listing, or a container's disassembly.
  Declarations declarations{};
  Code code{};
  std::vector<Diagnostic> warnings{};
};

/// Visits the directives and the instructions in the order that they were written.
template <class OnDirective, class OnInstruction>
void for_each_statement(const Shader& shader, const OnDirective& on_directive,
                        const OnInstruction& on_instruction) {
  std::size_t next = 0;
  for (const Directive& directive : shader.declarations.directives) {
    while (next < directive.before) on_instruction(shader.code[next++]);
    on_directive(directive);
  }
  while (next < shader.code.size()) on_instruction(shader.code[next++]);
}

}  // namespace shoal
