// What a module's metadata says of its entry point and of its resources.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "litmus/dxil/bitcode/container.hpp"
#include "model/kernel/builder.hpp"

namespace shoal::dxil {

/// As DXIL numbers them.
enum class ResourceClass : std::uint8_t { Srv, Uav, ConstantBuffer, Sampler };

/// A resource, or an array of them.
struct Binding {
  ResourceClass group = ResourceClass::Srv;
  Word id = 0;  // Within its class.
  Word space = 0;
  Word first = 0;  // Its first register.
  Word count = 1;  // All ones if the array has no end.
  kernel::Resource resource{};
  Word stride = 0;  // Of a structured buffer. Unless a multiple of 4, it is held as raw.
  /// 2 if each byte of a structured UAV is held as two, so that no two halves share a word.
  Word spread = 1;
  bool is_opaque = false;          // A sampler, an acceleration structure or a feedback texture.
  bool has_samples = false;        // A multisampled UAV, whose samples are held as layers.
  bool has_sample_layers = false;  // One that has layers of its own too.
};

/// From the two words of dx.types.ResourceProperties.
Binding binding_from_properties(Word basic, Word extra);

/// Sets `spread` to 2.
void spread_halves(Binding& binding);

struct Entry {
  std::size_t function = 0;                     // In Module::functions.
  std::optional<std::size_t> patch_function{};  // Of a hull shader.
  Profile profile{};
  std::optional<std::array<Word, 3>> group_size{};
  std::optional<std::array<Word, 2>> wave_sizes{};
  bool native_halves = false;
  bool has_open_inputs = false;  // As in ShaderOptions.
  std::vector<Binding> bindings{};
  /// The first register and component of each element of the input signature that has any.
  std::map<std::uint64_t, std::array<Word, 2>> inputs{};
};

/// None for a library, whose entry points are for ray tracing or work graphs. Throws Refusal.
std::optional<Entry> read_entry(const Modules& modules, bool has_open_inputs);

}  // namespace shoal::dxil
