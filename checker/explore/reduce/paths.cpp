#include "checker/explore/reduce/paths.hpp"

#include <algorithm>

namespace shoal::explore {
namespace {

constexpr std::size_t max_accesses_followed = 512;

}  // namespace

Paths::Paths(Machine& machine, std::uint32_t id, const Address& address, Summary::Role role)
    : names(machine.session.names),
      start{machine.threads[id], machine.threads[id].rounds, address},
      machine_(machine),
      id_(id) {
  part_at(address, role);
}

std::size_t Paths::part_at(const Address& address, Summary::Role role) {
  std::vector<Summary::Part>& parts = summary.parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].address == address) return i;
  }
  parts.push_back({address, role, Summary::found(names, parts.size())});
  return parts.size() - 1;
}

bool Paths::has_wave_step(std::uint32_t first, std::uint32_t last) const {
  const std::vector<Step>& steps = machine_.routine_of(id_).steps;
  return machine_.plan.has_waves &&
         std::any_of(steps.begin() + first, steps.begin() + last, [](const Step& step) {
           return std::holds_alternative<step::Wave>(step.action);
         });
}

std::vector<Path> Paths::follow(const Path& path, Cell found) {
  require_fit(path.next && ++accesses_ < max_accesses_followed);
  // A transaction counts as an access at its first step, and a blind one commutes with its family.
  require_fit(manner_of(start).kind != Manner::Kind::Blind || state_of(path) == state_of(start));
  for (Summary::Part& part : summary.parts) {
    if (part.address != *path.next) continue;
    part.has_loads |= manner_of(path).kind == Manner::Kind::Load;
    part.has_stores |= manner_of(path).kind == Manner::Kind::Store;
  }
  const Way::Start from{machine_, id_, path.thread, found, path.facts, true, skips_stores};
  std::vector<Way> ways = {Way(from, {})};
  require_fit(add_other_ways(from, ways));

  std::vector<Path> longer;
  for (Way& way : ways) {
    require_fit(!way.is_opaque);
    std::erase(way.fences, way.at);  // A barrier is still to be taken.
    Path& next = longer.emplace_back(Path{{std::move(way.slots), way.at},
                                          path.rounds,
                                          way.next,
                                          std::move(way.facts),
                                          path.values,
                                          std::move(way.fences),
                                          std::nullopt,
                                          path.opening,
                                          path.stores});
    for (const PrivateStore& store : way.stores) {
      const auto is_same = [&](const PrivateStore& earlier) {
        return earlier.step == store.step && earlier.access.place == store.access.place &&
               earlier.access.when == store.access.when;
      };
      std::erase_if(next.stores, is_same);
      next.stores.push_back(store);
    }
    if (way.changes_word || way.is_store) next.written = way.written.first;
    for (const auto& [at, target] : way.jumps) {
      // Which lanes meet at a wave operation in a loop depends on how often each went round.
      require_fit(target > at || !has_wave_step(target, at));
      machine_.plan.of(id_).count_rounds(next.rounds, at, target);
    }
  }
  return longer;
}

std::vector<Path> Paths::follow_in_part(const Path& path, std::size_t part) {
  std::vector<Path> longer = follow(path, value_in(path, part));
  for (Path& each : longer) {
    if (each.written) each.values[part] = *each.written;
  }
  return longer;
}

std::uint64_t Paths::state_of(const Path& path) const {
  std::uint64_t hash = path.thread.at;
  for (const Slot slot : machine_.plan.of(id_).live.at(path.thread.at))
    hash = digest({hash, path.thread.slots[slot].key()});
  for (const std::uint32_t rounds : path.rounds) hash = digest({hash, rounds});
  for (const PrivateStore& store : path.stores) hash = digest({hash, store.hash(true)});
  return hash;
}

bool Paths::has(Cell cell, std::uint32_t probe) {
  if (!names.has_probe(cell)) return false;
  const std::vector<Draw> draws = names.draws_in(cell);
  return std::binary_search(draws.begin(), draws.end(), Draw{0, probe});
}

bool Paths::remembers(const Path& path, std::optional<std::uint32_t> probe) {
  const auto holds = [&](Cell cell) { return probe ? has(cell, *probe) : names.has_probe(cell); };
  const std::vector<Slot>& live = machine_.plan.of(id_).live.at(path.thread.at);
  return std::any_of(live.begin(), live.end(),
                     [&](Slot slot) { return holds(path.thread.slots[slot]); }) ||
         std::any_of(path.stores.begin(), path.stores.end(),
                     [&](const PrivateStore& store) { return holds(store.value); });
}

void Paths::replace(Path& path, std::uint32_t probe, Cell value) {
  const auto replaced = [&](Cell cell) { return names.with_row(cell, {0, probe}, {value}); };
  for (Cell& cell : path.thread.slots) cell = replaced(cell);
  for (Fact& fact : path.facts) fact = Fact::of(replaced(fact.a), replaced(fact.b), fact.are_equal);
  std::erase_if(path.facts, [](const Fact& fact) { return fact.are_equal && fact.a == fact.b; });
  for (auto& [part, cell] : path.values) cell = replaced(cell);
  for (PrivateStore& store : path.stores) store.value = replaced(store.value);
  if (path.written) path.written = replaced(*path.written);
}

Cell Paths::value_in(const Path& path, std::size_t part) const {
  const auto changed = path.values.find(part);
  return changed != path.values.end() ? changed->second : Summary::found(names, part);
}

Manner Paths::manner_of(const Path& path) const {
  return machine_.site_of(id_, path.thread.at).manner;
}

bool Paths::have_met(const std::vector<Path>& paths) {
  const std::uint64_t state = state_of(paths.front());
  return !remembers(paths.front()) &&
         std::all_of(paths.begin(), paths.end(),
                     [&](const Path& path) { return state_of(path) == state; });
}

Summary Paths::sum_up(const std::vector<Path>& paths) {
  const Path& last = paths.back();
  summary.thread = last.thread;
  summary.rounds = last.rounds;
  summary.last_fences = last.fences;
  summary.stores = last.stores;
  for (std::size_t i = 0; i < summary.parts.size(); ++i)
    summary.parts[i].result = value_in(last, i);

  for (auto path = paths.rbegin() + 1; path != paths.rend(); ++path) {
    if (path->fences != last.fences) summary.last_fences.clear();
    Cell guard = Value(all_ones);
    for (const auto& [a, b, are_equal] : path->facts) {
      const Cell equal = names.compute(Primitive::Equal, a, b);
      guard = names.compute(Primitive::And,
                            names.compute(Primitive::Xor, equal, Value(are_equal ? 0 : all_ones)),
                            guard);
    }
    for (std::size_t i = 0; i < summary.parts.size(); ++i) {
      Cell& result = summary.parts[i].result;
      if (const Cell value = value_in(*path, i); value != result)
        result = names.compute(Primitive::Select, guard, value, result);
    }
  }
  return std::move(summary);
}

}  // namespace shoal::explore
