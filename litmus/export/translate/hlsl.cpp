// HLSL has the bounds of Direct3D, so nothing needs a guard.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/export/translate/language.hpp"
#include "litmus/export/translate/translate.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"
#include "spec/intrinsics.hpp"

namespace shoal::translation {
namespace {

constexpr std::string_view hlsl_floats = R"(
#define to_float asfloat
#define to_bits asuint
#define to_unsigned(x) uint(x)
#define to_signed(x) uint(int(x))
#define nearest round
)";

class Hlsl final : public Language {
 public:
  explicit Hlsl(const Shader& shader) : shader_(shader), declarations_(shader.declarations) {}

  Expression load(Writer& out, const Access& access) override {
    if (by_bytes(access.view))
      return out.keep(fmt::format("{}.Load({})", spell(access.view), byte_of(out, access)));
    const std::string word = word_of(out, access);
    return out.keep(type_of(access.view) == "uint" ? word : "asuint(" + word + ")");
  }

  void store(Writer& out, const Access& access, Expression value) override {
    const View& view = access.view;
    out.line(
        by_bytes(view)
            ? fmt::format("{}.Store({}, {});", spell(view), byte_of(out, access), out.text(value))
            : fmt::format("{} = {};", word_of(out, access), cast(type_of(view), out.text(value))));
  }

  // The sign of a minimum or maximum is that of the word, or in a raw buffer that of the operand.
  Expression atomic(Writer& out, const Access& access, const Atomic& atomic) override {
    const View& view = access.view;
    const bool is_signed = atomic.type == spec::Type::Signed;
    const std::string_view type = !by_bytes(view) ? type_of(view) : is_signed ? "int" : "uint";
    if (type == "int" && atomic.type == spec::Type::Unsigned) {
      refuse(atomic.position, "this view has both signed and unsigned atomics",
             "In HLSL, only a RWByteAddressBuffer can have both.");
    }
    std::string arguments = by_bytes(view) ? byte_of(out, access) : word_of(out, access);
    for (const Expression operand : atomic.operands)
      arguments += ", " + cast(type, out.text(operand));
    const std::string old = fmt::format("old{}", results_++);
    out.line(fmt::format("{} {};", type, old));
    out.line(fmt::format("{}Interlocked{}({}, {});", by_bytes(view) ? spell(view) + "." : "",
                         atomic.operation, arguments, old));
    return out.term(type == "uint" ? old : "asuint(" + old + ")");
  }

  Expression count(Writer& out, const View& view, bool upwards) override {
    return out.keep(fmt::format("{}.{}crementCounter()", spell(view), upwards ? "In" : "De"));
  }

  Expression size(Writer& out, const View& view) override {
    const Expression count = out.keep("0u");
    const std::string stride =
        view.layout == View::Layout::Structured ? ", " + out.text(out.keep("0u")) : "";
    out.line(fmt::format("{}.GetDimensions({}{});", spell(view), out.text(count), stride));
    return count;
  }

  // HLSL has no _ugroup: fxc narrows the fence itself if no UAV is globallycoherent.
  void sync(Writer& out, spec::SyncOptions options) override {
    out.line(barrier_call(options) + ";");
  }

  void discard(Writer& out, Expression test) override { out.line_if(test, "discard;"); }

  [[nodiscard]] std::string_view vector() const override { return "uint"; }
  [[nodiscard]] std::string_view storage() const override { return "static "; }
  [[nodiscard]] std::string_view function(std::size_t approximate) const override {
    constexpr std::array<std::string_view, approximates.size()> names = {
        "exp2", "log2",       "rcp",        "rsqrt",    "ddx",
        "ddy",  "ddx_coarse", "ddy_coarse", "ddx_fine", "ddy_fine"};
    return names.at(approximate);
  }

  [[nodiscard]] std::string head(bool has_floats) const override {
    std::string text =
        fmt::format("// fxc /T {} /E main\n", spell(Profile{declarations_.profile.stage}));
    for (const View& view : declarations_.views) text += declaration(view);
    return has_floats ? text.append(hlsl_floats) : text;
  }

  [[nodiscard]] std::string entry(const std::vector<Port>& ports) const override {
    if (declarations_.profile.stage == Stage::Compute) {
      const auto [x, y, z] = declarations_.group_shape();
      return fmt::format(R"([numthreads({}, {}, {})]
void main(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID,
          uint3 member : SV_GroupThreadID, uint flattened : SV_GroupIndex) {{
  vThreadID = uint4(id, 0);
  vThreadGroupID = uint4(group, 0);
  vThreadIDInGroup = uint4(member, 0);
  vThreadIDInGroupFlattened = flattened.xxxx;
  run();
}}
)",
                         x, y, z);
    }
    std::string parameters;
    std::string before;
    std::string after;
    for (const Port& port : ports) {
      parameters += (parameters.empty() ? "" : ",\n          ") + parameter(port);
      if (port.is_input) before += fmt::format("  {0} = asuint({0}_port);\n", port.name);
      if (!port.is_input) after += fmt::format("  {0}_port = asfloat({0});\n", port.name);
    }
    return fmt::format("void main({}) {{\n{}  run();\n{}}}\n", parameters, before, after);
  }

 private:
  static bool by_bytes(const View& view) {
    return view.layout == View::Layout::Raw && view.file != RegisterFile::Shared;
  }

  static std::string byte_of(const Writer& out, const Access& access) {
    return out.text(access.address[0] + 4 * access.offset);
  }

  static std::string cast(std::string_view type, const std::string& text) {
    return type == "uint" ? text : fmt::format("as{}({})", type, text);
  }

  static std::string word_of(const Writer& out, const Access& access) {
    const std::string name = spell(access.view);
    if (access.view.layout == View::Layout::Typed)
      return fmt::format("{}[{}]", name, coordinates(out, access, "", "uint"));
    if (access.view.layout == View::Layout::Raw)
      return fmt::format("{}[{}]", name, out.text(word_index(access)));
    return fmt::format("{}[{}].words[{}]", name, out.text(access.address[0]),
                       out.text((access.address[1] >> 2) + access.offset));
  }

  [[nodiscard]] std::string_view type_of(const View& view) const {
    if (view.layout != View::Layout::Typed)
      return is_used(shader_.code, view, spec::Form::Atomic, spec::Type::Signed) ? "int" : "uint";
    return !is_integer(view) ? "float" : view.format == View::Format::Sint ? "int" : "uint";
  }

  [[nodiscard]] std::string parameter(const Port& port) const {
    const bool is_target = !port.is_input && declarations_.profile.stage == Stage::Pixel;
    std::string semantic = fmt::format("{}{}", is_target ? "SV_Target" : "TEXCOORD", port.number);
    if (port.meaning == Port::Meaning::Position) semantic = "SV_Position";
    if (port.meaning == Port::Meaning::VertexId)
      return fmt::format("uint {}_port : SV_VertexID", port.name);
    if (port.meaning == Port::Meaning::InstanceId)
      return fmt::format("uint {}_port : SV_InstanceID", port.name);
    return fmt::format("{}float4 {}_port : {}",
                       !port.is_input ? "out "
                       : port.flat    ? "nointerpolation "
                                      : "",
                       port.name, semantic);
  }

  [[nodiscard]] std::string declaration(const View& view) const {
    const std::string name = spell(view);
    if (view.file == RegisterFile::ImmediateConstants)
      return fmt::format("static const uint4 icb[{}] = {};\n", rows_of(view), constant_rows(view));
    if (view.file == RegisterFile::ConstantBuffer) {
      return fmt::format("cbuffer {0}_block : register(b{1}) {{ uint4 {0}[{2}]; }};\n", name,
                         view.number, std::max<Word>(rows_of(view), 1));
    }
    std::string structure;
    std::string element(type_of(view));
    if (view.layout == View::Layout::Structured) {
      structure =
          fmt::format("struct {}_element {{ {} words[{}]; }};\n", name, element, view.stride / 4);
      element = name + "_element";
    }
    if (view.file == RegisterFile::Shared) {
      return fmt::format("{}groupshared {} {}[{}];\n", structure, element, name,
                         view.declared_words / std::max<Word>(view.stride / 4, 1));
    }
    std::string type = by_bytes(view) ? "ByteAddressBuffer" : "StructuredBuffer<" + element + ">";
    if (view.layout == View::Layout::Typed) {
      if (view.format == View::Format::Unorm) element = "unorm float";
      if (view.format == View::Format::Snorm) element = "snorm float";
      type = fmt::format("{}{}<{}>", view.dimension == View::Dimension::Buffer ? "" : "Texture",
                         shape_of(view), element);
    }
    const std::string_view access = view.rasterizer_ordered          ? "RasterizerOrdered"
                                    : view.file == RegisterFile::Uav ? "RW"
                                                                     : "";
    return fmt::format("{0}{1}{2}{3} {4} : register({4});\n", structure,
                       view.globally_coherent ? "globallycoherent " : "", access, type, name);
  }

  const Shader& shader_;
  const Declarations& declarations_;
  std::size_t results_ = 0;
};

}  // namespace
}  // namespace shoal::translation

std::string shoal::format_hlsl(const Shader& shader) {
  translation::Hlsl language(shader);
  return translate(shader, language);
}
