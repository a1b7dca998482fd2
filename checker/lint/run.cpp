#include "checker/lint/run.hpp"

#include <span>

#include "checker/lint/assumed.hpp"
#include "checker/lint/stepper.hpp"
#include "model/ir/waves.hpp"

namespace shoal::lint {
namespace {

using State = Thread::State;

constexpr std::uint64_t steps_to_make_a_cell = 40;  // So that steps bound time and memory.

class Scheduler {
 public:
  Scheduler(const Subject& subject, const Trial& trial, Run& run, Words* inputs,
            const Budget& budget)
      : subject_(subject),
        trial_(trial),
        run_(run),
        pace_(budget),
        memory_(subject, trial, run.faults, inputs, pace_),
        stepper_(subject, trial, memory_, run, pace_),
        threads_(trial.groups.size() * subject.group_size) {
    for (std::uint32_t i = 0; i < threads_.size(); ++i) threads_[i].number = i;
  }

  /// Gives each invocation a turn. Returns whether any got further, as opposed to spinning.
  bool pass() {
    const std::uint64_t changes = memory_.changes();
    bool moved = false;
    for (std::uint32_t i = 0; i < trial_.groups.size(); ++i) {
      const std::uint32_t group = in_order(i, trial_.groups.size());
      const auto members = std::span(threads_).subspan(std::size_t{group} * subject_.group_size,
                                                       subject_.group_size);
      for (std::uint32_t j = 0; j < members.size(); ++j)
        moved = take_turn(members[in_order(j, members.size())]) || moved;
      for (std::size_t first = 0; wave_size_ != 0 && first < members.size(); first += wave_size_)
        moved = stepper_.open_wave(
                    members.subspan(first, std::min(wave_size_, members.size() - first))) ||
                moved;
      open_barrier(group, members);
      pace_.add(members.size());
    }
    run_.steps = stepper_.steps() + steps_to_make_a_cell * memory_.words();
    return memory_.changes() != changes || (moved && !(wave_size_ != 0 && has_come_round()));
  }

  [[nodiscard]] bool finished() const {
    return std::all_of(threads_.begin(), threads_.end(),
                       [](const Thread& thread) { return thread.state == State::Ended; });
  }

 private:
  [[nodiscard]] std::uint32_t in_order(std::uint32_t index, std::size_t count) const {
    return trial_.schedule == Schedule::Backward ? static_cast<std::uint32_t>(count) - 1 - index
                                                 : index;
  }

  /// Lanes that spin together move at each wave operation, so only a cycle shows that they are
  /// stuck.
  bool has_come_round() {
    constexpr std::uint32_t passes_between_looks = 60;  // Most short periods divide it.
    if (++idle_passes_ % passes_between_looks != 0) return false;
    std::uint64_t hash = memory_.changes();
    for (const Thread& thread : threads_) {
      hash = scramble({hash, thread.at});
      for (const Datum slot : thread.slots) hash = mix(hash + 1, slot.word);
    }
    return !states_seen_.insert(hash).second;
  }

  bool take_turn(Thread& thread) {
    if (thread.state != State::Ready) return false;
    const std::uint32_t start = thread.at;
    before_ = thread.slots;
    stepper_.take_turn(thread);
    return thread.state == State::Ended || thread.at != start || thread.slots != before_;
  }

  /// Lets a group through its barrier, once none of it can go on.
  void open_barrier(std::uint32_t group, std::span<Thread> members) {
    const auto find = [&](auto test) { return std::find_if(members.begin(), members.end(), test); };
    if (find([](const Thread& t) { return t.state == State::Ready; }) != members.end()) return;
    const auto waiting = find([](const Thread& t) { return t.state == State::AtBarrier; });
    if (waiting == members.end()) return;
    const auto absent = find([&](const Thread& t) {
      return t.state == State::Ended || t.at != waiting->at || t.rounds != waiting->rounds;
    });
    if (absent == members.end()) {
      const Action& barrier = subject_.routine().steps[waiting->at - 1].action;
      memory_.barrier(group, std::get<step::Fence>(barrier).tags);
    } else {
      record(run_.faults,
             {Rule::DivergentBarrier, memory_.party(waiting->instruction, waiting->number),
              memory_.party(absent->instruction, absent->number)});
    }
    // What a group does after a divergent barrier is undefined, so it is not followed.
    for (Thread& member : members)
      member.state = absent == members.end() ? State::Ready : State::Ended;
  }

  const Subject& subject_;
  const Trial& trial_;
  Run& run_;
  Pace pace_;
  RunMemory memory_;
  Stepper stepper_;
  std::vector<Thread> threads_;
  std::vector<Datum> before_;
  std::uint32_t idle_passes_ = 0;
  std::set<std::uint64_t> states_seen_;
  std::size_t wave_size_ = has_wave_steps(subject_.system) ? subject_.system.wave_sizes.front() : 0;
};

}  // namespace

Run run(const Subject& subject, const Trial& trial, const Budget& budget,
        const RunOptions& options) {
  budget.check();
  Run run;
  if (!is_assumed(subject, trial.input)) return {.end = Run::End::Excluded};
  Scheduler scheduler(subject, trial, run, options.inputs, budget);
  while (run.end == Run::End::Finished && !scheduler.finished()) {
    if (run.steps > trial.max_steps || (options.until != nullptr && run.shows(*options.until))) {
      run.end = Run::End::OutOfSteps;
    } else if (!scheduler.pass()) {
      run.end = Run::End::Stuck;
    }
  }
  return run;
}

}  // namespace shoal::lint
