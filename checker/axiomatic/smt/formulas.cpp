#include "checker/axiomatic/smt/formulas.hpp"

#include <algorithm>

#include "checker/axiomatic/encode/extremes.hpp"

namespace shoal::smt {
namespace {

using symbolic::Circuit;
using symbolic::Link;
using symbolic::Lit;
using symbolic::Problem;
using symbolic::Term;
using symbolic::TermId;

/// The terms that a link or a final value depends on.
std::vector<bool> used_terms(const Problem& problem) {
  std::vector<TermId> roots = problem.finals;
  for (const Link& link : problem.links) roots.insert(roots.end(), {link.a, link.b});
  return terms_behind(std::move(roots), problem);
}

}  // namespace

Formulas::Formulas(const Problem& problem, const Budget& budget, Context& z3)
    : problem_(problem), z3_(z3), values_(problem.terms.size()) {
  add_circuit(budget);
  problem.clauses.for_each([&](std::span<const Lit> clause) {
    std::vector<Expr> parts;
    for (const Lit lit : clause) parts.push_back(of(lit));
    z3.require(z3.any(parts));
  });
  for (const symbolic::Digraph& graph : problem.acyclic) add_graph(graph);

  const std::vector<bool> used = used_terms(problem);
  for (TermId id = 0; id < values_.size(); ++id) {
    if (id % 256 == 0) budget.check();
    if (used[id]) values_[id] = translate(problem.terms[id]);
  }
  for (TermId id = 0; id < values_.size(); ++id) {
    if (used[id] && problem.terms[id].kind == Term::Kind::Read) add_reader(id);
  }
  if (problem.values_may_cycle) forbid_circular_values(used);
  for (const Link& link : problem.links) add_link(link);
}

Expr Formulas::of(Lit lit) {
  return lit.negated() ? z3_.negate(variables_[lit.variable()]) : variables_[lit.variable()];
}

// In a `let rec`, a gate may hold only by way of gates of lower rank, which makes the solution
// least.
void Formulas::add_circuit(const Budget& budget) {
  const Circuit& circuit = problem_.circuit;
  const std::vector<bool> needed = needed_literals(problem_);
  const std::vector<bool> recursive = circuit.recursive_cone();
  std::vector<Expr> ranks(circuit.size());
  variables_.push_back(z3_.truth(false));
  for (std::uint32_t variable = 1; variable < circuit.size(); ++variable) {
    if (variable % 256 == 0) budget.check();
    variables_.push_back(z3_.new_bool());
    if (recursive[variable]) ranks[variable] = z3_.new_rank();
  }
  for (std::uint32_t variable = 1; variable < circuit.size(); ++variable) {
    if (variable % 256 == 0) budget.check();
    if (circuit.kind(variable) == Circuit::Kind::Input) continue;
    const Lit gate = Lit::of(variable);
    const auto support = [&](Lit operand) {
      if (operand.negated() || !recursive[operand.variable()]) return of(operand);
      return z3_.all({of(operand), z3_.ranks_below(ranks[operand.variable()], ranks[variable])});
    };
    std::vector<Expr> reasons = {of(~gate)};
    for (const auto [a, b] : circuit.products(variable)) {
      if (needed[gate.code]) z3_.require(z3_.any({of(gate), of(~a), of(~b)}));
      if (needed[(~gate).code]) reasons.push_back(z3_.all({support(a), support(b)}));
    }
    if (needed[(~gate).code]) z3_.require(z3_.any(reasons));
  }
}

void Formulas::add_graph(const symbolic::Digraph& graph) {
  std::vector<Expr> ranks(graph.nodes);
  for (Expr& rank : ranks) rank = z3_.new_rank();
  for (const auto [from, to, present] : graph.edges)
    z3_.require(z3_.implies(of(present), z3_.ranks_below(ranks[from], ranks[to])));
}

SymbolicValue Formulas::translate(const Term& term) {
  const SymbolicValue& a = values_[term.operands[0]];
  const SymbolicValue& b = values_[term.operands[1]];
  const SymbolicValue& c = values_[term.operands[2]];
  switch (term.kind) {
    case Term::Kind::Constant: return {z3_.word(term.detail), z3_.truth(true)};
    case Term::Kind::Undefined: return {z3_.word(0), z3_.truth(false)};
    case Term::Kind::Read: return {z3_.new_word(), z3_.new_bool()};
    case Term::Kind::Variable:
    case Term::Kind::Unknown:
    case Term::Kind::Arbitrary: return {z3_.new_word(), z3_.truth(true)};
    case Term::Kind::Initial: return initial(term.detail, term.operands[0]);
    case Term::Kind::Choice: {
      const Expr test = of({term.detail});
      return {z3_.choose(test, a.word, b.word), z3_.choose(test, a.defined, b.defined)};
    }
    case Term::Kind::Compute: break;
  }
  if (symbolic::is_plainly_false(term, problem_.terms))
    return {z3_.word(0), z3_.all({a.defined, b.defined})};
  const Expr rest = term.primitive == Primitive::Select
                        ? z3_.choose(z3_.equal(a.word, z3_.word(0)), c.defined, b.defined)
                        : b.defined;
  return {z3_.compute(term.primitive, a.word, b.word, c.word), z3_.all({a.defined, rest})};
}

SymbolicValue Formulas::initial(MemoryId id, TermId index) {
  const std::optional<Value> known = problem_.terms.value_of(index);
  const auto size = static_cast<Word>(problem_.memories[id].contents.words.size());
  const SymbolicValue& at = values_[index];
  return {known ? contents(id, known->word(), known->word() + 1, at.word)
                : contents(id, 0, size, at.word),
          at.defined};
}

/// The word at `index`, which lies in [first, end), by halving. Runs of one value fold away.
Expr Formulas::contents(MemoryId id, Word first, Word end, Expr index) {
  const Contents& given = problem_.memories[id].contents;
  Word run = first;
  while (run < end && !given.is_any(run) && given.words[run] == given.words[first]) ++run;
  if (run == end) return z3_.word(given.words[first]);
  if (end - first == 1) {
    const auto [input, is_new] = inputs_.try_emplace({id, first});
    if (is_new) input->second = z3_.new_word();
    return input->second;
  }
  const Word middle = first + (end - first) / 2;
  const Expr low = contents(id, first, middle, index);
  const Expr high = contents(id, middle, end, index);
  return z3_.compute(Primitive::Select,
                     z3_.compute(Primitive::Less, index, z3_.word(middle), index), low, high);
}

void Formulas::add_reader(TermId term) {
  const symbolic::Reader& reader = problem_.readers[problem_.terms[term].detail];
  const SymbolicValue& read = values_[term];
  std::vector<Expr> reasons = {z3_.negate(read.defined)};
  for (const auto& [taken, value, write, available] : reader.sources) {
    const Expr defined = z3_.all({values_[value].defined, of(~reader.poisoned)});
    z3_.require(z3_.implies(of(taken), z3_.equal(read.defined, defined)));
    z3_.require(
        z3_.implies(z3_.all({of(taken), read.defined}), z3_.equal(read.word, values_[value].word)));
    reasons.push_back(of(taken));
  }
  z3_.require(z3_.any(reasons));
}

/// A defined value ranks above each value that it is made from.
void Formulas::forbid_circular_values(const std::vector<bool>& used) {
  std::vector<Expr> ranks(values_.size());
  for (Expr& rank : ranks) rank = z3_.new_rank();
  for (TermId id = 0; id < values_.size(); ++id) {
    if (!used[id]) continue;
    const auto made_from = [&](TermId operand, Expr when) {
      if (problem_.terms.value_of(operand)) return;
      z3_.require(z3_.implies(z3_.all({values_[id].defined, when}),
                              z3_.ranks_below(ranks[operand], ranks[id])));
    };
    const Term& term = problem_.terms[id];
    const auto [a, b, c] = term.operands;
    if (term.kind == Term::Kind::Read) {
      for (const auto& [taken, value, write, available] : problem_.readers[term.detail].sources)
        made_from(value, of(taken));
    } else if (term.kind == Term::Kind::Choice) {
      made_from(a, of({term.detail}));
      made_from(b, of(~Lit{term.detail}));
    } else {
      const Expr takes_c = term.primitive == Primitive::Select
                               ? z3_.equal(values_[a].word, z3_.word(0))
                               : z3_.truth(false);
      made_from(a, z3_.truth(true));
      made_from(b, z3_.negate(takes_c));
      made_from(c, takes_c);
    }
  }
}

void Formulas::add_link(const Link& link) {
  const SymbolicValue& a = values_[link.a];
  const SymbolicValue& b = values_[link.b];
  const Expr same_word = z3_.equal(a.word, b.word);
  const Expr tie = link.kind == Link::Kind::NotZero
                       ? z3_.implies(a.defined, z3_.equal(of(link.lit), z3_.negate(same_word)))
                       : z3_.equal(of(link.lit), z3_.all({z3_.equal(a.defined, b.defined),
                                                          z3_.implies(a.defined, same_word)}));
  z3_.require(z3_.implies(of(link.guard), tie));
}

std::vector<InputWord> Formulas::inputs() {
  std::vector<InputWord> words;
  words.reserve(inputs_.size());
  for (const auto& [where, word] : inputs_)
    words.push_back({problem_.memories[where.first].name, where.second, z3_.value(word)});
  return words;
}

}  // namespace shoal::smt
