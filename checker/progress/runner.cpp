#include "checker/progress/runner.hpp"

#include <algorithm>

namespace shoal::progress {
namespace {

/// Tells when a sequence has come round to an earlier member.
class Repetition {
 public:
  /// How many members back that was, or 0.
  std::uint64_t add(std::uint64_t hash) {
    if (span_ != 0 && hash == kept_) return since_ + 1;
    if (++since_ >= span_) {
      kept_ = hash;
      since_ = 0;
      span_ = std::max<std::uint64_t>(1, 2 * span_);
    }
    return 0;
  }

 private:
  std::uint64_t kept_ = 0;
  std::uint64_t since_ = 0;
  std::uint64_t span_ = 0;
};

constexpr std::size_t max_trace = 4'000'000;

}  // namespace

Record Runner::move(std::uint32_t id) {
  if (trace.size() == max_trace) throw OutOfReach("a run is too long to keep");
  machine.prepare(id);
  if (!machine.can_move(id)) return {id, machine.thread(id).next, 0, {}};
  if (before_move) before_move(id);
  return trace.emplace_back(machine.move(id, way));
}

void Runner::take_turn(std::uint32_t id, std::uint32_t moves) {
  Repetition states;
  for (; moves != 0 && machine.can_move(id); --moves) {
    const Record record = move(id);
    if (machine.mover().slice.role(id, record.step).in_loop &&
        states.add(machine.hash_of(id) + machine.hash_of_memory()) != 0)
      return;
  }
}

std::vector<Record> Runner::repeat(Team team, const std::function<void(const Team&)>& round) {
  Repetition states;
  while (true) {
    std::erase_if(team, [&](std::uint32_t id) { return machine.has_ended(id); });
    if (std::none_of(team.begin(), team.end(),
                     [&](std::uint32_t id) { return machine.can_move(id); }))
      return {};
    machine.mover().spend(4 * team.size());
    std::uint64_t hash = mix(machine.hash_of_memory(), machine.words_watched());
    for (const std::uint32_t id : team) hash += machine.hash_of(id);
    if (std::uint64_t period = states.add(hash); period != 0) {
      const auto start = static_cast<std::ptrdiff_t>(trace.size());
      for (; period != 0; --period) round(team);
      std::vector<Record> cycle(trace.begin() + start, trace.end());
      trace.erase(trace.begin() + start, trace.end());
      return cycle;
    }
    round(team);
  }
}

std::vector<Record> Runner::run(Team team, std::uint32_t moves) {
  return repeat(std::move(team), [&](const Team& running) {
    for (const std::uint32_t id : running) take_turn(id, moves);
  });
}

}  // namespace shoal::progress
