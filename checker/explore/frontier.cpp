#include "checker/explore/frontier.hpp"

#include <algorithm>
#include <numeric>

#include "checker/explore/reduce/rounds.hpp"
#include "checker/explore/reduce/survey.hpp"
#include "checker/explore/reduce/value_sets.hpp"

namespace shoal::explore {
namespace {

constexpr unsigned max_failed_phases = 3;

/// To try this many costs less than to look for a way round them.
constexpr std::size_t few_options = 2;

/// How many words to grow a persistent set from, in search of a small one.
constexpr std::size_t max_seeds = 16;

const Habit& habit_at(Machine& machine, std::uint32_t id) {
  return (*machine.session.graph)[machine.threads[id].node].habit;
}

[[noreturn]] void give_up_two_values(Session& session) {
  session.two_valued.clear();
  session.tries_two_values = false;
  throw Restart{};
}

void check_two_values(Machine& machine, WordId word) {
  Session& session = machine.session;
  const auto known = session.two_valued.empty()
                         ? session.two_valued.end()
                         : session.two_valued.find(machine.memory.index_of(word));
  if (known == session.two_valued.end()) return;
  const Cell value = machine.memory.values[word];
  if (value == Cell(Value(known->second[0])) || value == Cell(Value(known->second[1]))) return;
  give_up_two_values(session);
}

}  // namespace

void Frontier::settle(Machine& machine) {
  if (components_.empty()) {
    std::vector<std::uint32_t>& all = components_.emplace_back().threads;
    all.resize(machine.threads.size());
    std::iota(all.begin(), all.end(), 0);
  }
  add(machine, machine.run_ready());
}

void Frontier::add(Machine& machine, const std::vector<std::uint32_t>& parked) {
  for (const std::uint32_t id : parked) {
    if (const Arms& arms = machine.threads[id].arms; arms.are_apart())
      machine.session.retreat(arms.cause());
    if (machine.at_fork(id)) {
      forks.push_back(id);
    } else {
      add({machine.memory.index_of(machine.threads[id].word), signature_of(machine, id)}, {{id}});
    }
  }
  wake(machine);
}

void Frontier::add(Key key, Kin kin) {
  const auto [entry, is_new] = components_.back().awake.try_emplace(key);
  Kin& known = entry->second;
  if (known.members.size() < kin.members.size()) std::swap(known, kin);
  known.members.insert(known.members.end(), kin.members.begin(), kin.members.end());
  known.is_anonymous &= is_new;
}

void Frontier::wake(Machine& machine) {
  for (const WordId word : std::exchange(machine.memory.changed, {})) {
    check_two_values(machine, word);
    const auto found = asleep_.find(word);
    if (found == asleep_.end()) continue;
    auto& [until_any, until_value] = found->second;
    const Cell value = machine.memory.values[word];
    const auto [first, last] = value.is_word() ? until_value.equal_range(value.word())
                                               : std::pair(until_value.begin(), until_value.end());
    for (auto each = first; each != last; ++each) until_any.push_back(std::move(each->second));
    until_value.erase(first, last);
    for (auto& [key, kin] : std::exchange(until_any, {})) add(key, std::move(kin));
    if (until_value.empty()) asleep_.erase(found);
  }
}

void Frontier::put_to_sleep(Machine& machine, std::optional<WordIndex> word) {
  std::map<Key, Kin>& awake = components_.back().awake;
  auto each = word ? awake.lower_bound({*word, 0}) : awake.begin();
  while (each != awake.end() && (!word || each->first.first == *word)) {
    const std::uint32_t id = each->second.members.back();
    if (!machine.plan.reductions.waits || !machine.would_wait(id)) {
      ++each;
      continue;
    }
    machine.session.reductions.insert("waits");
    Sleepers& sleepers = asleep_[machine.threads[id].word];
    std::pair<Key, Kin> entry(each->first, std::move(each->second));
    each = awake.erase(each);
    if (const std::optional<Word> awaited = habit_at(machine, id).awaited) {
      sleepers.until_value.emplace(*awaited, std::move(entry));
    } else {
      sleepers.until_any.push_back(std::move(entry));
    }
  }
}

std::optional<std::uint32_t> Frontier::sleeper() const {
  std::optional<std::uint32_t> least;
  const auto note = [&](const Kin& kin) {
    least = std::min(least.value_or(none), kin.members.front());
  };
  for (const auto& [word, sleepers] : asleep_) {
    for (const auto& [key, kin] : sleepers.until_any) note(kin);
    for (const auto& [value, entry] : sleepers.until_value) note(entry.second);
  }
  return least;
}

/// Those that are awake at a word, once as many as can be have been made alike.
std::vector<Frontier::Key> Frontier::at_word(Machine& machine, WordIndex word) {
  std::map<Key, Kin>& awake = components_.back().awake;
  const auto range = [&] {
    return std::pair(awake.lower_bound({word, 0}), awake.lower_bound({word + 1, 0}));
  };
  if (const auto [first, last] = range();
      first != last && std::next(first) != last && machine.plan.reductions.symmetry) {
    std::vector<std::pair<std::uint64_t, Kin>> kins;
    for (auto each = first; each != last; ++each)
      kins.emplace_back(each->first.second, std::move(each->second));
    awake.erase(first, last);
    machine.session.spend(60 * kins.size());
    for (auto& [signature, kin] : make_alike(machine, std::move(kins)))
      add({word, signature}, std::move(kin));
  }
  std::vector<Key> keys;
  for (auto [each, last] = range(); each != last; ++each) keys.push_back(each->first);
  return keys;
}

std::vector<Frontier::Key> Frontier::options(Machine& machine) {
  while (forks.empty()) {
    Component& component = components_.back();
    for (std::vector<WordIndex>& words = component.exclusive; !words.empty(); words.pop_back()) {
      put_to_sleep(machine, words.back());
      std::vector<Key> keys = at_word(machine, words.back());
      if (!keys.empty() && keys.size() <= few_options) return keys;
    }
    put_to_sleep(machine, std::nullopt);
    machine.session.spend(10 * component.awake.size());
    if (!component.awake.empty()) {
      if (std::optional<std::vector<Key>> keys = choose(machine)) return std::move(*keys);
      continue;
    }
    if (components_.size() == 1) break;
    // Those that have not ended can be woken only by a conflict that is not yet known.
    for (const std::uint32_t id : component.threads) {
      if (!machine.threads[id].is_finished) components_.end()[-2].threads.push_back(id);
    }
    components_.pop_back();
  }
  return {};
}

/// Gives nothing if it has changed the components or the machine instead.
std::optional<std::vector<Frontier::Key>> Frontier::choose(Machine& machine) {
  Component& component = components_.back();
  const std::map<Key, Kin>& awake = component.awake;
  const auto words_awake = [&] {
    std::vector<WordIndex> words;
    for (auto each = awake.begin(); each != awake.end();
         each = awake.lower_bound({each->first.first + 1, 0}))
      words.push_back(each->first.first);
    return words;
  };
  const auto at_words = [&](const auto& words) {
    std::vector<Key> keys;
    for (const WordIndex word : words) {
      const std::vector<Key> more = at_word(machine, word);
      keys.insert(keys.end(), more.begin(), more.end());
    }
    return keys;
  };
  std::vector<WordIndex> words = words_awake();
  if (words.size() == 1 && at_words(words).size() == 1) return at_words(words);
  if (!machine.plan.reductions.independence)
    return try_phase(machine) ? std::nullopt : std::optional(at_words(words));

  std::vector<std::uint32_t>& threads = component.threads;
  for (const auto& [key, kin] : awake)
    threads.insert(threads.end(), kin.members.begin(), kin.members.end());
  std::erase_if(threads, [&](std::uint32_t id) { return machine.threads[id].is_finished; });
  std::sort(threads.begin(), threads.end());
  threads.erase(std::unique(threads.begin(), threads.end()), threads.end());
  Survey survey(machine, threads);
  machine.session.reductions.insert("independence");
  // Those that can be made alike at a word of their own go first, as they may be drawing their
  // roles.
  std::vector<WordIndex> crowded = words;
  std::erase_if(crowded, [&](WordIndex word) {
    const auto first = awake.lower_bound({word, 0});
    return std::next(first) == awake.lower_bound({word + 1, 0}) &&
           first->second.members.size() == 1;
  });
  const auto draws_roles = [&] {
    const auto word = std::find_if(crowded.begin(), crowded.end(),
                                   [&](WordIndex each) { return survey.is_exclusive(each); });
    if (word == crowded.end() || at_word(machine, *word).size() != 1) return false;
    component.exclusive = {*word};
    return true;
  };
  if ((crowded.size() == 1 && draws_roles()) || try_phase(machine) || split(survey.components()) ||
      draws_roles())
    return std::nullopt;
  for (const auto& [key, kin] : awake) {
    if (survey.only_reads(kin.members.back())) return std::vector{key};
  }

  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    if (survey.is_exclusive(*word) && at_word(machine, *word).size() <= few_options)
      component.exclusive.push_back(*word);
  }
  if (!component.exclusive.empty()) return std::nullopt;

  std::set<WordIndex> best(words.begin(), words.end());
  const auto weight = [&](const std::set<WordIndex>& set) {
    return std::count_if(awake.begin(), awake.end(),
                         [&](const auto& entry) { return set.contains(entry.first.first); });
  };
  std::stable_sort(words.begin(), words.end(), [&](WordIndex a, WordIndex b) {
    return survey.is_ripe(a) && !survey.is_ripe(b);
  });
  for (std::size_t i = 0; i < words.size() && i < max_seeds; ++i) {
    std::set<WordIndex> set = survey.closure(words[i]);
    if (weight(set) < weight(best)) best = std::move(set);
    if (best.size() == 1) break;
  }
  return at_words(best);
}

/// Gives whether there are several parts in which something can move.
bool Frontier::split(const std::vector<std::vector<std::uint32_t>>& parts) {
  if (parts.size() == 1) return false;
  std::unordered_map<std::uint32_t, std::size_t> homes;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (const std::uint32_t id : parts[i]) homes[id] = i;
  }
  std::map<std::size_t, Component> moving;
  std::map<Key, Kin>& awake = components_.back().awake;
  for (const auto& [key, kin] : awake) moving[homes.at(kin.members.back())];
  if (moving.size() == 1) return false;

  for (auto& [key, kin] : awake)
    moving[homes.at(kin.members.back())].awake.emplace(key, std::move(kin));
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::vector<std::uint32_t>& threads =
        (moving.contains(i) ? moving[i] : moving.rbegin()->second).threads;
    threads.insert(threads.end(), parts[i].begin(), parts[i].end());
  }
  components_.pop_back();
  for (auto part = moving.rbegin(); part != moving.rend(); ++part)
    components_.push_back(std::move(part->second));
  return true;
}

bool Frontier::try_phase(Machine& machine) {
  if (!machine.session.tries_value_sets || failed_phases_ == max_failed_phases) return false;
  Component& component = components_.back();
  std::vector<std::uint32_t> parked;
  for (const std::uint32_t id : component.threads) {
    if (!machine.threads[id].is_finished && !machine.threads[id].at_barrier) parked.push_back(id);
  }
  const std::optional<std::vector<std::uint32_t>> after = run_as_phase(machine, parked);
  if (!after) return ++failed_phases_, false;

  machine.session.reductions.insert("value-sets");
  component.awake.clear();
  std::sort(parked.begin(), parked.end());
  const auto has_moved = [&](const Kin& kin) {
    return std::binary_search(parked.begin(), parked.end(), kin.members.back());
  };
  for (auto& [word, sleepers] : asleep_) {
    std::erase_if(sleepers.until_any, [&](const auto& entry) { return has_moved(entry.second); });
    std::erase_if(sleepers.until_value,
                  [&](const auto& entry) { return has_moved(entry.second.second); });
  }
  add(machine, *after);
  return true;
}

std::uint32_t Frontier::take(Machine& machine, Key key) {
  std::map<Key, Kin>& awake = components_.back().awake;
  std::vector<std::uint32_t>& members = awake.at(key).members;
  const std::uint32_t id = members.back();
  if (members.size() > 1) machine.session.reductions.insert("symmetry");
  members.pop_back();
  if (members.empty()) awake.erase(key);

  const Habit habit = habit_at(machine, id);
  const WordId word = machine.threads[id].word;
  const Cell found = machine.memory.values[word];
  if (habit.retry && habit.only_values) {
    if (machine.session.two_valued.try_emplace(key.first, *habit.only_values).first->second !=
        *habit.only_values)
      give_up_two_values(machine.session);
    check_two_values(machine, word);
  }
  const std::uint32_t accesses = machine.threads[id].accesses;
  machine.resume(id);
  std::vector<std::uint32_t> parked = machine.run_ready();
  // Another way may come to the same compare-exchange by an access that a failure does not undo.
  if (habit.retry && parked == std::vector{id} && machine.threads[id].word == word &&
      machine.threads[id].accesses == accesses + 1 && machine.memory.values[word] == found &&
      is_about_to_retry(machine, id, habit, found)) {
    machine.session.reductions.insert("retries");
    machine.resume(id);
    parked = machine.run_ready();
  }
  add(machine, parked);
  return id;
}

}  // namespace shoal::explore
