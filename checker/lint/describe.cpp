#include "checker/lint/describe.hpp"

#include <fmt/core.h>

#include "model/sm5/lower/open.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::lint {
namespace {

using Layout = View::Layout;

/// The address that an instruction would give for a place.
std::array<std::uint64_t, 3> address_of(const View& view, bool sized, const Place<Word>& place) {
  const std::uint64_t index = place[0];
  if (view.layout == Layout::Raw) return {index * 4};
  if (view.layout == Layout::Structured) {
    if (!sized) return {index, std::uint64_t{place[1]} * 4};
    return {index * 4 / view.stride, index * 4 % view.stride};
  }
  const Triple point = sized && view.dimensions() > 1 ? unflatten(place[0], view.extent) : place;
  return {point[0], point[1], point[2]};
}

std::string spell_mip(Word mip) { return mip == 0 ? "" : fmt::format(".mips[{}]", mip); }

template <class Address>
std::string spell_address(const View& view, const Address& address, Word mip = 0) {
  std::string name = spell(view) + spell_mip(mip);
  for (std::size_t i = 0; i < view.dimensions(); ++i) name += fmt::format("[{}]", address[i]);
  return name;
}

Site site_of(const Subject& subject, Party party, std::string action) {
  const Diagnostic place =
      diagnose(*subject.test.dispatch->source, subject.code()[party.instruction].position, "", "");
  const std::size_t start = std::min(place.excerpt.find_first_not_of(" \t"), place.excerpt.size());
  return {party.instruction,
          place.line,
          place.column,
          place.excerpt.substr(start, place.excerpt.find_last_not_of(" \t") + 1 - start),
          std::move(action),
          unflatten(party.invocation / subject.group_size, subject.grid),
          unflatten(party.invocation % subject.group_size, subject.group_shape)};
}

Site access_of(const Subject& subject, Party party) {
  const spec::Form form = subject.code()[party.instruction].row->form;
  return site_of(subject, party,
                 form == spec::Form::Load    ? "loads"
                 : form == spec::Form::Store ? "stores"
                                             : "updates");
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

std::string mend_within_group(const Subject& subject, const Fault& fault) {
  const bool shared = subject.memory(fault.word.memory).per_group;
  if (const std::optional<std::uint32_t> barrier = wrong_barrier(subject, fault.key(), shared)) {
    return fmt::format(
        "The barrier at line {} does not fence {}; make it AllMemoryBarrierWithGroupSync().",
        subject.line_of(*barrier), shared ? "shared memory" : "UAVs");
  }
  if (fault.first.instruction == fault.second->instruction) {
    return "Give each invocation a word of its own, let only one of them store, or use an "
           "Interlocked function.";
  }
  return fmt::format(
      "Put {}MemoryBarrierWithGroupSync() between the two, where the whole group reaches it.",
      shared ? "Group" : "Device");
}

std::string mend_across_groups(const Subject& subject, const Fault& fault) {
  const Memory& memory = subject.memory(fault.word.memory);
  const std::string declare = fmt::format("Declare {} globallycoherent", memory.name);
  if (fault.fenced) return declare + ".";
  const std::string_view other_ways =
      subject.is_compute()
          ? "Or give each group words of its own, or use two dispatches."
          : "Or give each invocation words of its own, or use Interlocked functions alone.";
  return fmt::format(
      "{} the word on by an Interlocked flag, with DeviceMemoryBarrier() before setting the flag "
      "and after seeing it. {}",
      memory.tags.has(Tag::Glc) ? "Hand" : declare + " and hand", other_ways);
}

void describe_race(const Subject& subject, const Fault& fault, Finding& finding) {
  const bool same_group =
      fault.first.invocation / subject.group_size == fault.second->invocation / subject.group_size;
  const std::string_view who = same_group || !subject.is_compute() ? "invocations" : "groups";
  finding.sites = {access_of(subject, fault.first), access_of(subject, *fault.second)};
  finding.mend =
      same_group ? mend_within_group(subject, fault) : mend_across_groups(subject, fault);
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
  finding.mend =
      "Move the ...WithGroupSync() call out of the branch or loop, or above the return, so that "
      "the whole group reaches it.";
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
  finding.mend = unwritten
                     ? "groupshared memory starts undefined: store to the word first, and then "
                       "call GroupMemoryBarrierWithGroupSync()."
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
          ? "Test the index before the write, or make the groupshared array larger."
          : "Keep the byte offset a multiple of 4, and within the structure if there is one.";
}

}  // namespace

std::string name_of(const Subject& subject, const Location& word) {
  const Word index = word.place[0];
  if (word.memory == arbitrary_memory) {
    return fmt::format("(line {} in invocation {})",
                       subject.line_of(subject.routine().steps[index].instruction), word.place[1]);
  }
  const Memory& memory = subject.memory(word.memory);
  if (word.memory >= subject.first_component) {
    const MemoryId place = word.memory - subject.first_component;
    return fmt::format("{}.{}", name_of(subject, {place / 3, word.place}),
                       component_letters[place % 3 + 1]);
  }
  if (word.memory >= subject.first_size)
    return fmt::format("{}{}[{}]", memory.name, spell_mip(word.place[1]), index);
  if (word.memory >= subject.views.size()) return memory.name;
  const View& view = subject.views[word.memory];
  if (view.layout == Layout::Constants)
    return fmt::format("{}[{}].{}", memory.name, index / 4, component_letters[index % 4]);
  if (view.file != RegisterFile::Resource)
    return spell_address(view, address_of(view, memory.size.has_value(), word.place));
  const Place<Word> texel = {index, word.place[1], word.place[2] % (Word{1} << mip_shift)};
  return spell_address(view, address_of(view, memory.size.has_value(), texel),
                       word.place[2] >> mip_shift);
}

Finding describe(const Subject& subject, const Fault& fault) {
  Finding finding{.rule = fault.rule};
  if (fault.rule == Rule::DivergentBarrier) {
    describe_barrier(subject, fault, finding);
    return finding;
  }
  const bool astray = fault.rule == Rule::OutOfBoundsWrite || fault.rule == Rule::OutOfBoundsLoad;
  finding.word = astray ? spell_address(subject.views[fault.word.memory], fault.word.place)
                        : name_of(subject, fault.word);
  if (is_race(fault.rule)) {
    describe_race(subject, fault, finding);
  } else if (fault.rule == Rule::OutOfBoundsWrite) {
    describe_bad_write(subject, fault, finding);
  } else {
    describe_undefined_load(subject, fault, finding);
  }
  return finding;
}

}  // namespace shoal::lint
