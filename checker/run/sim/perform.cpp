// What each operation does, in the lanes that are ready for it.
#include "checker/run/sim/machine.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::sim {

Mask Machine::nonzero(const Thread& thread, Ref test, Mask lanes) {
  const RowId tested = row(thread, test);
  const Mask open = rows_.undefined(tested) & lanes;
  if (test.is_constant && open == 0) return programs_.constants[test.row] == Value(0) ? 0 : lanes;
  return lanes & ~rows_.equal_to(tested, 0, lanes) & ~(open == 0 ? 0 : open & random_.bits());
}

/// Lanes that use the same word go together.
template <class Access>
void Machine::for_each_word(const Thread& thread, const Op& op, Mask lanes, const Access& access) {
  while (lanes != 0) {
    Address address{op.memory, thread.group, {}};
    Mask alike = lanes;
    for (std::size_t i = 0; i < op.place.size(); ++i) {
      const RowId part = row(thread, op.place[i]);
      const Value value = rows_.get(part, first_lane(lanes));
      address.place[i] = value.word();
      if (!op.place[i].is_constant) alike = rows_.equal_to(part, value, alike);
    }
    access(address, alike);
    lanes &= ~alike;
  }
}

Mask Machine::perform_sync(Thread& thread, const step::Fence& fence, Mask lanes) {
  const bool is_global = fence.tags.has(Tag::UGlobal);
  if (!fence.barrier) {
    if (is_global) memory_.sync_globally(thread.group, lanes);
    return lanes;
  }
  const Mask passing = lanes & thread.released;
  const Mask coming = lanes & ~passing & ~thread.arrived;
  thread.released &= ~passing;
  thread.arrived |= coming;
  Group& group = groups_[thread.group];
  group.has_news |= coming != 0;
  if (is_global) group.syncs_globally |= coming;
  return passing;
}

void Machine::perform_on_array(const Thread& thread, const Op& op, step::SlotRange array,
                               Mask lanes) {
  const bool is_pick = std::holds_alternative<step::Pick>(*op.action);
  const auto element = [&](Slot i) {
    return thread.first_row + thread.program->homes[array.first + i];
  };
  while (lanes != 0) {
    const Value index = rows_.get(row(thread, op.operands[0]), first_lane(lanes));
    const Mask alike = rows_.equal_to(row(thread, op.operands[0]), index, lanes);
    lanes &= ~alike;
    const bool is_inside = index.defined() && index.word() < array.count;
    if (is_pick && is_inside) rows_.copy(row(thread, op.result), element(index.word()), alike);
    if (is_pick && !is_inside) rows_.poison(row(thread, op.result), alike);
    if (!is_pick && is_inside)
      rows_.copy(element(index.word()), row(thread, op.operands[1]), alike);
    for (Slot i = 0; !is_pick && !is_inside && i < array.count; ++i)
      rows_.poison(element(i), alike);
  }
}

Mask Machine::perform(Thread& thread, const Op& op, Mask lanes) {
  const RowId result = row(thread, op.result);
  const RowId first = row(thread, op.operands[0]);
  const RowId second = row(thread, op.operands[1]);
  const auto at_each_word = [&](Mask active, const auto& access) {
    for_each_word(thread, op, active, access);
  };
  const auto when = [&] { return nonzero(thread, op.operands[0], lanes); };
  const auto load = [&](const Address& at, Mask some) { memory_.load(result, at, some); };
  const RowId high = row(thread, op.high);
  const auto high_word = [&](Address at) {
    ++at.place.at(*op.high_part);
    return at;
  };
  std::visit(
      Overloaded{
          [&](const step::Compute& s) {
            rows_.compute(s.primitive, result, first, second, row(thread, op.operands[2]), lanes);
          },
          [&](const step::Copy&) { rows_.copy(result, first, lanes); },
          [&](const step::Arbitrary& s) {
            for (Mask rest = lanes; rest != 0; rest &= rest - 1)
              rows_.set(result, first_lane(rest), random_.word(s));
          },
          [&](const step::Pick& s) { perform_on_array(thread, op, s.array, lanes); },
          [&](const step::Put& s) { perform_on_array(thread, op, s.array, lanes); },
          [](const step::Jump&) {},  // It ends a block, and is no operation.
          [&](const step::Freeze& s) {
            rows_.copy(result, first, lanes);
            for (Mask rest = lanes & rows_.undefined(second); rest != 0; rest &= rest - 1)
              rows_.set(result, first_lane(rest), random_.address(s));
          },
          [&](const step::Fetch& s) {
            // If nothing needs the result, the index may not have been kept from the block before.
            at_each_word(lanes, [&](const Address& at, Mask some) {
              if (at.place[0] < system_.memories[s.memory].size.value_or(all_ones)) load(at, some);
            });
          },
          [&](const step::Read& s) {
            const Mask active = when();
            if (active != lanes) rows_.copy(result, second, lanes & ~active);
            if (active != lanes && op.high_part) rows_.copy(high, second, lanes & ~active);
            if (!s.tags.has(Tag::Atomic)) return at_each_word(active, load);
            at_each_word(active, [&](const Address& at, Mask some) {
              memory_.read_through(result, at, some);
              if (op.high_part) memory_.read_through(high, high_word(at), some);
            });
          },
          [&](const step::Write& s) {
            const auto write =
                s.tags.has(Tag::Atomic) ? &WeakMemory::write_through : &WeakMemory::store;
            at_each_word(when(),
                         [&](const Address& at, Mask some) { (memory_.*write)(at, second, some); });
          },
          [&](const step::Update&) {
            at_each_word(nonzero(thread, op.operands[2], when()),
                         [&](const Address& at, Mask some) {
                           memory_.write_through(at, second, some);
                           if (op.high_part) memory_.write_through(high_word(at), high, some);
                         });
          },
          [&](const step::Havoc&) {
            if (const Mask active = when()) memory_.havoc(op.memory, thread.group, active);
          },
          [&](const step::Fence& s) { lanes = perform_sync(thread, s, lanes); },
          [&](const step::Wave&) { lanes = perform_wave(thread, op, lanes); },
      },
      *op.action);
  return lanes;
}

}  // namespace shoal::sim
