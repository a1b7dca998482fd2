// Wave operations. A lane of a Mask is an instance, so those of a wave are called members here.
#include "checker/exec/waves.hpp"

#include "checker/exec/words.hpp"
#include "checker/run/sim/machine.hpp"

namespace shoal::sim {

Mask Machine::perform_wave(Thread& thread, const Op& op, Mask lanes) {
  const Mask passing = lanes & thread.exchanged;
  const Mask coming = lanes & ~passing & ~thread.at_wave;
  thread.exchanged &= ~passing;
  if (coming == 0) return passing;
  thread.at_wave |= coming;
  thread.waits.emplace_back(&op, coming);
  groups_[thread.group].has_news = true;
  return passing;
}

void Machine::release_waves(const Group& group) {
  const std::size_t size = system_.wave_sizes.front();
  for (std::size_t first = 0; first < group.members.size(); first += size) {
    const std::span<const std::uint32_t> members =
        std::span(group.members).subspan(first, std::min(size, group.members.size() - first));
    Mask still = lanes_;
    std::map<const Action*, Mask> by_step;  // The steps of a routine stand in order.
    for (const std::uint32_t member : members) {
      const Thread& thread = threads_[member];
      still &= thread.at_wave | thread.arrived | ~thread.running;
      for (const auto& [op, lanes] : thread.waits) by_step[op->action] |= lanes;
    }
    for (const auto& [action, lanes] : by_step) {
      for (Mask rest = lanes & still; rest != 0; rest &= rest - 1)
        exchange(members, action, first_lane(rest));
      still &= ~lanes;
    }
  }
}

void Machine::exchange(std::span<const std::uint32_t> members, const Action* action,
                       unsigned lane) {
  std::vector<exec::Lane<Value>> active;
  const Op* op = nullptr;
  for (Word number = 0; number < members.size(); ++number) {
    Thread& thread = threads_[members[number]];
    const auto wait = std::find_if(thread.waits.begin(), thread.waits.end(), [&](const auto& each) {
      return each.first->action == action && (each.second & only(lane)) != 0;
    });
    if (wait == thread.waits.end()) continue;
    op = wait->first;
    wait->second &= ~only(lane);
    if (wait->second == 0) thread.waits.erase(wait);
    thread.at_wave &= ~only(lane);
    thread.exchanged |= only(lane);
    active.push_back({number, rows_.get(row(thread, op->operands[0]), lane),
                      rows_.get(row(thread, op->operands[1]), lane)});
  }
  exec::Words<Random&> words{random_};
  exec::exchange(words, std::get<step::Wave>(*action).exchange, active);
  for (const exec::Lane<Value>& each : active)
    rows_.set(row(threads_[members[each.number]], op->result), lane, each.result);
}

}  // namespace shoal::sim
