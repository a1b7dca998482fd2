#include "checker/commands/vkd3d.hpp"

#include <algorithm>

#include "checker/run/gpu/vulkan.hpp"
#include "litmus/export/implied.hpp"
#include "litmus/export/test_shader.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/spirv/read.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal {
namespace {

/// The view of the module that stands for memory `id` of the test. That is its binding, too.
std::optional<MemoryId> translated_view(const Declarations& original, MemoryId id,
                                        const Declarations& translated) {
  const bool is_shared =
      id < original.views.size() && original.views[id].file == RegisterFile::Shared;
  for (MemoryId i = 0; i < translated.views.size(); ++i) {
    const View& view = translated.views[i];
    const bool is_bound =
        view.file != RegisterFile::Shared && view.file != RegisterFile::ImmediateConstants;
    if (is_shared ? view.name == spell(original.views[id]) : is_bound && view.number == id)
      return i;
  }
  return std::nullopt;
}

/// vkd3d keeps each buffer, and each counter, as texels of one word.
void copy_contents(const Declarations& original, Declarations& translated) {
  const auto count = static_cast<MemoryId>(original.views.size());
  for (MemoryId id = 0; id < 2 * count; ++id) {
    const std::optional<MemoryId> twin = translated_view(original, id, translated);
    if (!twin) continue;
    const View& view = original.views[id % count];
    View& made = translated.views[*twin];
    made.contents = id < count ? view.contents : Contents{{view.counter}, {}};
    made.extent = view.extent;
    if (made.contents && made.dimensions() == 1)
      made.extent = {static_cast<Word>(made.contents->words.size()), 1, 1};
  }
}

Probe translated_probe(WordProbe probe, const Program& program, const Declarations& translated,
                       System& system) {
  const Declarations& original = program.sm5->declarations;
  const Memory& memory = program.system.memories[probe.memory];
  for (const Invocation& invocation : program.system.invocations) {
    if (!memory.per_group || invocation.group != probe.group) continue;
    probe.group = invocation.group_id;
    break;
  }
  const std::optional<MemoryId> twin = translated_view(original, probe.memory, translated);
  if (!twin) {  // The shader never uses it.
    system.memories.push_back(memory);
    system.memories.back().tags = {};
    return WordProbe{static_cast<MemoryId>(system.memories.size() - 1), probe.group, probe.place};
  }
  if (!memory.size && original.views[probe.memory].layout == View::Layout::Structured)
    probe.place = {probe.place[0] * (original.views[probe.memory].stride / 4) + probe.place[1]};
  probe.memory = *twin;
  return probe;
}

}  // namespace

System through_vkd3d(const Program& program) {
  const Test& test = *program.sm5;
  refuse_kernel(test.declarations, "vkd3d");
  const auto refuse = [&](const std::string& why) {
    return InputError(
        *program.source, program.position, why,
        "--translate vkd3d takes a compute test that Debian's libvkd3d-dev can translate.");
  };
  if (test.declarations.profile.stage != Stage::Compute) throw refuse("this is no compute test");
  Shader shader = shader_of(test);
  add_implied_declarations(shader);
  const auto [x, y, z] = shader.declarations.group_shape();

  std::array<Word, 3> groups = test.dispatch ? test.dispatch->groups : std::array<Word, 3>{1, 1, 1};
  for (const Column& column : test.columns) groups[0] = std::max(groups[0], column.group + 1);
  std::vector<spirv::Register> registers;
  for (const Referent& referent : test.referents) {
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      const Invocation& invocation = program.system.invocations[name->invocation];
      registers.push_back(
          {invocation.group_id * x * y * z + invocation.member, name->number, name->component});
    }
  }
  Source module{program.source->path + " through vkd3d", ""};
  try {
    module.text = translate_by_vkd3d(shader);
  } catch (const DeviceError& error) {
    throw refuse(error.what());
  }

  Shader read = spirv::read_with_registers(module, registers);
  Test translated;
  translated.source = read.source;
  translated.declarations = std::move(read.declarations);
  translated.dispatch = Dispatch{groups, std::move(read.code), read.source};
  copy_contents(test.declarations, translated.declarations);
  const MemoryId results = translated.declarations.find_view(RegisterFile::Uav, all_ones).value();
  System system = lower(translated);
  system.question = program.system.question;
  Word next_register = 0;
  for (const Probe& probe : program.system.probes) {
    const auto* word = std::get_if<WordProbe>(&probe);
    system.probes.push_back(word != nullptr
                                ? translated_probe(*word, program, translated.declarations, system)
                                : WordProbe{results, 0, {next_register++}});
  }
  return with_vulkan_tags_alone(std::move(system));
}

}  // namespace shoal
