// The relations that Shoal gives a model. `rf` and `co` are the choices of an execution; nothing
// but their being well formed is assumed of them.
#pragma once

#include "checker/axiomatic/encode/edges.hpp"
#include "checker/axiomatic/encode/words.hpp"

namespace shoal::symbolic {

/// Also gives each read its sources.
BaseEdges base_edges(const System& system, const Events& events, const Words& words,
                     Problem& problem);

/// Where each write to a site's word is the last.
std::vector<Reader::Source> last_writes(SiteId site, const Events& events, const Words& words,
                                        const BaseEdges& base, Problem& problem);

}  // namespace shoal::symbolic
