#include "checker/lint/atomic_order.hpp"

#include <map>

#include "model/analysis/flow.hpp"

namespace shoal::lint {

AtomicRoles::AtomicRoles(const Subject& subject)
    : roles_(subject.code().size()), watched_(subject.system.memories.size()) {
  const std::vector<Step>& steps = subject.routine().steps;
  std::vector<std::uint32_t> ends;
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    if (std::holds_alternative<step::Update>(steps[at].action)) ends.push_back(at + 1);
  }
  if (ends.size() < 2) return;
  const auto live = live_slots(subject.routine(), {{}, {}}, ends);
  // One instruction of each sort, for each memory.
  std::map<MemoryId, std::map<std::tuple<std::uint8_t, bool, bool, bool>, std::uint32_t>> sorts;
  std::vector<MemoryId> wide;
  for (const std::uint32_t end : ends) {
    const std::uint32_t instruction = steps[end - 1].instruction;
    Role& role = roles_[instruction];
    role.family = std::get<step::Update>(steps[end - 1].action).family;
    role.is_exchange = subject.is(instruction, Form::Exchange);
    role.is_in_protocol = (subject.steering[instruction] & by_atomic) != 0;
    std::uint32_t first = end - 1;
    while (!std::holds_alternative<step::Read>(steps[first].action)) --first;
    const std::vector<Slot>& after = live.at(end);
    for (std::uint32_t at = first; at < end; ++at) {
      const auto [slot, count] = slots_written(steps[at].action);
      const auto used = std::lower_bound(after.begin(), after.end(), slot);
      role.is_used |= used != after.end() && *used < slot + count;
    }
    const step::Read& read = std::get<step::Read>(steps[first].action);
    if (read.high_part) wide.push_back(read.memory);
    auto& known = sorts[read.memory];
    for (const auto& entry : known)
      watched_[read.memory] = watched_[read.memory] || may_clash(entry.second, instruction);
    known.try_emplace({role.family, role.is_used, role.is_exchange, role.is_in_protocol},
                      instruction);
  }
  for (const MemoryId memory : wide) watched_[memory] = false;  // A probe would change a high word.
}

bool AtomicRoles::may_clash(std::uint32_t a, std::uint32_t b) const {
  const Role& one = roles_[roles_[a].is_used ? b : a];
  const Role& other = roles_[roles_[a].is_used ? a : b];
  const auto is_plain = [](const Role& role) {
    return !role.is_in_protocol && (role.family != 0 || (role.is_exchange && !role.is_used));
  };
  if (a == b || one.is_used || !is_plain(one) || !is_plain(other)) return false;
  // A counter that is drawn from is still meant to be cleared first.
  return other.is_used ? one.is_exchange : one.family != other.family || one.is_exchange;
}

}  // namespace shoal::lint
