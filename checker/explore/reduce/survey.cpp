#include "checker/explore/reduce/survey.hpp"

#include <algorithm>
#include <numeric>

namespace shoal::explore {

Survey::Survey(Machine& machine, const std::vector<std::uint32_t>& threads)
    : machine_(machine), graph_(*machine.session.graph) {
  std::unordered_map<std::uint64_t, std::uint32_t> numbers;
  for (const std::uint32_t id : threads) {
    const NodeId node = machine.threads[id].node;
    const std::uint32_t group = machine.step_of(id).has_barrier_ahead ||
                                        !machine.gatherings[machine.group_of(id)].arrived.empty()
                                    ? machine.group_of(id)
                                    : none;
    const auto [entry, is_new] =
        numbers.try_emplace(std::uint64_t{node} << 32 | group, crowds_.size());
    const std::uint32_t crowd = entry->second;
    if (is_new) {
      crowds_.push_back({node, group, {}});
      if (group != none) groups_[group].push_back(crowd);
      if (graph_[node].word != none) users_[graph_[node].word].push_back({crowd, node, true});
      for (const auto [word, later] : graph_.ahead(node))
        users_[word].push_back({crowd, later, false});
    }
    crowds_[crowd].threads.push_back(id);
  }
  machine.session.spend(6 * threads.size() + 30 * crowds_.size() + graph_.take_work());
}

std::vector<std::vector<std::uint32_t>> Survey::components() {
  std::vector<std::uint32_t> parents(crowds_.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::uint32_t crowd) {
    while (parents[crowd] != crowd) crowd = parents[crowd] = parents[parents[crowd]];
    return crowd;
  };
  for (const auto& [word, users] : users_) {
    for (const User& user : users) parents[root(user.crowd)] = root(users.front().crowd);
  }
  for (const auto& [group, crowds] : groups_) {
    for (const std::uint32_t crowd : crowds) parents[root(crowd)] = root(crowds.front());
  }
  // Those that are alike may stand at different nodes only if they are of different groups, and at
  // one word.
  std::vector<WordIndex> least(crowds_.size(), none);
  for (std::uint32_t crowd = 0; crowd < crowds_.size(); ++crowd)
    least[root(crowd)] = std::min(least[root(crowd)], graph_[crowds_[crowd].node].word);
  std::map<std::pair<WordIndex, std::uint32_t>, std::vector<std::uint32_t>> parts;
  for (std::uint32_t crowd = 0; crowd < crowds_.size(); ++crowd) {
    std::vector<std::uint32_t>& part = parts[{least[root(crowd)], root(crowd)}];
    part.insert(part.end(), crowds_[crowd].threads.begin(), crowds_[crowd].threads.end());
  }
  std::vector<std::vector<std::uint32_t>> all;
  all.reserve(parts.size());
  for (auto& [key, part] : parts) all.push_back(std::move(part));
  return all;
}

bool Survey::is_exclusive(WordIndex word) {
  const std::vector<User>& users = users_[word];
  return std::all_of(users.begin(), users.end(), [](const User& user) { return user.is_there; });
}

bool Survey::is_ripe(WordIndex word) {
  const std::vector<User>& users = users_[word];
  return std::all_of(users.begin(), users.end(), [&](const User& user) {
    return graph_[crowds_[user.crowd].node].word == word;
  });
}

bool Survey::is_stable(WordIndex index, Cell value) {
  const auto [known, is_new] = stable_.try_emplace(index);
  if (!is_new) return known->second;
  Names& names = machine_.session.names;
  const auto keeps_value = [&](const User& user) {
    if (user.node == none || graph_[user.node].habit.retry) return false;
    const Habit& habit = graph_[user.node].habit;
    return names.with_row(habit.when, {0, 0}, {value}) == Cell() ||
           names.with_row(habit.value, {0, 0}, {value}) == value;
  };
  return known->second = std::all_of(users_[index].begin(), users_[index].end(), keeps_value);
}

bool Survey::only_reads(std::uint32_t id) {
  const Machine::Thread& thread = machine_.threads[id];
  const exec::Shadow& shadow = machine_.memory.shadow;
  const Memory& memory = shadow.memory_of(thread.word);
  // Even a write of the same value changes who wrote last.
  if (!memory.per_group &&
      machine_.plan.has_group_coherent_loads[shadow[thread.word].address.memory])
    return false;
  const Cell value = machine_.memory.values[thread.word];
  const bool may_write =
      machine_.session.names.with_row(graph_[thread.node].habit.when, {0, 0}, {value}) != Cell();
  if (may_write && (shadow.order.stamp(id, space_of(memory)).fences != 0 ||
                    machine_.site_of(id).manner.kind == Manner::Kind::Store))
    return false;
  return is_stable(machine_.memory.index_of(thread.word), value);
}

std::set<WordIndex> Survey::closure(WordIndex word) {
  std::set<WordIndex> words = {word};
  std::vector<bool> is_inside(crowds_.size());
  std::vector<std::uint32_t> pending;
  const auto add = [&](std::uint32_t crowd) {
    if (!is_inside[crowd]) pending.push_back(crowd);
    is_inside[crowd] = true;
  };
  for (const User& user : users_[word]) add(user.crowd);
  std::set<std::uint32_t> groups;
  while (!pending.empty()) {
    const Crowd& crowd = crowds_[pending.back()];
    pending.pop_back();
    machine_.session.spend(10);
    const WordIndex at = graph_[crowd.node].word;
    if (at == none && groups.insert(crowd.group).second) {
      for (const std::uint32_t mate : groups_[crowd.group]) add(mate);
    } else if (at != none && words.insert(at).second) {
      for (const User& user : users_[at]) add(user.crowd);
    }
  }
  return words;
}

}  // namespace shoal::explore
