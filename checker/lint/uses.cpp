#include "checker/lint/uses.hpp"

namespace shoal::lint {

Uses::Uses(const Subject& subject, Trace& trace, const FaultKey& key, const Budget& budget)
    : subject_(subject), terms_(trace.terms), key_(key) {
  if (key.rule == Rule::UninitializedShared) unwritten_ = unwritten_at(subject, trace, key.first);
  exact = unwritten_.exact;
  relayed = terms_.nonzero(terms_.variable({0, 1}));
  retrace(subject, trace, *this, budget);
}

TermId Uses::read(TermId when, std::uint32_t instruction, MemoryId memory, TermId happens,
                  TermId otherwise) {
  const TermId word = holders_.contains(memory) ? relayed : Terms::no;
  if (!is_load(instruction)) return word;
  TermId own = terms_.both(terms_.negate(happens), otherwise);
  if (key_.rule == Rule::UninitializedShared && terms_.both(when, happens) != Terms::no)
    own = unwritten_.reads.at(reads_++).when;
  add(loaded, when, own);
  return terms_.either(word, own);
}

void Uses::write(TermId when, MemoryId memory, TermId taint) {
  const bool shared = subject_.memory(memory).per_group;
  add(shared ? handed_on : used, when, taint);
  if (shared && taint != Terms::no) holders_.insert(memory);
}

}  // namespace shoal::lint
