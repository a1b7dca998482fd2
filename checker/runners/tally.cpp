#include "checker/runners/tally.hpp"

#include <algorithm>
#include <chrono>
#include <optional>
#include <random>

namespace shoal::runner {
namespace {

using Clock = std::chrono::steady_clock;

/// Rounds grow until they take this long, far below the time after which Windows resets a GPU.
/// They shrink if they take much longer.
constexpr std::chrono::milliseconds round_time{25};

Memory first_memory(const Plan& plan) {
  Memory memory;
  for (const Resource& resource : plan.resources) {
    Words& words = memory.emplace_back(resource.total());
    for (Word word = 0; word < resource.contents.size(); ++word) {
      for (Word copy = 0; copy < resource.copies; ++copy)
        words[resource.index(word, copy)] = resource.contents[word];
    }
  }
  memory[0][control::two] = 2;
  return memory;
}

/// Half are near the ends of the signed and unsigned ranges, where faults are.
Word any_word(std::mt19937_64& random) {
  const std::uint64_t bits = random();
  const auto word = static_cast<Word>(bits);
  return bits >> 63 != 0 ? word : (word & 0x80000003) - 2;
}

void shuffle(const Plan& plan, std::mt19937_64& random, Memory& memory) {
  memory[0][control::salt] = static_cast<Word>(random());
  for (std::size_t i = 0; i < memory.size(); ++i) {
    const Resource& resource = plan.resources[i];
    for (const Word word : resource.any) {
      for (Word copy = 0; copy < resource.copies; ++copy)
        memory[i][resource.index(word, copy)] = any_word(random);
    }
  }
}

/// The flags that any invocation of an instance raised.
Word flags_of(const Plan& plan, const Words& records, Word instance) {
  constexpr Word all_flags = status::abandoned | status::strayed;
  const std::size_t first = plan.resources[0].index(0, instance);
  Word flags = 0;
  for (Word i = 0; i < plan.invocations; ++i) {
    const Word word = records[first + std::size_t{i} * plan.record];
    if ((word & ~all_flags) != status::ran) {
      throw std::runtime_error("the driver reported success, but invocation " + std::to_string(i) +
                               " did not run to its end");
    }
    flags |= word & all_flags;
  }
  return flags;
}

/// False if an instance strayed.
bool count(const Plan& plan, const Memory& start, const Memory& end, std::uint64_t wanted,
           Tally& tally) {
  std::vector<std::pair<const Word*, std::size_t>> columns;  // Of instance 0, and the step.
  for (const auto& [index, word] : plan.probes) {
    const Resource& resource = plan.resources[index];
    columns.emplace_back(&(resource.is_written() ? end : start)[index][resource.index(word, 0)],
                         resource.copies == 1 ? 0 : resource.unit);
  }
  Words state(columns.size());
  for (Word instance = 0; instance < plan.instances && tally.instances < wanted; ++instance) {
    const Word flags = flags_of(plan, end[0], instance);
    if ((flags & status::strayed) != 0) return false;
    ++tally.instances;
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] = columns[i].first[instance * columns[i].second];
    ++(flags == 0 ? tally.counts[state] : tally.abandoned);
  }
  return true;
}

std::optional<Tally> run_plan(Driver& driver, const Job& job, const Plan& plan,
                              const std::function<void(std::uint64_t)>& progress) {
  const std::unique_ptr<Pipeline> pipeline = driver.prepare(plan, job.language);
  std::mt19937_64 random(job.seed);
  Memory start = first_memory(plan);
  std::vector<Memory> ends(1, start);
  Tally tally;
  const Clock::time_point began = Clock::now();
  while (tally.instances < job.instances) {
    const Clock::time_point round_began = Clock::now();
    const std::uint64_t needed = (job.instances - tally.instances - 1) / plan.instances + 1;
    if (needed < ends.size()) ends.resize(needed);
    shuffle(plan, random, start);
    pipeline->run(start, ends);
    for (const Memory& end : ends) {
      if (!count(plan, start, end, job.instances, tally)) return std::nullopt;
    }
    progress(tally.instances);
    const Clock::time_point now = Clock::now();
    if (job.milliseconds != 0 && now - began >= std::chrono::milliseconds(job.milliseconds)) break;
    if (now - round_began < round_time) {
      ends.resize(std::min(2 * ends.size(), most_launches(plan)), start);
    } else if (now - round_began > 4 * round_time) {
      ends.resize((ends.size() + 1) / 2);
    }
  }
  return tally;
}

}  // namespace

std::size_t most_launches(const Plan& plan) {
  std::size_t words = 1;
  for (const Resource& resource : plan.resources) words += resource.total();
  return std::clamp<std::size_t>((std::size_t{1} << 18) / words, 1, 128);
}

Tally run_job(Driver& driver, const Job& job, const std::function<void(std::uint64_t)>& progress) {
  for (const Plan& plan : job.plans) {
    if (std::optional<Tally> tally = run_plan(driver, job, plan, progress)) return *tally;
  }
  throw Unsupported("the test reaches too far into a UAV that has no size; give it contents");
}

}  // namespace shoal::runner
