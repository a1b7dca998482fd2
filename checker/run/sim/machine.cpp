#include "checker/run/sim/machine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checker/run/device.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::sim {
namespace {

/// From here on, lanes are compared with what they were half as many rounds ago.
constexpr std::uint64_t first_checkpoint = 512;
constexpr std::uint64_t max_rounds = std::uint64_t{1} << 24;
constexpr std::size_t longest_dawdle = 24;  // In rounds.
constexpr std::size_t turns_between_checks = 1024;

/// How rarely something that could happen does. The bits differ from batch to batch, so that some
/// batches favour each order.
unsigned rarity_from(std::uint64_t bits) {
  constexpr std::array<unsigned, 4> rarities = {1, 1, 2, 3};
  return rarities[bits & 3];
}

}  // namespace

Machine::Machine(const System& system, const Programs& programs, unsigned width, bool ignores_glc)
    : system_(system),
      programs_(programs),
      rows_(width),
      memory_(system, rows_, random_, ignores_glc),
      turns_(system.invocations.size()),
      state_(system.probes.size()) {
  for (const Value value : programs.constants)
    rows_.fill(rows_.add(), value, ~Mask{0} >> (max_lanes - width));
  std::size_t masks = 0;
  RowId next_row = rows_.size();
  threads_.reserve(system.invocations.size());
  for (const Invocation& invocation : system.invocations) {
    const Program& program = programs.routines[invocation.routine];
    if (invocation.group >= groups_.size()) groups_.resize(invocation.group + 1);
    groups_[invocation.group].members.push_back(static_cast<std::uint32_t>(threads_.size()));
    threads_.push_back({&program, invocation.group, next_row, masks});
    next_row += program.rows;
    masks += program.blocks.size() + 1 + program.longest_block;
  }
  rows_.add(next_row - rows_.size());
  register_rows_ = rows_.size();
  masks_.resize(masks);
}

void Machine::run(std::uint64_t seed, Mask lanes, Histogram& histogram,
                  const std::function<void()>& check_time) {
  random_ = Random(seed);
  start(lanes);
  const std::size_t patience = std::clamp<std::size_t>(
      system_.is_dispatch ? longest_dawdle : programs_.accesses * programs_.accesses / 5, 2,
      longest_dawdle);
  for (std::uint64_t round = 1;; ++round) {
    const Mask busy = play_round(round % patience == 0, check_time);
    if (busy == 0) break;
    if (round % patience == 0 && round > patience) check_time();
    if (round >= first_checkpoint && std::has_single_bit(round)) lanes_ &= ~find_stuck(busy);
    if (round == max_rounds)
      throw DeviceError(DeviceError::Kind::Failed, "an instance has a loop that does not end");
  }
  histogram.abandoned += static_cast<std::uint64_t>(std::popcount(lanes & ~lanes_));
  count_states(lanes_, histogram);
}

void Machine::start(Mask lanes) {
  lanes_ = lanes;
  rows_.shrink(register_rows_);
  memory_.reset(lanes);
  std::fill(masks_.begin(), masks_.end(), 0);
  std::iota(turns_.begin(), turns_.end(), 0);
  fingerprints_ = {};
  drift_rarity_ = random_.below(4);
  for (Group& group : groups_) group.syncs_globally = 0;
  for (std::size_t id = 0; id < threads_.size(); ++id) {
    Thread& thread = threads_[id];
    const Invocation& invocation = system_.invocations[id];
    thread.running = masks_[thread.first_mask] = lanes;
    thread.arrived = thread.released = thread.at_wave = thread.exchanged = 0;
    thread.waits.clear();
    thread.temper = random_.bits();
    for (const Slot slot : thread.program->inputs) {
      const Word value = slot == group_slot    ? invocation.group_id
                         : slot == member_slot ? invocation.member
                                               : 0;
      rows_.fill(thread.first_row + thread.program->homes[slot], value, lanes);
    }
  }
}

/// Gives the lanes that have more to do.
Mask Machine::play_round(bool in_a_hurry, const std::function<void()>& check_time) {
  Mask busy = 0;
  for (std::size_t i = 0; i < turns_.size(); ++i) {
    if ((i + 1) % turns_between_checks == 0) check_time();
    std::swap(turns_[i], turns_[i + random_.below(turns_.size() - i)]);
    Thread& thread = threads_[turns_[i]];
    // A barrier holds up only some accesses, and another invocation may be waiting for the rest.
    if ((thread.running & lanes_ & ~(in_a_hurry ? 0 : thread.arrived)) != 0)
      take_turn(thread, in_a_hurry);
    busy |= thread.running;
    if (groups_[thread.group].members.front() == turns_[i])
      memory_.drift(thread.group, in_a_hurry ? 0 : drift_rarity_);
  }
  for (std::uint32_t group = 0; group < groups_.size(); ++group) {
    if (std::exchange(groups_[group].has_news, false)) {
      if (!system_.wave_sizes.empty()) release_waves(groups_[group]);
      release_barrier(group);
    }
    busy |= memory_.drift(group, drift_rarity_ + 1);
  }
  return busy & lanes_;
}

void Machine::take_turn(Thread& thread, bool in_a_hurry) {
  const std::vector<Block>& blocks = thread.program->blocks;
  Mask* at = &masks_[thread.first_mask];
  Mask* done = at + blocks.size() + 1;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const Block& block = blocks[i];
    if ((at[i] & lanes_) == 0) continue;
    const Mask through = advance(thread, block, at[i] & lanes_, done, in_a_hurry);
    if (through == 0) continue;
    const Mask taken = nonzero(thread, block.test, through);
    for (const auto& [home, value] : block.results)
      rows_.copy(thread.first_row + home, row(thread, value), through);
    for (std::size_t op = 0; op < block.ops.size(); ++op) done[op] &= ~through;
    at[i] &= ~through;
    at[i + 1] |= through & ~taken;
    at[block.target] |= taken;
  }
  if ((thread.running & at[blocks.size()]) != 0) groups_[thread.group].has_news = true;
  thread.running &= ~at[blocks.size()];
}

/// Gives the lanes that have done the whole block.
Mask Machine::advance(Thread& thread, const Block& block, Mask here, Mask* done, bool in_a_hurry) {
  const auto having_done = [&](OpSet ops, Mask lanes) {
    for (; ops != 0 && lanes != 0; ops &= ops - 1) lanes &= done[first_lane(ops)];
    return lanes;
  };
  Mask through = here;
  std::uint64_t temper = thread.temper;
  for (std::size_t i = 0; i < block.ops.size(); ++i) {
    const Op& op = block.ops[i];
    Mask ready = having_done(op.after, here & ~done[i]);
    if (op.dawdles) temper = std::rotr(temper, 2);
    if (op.dawdles && ready != 0 && !in_a_hurry) ready &= random_.sparse_bits(rarity_from(temper));
    for (OpSet rest = op.after_if_same; rest != 0 && ready != 0; rest &= rest - 1) {
      const Op& earlier = block.ops[first_lane(rest)];
      Mask clear = done[first_lane(rest)];
      const Mask known = having_done(earlier.place_after, ready & ~clear);
      for (std::size_t part = 0; part < op.place.size() && known != 0; ++part)
        clear |= rows_.differ(row(thread, op.place[part]), row(thread, earlier.place[part]), known);
      ready &= clear;
    }
    if (ready != 0) done[i] |= perform(thread, op, ready);
    through &= done[i];
  }
  return through;
}

/// A barrier that only part of a group reaches leaves the results undefined, so any will do.
void Machine::release_barrier(std::uint32_t id) {
  Group& group = groups_[id];
  Mask open = lanes_;
  for (const std::uint32_t member : group.members)
    open &= threads_[member].arrived | ~threads_[member].running;
  if (open == 0) return;
  if ((open & group.syncs_globally) != 0) memory_.sync_globally(id, open & group.syncs_globally);
  group.syncs_globally &= ~open;
  for (const std::uint32_t member : group.members) {
    threads_[member].released |= threads_[member].arrived & open;
    threads_[member].arrived &= ~open;
  }
}

/// The lanes in which no register and no word has changed for a long time.
Mask Machine::find_stuck(Mask lanes) {
  Mask stuck = 0;
  for (; lanes != 0; lanes &= lanes - 1) {
    const unsigned lane = first_lane(lanes);
    std::uint64_t hash = memory_.fingerprint(lane);
    for (const Thread& thread : threads_) {
      hash = mix(hash + 1, thread.running & only(lane));
      for (const Block& block : thread.program->blocks) {
        for (const auto& [home, value] : block.results)
          hash = mix(hash + 1, rows_.get(thread.first_row + home, lane).key());
      }
    }
    if (std::exchange(fingerprints_[lane], hash) == hash) stuck |= only(lane);
  }
  return stuck;
}

void Machine::count_states(Mask lanes, Histogram& histogram) {
  probed_.clear();
  for (const Probe& probe : system_.probes) {
    probed_.push_back(std::visit(Overloaded{[&](const RegisterProbe& p) {
                                              const Thread& thread = threads_[p.invocation];
                                              return thread.first_row +
                                                     thread.program->homes[p.slot];
                                            },
                                            [&](const WordProbe& p) {
                                              return memory_.row_of({p.memory, p.group, p.place});
                                            }},
                                 probe));
  }
  while (lanes != 0) {
    const unsigned lane = first_lane(lanes);
    Mask alike = lanes;
    for (std::size_t i = 0; i < probed_.size(); ++i) {
      state_[i] = rows_.get(probed_[i], lane);
      if (alike != only(lane)) alike = rows_.equal_to(probed_[i], state_[i], alike);
    }
    histogram.counts[state_] += static_cast<std::uint64_t>(std::popcount(alike));
    lanes &= ~alike;
  }
}

}  // namespace shoal::sim
