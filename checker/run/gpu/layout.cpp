#include "checker/run/gpu/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "checker/run/device.hpp"
#include "litmus/export/implied.hpp"

namespace shoal::gpu {
namespace {

using runner::Resource;
using spec::Form;

constexpr Word most_packed_words = 1 << 20;
constexpr Word most_packed_shared_words = 2048;  // Half of what each Vulkan device has.
constexpr Word most_packed_members = 256;
constexpr std::uint64_t most_result_words = 1 << 26;

/// What the code does with a view.
struct Uses {
  bool counter = false;
  bool size = false;
  bool vectors = false;
};

void survey(const Test& test, const Code& code, Layout& layout, std::vector<Uses>& uses) {
  layout.temps = std::max(layout.temps, temps_used(code));
  for (const Instruction& instruction : code) {
    const Form form = instruction.row->form;
    layout.has_loops = layout.has_loops || form == Form::Loop;
    const Operand* view = instruction.view();
    if (view == nullptr) continue;
    const std::uint32_t index = test.declarations.find_view(view->file, view->number).value();
    const View::Format format = test.declarations.views[index].format;
    if (form == Form::Store && (format == View::Format::Unorm || format == View::Format::Snorm))
      throw DeviceError(DeviceError::Kind::Unsupported,
                        "stores to UNORM and SNORM views are not run");
    Uses& use = uses[index];
    use.counter = use.counter || form == Form::Counter;
    use.size = use.size || form == Form::Size;
    for (Component c = 0; c < 4 && (form == Form::Load || form == Form::Store); ++c)
      use.vectors = use.vectors || view->components.pick(c) != 0;
  }
}

void give_size(View& view, Resource& memory, Word room) {
  if (view.layout == View::Layout::Constants) {
    memory.size =
        (std::max({static_cast<Word>(memory.contents.size()), view.declared_words, Word{1}}) + 3) /
        4 * 4;
  } else if (view.file == RegisterFile::Shared) {
    memory.size = view.declared_words;
  } else if (view.contents) {
    memory.size = static_cast<Word>(memory.contents.size());
  } else if (view.layout == View::Layout::Structured) {
    memory.size = std::max<Word>(room / (view.stride / 4), 16) * (view.stride / 4);
  } else if (view.dimension == View::Dimension::Buffer) {
    memory.size = room;
  } else {
    const std::size_t axes = view.dimensions();
    const Word side =
        1U << std::min<std::size_t>(static_cast<Word>(std::countr_zero(room)) / axes, 11);
    std::fill_n(view.extent.begin(), axes, side);
    memory.size = view.extent[0] * view.extent[1] * view.extent[2];
  }
  if (view.dimensions() == 1) view.extent = {memory.size, 1, 1};
  memory.extent = view.extent;
}

Placed place(View view, const Uses& uses, Room room, Word number) {
  const bool is_uav = view.file == RegisterFile::Uav;
  if (room.packed && is_uav &&
      (uses.counter || uses.size || view.dimension != View::Dimension::Buffer))
    throw NoRoom{};
  view.number = number;
  view.dimension =
      std::min(view.dimension, View::Dimension::Texture3D);  // Others are only sampled.
  Resource memory{.kind = is_uav                                ? Resource::Kind::Uav
                          : view.file == RegisterFile::Resource ? Resource::Kind::ReadOnly
                                                                : Resource::Kind::Constants,
                  .shape = static_cast<Resource::Shape>(view.dimension),
                  .slot = number,
                  .stride = view.stride,
                  .appends = uses.counter && !view.ordered_counter ? 1U : 0U};
  if (view.layout == View::Layout::Structured) memory.layout = Resource::Layout::Structured;
  if (view.layout == View::Layout::Typed) {
    memory.layout = Resource::Layout::Typed;
    memory.format = static_cast<Resource::Format>(std::min(view.format, View::Format::Float));
  }
  if (view.contents) {
    memory.contents = view.contents->words;
    for (Word i = 0; i < memory.contents.size(); ++i) {
      if (view.contents->is_any(i)) memory.any.push_back(i);
    }
  }
  give_size(view, memory, room.words);
  if (memory.size == 0)
    throw DeviceError(DeviceError::Kind::Unsupported, "a device has no empty views");
  // The words of one instance lie far apart, in different cache lines, unless an access spans them.
  if (view.layout == View::Layout::Structured) memory.unit = view.stride / 4;
  if (view.layout == View::Layout::Raw && uses.vectors) memory.unit = memory.size;
  const bool has_size = view.contents || view.file == RegisterFile::Shared;
  return {std::move(view), std::move(memory), has_size, uses.counter};
}

Word word_at(const Placed& placed, const std::array<Word, 3>& address) {
  const View& view = placed.view;
  const auto [x, y, z] = address;
  std::uint64_t word = x / 4;
  if (view.layout == View::Layout::Structured) word = std::uint64_t{x} * (view.stride / 4) + y / 4;
  if (view.layout == View::Layout::Constants) word = std::uint64_t{x} * 4 + y;
  if (view.layout == View::Layout::Typed) {
    if (x >= view.extent[0] || y >= view.extent[1] || z >= view.extent[2]) throw NoRoom{};
    word = (z * view.extent[1] + y) * view.extent[0] + x;
  }
  if (word >= placed.memory.size) throw NoRoom{};
  return static_cast<Word>(word);
}

void find_results(const Test& test, Layout& layout) {
  std::set<std::pair<std::uint32_t, Component>> registers;
  for (const Referent& referent : test.referents) {
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      registers.emplace(name->number, name->component);
      layout.temps = std::max(layout.temps, name->number + 1);
    } else if (const auto* word = std::get_if<WordName>(&referent)) {
      const Placed& placed = layout.views[word->view];
      if (placed.view.file == RegisterFile::Shared)
        layout.shared.push_back({word->invocation, word->view, word_at(placed, word->address)});
    }
  }
  layout.registers.assign(registers.begin(), registers.end());
  if (invocation_count(test) * layout.record() > most_result_words)
    throw DeviceError(DeviceError::Kind::Unsupported, "the test has too many results to read back");
  layout.invocations = static_cast<Word>(invocation_count(test));
}

void pack(const Test& test, Layout& layout, std::uint64_t wanted) {
  std::uint64_t words = layout.results();
  Word shared_words = 1;
  for (const Placed& placed : layout.views) {
    if (placed.view.file == RegisterFile::Uav) words += placed.memory.size;
    if (placed.view.file == RegisterFile::Shared) shared_words += placed.memory.size;
  }
  const Stage stage = test.declarations.profile.stage;
  // Each round of a wait costs time, and lanes that wait for each other's groups could deadlock.
  std::uint64_t most =
      std::min<std::uint64_t>(layout.has_loops ? 256 : 16384, most_packed_words / words);
  if (stage == Stage::Pixel)
    most = std::min<std::uint64_t>(most, runner::target_width / 4 / layout.invocations);
  if (most == 0) throw NoRoom{};
  most = std::min(most, 2 * std::clamp<std::uint64_t>(wanted, 1, most) - 1);
  layout.instances = std::bit_floor(static_cast<Word>(most));
  if (stage == Stage::Compute && !layout.has_loops) {
    layout.lanes = std::bit_floor(
        std::max<Word>(std::min({Word{64}, layout.instances, most_packed_members / layout.members,
                                 most_packed_shared_words / shared_words}),
                       1));
  }
  while (layout.instances / layout.lanes * layout.groups.size() > 0xffff &&
         layout.instances > layout.lanes)
    layout.instances /= 2;
  for (Placed& placed : layout.views) {
    if (placed.view.file == RegisterFile::Uav) placed.memory.copies = layout.instances;
    if (placed.view.file == RegisterFile::Shared) placed.memory.copies = layout.lanes;
  }
}

}  // namespace

Layout lay_out(const Test& test, Room room, std::uint64_t wanted) {
  if (room.packed && test.dispatch) throw NoRoom{};
  Layout layout{room};
  const std::vector<View>& views = test.declarations.views;
  std::vector<Uses> uses(views.size());
  if (test.dispatch) survey(test, test.dispatch->code, layout, uses);
  std::map<std::uint32_t, std::size_t> groups;
  for (std::uint32_t i = 0; i < test.columns.size(); ++i) {
    survey(test, test.columns[i].code, layout, uses);
    const std::size_t group = groups.emplace(test.columns[i].group, groups.size()).first->second;
    layout.groups.resize(groups.size());
    layout.groups[group].push_back(i);
    layout.members = std::max(layout.members, static_cast<Word>(layout.groups[group].size()));
  }
  for (const RegisterSetting& setting : test.settings)
    layout.temps = std::max(layout.temps, setting.name.number + 1);
  for (const Referent& referent : test.referents) {
    if (const auto* name = std::get_if<CounterName>(&referent)) uses[name->view].counter = true;
  }
  // The render target of a pixel shader has slot 0. g0 is the harness's too.
  layout.control = test.declarations.profile.stage == Stage::Pixel ? 1 : 0;
  std::map<RegisterFile, Word> next = {{RegisterFile::Uav, layout.control + 1},
                                       {RegisterFile::Shared, 1}};
  for (std::size_t i = 0; i < views.size(); ++i)
    layout.views.push_back(place(views[i], uses[i], room, next[views[i].file]++));
  find_results(test, layout);
  if (room.packed) pack(test, layout, wanted);
  return layout;
}

std::string declare_views(const Layout& layout) {
  constexpr std::array shapes = {"buffer",    "texture1d",      "texture1darray",
                                 "texture2d", "texture2darray", "texture3d"};
  constexpr std::array formats = {"uint", "sint", "float"};
  std::string text = fmt::format("dcl_uav_raw_glc u{}\n", layout.control);
  for (const auto& [view, memory, has_size, has_counter] : layout.views) {
    const bool is_uav = view.file == RegisterFile::Uav;
    const bool is_shared = view.file == RegisterFile::Shared;
    const std::string_view kind = is_uav ? "uav" : is_shared ? "tgsm" : "resource";
    const std::string rest = fmt::format("{}{} ", view.globally_coherent ? "_glc" : "",
                                         view.ordered_counter ? "_opc" : "");
    const std::string name = fmt::format("{}{}", is_uav ? 'u' : is_shared ? 'g' : 't', view.number);
    const std::size_t bytes = memory.total() * 4;
    if (view.rasterizer_ordered)
      throw DeviceError(DeviceError::Kind::Unsupported, "rasterizer-ordered views are not run");
    if (view.file == RegisterFile::ConstantBuffer) {
      text += fmt::format("dcl_constantbuffer cb{}[{}], dynamicIndexed\n", view.number,
                          memory.size / 4);
    } else if (view.layout == View::Layout::Raw) {
      text += fmt::format("dcl_{}_raw{}{}{}\n", kind, rest, name,
                          is_shared ? fmt::format(", {}", bytes) : "");
    } else if (view.layout == View::Layout::Structured) {
      text += fmt::format("dcl_{}_structured{}{}, {}{}\n", kind, rest, name, view.stride,
                          is_shared ? fmt::format(", {}", bytes / view.stride) : "");
    } else if (view.layout == View::Layout::Typed) {
      text +=
          fmt::format("dcl_{0}_{1}{2}({3},{3},{3},{3}) {4}\n", is_uav ? "uav_typed" : "resource",
                      shapes.at(static_cast<Word>(memory.shape)), rest,
                      formats.at(static_cast<Word>(memory.format)), name);
    }
  }
  return text;
}

void describe_memory(const Test& test, const Layout& layout, runner::Plan& plan) {
  plan.resources = {{.slot = layout.control,
                     .lead = runner::control::lead,
                     .copies = layout.instances,
                     .size = layout.results(),
                     .unit = layout.results()}};
  std::vector<Word> indices;  // Of the resource of each view. That of its counter is the next.
  for (const auto& [view, memory, has_size, has_counter] : layout.views) {
    indices.push_back(static_cast<Word>(plan.resources.size()));
    if (view.file == RegisterFile::Shared) {
      plan.shared_bytes += static_cast<Word>(memory.total()) * 4;
      continue;
    }
    if (view.file != RegisterFile::ImmediateConstants) plan.resources.push_back(memory);
    if (has_counter)
      plan.resources.push_back(
          {.kind = Resource::Kind::Counter, .slot = view.number, .contents = {view.counter}});
  }
  Word next_shared = layout.invocations * layout.record();
  for (const Referent& referent : test.referents) {
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      const auto found = std::find(layout.registers.begin(), layout.registers.end(),
                                   std::pair(name->number, name->component));
      plan.probes.push_back({0, name->invocation * layout.record() + 1 +
                                    static_cast<Word>(found - layout.registers.begin())});
    } else if (const auto* word = std::get_if<WordName>(&referent)) {
      const Placed& placed = layout.views[word->view];
      plan.probes.push_back(
          placed.view.file == RegisterFile::Shared
              ? runner::Probe{0, next_shared++}
              : runner::Probe{indices[word->view], word_at(placed, word->address)});
    } else {
      plan.probes.push_back({indices[std::get<CounterName>(referent).view] + 1, 0});
    }
  }
}

}  // namespace shoal::gpu
