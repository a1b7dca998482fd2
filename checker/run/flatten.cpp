#include "checker/run/flatten.hpp"

#include <map>

#include <utility>
#include "checker/exec/interpreter.hpp"
#include "checker/run/device.hpp"
#include "model/ir/scope.hpp"
#include "model/ir/verify.hpp"
#include "model/support/invariant.hpp"

namespace shoal {
namespace {

constexpr std::size_t max_spins = 100'000;

/// Word I of the counters says that invocation I has ended. Each later one counts how often an
/// invocation has come to the barriers of one number.
class Flattener {
 public:
  Flattener(const System& system, bool keeps_syncs)
      : system_(system),
        keeps_syncs_(keeps_syncs),
        words_(static_cast<Word>(system.invocations.size())) {
    for (std::uint32_t id = 0; id < system.routines.size(); ++id) {
      SHOAL_ASSERT(system.invocations[id].routine == id);
      for (const Step& step : system.routines[id].steps) {
        const auto* fence = std::get_if<step::Fence>(&step.action);
        if (fence != nullptr && fence->meeting != 0 &&
            counters_[fence->meeting].emplace(id, words_).second)
          ++words_;
      }
    }
  }

  [[nodiscard]] Memory counters() const { return {.name = "counters", .size = words_}; }

  Routine flatten(std::uint32_t id) {
    const Routine& routine = system_.routines[id];
    out_ = {{}, routine.slots + 2};
    seen_ = routine.slots;
    count_ = routine.slots + 1;
    instruction_ = 0;
    bool is_awaited = false;
    for (const auto [earlier, later] : system_.hierarchy->precedences) {
      if (later == id) await(earlier, Argument::constant(1));
      is_awaited |= earlier == id;
    }
    std::vector<std::uint32_t> moved;
    for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
      moved.push_back(here());
      instruction_ = routine.steps[at].instruction;
      take(routine, at, id);
    }
    moved.push_back(here());
    for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
      if (const auto* jump = std::get_if<step::Jump>(&routine.steps[at].action))
        std::get<step::Jump>(out_.steps[moved[at]].action).target = moved[jump->target];
    }
    if (is_awaited) announce(id, Argument::constant(1));
    return std::move(out_);
  }

 private:
  static constexpr Tags relaxed = {Tag::Atomic};

  void take(const Routine& routine, std::uint32_t at, std::uint32_t id) {
    Action action = routine.steps[at].action;
    if (const auto* fence = std::get_if<step::Fence>(&action)) {
      sync_if(true);
      if (fence->meeting != 0 && keeps_syncs_) pass_barrier(*fence, id);
    } else if (auto* read = std::get_if<step::Read>(&action)) {
      // Nothing may stand between the two halves of an atomic.
      const step::Update* update = exec::update_after(routine, at);
      acquires_ = std::exchange(read->tags, relaxed).has(Tag::Acquire);
      sync_if(update != nullptr && update->tags.has(Tag::Release));
      add(action);
      sync_if(update == nullptr && acquires_);
    } else if (auto* update = std::get_if<step::Update>(&action)) {
      update->tags = relaxed;
      add(action);
      sync_if(acquires_);
    } else {
      if (auto* write = std::get_if<step::Write>(&action))
        sync_if(std::exchange(write->tags, relaxed).has(Tag::Release));
      add(action);
    }
  }

  void pass_barrier(const step::Fence& barrier, std::uint32_t id) {
    if (barrier.quorum != 0)
      throw DeviceError(DeviceError::Kind::Unsupported, "no device has quorum barriers");
    const std::map<std::uint32_t, Word>& members = counters_.at(barrier.meeting);
    const Argument count = Argument::of(count_);
    read_counter(count_, members.at(id));
    add(step::Compute{count_, Primitive::Add, {count, Argument::constant(1), {}}});
    announce(members.at(id), count);
    for (const auto& [other, counter] : members) {
      if (other != id && is_in_scope(system_, barrier.tags, id, other)) await(counter, count);
    }
  }

  void announce(Word counter, const Argument& count) {
    add(step::Fence{{Tag::UGlobal}, false});
    add(step::Write{memory(), {Argument::constant(counter)}, count, always(), relaxed});
  }

  void await(Word counter, const Argument& count) {
    if (++spins_ > max_spins)
      throw DeviceError(DeviceError::Kind::Unsupported, "too many threads wait for each other");
    const std::uint32_t head = here();
    read_counter(seen_, counter);
    add(step::Compute{seen_, Primitive::Less, {Argument::of(seen_), count, {}}});
    add(step::Jump{Argument::of(seen_), head});
    add(step::Fence{{Tag::UGlobal}, false});
  }

  void read_counter(Slot result, Word counter) {
    add(step::Read{result, memory(), {Argument::constant(counter)}, always(), {}, relaxed});
  }
  void sync_if(bool is_needed) {
    if (is_needed && keeps_syncs_) add(step::Fence{{Tag::UGlobal}, false});
  }
  void add(const Action& action) { out_.steps.push_back({action, instruction_}); }
  static Argument always() { return Argument::constant(all_ones); }
  [[nodiscard]] std::uint32_t here() const { return static_cast<std::uint32_t>(out_.steps.size()); }
  [[nodiscard]] MemoryId memory() const { return static_cast<MemoryId>(system_.memories.size()); }

  const System& system_;
  bool keeps_syncs_;
  Word words_;
  std::map<std::uint32_t, std::map<std::uint32_t, Word>> counters_;  // By number and invocation.
  std::size_t spins_ = 0;
  Routine out_;
  Slot seen_ = 0;
  Slot count_ = 0;
  std::uint32_t instruction_ = 0;
  bool acquires_ = false;  // The latest Read does.
};

}  // namespace

System flatten_scopes(System system, bool keeps_syncs) {
  Flattener flattener(system, keeps_syncs);
  for (std::uint32_t id = 0; id < system.routines.size(); ++id)
    system.routines[id] = flattener.flatten(id);
  system.memories.push_back(flattener.counters());
  system.hierarchy.reset();
  verify(system);
  return system;
}

}  // namespace shoal
