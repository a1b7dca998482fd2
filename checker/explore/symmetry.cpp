#include "checker/explore/symmetry.hpp"

#include "checker/support/hash_index.hpp"

namespace shoal::explore {
namespace {

/// A hash of a formula with its invocations renumbered. The order of parts does not count.
template <class Renumber>
std::uint64_t shape(const Formula& formula, const System& system, Renumber renumber) {
  std::uint64_t sum = 0;
  for (const Formula& part : formula.parts) sum += shape(part, system, renumber);
  for (std::size_t i = 0; i < formula.sides.size(); ++i) {
    const std::uint64_t position = formula.kind == Formula::Kind::Compare ? i : 0;
    const auto* name = std::get_if<NameId>(&formula.sides[i]);
    if (name == nullptr) {
      sum += scramble({1, position, std::get<Word>(formula.sides[i])});
    } else if (const auto* probe = std::get_if<RegisterProbe>(&system.probes[name->index])) {
      sum += scramble({2, position, renumber(probe->invocation), probe->slot});
    } else {
      sum += scramble({3, position, name->index});
    }
  }
  return scramble(
      {static_cast<unsigned>(formula.kind), static_cast<unsigned>(formula.comparison), sum});
}

}  // namespace

// One swap and one rotation generate every renumbering.
bool is_symmetric(const System& system) {
  const auto count = static_cast<std::uint32_t>(system.invocations.size());
  const auto survives = [&](const Formula& formula) {
    const std::uint64_t own = shape(formula, system, [](std::uint32_t i) { return i; });
    return own == shape(formula, system, [](std::uint32_t i) { return i < 2 ? 1 - i : i; }) &&
           own == shape(formula, system, [&](std::uint32_t i) { return (i + 1) % count; });
  };
  const Question& question = system.question;
  return survives(question.condition) && (!question.filter || survives(*question.filter));
}

}  // namespace shoal::explore
