#include "litmus/vulkan/opcode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

using enum Tag;

struct Modifier {
  std::string_view word;
  Tags tags;
};

constexpr auto modifiers = std::to_array<Modifier>({
    {"ld", {Read}},
    {"st", {Write}},
    {"rmw", {Read, Write, Atomic}},
    {"atom", {Atomic}},
    {"membar", {Fence}},
    {"cbar", {ControlBarrier}},
    {"avdevice", {DeviceAvailable}},
    {"visdevice", {DeviceVisible}},
    {"acq", {Acquire}},
    {"rel", {Release}},
    {"acq_rel", {Acquire, Release}},
    {"sc0", {Class0}},
    {"sc1", {Class1}},
    {"sc2", {Class2}},
    {"sc3", {Class3}},
    {"semsc0", {Orders0}},
    {"semsc1", {Orders1}},
    {"semsc2", {Orders2}},
    {"semsc3", {Orders3}},
    {"sg", {SubgroupScope}},
    {"wg", {WorkgroupScope}},
    {"qf", {QueueFamilyScope}},
    {"dv", {DeviceScope}},
    {"scopesg", {SubgroupScope}},
    {"scopewg", {WorkgroupScope}},
    {"scopeqf", {QueueFamilyScope}},
    {"scopedev", {DeviceScope}},
    {"av", {Available}},
    {"vis", {Visible}},
    {"semav", {MakeAvailable}},
    {"semvis", {MakeVisible}},
    {"nonpriv", {NonPrivate}},
    {"priv", {}},
});

constexpr auto arithmetic_words =
    std::to_array<std::string_view>({"add", "sub", "mul", "div", "and", "or", "xor", "min", "max"});

int count_of(Tags tags, std::initializer_list<Tag> among) {
  return static_cast<int>(
      std::count_if(among.begin(), among.end(), [&](Tag tag) { return tags.has(tag); }));
}

Tags without(Tags tags, std::initializer_list<Tag> unwanted) {
  for (const Tag tag : unwanted) tags.remove(tag);
  return tags;
}

void add_word(const syntax::Token& word, Opcode& opcode) {
  if (const std::optional<Arithmetic> arithmetic = arithmetic_named(word);
      arithmetic && !opcode.arithmetic) {
    opcode.arithmetic = arithmetic;
    return;
  }
  for (const Modifier& modifier : modifiers) {
    if (!resolve::is(word, modifier.word)) continue;
    opcode.tags = opcode.tags | modifier.tags;
    return;
  }
  std::vector<std::string> known;
  known.reserve(modifiers.size());
  for (const Modifier& modifier : modifiers) known.emplace_back(modifier.word);
  refuse(
      word.position,
      fmt::format("'{}' cannot be part of this opcode{}", word.text, suggestion(word.text, known)),
      "An opcode is words between dots, as in st.atom.rel.wg.sc0.semsc0.");
}

/// The rule that an opcode breaks, or nothing.
std::string_view broken_rule(const Opcode& opcode) {
  const Tags tags = opcode.tags;
  const bool is_access = tags.has_any({Read, Write});
  const bool is_update = tags.has(Read) && tags.has(Write);
  const bool orders = tags.has_any({Acquire, Release});
  const int scopes = count_of(tags, {SubgroupScope, WorkgroupScope, QueueFamilyScope, DeviceScope});
  if (count_of(tags, {Fence, ControlBarrier, DeviceAvailable, DeviceVisible}) !=
      (is_access ? 0 : 1))
    return "An opcode has one of ld, st, rmw, membar, cbar, avdevice and visdevice.";
  if (count_of(tags, {Class0, Class1, Class2, Class3}) != (is_access ? 1 : 0))
    return "Each access, and nothing else, has one storage class: sc0 to sc3.";
  if (scopes > 1 ||
      (scopes == 0 && tags.has_any({Atomic, Available, Visible, Fence, ControlBarrier})))
    return "An atomic, a barrier, and an access with av or vis have one scope: sg, wg, qf or dv.";
  if (is_update && !tags.has(Atomic)) return "A read-modify-write is atomic.";
  if (opcode.arithmetic && !is_update) return "Only a read-modify-write does arithmetic.";
  if (!is_access && tags.has_any({Atomic, NonPrivate})) return "Only an access is atom or nonpriv.";
  if ((tags.has(Available) && !tags.has(Write)) || (tags.has(Visible) && !tags.has(Read)))
    return "av is for a write, and vis for a read.";
  if (orders && !tags.has_any({Atomic, Fence, ControlBarrier}))
    return "Only an atomic or a barrier acquires or releases.";
  if (is_access &&
      ((tags.has(Release) && !tags.has(Write)) || (tags.has(Acquire) && !tags.has(Read))))
    return "A load cannot release, and a store cannot acquire.";
  if (tags.has(Fence) && !orders) return "A membar acquires, releases or does both.";
  if (orders && !tags.has_any({Orders0, Orders1, Orders2, Orders3}))
    return "acq and rel need the storage classes that they order: semsc0 to semsc3.";
  if ((tags.has(MakeAvailable) && !tags.has(Release)) ||
      (tags.has(MakeVisible) && !tags.has(Acquire)))
    return "semav needs rel, and semvis needs acq.";
  return {};
}

}  // namespace

Tags Opcode::of_read() const { return without(tags, {Release, Available, MakeAvailable}); }

Tags Opcode::of_write() const { return without(tags, {Acquire, Visible, MakeVisible}); }

std::optional<Arithmetic> arithmetic_named(const syntax::Token& word) {
  for (std::size_t i = 0; i < arithmetic_words.size(); ++i) {
    if (resolve::is(word, arithmetic_words[i])) return static_cast<Arithmetic>(i);
  }
  return std::nullopt;
}

Opcode read_opcode(const syntax::Token& token) {
  Opcode opcode;
  for (std::size_t at = 0; at <= token.text.size();) {
    const std::string_view word = token.text.substr(at, token.text.find('.', at) - at);
    add_word({word, {token.position.offset + static_cast<std::uint32_t>(at)}}, opcode);
    at += word.size() + 1;
  }
  if (const std::string_view rule = broken_rule(opcode); !rule.empty())
    refuse(token.position, fmt::format("Vulkan has no '{}'", token.text), rule);

  Tags& tags = opcode.tags;
  if (tags.has(Atomic) && tags.has(Read)) tags.add(Visible);
  if (tags.has(Atomic) && tags.has(Write)) tags.add(Available);
  if (tags.has_any({Available, Visible})) tags.add(NonPrivate);
  if (tags.has(Read)) opcode.kind = Opcode::Kind::Load;
  if (tags.has(Write))
    opcode.kind = tags.has(Read) ? Opcode::Kind::ReadModifyWrite : Opcode::Kind::Store;
  tags = without(tags, {Read, Write, Fence});  // Each kind of step brings its own.
  return opcode;
}

}  // namespace shoal::vulkan
