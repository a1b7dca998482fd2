// Records that a group gathers in shared memory, each at the place that a ticket picks. Whichever
// way the tickets fall, the places then hold the records in some order.
#pragma once

#include "checker/judge/summary.hpp"

namespace shoal::judging {

/// A store to a place in shared memory that depends on unknowns.
struct StagedStore {
  Form index;
  Form value;
  Form happens;
};

/// Whether each atomic of a chain adds 1. If so, it bounds what they find.
bool bound_tickets(Summary& summary, const SharedChain& chain);

/// If there is one store for each ticket of a chain, and all place their records alike, this adds
/// a Pool to the summary. It gives the index of the word that each ticket picks.
std::optional<std::vector<Word>> add_pool(Summary& summary, const SharedChain& chain,
                                          std::span<const StagedStore> stores);

}  // namespace shoal::judging
