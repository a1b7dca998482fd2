// A test and a model together, as constraints whose solutions are the allowed executions. This is
// all that the `enumerate` and `smt` engines see.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "checker/axiomatic/encode/circuit.hpp"
#include "checker/term/terms.hpp"

namespace shoal::symbolic {

using term::Term;
using term::TermId;
using term::Terms;

/// Ties an input of the circuit to values. Where `guard` fails, `lit` is false.
struct Link {
  enum class Kind : std::uint8_t {
    NotZero,    // Of `a`. If that is undefined, `lit` may be either.
    Identical,  // `a` and `b` are one word, or both undefined.
  };

  Kind kind;
  Lit lit;
  Lit guard;
  TermId a;
  TermId b;
  /// How far into its invocation it comes. Only the order of a search depends on it.
  std::uint32_t depth;
};

/// A read, or a look at a word's final value. At most one source is taken. The value is undefined
/// if none is, if `poisoned` holds, or if it would depend on itself.
struct Reader {
  struct Source {
    Lit taken;
    TermId value;
    // These two only guide a search.
    std::uint32_t write = 0;  // An index into Problem::causes.
    Lit available = always;   // The write happens, and is to this word.
  };

  std::vector<Source> sources{};
  Lit poisoned = never;
  Lit happens = never;  // A look at a final value is no event.
};

/// A write depends on a read, by address, data, control or as the two halves of an atomic.
struct Cause {
  std::uint32_t reader;
  Lit when;
};

/// The edges whose literals hold must have no cycle.
struct Digraph {
  struct Edge {
    std::uint32_t from;
    std::uint32_t to;
    Lit present;
  };

  std::uint32_t nodes = 0;
  std::vector<Edge> edges{};
};

/// Clauses, end to end, each closed by `never`.
class Clauses {
 public:
  void add(std::span<const Lit> clause);
  void add(std::initializer_list<Lit> clause) { add({clause.begin(), clause.size()}); }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t first = 0, at = 0; at < lits_.size(); ++at) {
      if (lits_[at] != never) continue;
      visit(std::span(lits_.data() + first, at - first));
      first = at + 1;
    }
  }

 private:
  std::vector<Lit> lits_;
};

struct Flag {
  std::string name;
  Lit raised;
  std::vector<Digraph::Edge> pairs{};  // Of events, if it asks whether a relation is empty.
};

struct Problem {
  std::span<const Memory> memories;
  Circuit circuit{};
  Terms terms{};
  std::vector<Reader> readers{};
  std::vector<std::vector<Cause>> causes{};  // For each event that writes.
  std::vector<Link> links{};
  Clauses clauses{};
  std::vector<Digraph> acyclic{};
  /// Whether the constraints may leave room for a cycle of reads-from and causes.
  bool values_may_cycle = true;

  /// The final value of each name of the question. A state is those that are `listed`.
  std::vector<TermId> finals{};
  std::span<const Name> listed{};

  // What a solver may be asked to assume.
  Lit counts = always;  // Every invocation ends, and the filter passes.
  Lit cut = never;      // Some loop needs more rounds than were unfolded.
  Lit fault = never;    // Some access needs the havoc, or the arbitrary address, that was left out.
  Lit race = never;     // A store races with an atomic, and what that poisons was left out.
  Lit hangs = never;    // As `counts`, but some invocation would wait at a barrier for ever.
  Lit meets = never;    // These two are set by `add_condition`.
  Lit fails = never;
  std::vector<Flag> flags{};

  /// Literals for tests on values; each means something only where `guard` holds.
  Lit not_zero(TermId term, Lit guard, std::uint32_t depth);
  Lit identical(TermId a, TermId b, Lit guard, std::uint32_t depth);

  /// Every literal that a solver may be asked to assume.
  [[nodiscard]] std::vector<Lit> assumable() const;

 private:
  Lit link(Link link);
};

/// Which terms these depend on, through any write that a read could take.
std::vector<bool> terms_behind(std::vector<TermId> fresh, const Problem& problem);

/// For each literal, whether a solver must make it true where its gate is. A gate that only ever
/// forbids executions needs no reason to be true, so half of its clauses can go.
std::vector<bool> needed_literals(const Problem& problem);

}  // namespace shoal::symbolic
