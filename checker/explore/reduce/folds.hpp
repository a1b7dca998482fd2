// A sum, a maximum or the like over all the draws of a pool is the same however they are arranged.
// This is what it means for updates to commute (Lipton, "Reduction", 1975), checked on terms.
#pragma once

#include <span>

#include "checker/explore/reduce/names.hpp"

namespace shoal::explore {

/// An equal cell, with as few names as can be shown to do. It has none if it is the same under
/// every arrangement, as far as folds and `Names::uniform` can tell.
Cell resolve(Names& names, Cell cell);

/// Whether each update only folds constants into probe 0, all by one such operation. A word that
/// starts as `first` then ends the same in every order of them.
bool are_one_fold(Names& names, Word first, std::span<const Cell> updates);

}  // namespace shoal::explore
