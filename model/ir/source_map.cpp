#include "model/ir/source_map.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shoal {
namespace {

const SourceMemory& source_of_memory(const System& system, MemoryId memory) {
  static const SourceMemory plain;
  const SourceMap* map = system.source_map.get();
  return map != nullptr && memory < map->memories.size() ? map->memories[memory] : plain;
}

std::string name_of_memory(const System& system, MemoryId memory) {
  const std::string& name = source_of_memory(system, memory).name;
  return name.empty() ? system.memories.at(memory).name : name;
}

std::string_view line_numbered(std::string_view text, std::uint32_t line) {
  for (; line > 1 && !text.empty(); --line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return text.substr(0, text.find('\n'));
}

std::string without_margins(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
  return std::string(line.substr(0, line.find_last_not_of(" \t") + 1));
}

std::string spell_selector(const Selector& selector, const Place<Word>& place) {
  std::uint64_t number = place.at(selector.part) / selector.divisor;
  if (selector.modulus != 0) number %= selector.modulus;
  number *= selector.scale;
  switch (selector.style) {
    case Selector::Style::Member: return "." + selector.members.at(static_cast<Word>(number));
    case Selector::Style::Level: return number == 0 ? "" : fmt::format(".mips[{}]", number);
    case Selector::Style::Index: break;
  }
  return fmt::format("[{}]", number);
}

std::string name_by_type(const System& system, MemoryId memory, std::uint64_t offset) {
  const SourceMemory& source = source_of_memory(system, memory);
  const std::string path = path_to(*source.type, offset);
  return source.is_anonymous && path.starts_with('.') ? path.substr(1)
                                                      : name_of_memory(system, memory) + path;
}

}  // namespace

std::size_t SourceMemory::dimensions() const {
  return static_cast<std::size_t>(
      std::count_if(selectors.begin(), selectors.end(),
                    [](const Selector& each) { return each.style == Selector::Style::Index; }));
}

const SourceInstruction* source_of(const System& system, std::uint32_t routine,
                                   std::uint32_t instruction) {
  const SourceMap* map = system.source_map.get();
  if (map == nullptr || routine >= map->routines.size()) return nullptr;
  instruction /= map->stride;
  const std::vector<SourceInstruction>& code = map->routines[routine];
  return instruction < code.size() ? &code[instruction] : nullptr;
}

SourceLocation location_of(const System& system, std::uint32_t routine, std::uint32_t instruction) {
  const SourceInstruction* found = source_of(system, routine, instruction);
  if (found == nullptr) return {};
  const Source& file = *system.source_map->files.at(found->file);
  SourceLocation location{file.path, found->line, found->column, found->quotation};
  std::string line;
  if (found->line == 0) {
    Diagnostic place = diagnose(file, found->position, "", "");
    location.line = place.line;
    location.column = place.column;
    line = std::move(place.excerpt);
  } else {
    line = line_numbered(file.text, found->line);
  }
  if (location.quotation.empty()) location.quotation = without_margins(line);
  return location;
}

std::uint32_t line_of_step(const System& system, std::uint32_t routine, std::uint32_t step) {
  return location_of(system, routine, system.routines.at(routine).steps.at(step).instruction).line;
}

std::string name_of_word(const System& system, MemoryId memory, const Place<Word>& place) {
  if (const SourceMemory& source = source_of_memory(system, memory); source.type) {
    const Memory& holder = system.memories.at(memory);
    const bool is_flat = holder.size || holder.holds_constants || source.stride == 0;
    return name_by_type(
        system, memory,
        std::uint64_t{place[0]} * (is_flat ? 4 : source.stride) + std::uint64_t{place[1]} * 4);
  }
  std::string name = name_of_memory(system, memory);
  for (const Selector& selector : source_of_memory(system, memory).selectors)
    name += spell_selector(selector, place);
  return name;
}

std::string name_of_address(const System& system, MemoryId memory, const Place<Word>& address) {
  if (const SourceMemory& source = source_of_memory(system, memory); source.type) {
    return name_by_type(
        system, memory,
        source.stride == 0 ? address[0] : std::uint64_t{address[0]} * source.stride + address[1]);
  }
  std::string name = name_of_memory(system, memory);
  for (std::size_t i = 0; i < source_of_memory(system, memory).dimensions(); ++i)
    name += fmt::format("[{}]", address.at(i));
  return name;
}

}  // namespace shoal
