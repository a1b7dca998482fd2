#include "litmus/vulkan/draft.hpp"

#include <fmt/core.h>

#include "litmus/io/limits.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::size_t max_variables = 1024;

/// Numbers keys from 0, in the order that they first come.
template <class Key>
std::uint32_t number_of(const Key& key, std::map<Key, std::uint32_t>& numbers) {
  return numbers.emplace(key, numbers.size()).first->second;
}

}  // namespace

Draft::Draft(Dialect dialect, const SourcePtr& source)
    : program{.dialect = dialect, .source = source} {}

Thread& Draft::add_thread(ThreadNumber number, Address address) {
  const auto index = static_cast<std::uint32_t>(threads.size());
  if (index == max_columns) {
    refuse(number.position, "this test has too many threads",
           fmt::format("A test has at most {} threads.", max_columns));
  }
  if (!indices_.emplace(number.number, index).second) {
    refuse(number.position, fmt::format("there is already a thread {}", number.number),
           "Each thread has its own number.");
  }
  if (index == 0) program.position = number.position;
  const auto [family, workgroup, subgroup] = address;
  program.system.invocations.push_back(
      {index, number_of({family, workgroup}, workgroups_), workgroup});
  hierarchy_.seats.push_back({number_of({family, workgroup, subgroup}, subgroups_), family});
  return threads.emplace_back();
}

std::uint32_t Draft::index_of(ThreadNumber number) const {
  if (const auto found = indices_.find(number.number); found != indices_.end())
    return found->second;
  refuse(number.position, fmt::format("there is no thread {}", number.number),
         "A thread goes by the number in its column's head, or in its NEWTHREAD line.");
}

Variable Draft::variable(const syntax::Token& name) {
  std::vector<Memory>& memories = program.system.memories;
  const auto next = static_cast<MemoryId>(memories.size());
  const auto [entry, is_new] = variables_.emplace(name.text, Variable{next, next});
  if (is_new) memories.push_back({.name = std::string(name.text), .size = 1});
  if (memories.size() > max_variables) {
    refuse(name.position, "this test has too many variables",
           fmt::format("A test has at most {} variables.", max_variables));
  }
  return entry->second;
}

void Draft::alias(const syntax::Token& name, const syntax::Token& other) {
  const MemoryId kept = variable(other).memory;
  const MemoryId dropped = variable(name).memory;
  for (auto& entry : variables_) {
    if (entry.second.memory == dropped) entry.second.memory = kept;
  }
}

std::uint32_t Draft::barrier_number(Word instance, Word id, std::uint32_t group, Word quorum) {
  return number_of({instance, id, group, quorum}, barrier_numbers_) + 1;
}

Program Draft::finish() {
  SourceMap map{.files = {program.source}, .invocations = std::vector<Word>(threads.size())};
  for (const auto& [number, index] : indices_) map.invocations[index] = number;
  for (const Thread& thread : threads) thread.finish(program, map);
  program.system.source_map = std::make_shared<SourceMap>(std::move(map));
  for (const auto& [earlier, later] : precedences_) {
    hierarchy_.precedences.push_back({index_of(earlier), index_of(later)});
    if (earlier.number == later.number)
      refuse(later.position, "a thread cannot come before itself",
             "System synchronization is between two threads.");
  }
  program.system.hierarchy = std::move(hierarchy_);
  return std::move(program);
}

}  // namespace shoal::vulkan
