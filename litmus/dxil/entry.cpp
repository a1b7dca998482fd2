#include "litmus/dxil/entry.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/dxil/bitcode/bitstream.hpp"
#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/dxil/layouts.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxil {
namespace {

// clang-format off
enum Shape : std::uint8_t {
  Texture1D = 1, Texture2D, Texture2DMs, Texture3D, TextureCube, Texture1DArray, Texture2DArray,
  Texture2DMsArray, TextureCubeArray, TypedBuffer, RawBuffer, StructuredBuffer, Constants, Sampler,
  TextureBuffer };
// clang-format on

[[noreturn]] void refuse_metadata(std::string_view fault) {
  refuse({}, fmt::format("this DXIL is malformed: {}", fault),
         "A container is used whole, as the compiler wrote it. Compile the shader again.");
}

View::Format format_of(Word component_type) {
  switch (component_type) {
    case 2:
    case 4:
    case 6: return View::Format::Sint;
    case 8:
    case 9: return View::Format::Float;
    case 11:
    case 13: return View::Format::Snorm;
    case 12:
    case 14: return View::Format::Unorm;
    default: return View::Format::Uint;  // Doubles are moved as pairs of words.
  }
}

/// `extra` is a component type, a stride or a size, by the shape.
Binding binding_of(ResourceClass group, Word shape, Word extra) {
  using Dimension = View::Dimension;
  static constexpr std::array dimensions = {
      Dimension::Texture1D,      Dimension::Texture2D,        Dimension::Texture2DMs,
      Dimension::Texture3D,      Dimension::TextureCube,      Dimension::Texture1DArray,
      Dimension::Texture2DArray, Dimension::Texture2DMsArray, Dimension::TextureCubeArray,
      Dimension::Buffer};
  constexpr Word max_constant_words = 4 * 4096;
  Binding binding{group};
  kernel::Resource& resource = binding.resource;
  resource.file = group == ResourceClass::Uav ? RegisterFile::Uav : RegisterFile::Resource;
  if (shape >= Texture1D && shape <= TypedBuffer) {
    resource.layout = View::Layout::Typed;
    resource.dimension = dimensions[shape - Texture1D];
    resource.format = format_of(extra & 0xff);
    if (group == ResourceClass::Uav && (shape == Texture2DMs || shape == Texture2DMsArray)) {
      resource.dimension = Dimension::Texture2DArray;
      binding.has_samples = true;
      binding.has_sample_layers = shape == Texture2DMsArray;
    }
  } else if (shape == TextureBuffer) {
    resource.layout = View::Layout::Typed;
  } else if (shape == StructuredBuffer) {
    binding.stride = std::max<Word>(extra, 1);
    if (binding.stride % 4 == 0) {
      resource.layout = View::Layout::Structured;
      resource.stride = binding.stride;
    }
  } else if (shape == Constants) {
    resource.file = RegisterFile::ConstantBuffer;
    resource.layout = View::Layout::Constants;
    resource.words =
        std::clamp<Word>((extra / 16 + (extra % 16 != 0 ? 1 : 0)) * 4, 4, max_constant_words);
  } else if (shape != RawBuffer) {
    binding.is_opaque = true;
  }
  return binding;
}

Word word_at(const Module& module, NodeId list, std::size_t index) {
  return static_cast<Word>(module.number(module.node(list)[index]).value_or(0));
}

Binding read_binding(const Module& module, const Entry& entry, Layouts& layouts,
                     ResourceClass group, NodeId id) {
  const Node& node = module.node(id);
  const auto word = [&](std::size_t index) { return word_at(module, id, index); };
  const bool is_uav = group == ResourceClass::Uav;
  Binding binding = binding_of(group, Sampler, 0);
  if (group == ResourceClass::ConstantBuffer) {
    binding = binding_of(group, Constants, word(6));
  } else if (group != ResourceClass::Sampler) {
    const NodeId extra = module.tagged(node[is_uav ? 10 : 8], word(6) == StructuredBuffer ? 1 : 0);
    binding = binding_of(group, word(6), static_cast<Word>(module.number(extra).value_or(0)));
  }
  binding.id = word(0);
  binding.space = word(3);
  binding.first = word(4);
  kernel::Resource& resource = binding.resource;
  resource.name = module.text(node[2]).substr(0, max_name);
  resource.number = binding.first;
  binding.count = word(5);
  resource.is_array = binding.count != 1;
  resource.globally_coherent = is_uav && word(7) != 0;
  resource.rasterizer_ordered = is_uav && word(9) != 0;
  if (const auto symbol = module.value(node[1])) {
    const TypeId type = module.values[*symbol].type;
    if (group == ResourceClass::ConstantBuffer) {
      resource.type = layouts.constant_buffer(type);
      resource.is_anonymous = resource.type != nullptr;
    } else if (binding.stride != 0) {
      if (is_uav && entry.has_open_inputs && layouts.has_halves(type)) spread_halves(binding);
      resource.type = layouts.structured_buffer(type, binding.stride, binding.spread);
    }
  }
  return binding;
}

std::vector<Binding> read_bindings(const Module& module, const Entry& entry) {
  std::vector<Binding> bindings;
  const auto resources = module.list("dx.resources");
  if (resources.empty()) return bindings;
  Layouts layouts(module, entry.native_halves);
  for (std::uint8_t group = 0; group < 4; ++group) {
    for (const NodeId id : module.list(module.node(resources.front())[group])) {
      if (bindings.size() == kernel::max_resources) refuse_size("resources", kernel::max_resources);
      bindings.push_back(
          read_binding(module, entry, layouts, static_cast<ResourceClass>(group), id));
    }
  }
  // A register goes to the resource that has it in the lowest space.
  std::stable_sort(bindings.begin(), bindings.end(),
                   [](const Binding& a, const Binding& b) { return a.space < b.space; });
  return bindings;
}

std::size_t defined_function(const Module& module, NodeId id) {
  const auto value = module.value(id);
  if (!value || module.values[*value].kind != Value::Kind::Function ||
      module.functions[module.values[*value].bits].blocks.empty()) {
    refuse_metadata("its entry point has no code");
  }
  return module.values[*value].bits;
}

std::optional<Stage> stage_of(std::string_view kind) {
  static constexpr std::array<std::string_view, 6> names = {"ps", "vs", "gs", "hs", "ds", "cs"};
  // Mesh and amplification shaders run in groups, as compute shaders do.
  if (kind == "ms" || kind == "as") return Stage::Compute;
  const auto* const found = std::find(names.data(), names.data() + names.size(), kind);
  if (found == names.data() + names.size()) return std::nullopt;
  return static_cast<Stage>(found - names.data());
}

void read_properties(const Module& module, NodeId properties, Entry& entry) {
  enum : std::uint8_t {
    Flags = 0,
    Hull = 3,
    Threads = 4,
    Mesh = 9,
    Task = 10,
    Wave = 11,
    Waves = 23
  };
  constexpr std::uint64_t native_low_precision = std::uint64_t{1} << 23;
  const auto tagged = [&](std::uint64_t tag) { return module.tagged(properties, tag); };
  entry.native_halves = (module.number(tagged(Flags)).value_or(0) & native_low_precision) != 0;
  if (tagged(Hull) != 0)
    entry.patch_function = defined_function(module, module.node(tagged(Hull))[0]);
  for (const NodeId size :
       {tagged(Threads), module.node(tagged(Mesh))[0], module.node(tagged(Task))[0]}) {
    if (size == 0) continue;
    entry.group_size = {word_at(module, size, 0), word_at(module, size, 1),
                        word_at(module, size, 2)};
  }
  for (const NodeId sizes : {tagged(Wave), tagged(Waves)}) {
    if (sizes == 0) continue;
    const Word least = word_at(module, sizes, 0);
    entry.wave_sizes = {least, std::max(least, word_at(module, sizes, 1))};
  }
}

}  // namespace

void spread_halves(Binding& binding) {
  binding.spread = 2;
  binding.resource.layout = View::Layout::Structured;
  binding.resource.stride = 2 * binding.stride;
}

Binding binding_from_properties(Word basic, Word extra) {
  const Word shape = basic & 0xff;
  const bool is_uav = (basic >> 12 & 1) != 0;
  Binding binding = binding_of(is_uav ? ResourceClass::Uav : ResourceClass::Srv, shape, extra);
  binding.resource.rasterizer_ordered = is_uav && (basic >> 13 & 1) != 0;
  binding.resource.globally_coherent = is_uav && (basic >> 14 & 1) != 0;
  return binding;
}

std::optional<Entry> read_entry(const Modules& modules, bool has_open_inputs) {
  const Module& module = modules.program;
  const auto models = module.list("dx.shaderModel");
  const auto entries = module.list("dx.entryPoints");
  if (models.empty() || entries.empty()) refuse_metadata("it names no entry point");
  const std::string& kind = module.text(module.node(models.front())[0]);
  if (kind == "lib") return std::nullopt;
  const auto stage = stage_of(kind);
  if (!stage || word_at(module, models.front(), 1) != 6) refuse_metadata("its profile is unknown");

  const Node& node = module.node(entries.front());
  Entry entry{defined_function(module, node[0])};
  entry.profile = {*stage, 6, static_cast<std::uint8_t>(word_at(module, models.front(), 2))};
  entry.has_open_inputs = has_open_inputs;
  read_properties(module, node[4], entry);
  if (entry.group_size.has_value() != (*stage == Stage::Compute)) {
    refuse_metadata("the size of its groups does not fit its stage");
  }
  entry.bindings = read_bindings(modules.reflection ? *modules.reflection : module, entry);
  for (const NodeId element : module.list(module.node(node[2])[0])) {
    constexpr Word registers = 32;
    const Word row = word_at(module, element, 8);
    if (row < registers)
      entry.inputs[word_at(module, element, 0)] = {row, word_at(module, element, 9)};
  }
  return entry;
}

}  // namespace shoal::dxil
