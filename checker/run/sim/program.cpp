#include "checker/run/sim/program.hpp"

#include <algorithm>

#include "checker/run/sim/order.hpp"
#include "model/analysis/flow.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::sim {
namespace {

/// An OpSet has room for this many steps and the rest of an atomic.
constexpr std::uint32_t block_steps = 48;
constexpr RowId homeless = 0xffffffff;

template <class... Kinds>
bool is_a(const Action& action) {
  return (std::holds_alternative<Kinds>(action) || ...);
}

/// Whether the step stands between an atomic's read and its write, or is that write.
bool continues_atomic(const Routine& routine, std::size_t at) {
  while (at < routine.steps.size() && is_a<step::Compute>(routine.steps[at].action)) ++at;
  return at < routine.steps.size() && is_a<step::Update>(routine.steps[at].action);
}

/// Where the blocks start, and where the last ends.
std::vector<std::uint32_t> block_starts(const Routine& routine) {
  const auto end = static_cast<std::uint32_t>(routine.steps.size());
  std::vector<bool> starts_here(end + 1);
  starts_here[0] = starts_here[end] = true;
  for (std::uint32_t at = 0; at < end; ++at) {
    const Action& action = routine.steps[at].action;
    if (const auto* jump = std::get_if<step::Jump>(&action))
      starts_here[jump->target] = starts_here[at + 1] = true;
    // These work on the registers' own rows, or wait for other invocations to stand still.
    if (is_a<step::Pick, step::Put, step::Wave>(action))
      starts_here[at] = starts_here[at + 1] = true;
  }
  std::vector<std::uint32_t> starts;
  for (std::uint32_t at = 0; at <= end; ++at) {
    if (starts_here[at] || (at - starts.back() >= block_steps && !continues_atomic(routine, at)))
      starts.push_back(at);
  }
  return starts;
}

class Decoder {
 public:
  Decoder(const System& system, bool split_atomics)
      : system_(system), split_atomics_(split_atomics) {
    constant(0);  // What a Ref is by default.
    const std::vector<std::vector<Slot>> observed = observed_slots(system);
    std::vector<std::uint32_t> members(system.invocations.size());
    for (const Invocation& invocation : system.invocations) ++members[invocation.group];
    std::vector<bool> has_peers(system.routines.size());
    for (const Invocation& invocation : system.invocations) {
      if (members[invocation.group] > 1) has_peers[invocation.routine] = true;
    }
    for (std::size_t i = 0; i < system.routines.size(); ++i) {
      is_alone_ = !has_peers[i];
      add_routine(system.routines[i], observed[i]);
    }
  }

  Programs take() { return std::move(programs_); }

 private:
  /// A value, and the operation of this block that makes it, if any does.
  struct Made {
    Ref ref;
    OpSet by;
  };

  void add_routine(const Routine& routine, const std::vector<Slot>& observed) {
    const std::vector<std::uint32_t> starts = block_starts(routine);
    auto live = live_slots(routine, {observed, {}}, starts);
    program_ = {};
    temporaries_.clear();
    program_.homes.assign(routine.slots, homeless);
    program_.inputs = live[0];
    for (const auto& [point, slots] : live) {
      for (const Slot slot : slots) home(slot);
    }
    const auto block_at = [&](std::uint32_t at) {
      return static_cast<std::uint32_t>(std::lower_bound(starts.begin(), starts.end(), at) -
                                        starts.begin());
    };
    for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
      block_ = {};
      values_.clear();
      std::vector<Slot> needed = live[starts[i + 1]];
      for (std::uint32_t at = starts[i]; at < starts[i + 1]; ++at) {
        const Action& action = routine.steps[at].action;
        if (const auto* jump = std::get_if<step::Jump>(&action)) {
          block_.test = value_of(jump->test).ref;
          block_.target = block_at(jump->target);
          needed.insert(needed.end(), live[jump->target].begin(), live[jump->target].end());
        } else {
          add_step(action);
        }
      }
      finish_block(needed);
    }
    programs_.routines.push_back(std::move(program_));
  }

  void finish_block(const std::vector<Slot>& needed) {
    for (const auto& [slot, made] : values_) {
      if (std::find(needed.begin(), needed.end(), slot) != needed.end())
        block_.results.emplace_back(home(slot), made.ref);
    }
    order_accesses(block_.ops, system_.memories, split_atomics_, is_alone_);
    for (const Op& op : block_.ops) programs_.accesses += op.dawdles ? 1 : 0;
    program_.longest_block = std::max(program_.longest_block, block_.ops.size());
    program_.blocks.push_back(std::move(block_));
  }

  void add_step(const Action& action) {
    Op op{&action};
    std::size_t next = 0;
    const auto take = [&](std::initializer_list<Argument> arguments) {
      for (const Argument& argument : arguments) {
        const Made made = value_of(argument);
        op.operands.at(next++) = made.ref;
        op.after |= made.by;
      }
    };
    const auto take_place = [&](MemoryId memory, const Place<Argument>& place) {
      op.memory = memory;
      for (std::size_t i = 0; i < place.size(); ++i) {
        const Made made = value_of(place[i]);
        op.place[i] = made.ref;
        op.place_after |= made.by;
      }
      op.after |= op.place_after;
    };
    std::visit(Overloaded{
                   [&](const step::Compute& s) {
                     take({s.operands[0], s.operands[1], s.operands[2]});
                   },
                   [&](const step::Copy& s) { take({s.value}); },
                   [&](const step::Pick& s) { take({s.index}); },
                   [&](const step::Put& s) {
                     take({s.index, s.value});
                   },
                   [&](const step::Freeze& s) {
                     take({s.value, s.address});
                   },
                   [&](const step::Fetch& s) {
                     take_place(s.memory, {s.index, {}, {}});
                   },
                   [&](const step::Read& s) {
                     take({s.when, s.otherwise});
                     op.high_part = s.high_part;
                     take_place(s.memory, s.place);
                   },
                   [&](const step::Write& s) {
                     take({s.when, s.value});
                     take_place(s.memory, s.place);
                   },
                   [&](const step::Wave& s) {
                     take({s.value, s.key});
                   },
                   [&](const step::Update& s) {
                     take({s.when, s.value, s.high});
                     op.high = op.operands[2];
                   },
                   [&](const step::Havoc& s) {
                     take({s.when});
                     op.memory = s.memory;
                   },
                   [](const auto&) {},
               },
               action);
    house_array(action);
    const std::optional<Slot> result = result_of(action);
    // A copy needs no work, unless its source is a register's own row, which the block may change.
    if (is_a<step::Copy>(action) && (op.operands[0].is_constant || op.after != 0)) {
      values_[*result] = {op.operands[0], op.after};
      return;
    }
    op.result = temporary(block_.ops.size());
    if (result) values_[*result] = {op.result, OpSet{1} << block_.ops.size()};
    if (op.high_part) {
      op.high = {program_.rows++, false};
      values_[*result + 1] = {op.high, OpSet{1} << block_.ops.size()};
    }
    block_.ops.push_back(op);
  }

  void house_array(const Action& action) {
    std::visit(
        [&](const auto& step) {
          if constexpr (requires { step.array; }) {
            for (Slot i = 0; i < step.array.count; ++i) home(step.array.first + i);
          }
        },
        action);
  }

  Made value_of(const Argument& argument) {
    if (!argument.slot) return {constant(argument.value), 0};
    const auto found = values_.find(*argument.slot);
    return found != values_.end() ? found->second : Made{{home(*argument.slot), false}, 0};
  }

  Ref constant(Value value) {
    const auto [entry, is_new] =
        constants_.try_emplace(value, static_cast<RowId>(programs_.constants.size()));
    if (is_new) programs_.constants.push_back(value);
    return {entry->second, true};
  }

  RowId home(Slot slot) {
    if (program_.homes[slot] == homeless) program_.homes[slot] = program_.rows++;
    return program_.homes[slot];
  }

  /// A lane is in one block at a time, so all blocks share these.
  Ref temporary(std::size_t index) {
    if (index == temporaries_.size()) temporaries_.push_back(program_.rows++);
    return {temporaries_[index], false};
  }

  const System& system_;
  bool split_atomics_;
  bool is_alone_ = false;
  Programs programs_;
  std::map<Value, RowId> constants_;
  Program program_;
  std::vector<RowId> temporaries_;
  Block block_;
  std::map<Slot, Made> values_;
};

}  // namespace

Programs decode(const System& system, bool split_atomics) {
  return Decoder(system, split_atomics).take();
}

}  // namespace shoal::sim
