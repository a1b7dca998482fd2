#include "checker/run/sim/order.hpp"
#include <limits>
#include "model/support/invariant.hpp"

namespace shoal::sim {
namespace {

struct Effect {
  enum class Kind : std::uint8_t { None, Load, Access, Havoc, Sync };

  Kind kind = Kind::None;
  bool on_uavs = false;
  bool on_shared = false;
  bool is_barrier = false;
  bool is_global = false;
};

Effect effect_of(const Op& op, std::span<const Memory> memories) {
  using enum Effect::Kind;
  const auto access = [&](Effect::Kind kind) {
    return Effect{kind, !memories[op.memory].per_group, memories[op.memory].per_group};
  };
  if (const auto* read = std::get_if<step::Read>(op.action))
    return access(read->tags.has(Tag::Atomic) ? Access : Load);
  if (std::holds_alternative<step::Write>(*op.action)) return access(Access);
  if (std::holds_alternative<step::Update>(*op.action)) return access(Access);
  if (std::holds_alternative<step::Havoc>(*op.action)) return access(Havoc);
  if (const auto* fence = std::get_if<step::Fence>(op.action)) {
    return {Sync, fence->tags.has(Tag::UGlobal) || fence->tags.has(Tag::UGroup),
            fence->tags.has(Tag::SyncG), fence->barrier, fence->tags.has(Tag::UGlobal)};
  }
  return {};
}

enum class Wait : std::uint8_t { Never, IfSameWord, Always };

Wait wait_between(const Op& earlier, const Op& later, std::span<const Memory> memories,
                  bool is_alone) {
  using enum Effect::Kind;
  const Effect a = effect_of(earlier, memories);
  const Effect b = effect_of(later, memories);
  if (a.kind == None || b.kind == None) return Wait::Never;
  if (a.kind == Sync && b.kind == Sync && (a.is_barrier || b.is_barrier)) return Wait::Always;
  // Nobody else is in the scope of this sync, so other groups may see load buffering across it.
  if (is_alone && a.kind == Sync && !a.is_global && b.kind == Access && b.on_uavs)
    return Wait::Never;
  if (a.kind == Sync || b.kind == Sync)
    return (a.on_uavs && b.on_uavs) || (a.on_shared && b.on_shared) ? Wait::Always : Wait::Never;
  if (earlier.memory != later.memory || (a.kind == Load && b.kind == Load)) return Wait::Never;
  if (a.kind == Havoc || b.kind == Havoc || earlier.place == later.place || earlier.high_part ||
      later.high_part)
    return Wait::Always;
  for (std::size_t i = 0; i < earlier.place.size(); ++i) {
    const Ref one = earlier.place[i];
    const Ref other = later.place[i];
    if (one.is_constant && other.is_constant && one != other) return Wait::Never;
  }
  return Wait::IfSameWord;
}

/// The write follows the read in the same turn, so the read waits for all that the write needs.
void join_atomic(std::span<Op> ops, std::size_t read, std::size_t update, bool is_split) {
  SHOAL_ASSERT(read < update && std::holds_alternative<step::Read>(*ops[read].action));
  ops[update].memory = ops[read].memory;
  ops[update].place = ops[read].place;
  ops[update].high_part = ops[read].high_part;
  ops[update].place_after = ops[read].place_after;
  ops[update].operands[2] = ops[read].operands[0];
  ops[update].after |= OpSet{1} << read;
  ops[update].dawdles = is_split;
  for (std::size_t i = read + 1; i <= update; ++i)
    ops[read].after |= ops[i].after & ((OpSet{1} << read) - 1);
}

}  // namespace

void order_accesses(std::span<Op> ops, std::span<const Memory> memories, bool split_atomics,
                    bool is_alone) {
  SHOAL_ASSERT(ops.size() <= std::numeric_limits<OpSet>::digits);
  std::size_t last_read = 0;
  for (std::size_t i = 0; i < ops.size(); ++i) {
    Op& op = ops[i];
    if (std::holds_alternative<step::Update>(*op.action)) {
      join_atomic(ops, last_read, i, split_atomics);
      continue;
    }
    if (std::holds_alternative<step::Read>(*op.action)) last_read = i;
    const Effect::Kind kind = effect_of(op, memories).kind;
    op.dawdles = kind != Effect::Kind::None && kind != Effect::Kind::Sync;
    for (std::size_t earlier = 0; earlier < i; ++earlier) {
      const Wait wait = wait_between(ops[earlier], op, memories, is_alone);
      if (wait == Wait::Always) op.after |= OpSet{1} << earlier;
      if (wait == Wait::IfSameWord) op.after_if_same |= OpSet{1} << earlier;
    }
  }
}

}  // namespace shoal::sim
