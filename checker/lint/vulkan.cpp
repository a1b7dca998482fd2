#include "checker/lint/vulkan.hpp"

#include <fmt/core.h>

#include "checker/axiomatic/flagged.hpp"
#include "checker/lint/describe.hpp"
#include "litmus/program.hpp"
#include "model/support/invariant.hpp"

namespace shoal::lint {
namespace {

Site vulkan_site(const System& system, const FlaggedEvent& event) {
  const std::uint32_t routine = system.invocations[event.invocation].routine;
  const std::vector<Word>& numbers = system.source_map->invocations;
  SourceLocation place = location_of(system, routine, event.instruction);
  const SourceInstruction* source = source_of(system, routine, event.instruction);
  SHOAL_ASSERT(source != nullptr);
  return {event.instruction,      place.line,
          place.column,           std::move(place.quotation),
          verb_for(source->kind), {numbers.empty() ? event.invocation : numbers[event.invocation]}};
}

const char* vulkan_fix(const FlaggedEvent& a, const FlaggedEvent& b) {
  if (a.reference != b.reference) {
    return "The two use different names for one word. Use one name, or put avdevice and visdevice "
           "between them.";
  }
  if (a.tags.has(Tag::Atomic) && b.tags.has(Tag::Atomic))
    return "Give both atomics a scope that holds both invocations.";
  return "Make both atomic, in a scope that holds both invocations. Or make both non-private, and "
         "order them by a release and an acquire that make the write available and visible.";
}

}  // namespace

void find_vulkan_races(const System& system, const Budget& budget, Result& result) {
  const FlaggedPairs races =
      find_flagged_pairs(system, default_model(Dialect::Vulkan), "data-race", budget);
  for (const auto& [a, b] : races.pairs) {
    const std::string word = a.place ? name_of_word(system, a.memory, *a.place)
                                     : "a word of " + system.memories[a.memory].name;
    result.findings.push_back(
        {.message = fmt::format("nothing orders {} to {}",
                                a.invocation == b.invocation ? "two accesses of one invocation"
                                                             : "the accesses of two invocations",
                                word),
         .sites = {vulkan_site(system, a), vulkan_site(system, b)},
         .word = word,
         .mend = vulkan_fix(a, b)});
  }
  if (races.loop_bound)
    result.limits.push_back(fmt::format("Loops were followed for {} rounds.", *races.loop_bound));
  if (races.diverges)
    result.limits.emplace_back("In some execution, not all that should reach a barrier do.");
  if (!races.has_execution)
    result.limits.emplace_back("No allowed execution ends and passes the test's filter.");
}

}  // namespace shoal::lint
