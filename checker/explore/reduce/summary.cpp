#include "checker/explore/reduce/summary.hpp"

#include <algorithm>

#include "checker/explore/reduce/paths.hpp"

namespace shoal::explore {
namespace {

using Role = Summary::Role;

constexpr std::size_t max_stations = 12;
/// An invocation that has a word to itself must be done with it after this many accesses.
constexpr int max_accesses_alone = 4;

/// The states in which a loop comes to its word.
class Stations {
 public:
  Stations(Paths& paths, const Path& first) : paths_(paths) { add(first); }

  void add(Path path) {
    std::uint64_t key = paths_.state_of(path);
    for (const Fact& fact : path.facts)
      key += digest({fact.a.key(), fact.b.key(), fact.are_equal ? 1U : 0U});
    if (keys_.insert(key).second) all.push_back(std::move(path));
    require_fit(all.size() <= max_stations);
  }

  std::vector<Path> all;

 private:
  Paths& paths_;
  std::set<std::uint64_t> keys_;
};

/// Others may change the word between any two accesses. So each finds probe 1, and what the
/// invocation still has of an earlier one becomes probe 0.
class RetryLoop {
 public:
  RetryLoop(Machine& machine, std::uint32_t id, const Address& address)
      : paths_(machine, id, address, Role::Retried), word_(address) {}

  Summary summary() {
    std::vector<Path> ends = all_ends();
    while (!paths_.have_met(ends)) take_blind_atomic(ends);
    for (Path& end : ends) keep_facts(end, 1);
    return paths_.sum_up(one_for_each_value(std::move(ends)));
  }

  /// Its rounds may store to other words, if the last round leaves the same there in every case.
  Summary as_draw() {
    paths_.skips_stores = true;
    std::vector<Path> ends = all_ends();
    for (Path& end : ends) {
      keep_facts(end, 1);
      require_fit(end.written && !paths_.remembers(end, 0));
      for (const auto& [step, access, value] : end.stores) {
        const auto has_probe = [&](Cell cell) { return paths_.names.has_probe(cell); };
        require_fit(access.memory != word_.memory && !has_probe(access.when) &&
                    std::none_of(access.place.begin(), access.place.end(), has_probe));
      }
    }
    ends = one_for_each_value(std::move(ends));
    require_fit(ends.size() == 1);
    return paths_.sum_up(ends);
  }

 private:
  bool has_ended(const Path& path) {
    return path.written || path.next != word_ || paths_.state_of(path) == next_loop_;
  }

  /// The next loop may be on the same word, and only a path that writes shows where that begins.
  std::vector<Path> all_ends() {
    std::vector<Path> ends = explore();
    if (ends.empty()) ends = explore();
    require_fit(!ends.empty());
    return ends;
  }

  /// Gives nothing if it has just found `next_loop_`.
  std::vector<Path> explore() {
    std::vector<Path> ends;
    Stations stations(paths_, paths_.start);
    for (std::size_t i = 0; i < stations.all.size(); ++i) {
      for (Path& path : paths_.follow(stations.all[i], latest_)) {
        const Fact unchanged = Fact::of(paths_.names.probe(0), latest_, true);
        if (std::find(path.facts.begin(), path.facts.end(), unchanged) != path.facts.end())
          paths_.replace(path, 0, latest_);
        if (!has_ended(path)) {
          stations.add(aged(std::move(path)));
          continue;
        }
        if (path.written && path.next == word_ && !next_loop_)
          return next_loop_ = paths_.state_of(path), std::vector<Path>();
        if (path.written) path.values[0] = *path.written;
        ends.push_back(std::move(path));
      }
    }
    require_fit(!paths_.summary.parts[0].has_stores);
    for (const Path& station : stations.all) require_end_alone(station, max_accesses_alone);
    return ends;
  }

  void require_end_alone(const Path& from, int accesses) {
    require_fit(accesses != 0);
    for (const Path& path : paths_.follow(from, latest_)) {
      if (!has_ended(path)) require_end_alone(path, accesses - 1);
    }
  }

  Path aged(Path path) {
    const bool has_earlier = paths_.remembers(path, 0);
    const bool has_latest = paths_.remembers(path, 1);
    require_fit(!has_earlier || !has_latest);
    keep_facts(path, has_latest ? 1 : 0);
    if (has_latest) paths_.replace(path, 1, paths_.names.probe(0));
    if (!has_earlier && !has_latest) path.facts.clear();
    return path;
  }

  void keep_facts(Path& path, std::uint32_t probe) {
    const auto fits = [&](Cell cell) {
      return cell.is_word() || paths_.names.only_draw(cell) == Draw{0, probe};
    };
    std::erase_if(path.facts, [&](const Fact& fact) { return !fits(fact.a) || !fits(fact.b); });
  }

  void take_blind_atomic(std::vector<Path>& ends) {
    auto first = ends.end();
    for (auto end = ends.begin(); end != ends.end(); ++end) {
      if (end->next && end->next != word_ && paths_.manner_of(*end).kind == Manner::Kind::Blind &&
          (first == ends.end() || end->thread.at < first->thread.at))
        first = end;
    }
    require_fit(first != ends.end());
    const Path from = std::move(*first);
    ends.erase(first);
    const std::size_t part = paths_.part_at(*from.next, Role::Counted);
    Summary::Part& counted = paths_.summary.parts[part];
    require_fit(counted.blind_steps.empty() || counted.family == paths_.manner_of(from).family);
    counted.family = paths_.manner_of(from).family;
    counted.blind_steps.insert(from.thread.at);
    for (Path& path : paths_.follow_in_part(from, part)) ends.push_back(std::move(path));
  }

  /// Whether no value could take both paths and have them leave different words or registers.
  bool agree(Path a, Path b) {
    for (const Fact& fact : std::vector(a.facts)) {
      if (!fact.are_equal || fact.a != latest_ || !fact.b.is_word()) continue;
      paths_.replace(a, 1, fact.b);
      paths_.replace(b, 1, fact.b);
    }
    const auto fails = [&](const Fact& fact) {
      const Fact opposite{fact.a, fact.b, !fact.are_equal};
      return (fact.a.is_word() && (fact.a == fact.b) != fact.are_equal) ||
             std::find(a.facts.begin(), a.facts.end(), opposite) != a.facts.end();
    };
    if (std::any_of(a.facts.begin(), a.facts.end(), fails) ||
        std::any_of(b.facts.begin(), b.facts.end(), fails))
      return true;
    for (std::size_t part = 0; part < paths_.summary.parts.size(); ++part) {
      if (paths_.value_in(a, part) != paths_.value_in(b, part)) return false;
    }
    return paths_.state_of(a) == paths_.state_of(b);
  }

  /// Leaves out each path that is a special case of another.
  std::vector<Path> one_for_each_value(std::vector<Path> ends) {
    for (std::size_t i = 0; i < ends.size(); ++i) {
      for (const auto& [part, value] : ends[i].values) require_fit(!paths_.has(value, 0));
      for (std::size_t k = 0; k < i; ++k)
        require_fit(agree(ends[i], ends[k]) || agree(ends[k], ends[i]));
      if (ends[i].fences != ends[0].fences) ends[0].fences.clear();
    }
    for (Path& end : ends) end.fences = ends[0].fences;
    std::stable_sort(ends.begin(), ends.end(),
                     [](const Path& a, const Path& b) { return a.facts.size() < b.facts.size(); });
    std::vector<Path> general;
    for (Path& end : ends) {
      const auto is_known = [&](const Fact& fact) {
        return std::find(end.facts.begin(), end.facts.end(), fact) != end.facts.end();
      };
      const auto covers = [&](const Path& other) {
        return std::all_of(other.facts.begin(), other.facts.end(), is_known);
      };
      if (std::none_of(general.begin(), general.end(), covers)) general.push_back(std::move(end));
    }
    return general;
  }

  Paths paths_;
  Address word_;
  Cell latest_ = Summary::found(paths_.names, 0);
  std::optional<std::uint64_t> next_loop_;
};

/// The lock is free between transactions, so the run at hand shows what a free one holds.
class CriticalSection {
 public:
  CriticalSection(Machine& machine, std::uint32_t id, const Address& address)
      : machine_(machine), paths_(machine, id, address, Role::Lock), lock_(address) {}

  /// A word that is free at one value, and that an atomic takes.
  Summary of_spin_lock() {
    free_ = machine_.memory.latest(lock_).value;
    require_fit(free_.is_word());
    Stations stations(paths_, paths_.start);
    for (std::size_t i = 0; i < stations.all.size(); ++i) {
      const Path station = stations.all[i];
      Path path = station;
      for (int accesses = 0; !path.written; ++accesses) {
        require_fit(accesses < max_accesses_alone && path.next == lock_);
        stations.add(path);
        path = only(paths_.follow(path, free_));
      }
      require_fit(path.written->is_word() && path.written != free_ &&
                  (entries_.empty() || path.written == section_.held));
      section_.held = *path.written;
      enter(std::move(path));
      for (Path& next : turned_away(station)) stations.add(std::move(next));
    }
    require_fit(!paths_.summary.parts[0].has_stores);
    return of_section(lock_);
  }

  /// A counter of tickets, and a word that holds the ticket whose turn it is.
  Summary of_ticket_lock() {
    Names& names = paths_.names;
    section_.held = names.probe(0);
    free_ = names.compute(Primitive::Add, section_.held, Value(1));
    const Path waiter = only(paths_.follow(paths_.start, section_.held));
    require_fit(waiter.written && frees(*waiter.written) && waiter.next && waiter.next != lock_);
    const Address turn = *waiter.next;
    require_fit(machine_.memory.latest(turn).value == machine_.memory.latest(lock_).value);
    section_.released = paths_.part_at(turn, Role::Lock);

    Path early = waiter;
    early.facts = {Fact::of(section_.held, names.probe(1), false)};
    for (const Path& path : paths_.follow(early, names.probe(1)))
      require_fit(!path.written && paths_.state_of(path) == paths_.state_of(waiter));
    Path entry = only(paths_.follow(waiter, section_.held));
    require_fit(!entry.written);
    enter(std::move(entry));

    Summary summary = of_section(turn);
    for (const std::size_t part : {0U, 1U})
      summary.parts[part].result =
          names.compute(Primitive::Add, Summary::found(names, part), Value(1));
    return summary;
  }

 private:
  static Path only(std::vector<Path> paths) {
    require_fit(paths.size() == 1);
    return std::move(paths.front());
  }

  [[nodiscard]] bool frees(Cell value) const {
    return value == free_ ||
           (free_.is_term() && paths_.names.offset_from(value, section_.held) == Word{1});
  }

  void enter(Path path) {
    path.written.reset();
    // Nothing in a summary could say whether the invocation had to wait.
    require_fit(entries_.empty() || paths_.state_of(entries_.front()) == paths_.state_of(path));
    const auto is_same = [&](const Path& entry) { return entry.fences == path.fences; };
    if (std::none_of(entries_.begin(), entries_.end(), is_same))
      entries_.push_back(std::move(path));
  }

  /// Where an invocation comes to that finds the lock taken. It must leave it as it is.
  std::vector<Path> turned_away(Path station) {
    const auto waits = [&](const Path& path) {
      return !path.written && path.next == lock_ && !paths_.remembers(path);
    };
    station.facts = {Fact::of(paths_.names.probe(0), free_, false)};
    std::vector<Path> next = paths_.follow(station, paths_.names.probe(0));
    if (!std::all_of(next.begin(), next.end(), waits)) {
      section_.needs_same_value = true;
      next = paths_.follow(station, section_.held);
      require_fit(std::all_of(next.begin(), next.end(), waits));
    }
    for (Path& path : next) path.facts.clear();
    return next;
  }

  /// Follows each path up to its write of `released`.
  Summary of_section(const Address& released) {
    std::vector<Path> ends;
    for (std::vector<Path> pending = std::move(entries_); !pending.empty();) {
      Path path = std::move(pending.back());
      pending.pop_back();
      require_fit(path.next.has_value());
      if (path.next != released) {
        for (Path& next : follow_inside(std::move(path))) pending.push_back(std::move(next));
        continue;
      }
      section_.openings.insert(path.opening.value_or(path.fences));
      section_.closings.insert(path.fences);
      for (Path& end : paths_.follow(path, section_.held)) {
        require_fit(end.written && frees(*end.written));
        ends.push_back(std::move(end));
      }
    }
    require_fit(paths_.have_met(ends));
    paths_.summary.section = std::move(section_);
    Summary summary = paths_.sum_up(ends);
    for (const Summary::Part& part : summary.parts) require_fit(!paths_.has(part.result, 0));
    return summary;
  }

  std::vector<Path> follow_inside(Path path) {
    if (!machine_.plan.is_written[path.next->memory]) {
      std::vector<Path> longer = paths_.follow(path, machine_.memory.latest(*path.next).value);
      for (Path& each : longer)
        each.fences.insert(each.fences.begin(), path.fences.begin(), path.fences.end());
      return longer;
    }
    const std::size_t part = paths_.part_at(*path.next, Role::Read);
    Role& role = paths_.summary.parts[part].role;
    require_fit(role != Role::Lock);
    if (paths_.manner_of(path).kind != Manner::Kind::Load) role = Role::Guarded;
    if (!path.opening) path.opening = path.fences;
    return paths_.follow_in_part(path, part);
  }

  Machine& machine_;
  Paths paths_;
  Address lock_;
  Cell free_{};
  Summary::Section section_{};
  std::vector<Path> entries_;
};

}  // namespace

std::optional<Summary> summary_of(Machine& machine, std::uint32_t id, const Address& address,
                                  Transaction kind) {
  try {
    if (kind == Transaction::Retry) return RetryLoop(machine, id, address).summary();
    if (kind == Transaction::Draw) return RetryLoop(machine, id, address).as_draw();
    CriticalSection section(machine, id, address);
    return kind == Transaction::SpinLock ? section.of_spin_lock() : section.of_ticket_lock();
  } catch (const Unfit&) {
    return std::nullopt;
  }
}

}  // namespace shoal::explore
