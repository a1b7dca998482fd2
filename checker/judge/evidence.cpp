#include "checker/judge/evidence.hpp"

#include <algorithm>

#include "checker/support/budget.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "model/sm5/address.hpp"

namespace shoal::judging {

Evidence::Evidence(const System& system) : system_(system), firsts_{0} {
  for (const Memory& memory : system.memories)
    firsts_.push_back(firsts_.back() + (memory.tags.has(Tag::Uav) ? memory.size.value_or(0) : 0));
  words.resize(firsts_.back());
  for (MemoryId id = 0; id < system.memories.size(); ++id) {
    for (WordId word = firsts_[id]; word < firsts_[id + 1]; ++word)
      words[word].replayed = system.memories[id].initial(word - firsts_[id]).word();
  }
}

WordId Evidence::word_at(MemoryId memory, const Place<Word>& place) {
  if (system_.memories[memory].size) return firsts_[memory] + place[0];
  const auto [entry, is_new] = unsized_.try_emplace({memory, place}, words.size());
  if (is_new) words.emplace_back();
  return entry->second;
}

WordProbe Evidence::place_of(WordId word) const {
  for (const auto& [key, id] : unsized_) {
    if (id == word) return {key.first, 0, key.second};
  }
  const auto first = std::upper_bound(firsts_.begin(), firsts_.end(), word) - 1;
  return {static_cast<MemoryId>(first - firsts_.begin()), 0, {word - *first, 0, 0}};
}

std::string Evidence::name_of(WordId word, const Test& test) const {
  const auto [memory, group, place] = place_of(word);
  if (memory >= test.declarations.views.size()) return system_.memories[memory].name;
  const WordName name{memory, 0, address_of_place(place, test.declarations.views[memory])};
  return resolve::spell(name, test.declarations);
}

void Evidence::check_time() const {
  if (deadline && std::chrono::steady_clock::now() >= *deadline)
    throw OutOfReach("the replay ran out of time");
}

}  // namespace shoal::judging
