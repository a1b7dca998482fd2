// Which resource a handle stands for.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "litmus/dxil/opcodes.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

/// An array of resources up to this length is a resource for each element, which can then have
/// contents and a counter of its own.
constexpr Word max_split_elements = 16;

/// The variable in a line such as `RWBuffer<uint> totals = ResourceDescriptorHeap[i];`.
std::string heap_variable(std::string_view line) {
  constexpr std::string_view heap_name = "ResourceDescriptorHeap";
  const std::size_t heap = line.find(heap_name);
  const std::size_t equals = heap == std::string_view::npos ? heap : line.rfind('=', heap);
  if (equals == std::string_view::npos) return std::string(heap_name);
  line = line.substr(0, equals);
  line = line.substr(0, line.find_last_not_of(" \t") + 1);
  std::size_t start = line.size();
  while (start > 0 && (std::isalnum(static_cast<unsigned char>(line[start - 1])) != 0 ||
                       line[start - 1] == '_')) {
    --start;
  }
  return std::string(start == line.size() ? heap_name : line.substr(start));
}

}  // namespace

std::size_t Translator::bind(Binding binding) {
  Bound view{std::move(binding)};
  const Binding& given = view.binding;
  const bool is_long = given.count > max_split_elements;
  // The first UAVs of a long array are split off too, if a test may give them contents.
  if (!given.is_opaque && given.count > 1 &&
      (!is_long || (given.group == ResourceClass::Uav && !entry_.has_open_inputs))) {
    for (Word i = 0; i < std::min(given.count, max_split_elements); ++i) {
      kernel::Resource element = given.resource;
      element.is_array = element.is_anonymous = false;
      element.number = given.first + i;
      element.name += fmt::format("[{}]", i);
      view.elements.push_back(out_.declare(std::move(element)));
    }
    view.id = view.elements.front();
  }
  if (!given.is_opaque && (view.elements.empty() || is_long)) {
    kernel::Resource rest = given.resource;
    if (!view.elements.empty()) rest.number = given.first + max_split_elements;
    view.id = out_.declare(std::move(rest));
  }
  bindings_.push_back(std::move(view));
  return bindings_.size() - 1;
}

void Translator::declare_bindings() {
  for (const Binding& binding : entry_.bindings) {
    out_.at(places_.of(binding.resource.name, module_.functions[entry_.function].value));
    bind(binding);
  }
}

Translator::Item Translator::create_handle(const Call& call) {
  if (call.opcode == op::CreateHandleFromHeap) {
    return {{{kernel::int32_type, word(call, 0)}}, heap};
  }
  const bool by_id = call.opcode == op::CreateHandle;
  std::array<Word, 4> range{};  // The first and last registers, the space and the class.
  if (by_id) {
    range[3] = literal(call, 0);
  } else {
    const Item given = item(operand(call, 0));
    for (std::size_t i = 0; i < range.size() && i < given.scalars.size(); ++i) {
      range[i] = given.scalars[i].low.id;
    }
  }
  for (std::size_t i = 0; i < entry_.bindings.size(); ++i) {
    const Binding& binding = entry_.bindings[i];
    if (static_cast<Word>(binding.group) != range[3]) continue;
    if (by_id ? binding.id != literal(call, 1)
              : binding.first != range[0] || binding.space != range[2]) {
      continue;
    }
    const Expression element =
        binding.resource.is_array ? word(call, by_id ? 2 : 1) - binding.first : Expression{};
    return {{{kernel::int32_type, element}}, part_of_array(i, operand(call, by_id ? 2 : 1))};
  }
  malformed("a handle is for a resource that is not declared");
}

// In a bindless array, as in the heap, the indices from one source reach resources of their own.
std::size_t Translator::part_of_array(std::size_t whole, ValueId index) {
  const Binding& binding = entry_.bindings[whole];
  if (binding.group != ResourceClass::Uav || binding.count <= max_split_elements) return whole;
  auto key = sources_of(index);
  if (key.empty()) return whole;
  key.insert({heap, whole});
  if (!heap_views_.contains(key)) heap_views_[key] = bind(binding);
  return heap_views_[key];
}

// Each source is a load's resource, its constant operands, and the component that is taken.
std::set<std::vector<std::uint64_t>> Translator::sources_of(ValueId index) {
  std::set<std::vector<std::uint64_t>> sources;
  if (!entry_.has_open_inputs) return sources;
  std::set<ValueId> seen;
  for (std::vector<ValueId> work = {index}; !work.empty();) {
    const Instruction* const made = definitions_[work.back()];
    const bool is_new = seen.insert(work.back()).second;
    work.pop_back();
    spend(1);
    if (made == nullptr || !is_new) continue;
    const Instruction* const load =
        made->op == Op::ExtractValue ? definitions_[made->operands[0]] : nullptr;
    const auto handle = load != nullptr && opcode_of(*load) && load->operands.size() > 2
                            ? frame_->values.find(load->operands[2])
                            : frame_->values.end();
    if (handle == frame_->values.end() || !handle->second.target) {
      work.insert(work.end(), made->operands.begin(), made->operands.end());
      continue;
    }
    std::vector<std::uint64_t> source(made->indices.begin(), made->indices.end());
    source.push_back(*handle->second.target);
    for (std::size_t i = 3; i < std::min<std::size_t>(load->operands.size(), 5); ++i) {
      const auto known = frame_->values.find(load->operands[i]);
      const bool is_folded = known != frame_->values.end() && !known->second.scalars.empty() &&
                             known->second.scalars[0].low.is_constant();
      source.push_back(is_folded ? known->second.scalars[0].low.id
                                 : module_.constant(load->operands[i]).value_or(all_ones));
    }
    sources.insert(std::move(source));
  }
  return sources;
}

// With open inputs, descriptors whose indices are loaded from different places are taken for
// different resources, as those in two registers are.
Translator::Item Translator::annotate_handle(const Call& call) {
  Item handle = item(operand(call, 0));
  if (handle.target != heap) return handle;
  const Item properties = item(operand(call, 1));
  if (properties.scalars.size() != 2) malformed("a handle has no properties");
  constexpr Word kind_and_class = 0x70ff;
  const Word basic = properties.scalars[0].low.id & kind_and_class;
  const Word extra = properties.scalars[1].low.id;
  auto key = sources_of(operand(call, 0));
  key.insert({heap, basic, extra});
  if (!heap_views_.contains(key)) {
    Binding binding = binding_from_properties(basic, extra);
    binding.resource.is_array = true;
    if (entry_.has_open_inputs && binding.group == ResourceClass::Uav && binding.stride % 4 == 2) {
      spread_halves(binding);
    }
    const Instruction* const made = definitions_[operand(call, 0)];
    const auto origin = made != nullptr ? places_.of(*made) : std::nullopt;
    spend(places_.files()[origin.value_or(origin_).file]->text.size() / 64);
    binding.resource.name = heap_variable(places_.line(origin.value_or(origin_)));
    heap_views_[key] = bind(std::move(binding));
  }
  handle.target = heap_views_[key];
  return handle;
}

}  // namespace shoal::dxil
