// Which waits must keep some of their idle rounds.
//
// An idle round changes no value, but a model can still see it: it may be an incoherent load or one
// side of a race, and an atomic that writes what it read becomes the word's latest writer. One kept
// round is enough to raise a flag or to poison a word. Each load that such a write can make
// incoherent may need a round of its own.
#pragma once

#include "checker/axiomatic/encode/relations.hpp"
#include "checker/axiomatic/encode/unfold.hpp"

namespace shoal::symbolic {

/// The events are those of an unfolding that keeps no idle round.
KeptRounds rounds_to_keep(const cat::Model& model, const Events& events,
                          const Relations& relations);

}  // namespace shoal::symbolic
