#include "checker/axiomatic/encode/extremes.hpp"

namespace shoal::symbolic {
namespace {

using term::Term;
using term::TermId;
using term::Terms;

constexpr int max_terms_to_visit = 1 << 15;

bool is(const Term& term, Primitive primitive) {
  return term.kind == Term::Kind::Compute && term.primitive == primitive;
}

/// Whether `extreme` is the maximum, or the minimum, of `wanted` and perhaps other values.
bool is_made_from(TermId extreme, TermId wanted, bool is_maximum, Primitive order,
                  const Terms& terms) {
  std::vector<TermId> parts = {extreme};
  for (int visited = 0; visited < max_terms_to_visit && !parts.empty(); ++visited) {
    const TermId id = parts.back();
    parts.pop_back();
    if (id == wanted) return true;
    if (id < wanted || !is(terms[id], Primitive::Select)) continue;
    const auto [test, if_less, otherwise] = terms[id].operands;
    if (!is(terms[test], order)) continue;
    const TermId smaller = terms[test].operands[0];
    const TermId larger = terms[test].operands[1];
    if (if_less == (is_maximum ? larger : smaller) &&
        otherwise == (is_maximum ? smaller : larger)) {
      parts.insert(parts.end(), {smaller, larger});
    }
  }
  return false;
}

}  // namespace

bool is_plainly_false(const Term& comparison, const Terms& terms) {
  if (!is(comparison, Primitive::Less) && !is(comparison, Primitive::LessSigned)) return false;
  const TermId a = comparison.operands[0];
  const TermId b = comparison.operands[1];
  return is_made_from(a, b, true, comparison.primitive, terms) ||
         is_made_from(b, a, false, comparison.primitive, terms);
}

}  // namespace shoal::symbolic
