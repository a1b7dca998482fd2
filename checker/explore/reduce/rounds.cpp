#include "checker/explore/reduce/rounds.hpp"

#include <algorithm>

#include "checker/explore/reduce/ways.hpp"

namespace shoal::explore {
namespace {

class Study {
 public:
  Study(Machine& machine, std::uint32_t id)
      : machine_(machine), names_(machine.session.names), id_(id), start_(machine.threads[id]) {}

  Habit habit() {
    const Way::Start start{machine_, id_, start_, first_};
    std::vector<Way> ways = {Way(start, {})};
    Habit habit{ways.front().written.first, ways.front().written.second};
    const Plan& plan = machine_.plan;
    const MemoryId memory = machine_.memory.shadow[machine_.threads[id_].word].address.memory;
    const bool is_shared = plan.system.memories[memory].per_group;
    // A round that another group's load or a store could tell from none must not be left out.
    if ((!is_shared && plan.has_group_coherent_loads[memory]) || !add_other_ways(start, ways))
      return habit;
    if (!is_shared || !plan.may_race) habit.awaited = awaited(ways);
    if (plan.reductions.retries) habit.retry = retry(ways, habit.only_values);
    return habit;
  }

  /// Whether `thread` is `pattern`, with `value` in place of the first probe.
  bool matches(const exec::Thread<Cell>& thread, const exec::Thread<Cell>& pattern, Cell value) {
    if (thread.at != pattern.at) return false;
    const std::vector<Slot>& live = machine_.plan.of(id_).live.at(thread.at);
    return std::all_of(live.begin(), live.end(), [&](Slot slot) {
      return thread.slots[slot] == names_.with_row(pattern.slots[slot], {0, 0}, {value});
    });
  }

 private:
  [[nodiscard]] bool ends_at_same_word(const Way& way) const {
    return way.next == machine_.memory.shadow[machine_.threads[id_].word].address;
  }

  bool is_idle(const Way& way) {
    return !way.has_effect() && ends_at_same_word(way) && matches(way, start_, first_);
  }

  /// The word that a way's facts say a probe is.
  std::optional<Word> value_in(const Way& way, Cell probe) {
    for (const Fact& fact : way.facts) {
      const std::optional<Word> offset = names_.offset_from(fact.a, probe);
      if (fact.are_equal && offset && fact.b.is_word()) return fact.b.word() - *offset;
    }
    return std::nullopt;
  }

  std::optional<Word> awaited(const std::vector<Way>& ways) {
    std::optional<Word> only;
    for (const Way& way : ways) {
      if (is_idle(way)) continue;
      const std::optional<Word> value = value_in(way, first_);
      if (!value || (only && only != value)) return std::nullopt;
      only = value;
    }
    return only;
  }

  /// Whether the way is taken for each value but the guess with which the invocation is at it now.
  bool is_wrong_guess(const Way& way) {
    if (way.facts.size() != 1 || way.facts[0].are_equal) return false;
    const auto [a, b, unused] = way.facts[0];
    return (a == first_ || b == first_) && matches(start_, way, a == first_ ? b : a);
  }

  /// Whether `later`, from the second access, goes as `way` would had the first found that value.
  bool goes_as(const Way& later, const Way& way) {
    const auto with_second = [&](Cell cell) { return names_.with_row(cell, {0, 0}, {second_}); };
    const auto holds = [&](const Fact& fact) {
      return later.knows(with_second(fact.a), with_second(fact.b), fact.are_equal);
    };
    if (later.has_effect() || way.has_effect() || later.fences != way.fences ||
        !std::all_of(way.facts.begin(), way.facts.end(), holds) || later.at != way.at)
      return false;
    const RoutinePlan& routine = machine_.plan.of(id_);
    if (way.at == routine.steps.size()) return machine_.plan.names[id_].empty();
    return routine.live.contains(way.at) && matches(later, way, second_);
  }

  std::optional<exec::Thread<Cell>> retry(const std::vector<Way>& ways,
                                          std::optional<std::array<Word, 2>>& only_values) {
    const Way* prepared = nullptr;
    for (const Way& way : ways) {
      if (way.has_effect() || !ends_at_same_word(way) || is_idle(way)) continue;
      if (prepared != nullptr) return std::nullopt;
      prepared = &way;
    }
    if (prepared == nullptr) return std::nullopt;

    const bool may_start_over = prepared->facts.empty() || is_wrong_guess(*prepared);
    const std::optional<Word> first_value = value_in(*prepared, first_);
    const Way::Start start{machine_, id_, *prepared, second_};
    std::vector<Way> next = {Way(start, {})};
    if (!add_other_ways(start, next)) return std::nullopt;
    for (Way& way : next) {
      // It has found the word not to hold one value, and has written the only other.
      if (machine_.session.tries_two_values && first_value && way.changes_word &&
          way.written.first.is_word() && way.facts.size() == 1 && !way.facts[0].are_equal &&
          way.facts[0].a == second_ && way.facts[0].b == Cell(Value(*first_value))) {
        only_values = {*first_value, way.written.first.word()};
        way.changes_word = false;
      }
      const bool agrees = way.knows_equal(first_, second_) ||
                          (first_value && first_value == value_in(way, second_));
      const bool starts_over = may_start_over && !way.has_effect() && ends_at_same_word(way) &&
                               matches(way, *prepared, second_);
      const auto is_like = [&](const Way& first) { return goes_as(way, first); };
      if (!agrees && !is_idle(way) && !starts_over &&
          std::none_of(ways.begin(), ways.end(), is_like))
        return std::nullopt;
    }
    return *prepared;
  }

  Machine& machine_;
  Names& names_;
  std::uint32_t id_;
  const exec::Thread<Cell>& start_;
  Cell first_ = names_.probe(0);
  Cell second_ = names_.probe(1);
};

}  // namespace

Habit habit_of(Machine& machine, std::uint32_t invocation) {
  return Study(machine, invocation).habit();
}

bool is_about_to_retry(Machine& machine, std::uint32_t invocation, const Habit& habit, Cell found) {
  const Machine::Thread& thread = machine.threads[invocation];
  return !thread.is_finished &&
         Study(machine, invocation).matches(thread, habit.retry.value(), found);
}

}  // namespace shoal::explore
