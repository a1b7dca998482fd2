#include "checker/lint/describe.hpp"

#include <fmt/core.h>

#include "checker/lint/advice.hpp"
#include "model/ir/vulkan.hpp"

namespace shoal::lint {
namespace {

Site site_of(const Subject& subject, Party party, std::string action) {
  SourceLocation place = location_of(subject.system, 0, party.instruction);
  return {party.instruction,
          place.line,
          place.column,
          std::move(place.quotation),
          std::move(action),
          unflatten(party.invocation / subject.group_size, subject.grid),
          unflatten(party.invocation % subject.group_size, subject.system.shape.group_size),
          std::move(place.path)};
}

Site access_of(const Subject& subject, Party party) {
  return site_of(subject, party, verb_for(subject.code()[party.instruction].kind));
}

/// A barrier between the two lines, which must be one that fences some other memory.
std::optional<std::uint32_t> wrong_barrier(const Subject& subject, const FaultKey& key,
                                           bool shared) {
  for (std::uint32_t i = key.first; i < key.second; ++i) {
    const spec::SyncOptions& sync = subject.code()[i].sync;
    if (sync.threads && !(shared ? sync.shared : sync.uav != spec::SyncOptions::Uav::None))
      return i;
  }
  return std::nullopt;
}

Phrases phrases_for(const Subject& subject) {
  return phrases_of(subject.system.source_map->language);
}

std::string fix_within_group(const Subject& subject, const Fault& fault) {
  const Phrases say = phrases_for(subject);
  const bool shared = subject.memory(fault.word.memory).per_group;
  if (const std::optional<std::uint32_t> barrier = wrong_barrier(subject, fault.key(), shared)) {
    return fmt::format("The barrier at line {} does not fence {}; {}.", subject.line_of(*barrier),
                       shared ? "shared memory" : say.buffers, say.both_barriers);
  }
  const bool is_source = subject.system.source_map->language != Language::Assembly;
  const auto is_plain = [&](Party party) { return !subject.code()[party.instruction].is_atomic(); };
  if (fault.first.instruction == fault.second->instruction) {
    return fmt::format(
        "Give each invocation a word of its own, let only one of them store, or use {}.",
        say.an_atomic);
  }
  const std::string_view barrier = shared ? say.shared_barrier : say.buffer_barrier;
  if (is_source && is_plain(fault.first) && is_plain(*fault.second) &&
      subject.line_of(fault.first.instruction) == subject.line_of(fault.second->instruction)) {
    return fmt::format(
        "If several invocations update this word, use {}. Otherwise put {} between the load and "
        "the store, and between one round and the next.",
        say.an_atomic, barrier);
  }
  return fmt::format("Put {} between the two, where the whole {} reaches it.", barrier, say.group);
}

std::string fix_across_groups(const Subject& subject, const Fault& fault) {
  const Phrases say = phrases_for(subject);
  if (say.device_fence.empty()) {
    return "WGSL cannot order plain accesses between workgroups. Make the word an atomic, give "
           "each workgroup words of its own, or use two dispatches.";
  }
  const Memory& memory = subject.memory(fault.word.memory);
  const std::string declare = fmt::format("Declare {} {}", memory.name, say.coherent);
  if (fault.fenced) return declare + ".";
  const std::string other_ways =
      subject.is_compute()
          ? fmt::format("Or give each {} words of its own, or use two dispatches.", say.group)
          : fmt::format("Or give each invocation words of its own, or use {} alone.", say.atomics);
  return fmt::format(
      "{} the word on by {}, with {} before setting the flag and after seeing it. {}",
      memory.tags.has(Tag::Glc) ? "Hand" : declare + " and hand", say.atomic_flag, say.device_fence,
      other_ways);
}

bool is_in_one_group(const Subject& subject, const Fault& fault) {
  return fault.first.invocation / subject.group_size ==
         fault.second->invocation / subject.group_size;
}

/// The tags of the first access or fence that an instruction makes.
Tags tags_at(const Subject& subject, std::uint32_t instruction) {
  for (const Step& step : subject.routine().steps) {
    if (step.instruction != instruction) continue;
    if (const auto* read = std::get_if<step::Read>(&step.action)) return read->tags;
    if (const auto* write = std::get_if<step::Write>(&step.action)) return write->tags;
    if (const auto* fence = std::get_if<step::Fence>(&step.action)) return fence->tags;
  }
  return {};
}

/// Where Vulkan asks for more than Direct3D does: a wide scope, the right class, and coherence even
/// within a group.
void amend_for_vulkan(const Subject& subject, const Fault& fault, std::string& fix) {
  const Memory& memory = subject.memory(fault.word.memory);
  if (!memory.tags.has_any({buffer_class, image_class})) return;
  const Tags first = tags_at(subject, fault.first.instruction);
  const Tags second = tags_at(subject, fault.second->instruction);
  if (first.has(Tag::Atomic) && second.has(Tag::Atomic)) {
    fix = "Give both atomics the scope of the device or of the queue family.";
    return;
  }
  if (!is_in_one_group(subject, fault) || fault.first.instruction == fault.second->instruction)
    return;
  const bool is_wgsl = subject.system.source_map->language == Language::Wgsl;
  const bool is_image = memory.tags.has(image_class);
  const std::string_view wgsl_call = is_image ? "textureBarrier()" : "storageBarrier()";
  const std::string_view glsl_call = is_image ? "memoryBarrierImage()" : "memoryBarrierBuffer()";
  std::optional<std::uint32_t> barrier;
  bool is_fenced = false;
  for (const Step& step : subject.routine().steps) {
    const auto* fence = std::get_if<step::Fence>(&step.action);
    if (fence == nullptr || !fence->barrier || step.instruction < fault.key().first ||
        step.instruction > fault.key().second)
      continue;
    barrier = step.instruction;
    is_fenced |= fence->tags.has(is_image ? Tag::Orders2 : Tag::Orders0);
  }
  if (barrier && !is_fenced) {
    fix = fmt::format(
        "The barrier at line {} does not order {}; call {} {} it.", subject.line_of(*barrier),
        is_image ? (is_wgsl ? "textures" : "images") : (is_wgsl ? "storage memory" : "buffers"),
        is_wgsl ? wgsl_call : glsl_call, is_wgsl ? "beside" : "before");
  } else if (is_wgsl && is_image) {
    fix = "Put textureBarrier() between the two, where the whole workgroup reaches it.";
  }
  if (first.has(Tag::NonPrivate) && second.has(Tag::NonPrivate)) return;
  fix = fmt::format("Declare {} {}, or no barrier orders it.{}", memory.name,
                    phrases_for(subject).coherent, is_fenced ? "" : " " + fix);
}

void describe_atomic_order(const Subject& subject, const Fault& fault, Finding& finding) {
  finding.message = fmt::format(
      "two atomics on {} do not commute, and nothing orders them, so its value depends on timing",
      finding.word);
  finding.sites = {access_of(subject, fault.first), access_of(subject, *fault.second)};
  finding.mend = is_in_one_group(subject, fault)
                     ? fix_within_group(subject, fault)
                     : "Do the one that must come first in an earlier dispatch.";
}

void describe_race(const Subject& subject, const Fault& fault, Finding& finding) {
  const bool same_group = is_in_one_group(subject, fault);
  const std::string_view who = same_group || !subject.is_compute() ? "invocations" : "groups";
  finding.sites = {access_of(subject, fault.first), access_of(subject, *fault.second)};
  finding.mend = same_group ? fix_within_group(subject, fault) : fix_across_groups(subject, fault);
  amend_for_vulkan(subject, fault, finding.mend);
  if (fault.harmless) {
    finding.rule = Rule::SameValueStores;
    finding.message = fmt::format("two {} store the same value to {}", who, finding.word);
    finding.mend = "None is needed, though one store would do.";
  } else if (fault.rule == Rule::IncoherentLoad) {
    finding.message =
        fmt::format("{} is loaded by one {} and written by another, and is not globally coherent",
                    finding.word, subject.is_compute() ? "group" : "invocation");
  } else if (fault.rule == Rule::StoreAtomicRace) {
    finding.message =
        fmt::format("a store to {} races with an atomic, and leaves it undefined", finding.word);
  } else {
    finding.message = fmt::format("nothing orders the accesses of two {} to {}", who, finding.word);
  }
}

void describe_barrier(const Subject& subject, const Fault& fault, Finding& finding) {
  const bool waits = subject.code()[fault.second->instruction].sync.threads;
  finding.message = "only part of the group reaches this barrier";
  finding.sites = {site_of(subject, fault.first, "waits"),
                   site_of(subject, *fault.second, waits ? "waits at another" : "has ended")};
  finding.mend = fmt::format(
      "Move the {} call out of the branch or loop, or above the return, so that the whole {} "
      "reaches it.",
      phrases_for(subject).any_barrier, phrases_for(subject).group);
}

void describe_undefined_load(const Subject& subject, const Fault& fault, Finding& finding) {
  const bool unwritten = fault.rule == Rule::UninitializedShared;
  finding.message =
      fmt::format("{} is {}{}", finding.word,
                  unwritten ? "read before it is written" : "out of bounds or unaligned",
                  fault.harmless ? ", but no use of the value was seen" : "");
  if (fault.masked) finding.message += ", and an `and` with 0 leaves the value undefined";
  finding.sites = {access_of(subject, fault.first)};
  if (fault.second)
    finding.sites.push_back(site_of(subject, *fault.second, "uses the undefined value"));
  finding.mend =
      unwritten
          ? fmt::format("{} memory starts undefined: store to the word first, and then call {}.",
                        phrases_for(subject).shared, phrases_for(subject).shared_barrier)
          : "Test the index before the load, or clamp it with min().";
}

void describe_bad_write(const Subject& subject, const Fault& fault, Finding& finding) {
  const Memory& memory = subject.memory(fault.word.memory);
  finding.message =
      fmt::format("{} is out of bounds or unaligned, so this write makes all {} undefined",
                  finding.word, memory.per_group ? "shared memory" : "of " + memory.name);
  finding.sites = {access_of(subject, fault.first)};
  finding.mend =
      memory.per_group
          ? fmt::format("Test the index before the write, or make the {} array larger.",
                        phrases_for(subject).shared)
          : "Keep the byte offset a multiple of 4, and within the structure if there is one.";
}

}  // namespace

const char* verb_for(Form access) {
  return access == Form::Load ? "loads" : access == Form::Store ? "stores" : "updates";
}

std::string name_of(const Subject& subject, const Location& word) {
  if (word.memory != arbitrary_memory) return name_of_word(subject.system, word.memory, word.place);
  return fmt::format("(line {} in invocation {})", line_of_step(subject.system, 0, word.place[0]),
                     word.place[1]);
}

Finding describe(const Subject& subject, const Fault& fault) {
  Finding finding{.rule = fault.rule};
  if (fault.rule == Rule::DivergentBarrier) {
    describe_barrier(subject, fault, finding);
    return finding;
  }
  const bool astray = fault.rule == Rule::OutOfBoundsWrite || fault.rule == Rule::OutOfBoundsLoad;
  finding.word = astray ? name_of_address(subject.system, fault.word.memory, fault.word.place)
                        : name_of(subject, fault.word);
  if (is_race(fault.rule)) {
    describe_race(subject, fault, finding);
  } else if (fault.rule == Rule::AtomicOrder) {
    describe_atomic_order(subject, fault, finding);
  } else if (fault.rule == Rule::OutOfBoundsWrite) {
    describe_bad_write(subject, fault, finding);
  } else {
    describe_undefined_load(subject, fault, finding);
  }
  return finding;
}

}  // namespace shoal::lint
