// Where the model's `incoherent` and `store-atomic-race` make a value undefined.
#pragma once

#include <vector>

#include "checker/axiomatic/encode/relations.hpp"
#include "checker/axiomatic/encode/words.hpp"
#include "model/cat/hooks.hpp"

namespace shoal::symbolic {

class Poison {
 public:
  Poison(const cat::Hooks& hooks, const Events& events, const Words& words, Relations& relations,
         Circuit& circuit);

  /// Gives whether there is a store-atomic race. From then on, none poisons anything.
  Lit take_races();
  Lit of_read(EventId read);
  Lit of_final_value(SiteId site);

 private:
  struct Race {
    EventId a;
    EventId b;
    Lit present;
  };

  Lit precedes(EventId read, EventId access);

  const cat::Hooks& hooks_;
  const std::vector<Event>& events_;
  const Words& words_;
  Relations& relations_;
  Circuit& circuit_;
  std::vector<Race> races_;
};

}  // namespace shoal::symbolic
