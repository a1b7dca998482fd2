// A model's axioms, as constraints and flags.
#pragma once

#include "checker/axiomatic/encode/relations.hpp"

namespace shoal::symbolic {

void add_axioms(const cat::Model& model, const Events& events, Relations& relations,
                Problem& problem);

}  // namespace shoal::symbolic
