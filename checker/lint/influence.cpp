#include "checker/lint/influence.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "model/analysis/dataflow.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::lint {
namespace {

/// Stands for `by_atomic` in what comes from an atomic's own read, until its Update.
constexpr Influence by_own_read = 32;

/// The transfer function, with what it gathers of memories and instructions.
class Spreader {
 public:
  Spreader(const System& system, std::size_t instructions, std::optional<std::uint32_t> followed)
      : system_(system),
        followed_(followed),
        steps_(system.routines[0].steps),
        flow_(analyse_flow(system.routines[0], {})),
        control_(steps_.size()),
        stored_(system.memories.size()),
        steering_(instructions),
        values_(instructions) {
    for (const Memory& memory : system.memories) initial_.push_back(is_open(memory) ? by_input : 0);
  }

  Influences run(const Budget& budget) && {
    const auto transfer = [&](std::uint32_t at, dataflow::Facts<Influence>& slots) {
      if (at % 256 == 0) budget.check();
      at_ = at;
      slots_ = slots;
      grew_ = false;
      visit(steps_[at].action);
      return grew_;
    };
    const Routine& routine = system_.routines[0];
    dataflow::solve_forward(routine, dataflow::Facts<Influence>(routine.slots), transfer);
    return {std::move(steering_), std::move(values_)};
  }

 private:
  void add(Influence& to, unsigned more) {
    grew_ = grew_ || (to | more) != to;
    to = static_cast<Influence>(to | more);
  }

  [[nodiscard]] unsigned of(const Argument& value) const {
    return value.slot ? slots_[*value.slot] : 0U;
  }

  void steer(unsigned by) { add(steering_[steps_[at_].instruction], by | control_[at_]); }

  void steer(const Place<Argument>& place, const Argument& when) {
    steer(of(place[0]) | of(place[1]) | of(place[2]) | of(when));
  }

  /// An input decides whether these steps are taken, and so whether what they overwrite lives on.
  void gate_overwritten(std::uint32_t first, std::uint32_t end) {
    for (std::uint32_t i = first; i < end; ++i) {
      const std::optional<Slot> result = result_of(steps_[i].action);
      if (result && (slots_[*result] & carried) != 0) slots_[*result] |= gated;
    }
  }

  /// A test that is itself undefined lets the value through.
  static unsigned as_gate(unsigned test) { return (test & carried) != 0 ? 0U : test; }

  /// What decides whether a step hands on a value that it is given.
  [[nodiscard]] unsigned gate_of(const Action& action) const {
    const auto at = [&](const Place<Argument>& place) {
      return of(place[0]) | of(place[1]) | of(place[2]);
    };
    return control_[at_] |
           std::visit(
               Overloaded{
                   [&](const step::Compute& s) {
                     return s.primitive == Primitive::Select ? as_gate(of(s.operands[0])) : 0U;
                   },
                   [&](const step::Pick& s) { return of(s.index); },
                   [&](const step::Put& s) { return of(s.index); },
                   [&](const step::Read& s) {
                     return (stored_[s.memory] & carried) != 0 ? at(s.place) | of(s.when) : 0U;
                   },
                   [&](const step::Write& s) {
                     return of(s.when) | (system_.memories[s.memory].per_group ? at(s.place) : 0U);
                   },
                   [&](const step::Update&) {
                     return unsigned{steering_[steps_[at_].instruction]};
                   },
                   [](const auto&) { return 0U; },
               },
               action);
  }

  /// All that the result of a step comes from.
  unsigned value_of(const Action& action) {
    unsigned value = control_[at_];
    read_.clear();
    add_slots_read(action, read_);
    for (const Slot slot : read_) value |= slots_[slot];
    if (const auto* read = std::get_if<step::Read>(&action)) {
      value |= stored_[read->memory] | (is_followed() ? carried : 0U);
      if (!read->tags.has(Tag::Atomic)) {
        value |= initial_[read->memory];
      } else {
        value |= by_own_read | (initial_[read->memory] != 0 ? by_first_value : 0U);
      }
    }
    if (!followed_) return value;
    unsigned at_stake = value;
    if (const auto* write = std::get_if<step::Write>(&action)) at_stake |= stored_[write->memory];
    if (const auto* put = std::get_if<step::Put>(&action)) at_stake |= slots_[put->array.first];
    return (at_stake & carried) != 0 && (gate_of(action) & by_input) != 0 ? value | gated : value;
  }

  [[nodiscard]] bool is_followed() const { return followed_ == steps_[at_].instruction; }

  /// The value that is followed ends at a UAV, and an atomic does not pass it to its own word.
  void store(MemoryId memory, unsigned value) {
    const bool passes = system_.memories[memory].per_group && !is_followed();
    add(stored_[memory], passes ? value : value & ~unsigned{carried | gated});
  }

  void branch(const step::Jump& jump) {
    const unsigned test = of(jump.test);
    if (test == 0) return;
    const std::uint32_t first = flow_.first_governed(at_);
    const std::uint32_t join = flow_.joins[at_];
    for (std::uint32_t i = first; i < join; ++i)
      add(control_[i], test & ~unsigned{carried | gated});
    if (followed_ && (test & by_input) != 0) gate_overwritten(first, join);
  }

  static unsigned plainly(unsigned value) {
    return (value & by_own_read) != 0 ? (value & ~unsigned{by_own_read}) | by_atomic : value;
  }

  /// Whether all the updates that may be of this word, so far, are of one family that commutes.
  bool commutes(const step::Read& read, std::uint8_t family) {
    std::optional<Place<Word>> place;
    if (std::none_of(read.place.begin(), read.place.end(),
                     [](const Argument& part) { return part.slot.has_value(); }))
      place = {read.place[0].value.word(), read.place[1].value.word(), read.place[2].value.word()};
    auto& families = families_[read.memory];
    families[family].insert(place);
    return family != 0 && std::all_of(families.begin(), families.end(), [&](const auto& entry) {
             const auto& [other, places] = entry;
             return other == family ||
                    (place && !places.contains(place) && !places.contains(std::nullopt));
           });
  }

  /// Updates that commute leave one value, whichever comes first. After any others, a load can tell
  /// the order that they came in.
  void update(const step::Update& step, unsigned value) {
    const auto& read = std::get<step::Read>(steps_[last_read_].action);
    const std::uint32_t instruction = steps_[at_].instruction;
    steer(plainly(of(step.when)));
    value |= steering_[instruction];
    add(values_[instruction], plainly(value));
    store(read.memory,
          (value & ~unsigned{by_own_read}) | (commutes(read, step.family) ? 0U : by_atomic));
    for (std::uint32_t at = last_read_; at < at_; ++at) {
      const auto [first, count] = slots_written(steps_[at].action);
      for (Influence& result : slots_.subspan(first, count))
        result = static_cast<Influence>(plainly(result));
    }
  }

  void visit(const Action& action) {
    unsigned value = value_of(action);
    const auto use = [&] { add(values_[steps_[at_].instruction], value); };
    std::visit(Overloaded{
                   [&](const step::Arbitrary&) { value |= by_input; },
                   [&](const step::Fetch& s) { value |= initial_[s.memory]; },
                   [&](const step::Read& s) {
                     if (!is_read_only(system_.memories[s.memory])) steer(s.place, s.when);
                     last_read_ = at_;
                   },
                   [&](const step::Write& s) {
                     steer(s.place, s.when);
                     use();
                     store(s.memory, value);
                   },
                   [&](const step::Update& s) { update(s, value); },
                   [&](const step::Put& s) {
                     for (Slot i = 0; i < s.array.count; ++i)
                       slots_[s.array.first + i] |= static_cast<Influence>(value);
                   },
                   [&](const step::Havoc& s) { steer(of(s.when)); },
                   [&](const step::Fence&) { steer(0); },
                   [&](const step::Freeze& s) {
                     use();
                     // The other parts of the address can only make this one undefined.
                     value = control_[at_] | of(s.value) | (value & (carried | gated));
                   },
                   [&](const step::Jump& s) {
                     use();
                     branch(s);
                   },
                   [](const auto&) {},
               },
               action);
    if (const std::optional<Slot> result = result_of(action))
      std::fill_n(&slots_[*result], slots_written(action).count, static_cast<Influence>(value));
  }

  const System& system_;
  std::optional<std::uint32_t> followed_;
  const std::vector<Step>& steps_;
  Flow flow_;
  std::vector<Influence> control_;  // For each step.
  std::vector<Influence> initial_;  // For each memory.
  std::vector<Influence> stored_;
  std::vector<Influence> steering_;
  std::vector<Influence> values_;
  std::span<Influence> slots_;
  std::vector<Slot> read_;
  std::uint32_t at_ = 0;
  std::uint32_t last_read_ = 0;  // A step.
  /// For each memory and family, the places that it updates. None stands for a computed one.
  std::map<MemoryId, std::map<std::uint8_t, std::set<std::optional<Place<Word>>>>> families_;
  bool grew_ = false;
};

}  // namespace

bool is_open(const Memory& memory) {
  if (memory.contents.words.empty()) return !memory.per_group && !memory.rest.defined();
  return std::count(memory.contents.any.begin(), memory.contents.any.end(), true) != 0;
}

Influences find_influences(const System& system, std::size_t instructions, const Budget& budget,
                           std::optional<std::uint32_t> followed) {
  return Spreader(system, instructions, followed).run(budget);
}

}  // namespace shoal::lint
