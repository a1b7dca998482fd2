// The one interpreter: what each step of a System does to an invocation's slots, and what it asks
// of memory. An engine supplies a value domain and a memory, and schedules the invocations itself.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <variant>

#include "checker/support/budget.hpp"
#include "model/ir/system.hpp"
#include "model/support/invariant.hpp"

namespace shoal::exec {

/// What a slot holds: a word, a term, a taint and so on.
template <class D>
concept Domain = requires(D domain, typename D::Value value, Primitive primitive,
                          step::Arbitrary arbitrary, step::Freeze freeze) {
  { domain.constant(Value()) } -> std::convertible_to<typename D::Value>;
  { domain.compute(primitive, value, value, value) } -> std::convertible_to<typename D::Value>;
  // The word that a value is, if it is surely that word.
  { domain.word(value) } -> std::same_as<std::optional<Word>>;
  { domain.arbitrary(arbitrary) } -> std::convertible_to<typename D::Value>;
  // Given the step's value and its address. It is not called if the address is a word.
  { domain.freeze(freeze, value, value) } -> std::convertible_to<typename D::Value>;
};

/// A load, a store or an atomic. `when` is not the word 0, but it may be a value that could be.
template <class V>
struct Access {
  MemoryId memory;
  Place<V> place;
  V when;
  Tags tags;
  std::uint32_t reference;
};

/// What an atomic does, given the value that it found: it writes `value` if `when` is not zero.
template <class V>
struct Modification {
  V value;
  V when;
  const step::Update& step;
};

/// Where an invocation is. While a memory function runs, `at` is the step that called it.
template <class V>
struct Thread {
  std::vector<V> slots{};
  std::uint32_t at = 0;
};

/// Why the interpreter has handed control back.
enum class Pause : std::uint8_t {
  Local,     // It took a step that no other invocation can see. Only `step` gives this.
  Accessed,  // It took a step on memory, or a fence.
  Looped,    // It jumped back to the head of a loop.
  Blocked,   // The memory held it back, so the step is still to be taken.
  Ended,
};

/// The Update that completes the Read at `at`, if that is the first half of an atomic.
inline const step::Update* update_after(const Routine& routine, std::uint32_t at) {
  for (++at; at < routine.steps.size(); ++at) {
    const Action& action = routine.steps[at].action;
    if (!std::holds_alternative<step::Compute>(action)) return std::get_if<step::Update>(&action);
  }
  return nullptr;
}

/// `Memory` has these members, where V is the domain's value:
///
///     V fetch(MemoryId, V index);
///     V load(const Access<V>&);
///     void store(const Access<V>&, V value);
///     void modify(const Access<V>&, auto effect);  // Modification<V> effect(V found)
///     bool havoc(const step::Havoc&, V when);      // These two give false to block.
///     bool fence(const step::Fence&);
///     std::optional<bool> branch(const step::Jump&, V test);  // Whether it is taken; none to
///     block.
///
/// It may call `effect` more than once, and the last call counts. It may also have:
///
///     void refine(Access<V>&, bool is_store);   // May put equal, plainer values in an access.
///     bool admits(const Access<V>&);            // Asked before each access; false blocks.
///     V missed(const Access<V>&, V otherwise);  // The result of a read whose `when` is 0.
///     void await_wave();                        // It blocks until `take_wave_step` moves it on.
///     V exchange(const step::Wave&, V value, V key);  // Or it follows one invocation alone.
///     static constexpr bool nests_atomics;      // `effect` may call `modify`, for a high word.
///
/// Without those last, a wave operation or an atomic on 64 bits throws OutOfReach.
template <Domain Values, class Memory>
class Interpreter {
 public:
  using V = typename Values::Value;

  Interpreter(Values& values, Memory& memory, const Routine& routine, Thread<V>& thread)
      : values_(values), memory_(memory), routine_(routine), thread_(thread) {}

  /// Gives the thread its slots, and puts it at the first step.
  void start(V group, V member) {
    thread_.slots.assign(routine_.slots, values_.constant(0));
    thread_.slots[group_slot] = group;
    thread_.slots[member_slot] = member;
    thread_.at = 0;
  }
  void start(const Invocation& invocation) {
    start(values_.constant(invocation.group_id), values_.constant(invocation.member));
  }

  /// Takes local steps, and then one that is not.
  Pause run() {
    Pause pause = step();
    while (pause == Pause::Local) pause = step();
    return pause;
  }

  /// Takes one step. An atomic, from its Read to its Update, is one.
  Pause step() {
    if (thread_.at == routine_.steps.size()) return Pause::Ended;
    ++steps_;
    const Action& action = routine_.steps[thread_.at].action;
    if (const auto* compute = std::get_if<step::Compute>(&action)) return take(*compute);
    return std::visit([this](const auto& each) { return this->take(each); }, action);
  }

  /// How many steps this object has taken.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

  V get(const Argument& argument) {
    return argument.slot ? thread_.slots[*argument.slot] : V(values_.constant(argument.value));
  }

 private:
  Pause next(Pause pause = Pause::Local) {
    ++thread_.at;
    return pause;
  }
  Pause set(Slot slot, V value, Pause pause = Pause::Local) {
    thread_.slots[slot] = std::move(value);
    return next(pause);
  }
  bool is_zero(const V& value) { return values_.word(value) == Word{0}; }
  V select(const V& test, const V& a, const V& b) {
    return values_.compute(Primitive::Select, test, a, b);
  }
  V compare(Primitive primitive, const V& index, Word other) {
    return values_.compute(primitive, index, values_.constant(other), values_.constant(0));
  }
  V computed(const step::Compute& step) {
    const auto& [a, b, c] = step.operands;
    return values_.compute(step.primitive, get(a), get(b), get(c));
  }
  template <class Step>
  Access<V> access_of(const Step& step) {
    Access<V> access{step.memory,
                     {get(step.place[0]), get(step.place[1]), get(step.place[2])},
                     get(step.when),
                     step.tags,
                     step.reference};
    if constexpr (requires { memory_.refine(access, true); })
      memory_.refine(access, std::is_same_v<Step, step::Write>);
    return access;
  }
  Access<V> next_word(Access<V> access, std::size_t part) {
    V& index = access.place.at(part);
    index = values_.compute(Primitive::Add, index, values_.constant(1), values_.constant(0));
    return access;
  }
  bool admits(const Access<V>& access) {
    if constexpr (requires { memory_.admits(access); }) return memory_.admits(access);
    return true;
  }

  Pause take(const step::Compute& step) { return set(step.result, computed(step)); }
  Pause take(const step::Copy& step) { return set(step.result, get(step.value)); }
  Pause take(const step::Arbitrary& step) { return set(step.result, values_.arbitrary(step)); }
  Pause take(const step::Fetch& step) {
    return set(step.result, memory_.fetch(step.memory, get(step.index)));
  }
  Pause take(const step::Freeze& step) {
    const V address = get(step.address);
    return set(step.result, values_.word(address)
                                ? get(step.value)
                                : V(values_.freeze(step, get(step.value), address)));
  }

  Pause take(const step::Pick& step) {
    const V index = get(step.index);
    const auto [first, count] = step.array;
    V value = values_.constant(Value::undefined());
    if (const std::optional<Word> word = values_.word(index))
      return set(step.result, *word < count ? thread_.slots[first + *word] : value);
    for (Word i = 0; i < count; ++i)
      value = select(compare(Primitive::Equal, index, i), thread_.slots[first + i], value);
    return set(step.result, value);
  }

  Pause take(const step::Put& step) {
    const V index = get(step.index);
    const V value = get(step.value);
    const auto [first, count] = step.array;
    if (const std::optional<Word> word = values_.word(index); word && *word < count)
      return set(first + *word, value);
    const V is_inside = compare(Primitive::Less, index, count);
    for (Word i = 0; i < count; ++i) {
      V& element = thread_.slots[first + i];
      element = select(is_inside, select(compare(Primitive::Equal, index, i), value, element),
                       values_.constant(Value::undefined()));
    }
    return next();
  }

  Pause take(const step::Jump& step) {
    const std::optional<bool> is_taken = memory_.branch(step, get(step.test));
    if (!is_taken) return Pause::Blocked;
    if (!*is_taken) return next();
    const bool goes_back = step.target <= thread_.at;
    thread_.at = step.target;
    return goes_back ? Pause::Looped : Pause::Local;
  }

  Pause take(const step::Read& step) {
    const Access<V> access = access_of(step);
    const V otherwise = get(step.otherwise);
    if (is_zero(access.when)) {
      if (step.high_part) thread_.slots[step.result + 1] = otherwise;
      if constexpr (requires { memory_.missed(access, otherwise); })
        return set(step.result, memory_.missed(access, otherwise));
      return set(step.result, otherwise);
    }
    if (!admits(access)) return Pause::Blocked;
    const auto result = [&](const V& found) {
      return values_.word(access.when) ? found : select(access.when, found, otherwise);
    };
    const step::Update* update =
        step.tags.has(Tag::Atomic) ? update_after(routine_, thread_.at) : nullptr;
    if (update == nullptr) return set(step.result, result(memory_.load(access)), Pause::Accessed);

    std::uint32_t last = thread_.at;
    const auto work_out = [&] {
      last = thread_.at + 1;
      for (; const auto* part = std::get_if<step::Compute>(&routine_.steps[last].action); ++last)
        thread_.slots[part->result] = computed(*part);
    };
    memory_.modify(access, [&](const V& found) {
      thread_.slots[step.result] = result(found);
      if (!step.high_part) {
        work_out();
      } else if constexpr (requires { Memory::nests_atomics; }) {
        memory_.modify(next_word(access, *step.high_part), [&](const V& high) {
          thread_.slots[step.result + 1] = result(high);
          work_out();
          return Modification<V>{get(update->high), get(update->when), *update};
        });
      } else {
        throw OutOfReach("it has an atomic on 64 bits");
      }
      return Modification<V>{get(update->value), get(update->when), *update};
    });
    SHOAL_ASSERT(last != thread_.at);  // The memory has called the effect.
    thread_.at = last;
    return next(Pause::Accessed);
  }

  /// It stands alone only if its Read did not happen.
  Pause take(const step::Update& /*step*/) { return next(); }

  Pause take(const step::Write& step) {
    const Access<V> access = access_of(step);
    if (is_zero(access.when)) return next();
    if (!admits(access)) return Pause::Blocked;
    memory_.store(access, get(step.value));
    return next(Pause::Accessed);
  }

  Pause take(const step::Havoc& step) {
    const V when = get(step.when);
    if (is_zero(when)) return next();
    return memory_.havoc(step, when) ? next(Pause::Accessed) : Pause::Blocked;
  }

  Pause take(const step::Fence& step) {
    return memory_.fence(step) ? next(Pause::Accessed) : Pause::Blocked;
  }

  Pause take(const step::Wave& step) {
    if constexpr (requires { memory_.await_wave(); }) {
      memory_.await_wave();
      return Pause::Blocked;
    } else if constexpr (requires { memory_.exchange(step, get(step.value), get(step.key)); }) {
      return set(step.result, memory_.exchange(step, get(step.value), get(step.key)));
    } else {
      throw OutOfReach("it has wave operations");
    }
  }

  Values& values_;
  Memory& memory_;
  const Routine& routine_;
  Thread<V>& thread_;
  std::uint64_t steps_ = 0;
};

}  // namespace shoal::exec
