#include "checker/explore/reduce/rounds.hpp"

#include <algorithm>

namespace shoal::explore {
namespace {

constexpr std::size_t max_paths = 8;
constexpr std::uint64_t longest_path = 4096;

/// What a branch tells: that two cells are equal, or that they are not.
struct Fact {
  Cell a;
  Cell b;
  bool are_equal;
};

/// The fact that holds where `test` is not zero.
Fact fact_of(const Names& names, Cell test) {
  Fact fact{test, Cell(), false};
  const auto is_mask = [&](Cell cell) {
    const auto parts = names.parts_of(cell);
    return parts && parts->first == Primitive::Equal;
  };
  for (auto parts = names.parts_of(fact.a); parts && fact.b == Cell();
       parts = names.parts_of(fact.a)) {
    auto [a, b, c] = parts->second;
    if (!a.is_term()) std::swap(a, b);
    if (parts->first == Primitive::Equal) {
      fact = {a, b, !fact.are_equal};
    } else if (parts->first == Primitive::Xor && b == Cell(Value(all_ones)) && is_mask(a)) {
      fact = {a, Cell(), !fact.are_equal};
    } else if (parts->first == Primitive::And && b.is_word() && b != Cell() && is_mask(a)) {
      fact.a = a;
    } else if (parts->first == Primitive::Xor || parts->first == Primitive::Subtract) {
      fact = {a, b, fact.are_equal};
    } else {
      break;
    }
  }
  if (fact.b.key() > fact.a.key()) std::swap(fact.a, fact.b);
  return fact;
}

/// One way from an access to the next. It is the interpreter's domain and its memory.
class Way : public exec::Thread<Cell> {
 public:
  using Value = Cell;
  using Access = exec::Access<Cell>;

  Way(Machine& machine, std::uint32_t id, const exec::Thread<Cell>& from, Cell found,
      std::vector<bool> script)
      : exec::Thread<Cell>(from),
        choices(std::move(script)),
        machine_(&machine),
        names_(&machine.session.names),
        id_(id),
        found_(found) {
    exec::Interpreter interpreter(*this, *this, machine.routine_of(id), *this);
    exec::Pause pause = exec::Pause::Local;
    while (pause != exec::Pause::Blocked && pause != exec::Pause::Ended &&
           interpreter.steps() < longest_path)
      pause = interpreter.step();
    machine.session.spend(20 + 4 * interpreter.steps());
  }

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return names_->compute(primitive, a, b, c);
  }
  Cell arbitrary(const step::Arbitrary& /*step*/) { return does_more = true, Cell(); }
  Cell freeze(const step::Freeze& /*step*/, Cell value, Cell address) {
    does_more |= !names_->is_total(address);
    return value;
  }

  bool admits(const Access& access) {
    if (!std::exchange(has_begun_, true)) return true;
    const bool is_plain =
        access.when.is_word() && std::all_of(access.place.begin(), access.place.end(),
                                             [](Cell part) { return part.is_word(); });
    ends_at_same_word =
        is_plain && machine_->address_of(id_, access.memory, access.place) ==
                        machine_->memory.shadow[machine_->threads[id_].word].address;
    return false;
  }
  Cell fetch(MemoryId memory, Cell index) { return machine_->memory.inputs.initial(memory, index); }
  [[nodiscard]] Cell load(const Access& /*access*/) const { return found_; }
  void store(const Access& /*access*/, Cell value) {
    written = {value, shoal::Value(all_ones)};
    does_more = true;
  }
  void modify(const Access& /*access*/, auto effect) {
    const auto [value, when, step] = effect(found_);
    written = {value, when};
    changes_word = decide(when).value_or(true) && value != found_ && !knows_equal(value, found_);
  }
  static bool havoc(const step::Havoc& /*step*/, Cell /*when*/) { return false; }
  bool fence(const step::Fence& step) { return fences.push_back(at), !step.barrier; }
  std::optional<bool> branch(const step::Jump& /*step*/, Cell test) { return decide(test); }

  [[nodiscard]] bool has_effect() const { return changes_word || does_more; }
  [[nodiscard]] bool knows(Cell a, Cell b, bool are_equal) const {
    return std::any_of(facts.begin(), facts.end(), [&](const Fact& fact) {
      return fact.are_equal == are_equal &&
             ((fact.a == a && fact.b == b) || (fact.a == b && fact.b == a));
    });
  }
  [[nodiscard]] bool knows_equal(Cell a, Cell b) const { return knows(a, b, true); }

  std::vector<bool> choices;  // Of each test that the facts so far left open.
  std::vector<Fact> facts;
  std::vector<std::uint32_t> fences;
  std::pair<Cell, Cell> written;  // A value, and whether it is written.
  bool changes_word = false;      // By an atomic.
  bool does_more = false;
  bool ends_at_same_word = false;

 private:
  std::optional<bool> decide(Cell test) {
    if (test.is_word()) return test != Cell();
    if (!names_->is_total(test)) return std::nullopt;
    Fact fact = fact_of(*names_, test);
    for (const Fact& known : facts) {
      if (known.a == fact.a && known.b == fact.b) return known.are_equal == fact.are_equal;
    }
    if (choices.size() == facts.size()) choices.push_back(false);
    const bool passes = choices[facts.size()];
    fact.are_equal = fact.are_equal == passes;
    facts.push_back(fact);
    return passes;
  }

  Machine* machine_;
  Names* names_;
  std::uint32_t id_;
  Cell found_;
  bool has_begun_ = false;
};

class Study {
 public:
  Study(Machine& machine, std::uint32_t id)
      : machine_(machine), names_(machine.session.names), id_(id), start_(machine.threads[id]) {}

  Habit habit() {
    std::vector<Way> ways = {Way(machine_, id_, start_, first_, {})};
    Habit habit{ways.front().written.first, ways.front().written.second};
    const Plan& plan = machine_.plan;
    const MemoryId memory = machine_.memory.shadow[machine_.threads[id_].word].address.memory;
    const bool is_shared = plan.system.memories[memory].per_group;
    // A round that another group's load or a store could tell from none must not be left out.
    if ((!is_shared && plan.has_group_coherent_loads[memory]) ||
        !add_other_ways(start_, first_, ways))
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
  /// Given the first way, it adds the rest. Gives false if there are too many.
  bool add_other_ways(const exec::Thread<Cell>& from, Cell found, std::vector<Way>& ways) {
    while (ways.size() <= max_paths) {
      std::vector<bool> script = ways.back().choices;
      while (!script.empty() && script.back()) script.pop_back();
      if (script.empty()) return true;
      script.back() = true;
      ways.emplace_back(machine_, id_, from, found, script);
    }
    return false;
  }

  bool is_idle(const Way& way) {
    return !way.has_effect() && way.ends_at_same_word && matches(way, start_, first_);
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
      if (way.has_effect() || !way.ends_at_same_word || is_idle(way)) continue;
      if (prepared != nullptr) return std::nullopt;
      prepared = &way;
    }
    if (prepared == nullptr) return std::nullopt;

    const bool may_start_over = prepared->facts.empty() || is_wrong_guess(*prepared);
    const std::optional<Word> first_value = value_in(*prepared, first_);
    std::vector<Way> next = {Way(machine_, id_, *prepared, second_, {})};
    if (!add_other_ways(*prepared, second_, next)) return std::nullopt;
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
      const bool starts_over = may_start_over && !way.has_effect() && way.ends_at_same_word &&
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
