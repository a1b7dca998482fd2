#include "model/sm5/lower/tickets.hpp"

#include <algorithm>
#include <set>

#include "model/sm5/lower/addressing.hpp"

namespace shoal::lowering {
namespace {

/// An older result counts as one that was never returned, which only adds outcomes.
constexpr std::size_t remembered_tickets = 8;

}  // namespace

std::vector<MemoryId> views_with_tickets(const Test& test) {
  std::set<MemoryId> views;
  const auto scan = [&](const Code& code) {
    for (const Instruction& instruction : code) {
      if (instruction.row->form != spec::Form::Counter) continue;
      const Operand& operand = *instruction.view();
      const MemoryId view = test.declarations.find_view(operand.file, operand.number).value();
      if (!test.declarations.views[view].ordered_counter) views.insert(view);
    }
  };
  if (test.dispatch) scan(test.dispatch->code);
  for (const Column& column : test.columns) scan(column.code);
  return {views.begin(), views.end()};
}

bool Tickets::guards(MemoryId view) const {
  return std::find(views_.begin(), views_.end(), view) != views_.end();
}

const Tickets::History& Tickets::history(Emitter& out, MemoryId view) {
  const auto [found, is_new] = histories_.try_emplace(view);
  History& history = found->second;
  if (!is_new) return history;
  const auto entry = [&] { return Entry{out.new_slot(), out.new_slot()}; };
  std::generate_n(std::back_inserter(history.returned), remembered_tickets, entry);
  history.foreign = entry();
  history.reached = out.new_slot();
  return history;
}

void Tickets::note(Emitter& out, MemoryId view, const Operand& result) {
  if (!guards(view) || result.file != RegisterFile::Temp) return;
  Component component = 0;
  while (!writes(result, component)) ++component;
  const Slot slot = out.temp(result.number, component);
  held_[slot] = {view, depth_};
  if (!remembers_) return;

  const std::vector<Entry>& returned = history(out, view).returned;
  for (std::size_t i = returned.size() - 1; i > 0; --i) {
    out.assign(returned[i].index, out.in(returned[i - 1].index));
    out.assign(returned[i].is_set, out.in(returned[i - 1].is_set));
  }
  out.assign(returned[0].index, out.in(slot));
  out.assign(returned[0].is_set, all_ones);
}

void Tickets::pass(spec::Form form) {
  using enum spec::Form;
  const bool closes = form == EndIf || form == EndSwitch || form == EndLoop;
  if (form == Loop || form == Call) held_.clear();
  if (closes || form == Else || form == Case || form == Default)
    std::erase_if(held_, [&](const auto& entry) { return entry.second.depth >= depth_; });
  if (form == If || form == Switch || form == Loop) ++depth_;
  if (closes) --depth_;
}

Expression Tickets::place(Emitter& out, const View& declared, MemoryId view, const Operand& operand,
                          Expression index) {
  const auto held = index.is_constant() ? held_.end() : held_.find(index.id);
  if (operand.file == RegisterFile::Temp && held != held_.end() && held->second.view == view)
    return index;
  needs_memory_ = !remembers_;
  if (!remembers_) return index;

  const auto& [returned, foreign, reached] = history(out, view);
  const auto matches = [&](Entry entry) {
    return out.in(entry.is_set) & equal(index, out.in(entry.index));
  };
  Expression is_ticket = 0;
  for (const Entry entry : returned) is_ticket = is_ticket | matches(entry);

  const std::optional<Word> words = size_of(declared);
  const Word last = words ? std::max<Word>(*words / (declared.stride / 4), 1) - 1 : all_ones;
  const Argument known = Emitter::argument(
      select(is_ticket, index, select(matches(foreign), out.in(reached), out.undefined())));
  const Slot chosen = out.scratch();
  out.emit(step::Freeze{chosen, known, known, 1, last});
  const Expression place =
      select(is_ticket, index, select(less(last, out.in(chosen)), last, out.in(chosen)));
  out.assign(reached, select(is_ticket, out.in(reached), place));
  out.assign(foreign.index, select(is_ticket, out.in(foreign.index), index));
  out.assign(foreign.is_set, out.in(foreign.is_set) | ~is_ticket);
  return place;
}

}  // namespace shoal::lowering
