// Direct3D lets loads and stores race, and Vulkan does not, so they become relaxed atomics whose
// scope is the view's coherence. Every access is guarded, as Vulkan defines nothing out of bounds.
#include <fmt/core.h>

#include "litmus/export/translate/language.hpp"
#include "litmus/export/translate/translate.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::translation {
namespace {

constexpr std::string_view glsl_start = R"(#version 450
#pragma use_vulkan_memory_model
#extension GL_KHR_memory_scope_semantics : require
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_EXT_spirv_intrinsics : require
{}
#define GROUP gl_ScopeWorkgroup
#define DEVICE gl_ScopeQueueFamily
#define RELAXED gl_StorageSemanticsNone, gl_SemanticsRelaxed
#define UAVS (gl_StorageSemanticsBuffer | gl_StorageSemanticsImage)
#define TGSM gl_StorageSemanticsShared
#define FENCE (gl_SemanticsAcquireRelease | gl_SemanticsMakeAvailable | gl_SemanticsMakeVisible)

// OpAtomicSMin and OpAtomicSMax, which GLSL itself offers only on an int.
spirv_instruction(id = 236) uint signedMin(spirv_by_reference uint word, int scope, int order, uint value);
spirv_instruction(id = 238) uint signedMax(spirv_by_reference uint word, int scope, int order, uint value);

)";

constexpr std::string_view glsl_floats = R"(
// Direct3D flushes denormals, and clamps a conversion to an integer.
uint flushed(uint bits) { return (bits & 0x7f800000u) == 0u ? bits & 0x80000000u : bits; }
float to_float(uint bits) { return uintBitsToFloat(flushed(bits)); }
uint to_bits(float x) { return isnan(x) ? 0x7fc00000u : flushed(floatBitsToUint(x)); }
uint to_unsigned(float x) { return x >= 4294967296.0 ? ~0u : x > 0.0 ? uint(x) : 0u; }
uint to_signed(float x) {
  return isnan(x) ? 0u : x >= 2147483648.0 ? 0x7fffffffu : uint(int(max(x, -2147483648.0)));
}
#define nearest roundEven
)";

class Glsl final : public Language {
 public:
  explicit Glsl(const Shader& shader) : shader_(shader), declarations_(shader.declarations) {}

  Expression load(Writer& out, const Access& access) override {
    const View& view = access.view;
    const Expression inside = in_bounds(out, access);
    if (inside.is(0)) return 0;
    const std::string word = word_of(out, access);
    const bool is_typed = view.layout == View::Layout::Typed;
    std::string value = word;
    if (view.file == RegisterFile::Resource) {
      const bool has_levels = view.dimension != View::Dimension::Buffer;
      if (is_typed) value = fmt::format("texelFetch({}{}).x", word, has_levels ? ", 0" : "");
    } else {
      if (is_typed) value = fmt::format("imageLoad({}).x", word);
      const std::string atomic =
          fmt::format("{}Load({}, {}, RELAXED)", family(view), word, coherence(view));
      // In a helper every atomic gives an undefined value, a load included.
      if (!is_typed || is_integer(view))
        value = stage() == Stage::Pixel
                    ? fmt::format("(helperInvocationEXT() ? {} : {})", value, atomic)
                    : atomic;
    }
    return guarded(out, inside, view, value);
  }

  void store(Writer& out, const Access& access, Expression value) override {
    const View& view = access.view;
    const Expression inside = in_bounds(out, access);
    const std::string word = word_of(out, access);
    out.line_if(inside, view.layout == View::Layout::Typed && !is_integer(view)
                            ? fmt::format("imageStore({}, vec4(uintBitsToFloat({})));", word,
                                          out.text(value))
                            : fmt::format("{}Store({}, {}, {}, RELAXED);", family(view), word,
                                          element(out, view, value), coherence(view)));
  }

  Expression atomic(Writer& out, const Access& access, const Atomic& atomic) override {
    const View& view = access.view;
    const Expression inside = in_bounds(out, access);
    if (inside.is(0)) return 0;
    const std::string word = word_of(out, access);
    const std::string first = element(out, view, atomic.operands[0]);
    const std::string_view scope = view.file == RegisterFile::Shared ? "GROUP" : "DEVICE";
    std::string call;
    if (atomic.operands.size() == 2) {
      call = fmt::format("{}CompSwap({}, {}, {}, {}, RELAXED, RELAXED)", family(view), word, first,
                         element(out, view, atomic.operands[1]), scope);
    } else if (atomic.type == spec::Type::Signed && view.layout != View::Layout::Typed) {
      call = fmt::format("signed{}({}, {}, gl_SemanticsRelaxed, {})", atomic.operation, word, scope,
                         first);
    } else {
      call = fmt::format("{}{}({}, {}, {}, RELAXED)", family(view), atomic.operation, word, first,
                         scope);
    }
    return guarded(out, inside, view, call);
  }

  Expression count(Writer& out, const View& view, bool upwards) override {
    return out.keep(fmt::format("atomicAdd({}_counter, {}, DEVICE, RELAXED){}", spell(view),
                                upwards ? "1u" : "~0u", upwards ? "" : " - 1u"));
  }

  Expression size(Writer& out, const View& view) override {
    const Expression count = extent(out, view, 0);
    return view.layout == View::Layout::Raw ? count * 4 : count;
  }

  void sync(Writer& out, spec::SyncOptions options) override {
    using Uav = spec::SyncOptions::Uav;
    const bool is_global = options.uav == Uav::Global;
    const std::string_view memory = options.uav == Uav::None ? "TGSM"
                                    : options.shared         ? "UAVS | TGSM"
                                                             : "UAVS";
    const std::string fence =
        fmt::format("memoryBarrier({}, {}, FENCE);", is_global ? "DEVICE" : "GROUP", memory);
    if (!options.threads) return out.line(fence);
    // The wider fence stands apart, as lavapipe 22.3 drops a control barrier that has its scope.
    if (is_global) out.line(fence);
    out.line(fmt::format("controlBarrier(GROUP, GROUP, {}, FENCE);", memory));
    if (is_global) out.line(fence);
  }

  // 22.17.7 and 16.13: it is a fence, and the pixel goes on as a helper.
  void discard(Writer& out, Expression test) override {
    sync(out, {.uav = spec::SyncOptions::Uav::Global});
    out.line_if(test, "demote;");
  }

  [[nodiscard]] std::string_view vector() const override { return "uvec"; }
  [[nodiscard]] std::string_view storage() const override { return ""; }
  [[nodiscard]] std::string_view function(std::size_t approximate) const override {
    constexpr std::array<std::string_view, approximates.size()> names = {
        "exp2", "log2",       "1.0 / ",     "inversesqrt", "dFdx",
        "dFdy", "dFdxCoarse", "dFdyCoarse", "dFdxFine",    "dFdyFine"};
    return names.at(approximate);
  }

  [[nodiscard]] std::string head(bool has_floats) const override {
    std::string text = fmt::format(
        glsl_start,
        stage() == Stage::Pixel ? "#extension GL_EXT_demote_to_helper_invocation : require\n" : "");
    if (stage() == Stage::Compute) {
      const auto [x, y, z] = declarations_.group_shape();
      text += fmt::format("layout(local_size_x = {}, local_size_y = {}, local_size_z = {}) in;\n",
                          x, y, z);
    }
    for (std::size_t i = 0; i < declarations_.views.size(); ++i) {
      const View& view = declarations_.views[i];
      text += declaration(view, i);
      if (is_used(shader_.code, view, spec::Form::Counter, spec::Type::Bits)) {
        text += fmt::format("layout(binding = {0}) buffer {1}_hidden {{ uint {1}_counter; }};\n",
                            declarations_.views.size() + i, spell(view));
      }
    }
    return has_floats ? text.append(glsl_floats) : text;
  }

  [[nodiscard]] std::string entry(const std::vector<Port>& ports) const override {
    std::string declared;
    std::string before;
    std::string after;
    if (stage() == Stage::Compute) {
      before =
          "  vThreadID = uvec4(gl_GlobalInvocationID, 0);\n"
          "  vThreadGroupID = uvec4(gl_WorkGroupID, 0);\n"
          "  vThreadIDInGroup = uvec4(gl_LocalInvocationID, 0);\n"
          "  vThreadIDInGroupFlattened = uvec4(gl_LocalInvocationIndex);\n";
    }
    if (stage() == Stage::Vertex) before = "  gl_PointSize = 1.0;\n";
    for (const auto& [name, number, is_input, meaning, flat] : ports) {
      std::string outer = is_input ? "gl_FragCoord" : "gl_Position";
      if (meaning == Port::Meaning::User) {
        outer = name + "_port";
        declared += fmt::format("layout(location = {}) {}{} vec4 {};\n", number,
                                flat ? "flat " : "", is_input ? "in" : "out", outer);
      }
      if (meaning == Port::Meaning::VertexId || meaning == Port::Meaning::InstanceId) {
        before += fmt::format("  {} = uvec4(gl_{}Index);\n", name,
                              meaning == Port::Meaning::VertexId ? "Vertex" : "Instance");
      } else if (is_input) {
        before += fmt::format("  {} = floatBitsToUint({});\n", name, outer);
      } else {
        after += fmt::format("  {} = uintBitsToFloat({});\n", outer, name);
      }
    }
    return fmt::format("{}void main() {{\n{}  run();\n{}}}\n", declared, before, after);
  }

 private:
  [[nodiscard]] Stage stage() const { return declarations_.profile.stage; }

  /// Outside compute there are no groups, so no narrower scope than the device.
  [[nodiscard]] std::string_view coherence(const View& view) const {
    return view.globally_coherent || stage() != Stage::Compute ? "DEVICE" : "GROUP";
  }

  static std::string_view family(const View& view) {
    return view.layout == View::Layout::Typed ? "imageAtomic" : "atomic";
  }

  static std::string element(const Writer& out, const View& view, Expression value) {
    const bool is_int = view.layout == View::Layout::Typed && view.format == View::Format::Sint;
    return is_int ? "int(" + out.text(value) + ")" : out.text(value);
  }

  static Expression guarded(Writer& out, Expression inside, const View& view, std::string value) {
    if (view.layout == View::Layout::Typed && view.format != View::Format::Uint)
      value = fmt::format("{}({})", is_integer(view) ? "uint" : "floatBitsToUint", value);
    return out.keep(
        inside.is_constant() ? value : fmt::format("{} ? {} : 0u", out.condition(inside), value));
  }

  /// In words, structures or elements.
  static Expression extent(Writer& out, const View& view, std::size_t axis) {
    if (view.layout != View::Layout::Typed) {
      const Expression words = view.file == RegisterFile::Shared
                                   ? Expression(view.declared_words)
                                   : out.term(fmt::format("uint({}.length())", spell(view)));
      return view.layout == View::Layout::Raw ? words : words / (view.stride / 4);
    }
    const bool is_texture = view.file == RegisterFile::Resource;
    return out.term(
        fmt::format("uint({}Size({}{}).{})", is_texture ? "texture" : "image", spell(view),
                    is_texture && view.dimension != View::Dimension::Buffer ? ", 0" : "",
                    component_letters[axis]));
  }

  static Expression in_bounds(Writer& out, const Access& access) {
    const auto& [view, address, offset] = access;
    if (view.layout == View::Layout::Raw) return less(word_index(access), extent(out, view, 0));
    Expression inside = less(address[0], extent(out, view, 0));
    if (view.layout == View::Layout::Structured) {
      const Expression in_stride = less((address[1] >> 2) + offset, view.stride / 4);
      return in_stride.is(0) ? in_stride : inside & in_stride;
    }
    for (std::size_t i = 1; i < view.dimensions(); ++i)
      inside = inside & less(address.at(i), extent(out, view, i));
    return inside;
  }

  static std::string word_of(Writer& out, const Access& access) {
    const std::string name = spell(access.view);
    return access.view.layout == View::Layout::Typed
               ? name + ", " + coordinates(out, access, "int", "ivec")
               : fmt::format("{}[{}]", name, out.text(word_index(access)));
  }

  [[nodiscard]] std::string declaration(const View& view, std::size_t binding) const {
    const std::string name = spell(view);
    if (view.file == RegisterFile::Shared)
      return fmt::format("shared uint {}[{}];\n", name, view.declared_words);
    if (view.file == RegisterFile::ImmediateConstants)
      return fmt::format("const uvec4 icb[] = {};\n", constant_rows(view));
    if (view.file == RegisterFile::ConstantBuffer) {
      return fmt::format("layout(binding = {0}) uniform {1}_block {{ uvec4 {1}[{2}]; }};\n",
                         binding, name, std::max<Word>(rows_of(view), 1));
    }
    const bool is_uav = view.file == RegisterFile::Uav;
    const std::string_view qualifier = !is_uav                      ? "readonly"
                                       : coherence(view) == "GROUP" ? "workgroupcoherent"
                                                                    : "queuefamilycoherent";
    if (view.layout != View::Layout::Typed) {
      return fmt::format("layout(binding = {0}) {1} buffer {2}_block {{ uint {2}[]; }};\n", binding,
                         qualifier, name);
    }
    const std::string_view letter = view.format == View::Format::Uint   ? "u"
                                    : view.format == View::Format::Sint ? "i"
                                                                        : "";
    if (!is_uav) {
      return fmt::format("layout(binding = {}) uniform {}texture{} {};\n", binding, letter,
                         shape_of(view), name);
    }
    return fmt::format("layout(binding = {}, r32{}) {} uniform {}image{} {};\n", binding,
                       letter == "u"    ? "ui"
                       : letter.empty() ? "f"
                                        : "i",
                       qualifier, letter, shape_of(view), name);
  }

  const Shader& shader_;
  const Declarations& declarations_;
};

}  // namespace
}  // namespace shoal::translation

std::string shoal::format_glsl(const Shader& shader) {
  translation::Glsl language(shader);
  return translate(shader, language);
}
