#include "model/results/states.hpp"

#include <algorithm>
#include <set>

namespace shoal {

States states_beyond(const States& allowed, const States& seen) {
  std::set<std::vector<Value>> exact;
  std::vector<std::span<const Value>> vague;
  for (std::size_t row = 0; row < allowed.size(); ++row) {
    const std::span<const Value> state = allowed[row];
    exact.emplace(state.begin(), state.end());
    if (std::find(state.begin(), state.end(), Value::undefined()) != state.end())
      vague.push_back(state);
  }
  States beyond(seen.width());
  for (std::size_t row = 0; row < seen.size(); ++row) {
    const std::span<const Value> state = seen[row];
    const auto stands_for_it = [&](std::span<const Value> other) {
      return std::equal(other.begin(), other.end(), state.begin(), permits);
    };
    if (!exact.contains({state.begin(), state.end()}) &&
        std::none_of(vague.begin(), vague.end(), stands_for_it))
      beyond.add(state);
  }
  return beyond;
}

std::string format_value(Value value, bool is_signed) {
  if (!value.defined()) return "?";
  return is_signed ? std::to_string(static_cast<std::int32_t>(value.word()))
                   : std::to_string(value.word());
}

}  // namespace shoal
