#include "checker/axiomatic/enumerate/evaluator.hpp"

#include "checker/support/budget.hpp"

namespace shoal::enumerate {

using symbolic::Term;

Evaluator::Evaluator(const symbolic::Problem& problem, const Assignment& assignment)
    : problem_(problem),
      assignment_(assignment),
      status_(problem.terms.size()),
      values_(problem.terms.size()) {
  for (TermId id = 0; id < problem.terms.size(); ++id) {
    if (const std::optional<Value> value = problem.terms.value_of(id)) {
      status_[id] = Status::Known;
      values_[id] = *value;
    }
  }
}

void Evaluator::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) status_[trail_.back()] = Status::Unknown;
}

Need Evaluator::work_out(TermId term) {
  stack_.assign(1, term);
  while (!stack_.empty()) {
    const TermId top = stack_.back();
    status_[top] = Status::Begun;
    const Attempt next = attempt(problem_.terms[top]);
    if (next.kind == Attempt::Kind::NeedsTerm) {
      stack_.push_back(next.needed);
    } else if (next.kind == Attempt::Kind::Done) {
      status_[top] = Status::Known;
      values_[top] = next.value;
      trail_.push_back(top);
      stack_.pop_back();
    } else {
      for (const TermId begun : stack_) status_[begun] = Status::Unknown;
      return {{next.needed}, next.kind == Attempt::Kind::NeedsGuess};
    }
  }
  return {symbolic::always};
}

inline Evaluator::Attempt Evaluator::operand(TermId term) const {
  if (status_[term] == Status::Unknown) return {Attempt::Kind::NeedsTerm, term};
  // A term that is needed while it is being worked out depends on itself.
  return {Attempt::Kind::Done, 0,
          status_[term] == Status::Known ? values_[term] : Value::undefined()};
}

inline Evaluator::Attempt Evaluator::attempt(const Term& term) const {
  switch (term.kind) {
    case Term::Kind::Compute: return attempt_compute(term);
    case Term::Kind::Read: return attempt_read(problem_.readers[term.detail]);
    case Term::Kind::Initial: return attempt_initial(term);
    case Term::Kind::Choice:
      if (assignment_.is_open({term.detail})) return {Attempt::Kind::NeedsGuess, term.detail};
      return operand(term.operands[assignment_.holds({term.detail}) ? 0 : 1]);
    default:
      throw OutOfReach(
          "an arbitrary value, or an undefined address in a large view, needs --engine smt");
  }
}

inline Evaluator::Attempt Evaluator::attempt_compute(const Term& term) const {
  const Attempt a = operand(term.operands[0]);
  if (a.kind != Attempt::Kind::Done || !a.value.defined()) return a;
  if (term.primitive == Primitive::Select)
    return operand(term.operands[a.value.word() != 0 ? 1 : 2]);
  Attempt b = operand(term.operands[1]);
  b.value = compute(term.primitive, a.value, b.value);
  return b;
}

inline Evaluator::Attempt Evaluator::attempt_read(const symbolic::Reader& reader) const {
  Attempt result{Attempt::Kind::Done, 0, Value::undefined()};
  if (assignment_.holds(reader.poisoned)) return result;
  for (const auto& [taken, value, write, available] : reader.sources) {
    if (assignment_.holds(taken)) {
      return assignment_.is_open(reader.poisoned)
                 ? Attempt{Attempt::Kind::NeedsLit, reader.poisoned.code}
                 : operand(value);
    }
    if (result.kind == Attempt::Kind::NeedsLit || !assignment_.is_open(taken)) continue;
    result = {assignment_.holds(available) ? Attempt::Kind::NeedsLit : Attempt::Kind::NeedsGuess,
              taken.code};
  }
  return result;
}

Evaluator::Attempt Evaluator::attempt_initial(const Term& term) const {
  Attempt index = operand(term.operands[0]);
  if (index.kind != Attempt::Kind::Done || !index.value.defined()) return index;
  const Memory& memory = problem_.memories[term.detail];
  if (memory.contents.is_any(index.value.word()))
    throw OutOfReach("a word given as `any` needs --engine smt");
  index.value = memory.initial(index.value.word());
  return index;
}

}  // namespace shoal::enumerate
