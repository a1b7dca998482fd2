// The conditions on a trace under which two invocations, or one, may go wrong. A fault that has no
// condition, or whose condition cannot hold, does not happen in the rounds that were traced. Two
// arbitrary invocations stand for all, as in GPUVerify (Betts, Chong, Donaldson, Qadeer and
// Thomson, OOPSLA 2012).
#pragma once

#include <functional>
#include <vector>

#include "checker/lint/trace.hpp"

namespace shoal::lint {

/// A fault that may be. The key of a race has the rule DataRace, or if it `can_be_incoherent`,
/// DataRace within a group and IncoherentLoad between two.
struct Candidate {
  FaultKey key;
  TermId holds;
};

/// Candidates that are alike enough to be asked about together.
struct CandidateSet {
  TermId premise;
  std::vector<Candidate> candidates;
};

struct CandidateSets {
  std::array<Who, 2> pair;
  TermId faithful;  // Of both.
  std::vector<CandidateSet> list;
};

/// When each read of shared memory is of a word that nobody wrote.
struct Unwritten {
  std::vector<Hazard> reads{};  // In program order.
  bool exact = true;            // Otherwise some writes were left out.
};

Who who_is(const Subject& subject, Terms& terms, Word invocation);
/// A term of the trace, for this invocation.
TermId done_by(Trace& trace, TermId term, Who who);

/// Whether one of the two is a load from a UAV that is not globally coherent.
bool can_be_incoherent(const Subject& subject, const FaultKey& race);

/// For the invocation of the trace.
Unwritten unwritten_at(const Subject& subject, Trace& trace, std::uint32_t instruction);

/// Races alone, and more of them than can be: what is stored is left out, and so is each long test
/// that an access depends on. Z3 rules most of these out at a glance.
std::vector<CandidateSet> rough_races(const Subject& subject, Trace& trace,
                                      const std::function<bool(const FaultKey&)>& wanted);

CandidateSets candidates_of(const Subject& subject, Trace& trace,
                            const std::function<bool(const FaultKey&)>& wanted);

/// The mask for a race between an access of `a` by `one` and any of `b` by any of `others`.
/// `with_values` leaves out those where the two store the same.
TermId race_among(const Subject& subject, Trace& trace, Party one, std::uint32_t b,
                  std::span<const Word> others, bool with_values);

/// The mask for only one of the two reaching a barrier where either stopped.
TermId divergence(const Subject& subject, Trace& trace, Party one, Party other);

/// The mask for this invocation meeting the hazard.
TermId hazard_at(const Subject& subject, Trace& trace, Rule rule, Party party);

}  // namespace shoal::lint
