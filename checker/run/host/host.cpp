#include "checker/run/host/host.hpp"

#include <fmt/core.h>

#include <future>
#include <thread>

#include "checker/run/host/worker.hpp"
#include "checker/support/hash_index.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal::host {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t first_room = 16;
constexpr unsigned spins_before_yield = 2000;
constexpr unsigned longest_head_start = 64;

bool has_barrier(const System& system) {
  for (const Routine& routine : system.routines) {
    for (const Step& step : routine.steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      if (fence != nullptr && fence->barrier) return true;
    }
  }
  return false;
}

class Troupe {
 public:
  Troupe(const System& system, const RunOptions& options, std::size_t room)
      : options_(options), arena_{system, {system, room}} {
    for (const Invocation& invocation : system.invocations) {
      if (invocation.group == arena_.group_sizes.size()) arena_.group_sizes.push_back(0);
      ++arena_.group_sizes[invocation.group];
    }
    arena_.finals.resize(system.probes.size() * arena_.memory.instances());
    const std::size_t threads = std::min<std::size_t>(options.jobs, system.invocations.size());
    for (std::size_t i = 0; i < threads; ++i)
      workers_.emplace_back(arena_, i, threads, scramble({options.seed, i}));
  }

  Run run() {
    Run result{fmt::format("cpu, {} thread{}", workers_.size(), workers_.size() == 1 ? "" : "s"),
               {}};
    for (std::uint64_t done = 0; done < options_.instances && (done == 0 || !is_time_up());) {
      const std::size_t count = std::min(arena_.memory.instances(), options_.instances - done);
      arena_.memory.reset(scramble({options_.seed, done}), count);
      arena_.gates =
          std::vector<Gate>(has_barrier(arena_.system) ? count * arena_.group_sizes.size() : 0);
      arena_.arrivals = 0;
      std::vector<std::future<void>> others;
      for (std::size_t i = 1; i < workers_.size(); ++i)
        others.push_back(std::async(std::launch::async, [this, i, count] { play(i, count); }));
      play(0, count);
      for (std::future<void>& other : others) other.get();
      if (arena_.stop) break;  // The time ran out within this batch.
      is_first_batch_ = false;
      count_states(count, result.histogram);
      done += count;
      if (options_.progress != nullptr) options_.progress->steps += count;
    }
    return result;
  }

 private:
  [[nodiscard]] bool is_time_up() const {
    return options_.seconds && Clock::now() - start_ > *options_.seconds;
  }

  void play(std::size_t worker, std::size_t instances) {
    Random random(scramble({options_.seed, worker, arena_.arrivals}));
    std::optional<Clock::time_point> since;
    const std::function<bool()> give_up = [&] {
      if (!since) since = Clock::now();
      if (options_.seconds && Clock::now() - start_ > *options_.seconds + time_to_finish)
        arena_.stop = true;
      return arena_.stop || Clock::now() - *since > options_.timeout;
    };
    try {
      for (std::size_t instance = 0; instance < instances && !arena_.stop; ++instance) {
        meet((instance + 1) * workers_.size());
        // The last to arrive would otherwise always start first.
        for (std::uint32_t delay = random.below(longest_head_start); delay != 0; --delay)
          static_cast<void>(arena_.stop.load());
        // The first instance also bears the time that it took to set a large dispatch up.
        since = is_first_batch_ && instance == 0 ? std::optional(start_) : std::nullopt;
        if (!workers_[worker].run(instance, give_up) && !arena_.stop)
          throw DeviceError(DeviceError::Kind::Failed,
                            "an instance did not end within the timeout");
      }
    } catch (...) {
      arena_.stop = true;
      throw;
    }
  }

  void meet(std::uint64_t arrivals) {
    ++arena_.arrivals;
    for (unsigned spins = 0; arena_.arrivals < arrivals && !arena_.stop; ++spins) {
      if (spins > spins_before_yield) std::this_thread::yield();
    }
  }

  void count_states(std::size_t instances, Histogram& histogram) {
    HostMemory& memory = arena_.memory;
    const std::vector<Probe>& probes = arena_.system.probes;
    for (std::size_t name = 0; name < probes.size(); ++name) {
      const auto* word = std::get_if<WordProbe>(&probes[name]);
      if (word == nullptr) continue;
      const std::size_t index = memory.index_of(word->memory, word->place);
      for (std::size_t instance = 0; instance < instances; ++instance) {
        arena_.finals[name * memory.instances() + instance] =
            value_of(memory.at(word->memory, word->group, index, instance));
      }
    }
    std::vector<Value> state(probes.size());
    for (std::size_t instance = 0; instance < instances; ++instance) {
      for (std::size_t name = 0; name < probes.size(); ++name)
        state[name] = arena_.finals[name * memory.instances() + instance];
      ++histogram.counts[state];
    }
  }

  const RunOptions& options_;
  Clock::time_point start_ = Clock::now();
  bool is_first_batch_ = true;
  Arena arena_;
  std::vector<Worker> workers_;
};

}  // namespace

Run run_on_threads(const Test& test, const RunOptions& options) {
  return run_on_threads(lower(test), options);
}

Run run_on_threads(const System& system, const RunOptions& options) {
  SHOAL_ASSERT(!system.hierarchy);
  for (std::size_t room = first_room;; room *= 8) {
    try {
      return Troupe(system, options, room).run();
    } catch (const OutOfRoom&) {
      if (options.progress != nullptr) options.progress->steps = 0;
    }
  }
}

}  // namespace shoal::host
