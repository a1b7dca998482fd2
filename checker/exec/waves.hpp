// What the lanes of a wave get from one another. Each scheduler calls this once no lane can move.
#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include "checker/exec/interpreter.hpp"

namespace shoal::exec {

/// An active lane.
template <class V>
struct Lane {
  Word number;
  V value;
  V key;
  V result{};
};

/// For keys that may not be words. It takes time in the square of the number of lanes.
template <class Values, class V>
void exchange_by_selecting(Values& values, spec::Exchange how, std::vector<Lane<V>>& lanes) {
  using enum spec::Exchange::Among;
  const V zero = values.constant(0);
  const auto compute = [&](Primitive primitive, const V& a, const V& b, const V& c) -> V {
    return values.compute(primitive, a, b, c);
  };
  for (Lane<V>& lane : lanes) {
    V so_far = values.constant(how.among == OneLane ? Value::undefined() : how.identity());
    V has_any = zero;
    for (const Lane<V>& other : lanes) {
      if (how.among == Earlier && other.number >= lane.number) break;
      const V counts =
          compute(Primitive::Equal, lane.key,
                  how.among == OneLane ? V(values.constant(other.number)) : other.key, zero);
      const V next = compute(Primitive::Select, has_any,
                             how.folded(so_far, other.value, zero, compute), other.value);
      so_far = compute(Primitive::Select, counts, next, so_far);
      has_any = compute(Primitive::Or, has_any, counts, zero);
    }
    lane.result = so_far;
  }
}

/// Sets each result. The lanes are in order.
template <class Values, class V>
void exchange(Values& values, spec::Exchange how, std::vector<Lane<V>>& lanes) {
  using enum spec::Exchange::Among;
  const auto has_word = [&](const Lane<V>& lane) { return values.word(lane.key).has_value(); };
  if (!std::all_of(lanes.begin(), lanes.end(), has_word))
    return exchange_by_selecting(values, how, lanes);
  const V zero = values.constant(0);
  const auto compute = [&](Primitive primitive, const V& a, const V& b, const V& c) -> V {
    return values.compute(primitive, a, b, c);
  };
  std::map<Word, V> folds;
  for (Lane<V>& lane : lanes) {
    const Word key = how.among == OneLane ? lane.number : *values.word(lane.key);
    const auto [entry, is_first] = folds.try_emplace(key, lane.value);
    lane.result = is_first ? V(values.constant(how.identity())) : entry->second;
    if (!is_first) entry->second = how.folded(entry->second, lane.value, zero, compute);
  }
  if (how.among == Earlier) return;
  for (Lane<V>& lane : lanes) {
    const auto found = folds.find(*values.word(lane.key));
    lane.result = found != folds.end() ? found->second : V(values.constant(Value::undefined()));
  }
}

/// `waiting` has, for each lane of a wave, its thread if that waits at a Wave step, or else null.
/// Those at the earliest step take it. The others are made null.
template <class Values, class V>
void take_wave_step(Values& values, const Routine& routine, std::vector<Thread<V>*>& waiting) {
  auto at = static_cast<std::uint32_t>(routine.steps.size());
  for (const Thread<V>* thread : waiting) at = thread != nullptr ? std::min(at, thread->at) : at;
  if (at == routine.steps.size()) return;
  const auto& step = std::get<step::Wave>(routine.steps[at].action);
  std::vector<Lane<V>> lanes;
  for (Word number = 0; number < waiting.size(); ++number) {
    Thread<V>*& thread = waiting[number];
    if (thread != nullptr && thread->at != at) thread = nullptr;
    if (thread == nullptr) continue;
    const auto get = [&](const Argument& argument) {
      return argument.slot ? thread->slots[*argument.slot] : V(values.constant(argument.value));
    };
    lanes.push_back({number, get(step.value), get(step.key)});
  }
  exchange(values, step.exchange, lanes);
  for (const Lane<V>& lane : lanes) {
    waiting[lane.number]->slots[step.result] = lane.result;
    ++waiting[lane.number]->at;
  }
}

}  // namespace shoal::exec
