#include "checker/run/sim/sim.hpp"

#include <algorithm>

#include "checker/run/sim/machine.hpp"
#include "checker/support/pool.hpp"
#include "model/support/invariant.hpp"

namespace shoal::sim {
namespace {

using Clock = std::chrono::steady_clock;

/// Lanes are given up until the registers of a batch fit in this many words.
constexpr std::uint64_t register_words = std::uint64_t{1} << 23;
/// A core takes batches by about this many accesses.
constexpr std::uint64_t accesses_at_once = 256;

struct TimeIsUp {};

unsigned width_for(const System& system, const Programs& programs, const RunOptions& run) {
  std::uint64_t rows = 1;
  for (const Invocation& invocation : system.invocations)
    rows += programs.routines[invocation.routine].rows;
  const std::uint64_t lanes =
      std::min({register_words / rows, run.instances, std::uint64_t{max_lanes}});
  return lanes < lanes_per_vector ? 1 : static_cast<unsigned>(lanes - lanes % lanes_per_vector);
}

}  // namespace

Run simulate(const Test& test, const RunOptions& run, const Options& options) {
  return simulate(lower_with(options.fault, test), run, options);
}

Run simulate(const System& system, const RunOptions& run, const Options& options) {
  SHOAL_ASSERT(!system.hierarchy);
  const Clock::time_point start = Clock::now();
  const Programs programs = decode(system, options.fault == Fault::SplitAtomic);
  const unsigned width = options.scalar ? 1 : width_for(system, programs, run);
  const std::uint64_t batches = run.instances / width + (run.instances % width != 0 ? 1 : 0);
  const std::uint64_t share =
      1 + accesses_at_once / (programs.accesses + system.invocations.size());
  std::atomic<std::uint64_t> next_batch = 0;
  std::atomic<bool> has_failed = false;

  const auto work = [&](Histogram& histogram) {
    Machine machine(system, programs, width, options.fault == Fault::IgnoreGlc);
    Clock::time_point share_start = start;
    const std::function<void()> check_time = [&] {
      if (run.seconds && Clock::now() - start > *run.seconds + time_to_finish) throw TimeIsUp{};
      if (Clock::now() - share_start > run.timeout)
        throw DeviceError(DeviceError::Kind::Failed, "an instance did not end within the timeout");
    };
    for (std::uint64_t first = 0; (first = next_batch.fetch_add(share)) < batches;) {
      share_start = Clock::now();
      if (has_failed || (first != 0 && run.seconds && share_start - start > *run.seconds)) return;
      const std::uint64_t end = std::min(first + share, batches);
      for (std::uint64_t batch = first; batch < end; ++batch) {
        const std::uint64_t lanes = std::min<std::uint64_t>(width, run.instances - batch * width);
        machine.run(scramble({run.seed, batch}), ~Mask{0} >> (max_lanes - lanes), histogram,
                    check_time);
      }
      if (run.progress != nullptr) run.progress->steps += (end - first) * width;
    }
  };

  Run result{"sim", {}};
  if (options.fault != Fault::None)
    result.device.append(" with ").append(fault_names[static_cast<std::size_t>(options.fault)]);
  const auto cores = static_cast<unsigned>(std::min<std::uint64_t>(run.jobs, 1 + batches / share));
  run_in_order(cores, cores, [&](std::size_t, std::atomic<int>&) -> Delivery {
    Histogram own;
    try {
      work(own);
    } catch (const TimeIsUp&) {
      // The batches that ended still count.
    } catch (...) {
      has_failed = true;
      throw;
    }
    return [&, own = std::move(own)] { result.histogram.add(own); };
  });
  return result;
}

}  // namespace shoal::sim
