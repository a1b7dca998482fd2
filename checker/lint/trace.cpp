#include "checker/lint/trace.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "model/analysis/flow.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint64_t max_steps = 1'500'000;

/// The ways to one step, merged.
struct Path {
  TermId when = Terms::yes;
  /// After the routine's slots and the watcher's: the barriers passed that fence shared memory,
  /// those that fence UAVs, and for each memory whether it was written since the last barrier.
  std::vector<TermId> slots;
};

class Tracer {
 public:
  Tracer(const Subject& subject, Trace& trace, Terms& terms, Watcher watcher = {})
      : subject_(subject),
        steps_(subject.routine().steps),
        trace_(trace),
        terms_(terms),
        watcher_(std::move(watcher)),
        shared_barriers_(subject.routine().slots * (watcher_ ? 2 : 1)),
        unknowns_(static_cast<std::uint32_t>(subject.system.memories.size())),
        written_(subject.system.memories.size()) {
    path_.slots.resize(dirty(static_cast<MemoryId>(written_.size())));
    path_.slots[group_slot] = trace.who.group;
    path_.slots[member_slot] = trace.who.member;
    for (std::uint32_t at = 0; at < steps_.size(); ++at) {
      const auto* jump = std::get_if<step::Jump>(&steps_[at].action);
      if (jump != nullptr && jump->target <= at) loops_[jump->target] = {};
    }
  }

  void run(const Budget& budget) {
    for (std::uint64_t count = 0; next_ < steps_.size() && count < max_steps; ++count) {
      if (count % 256 == 0) budget.check();
      if (!ahead_.empty() && ahead_.begin()->first == next_) merge_arrivals();
      if (const auto loop = loops_.find(next_); loop != loops_.end() && !going_round_)
        loop->second = {path_.when, 0};
      going_round_ = false;
      const Step& step = steps_[next_++];
      instruction_ = step.instruction;
      if (path_.when == Terms::no) continue;
      if (watcher_) watcher_(step, path_.when, path_.slots);
      std::visit([this](const auto& s) { take(s); }, step.action);
    }
    trace_.complete = next_ == steps_.size();
  }

 private:
  struct Loop {
    TermId when;  // At the start of this round.
    std::uint32_t open;
  };

  [[nodiscard]] Slot barriers(bool shared) const { return shared_barriers_ + (shared ? 0 : 1); }
  [[nodiscard]] Slot dirty(MemoryId memory) const { return shared_barriers_ + 2 + memory; }

  TermId get(const Argument& a) {
    return a.slot ? path_.slots[*a.slot] : terms_.constant(a.value.word());
  }
  /// As `get`, for a value that is handed on: an undefined one may be anything.
  TermId operand(const Argument& a) { return a.slot || a.value.defined() ? get(a) : unknown(); }

  /// The mask for an index being within an array.
  TermId is_within(TermId index, step::SlotRange array) {
    return terms_.compute(Primitive::Less, index, terms_.constant(array.count));
  }

  TermId provided(const Argument& test) {
    return terms_.both(path_.when, terms_.nonzero(get(test)));
  }
  TermId unknown() {
    return terms_.apply(Term::Kind::Unknown, unknowns_++, {trace_.who.group, trace_.who.member});
  }

  TermId initial(MemoryId memory, const Place<TermId>& place) {
    const Memory& holder = subject_.memory(memory);
    const std::vector<Word>& words = holder.contents.words;
    if (const std::optional<Word> index = terms_.value_of(place[0]); index || words.empty()) {
      if (const auto given = subject_.given({memory, {index.value_or(0)}}))
        return terms_.constant(given->word());
    }
    const auto [range, is_new] = ranges_.try_emplace(memory);
    if (is_new && !is_open(holder)) {
      const auto [low, high] = std::minmax_element(words.begin(), words.end());
      range->second = {*low, *high};
    }
    return terms_.apply(Term::Kind::Initial, memory, place, range->second);
  }

  void merge_arrivals() {
    std::vector<Path> arrivals = std::move(ahead_.extract(ahead_.begin()).mapped());
    std::reverse(arrivals.begin(), arrivals.end());
    for (Path& other : arrivals) {
      if (path_.when == Terms::no) {
        path_ = std::move(other);
        continue;
      }
      for (std::size_t i = 0; i < path_.slots.size(); ++i) {
        if (other.slots[i] != path_.slots[i])
          path_.slots[i] = terms_.select(other.when, other.slots[i], path_.slots[i]);
      }
      path_.when = terms_.either(path_.when, other.when);
    }
  }

  /// Goes on after the loop, knowing nothing of what the loop sets.
  void cut_loop(std::uint32_t head) {
    trace_.faithful = terms_.both(trace_.faithful, terms_.negate(path_.when));
    std::vector<std::uint32_t> exits;
    for (std::uint32_t at = head; at < next_; ++at) {
      const Action& action = steps_[at].action;
      const auto* jump = std::get_if<step::Jump>(&action);
      const bool returns = jump != nullptr && jump->target > next_;
      if (returns) exits.push_back(jump->target);
      const std::optional<MemoryId> memory = memory_of(action);
      if (const std::optional<Slot> result = result_of(action)) path_.slots[*result] = unknown();
      if (const auto* put = std::get_if<step::Put>(&action)) {
        for (Slot i = 0; i < put->array.count; ++i) path_.slots[put->array.first + i] = unknown();
      }
      if (returns || (memory && !is_read_only(subject_.memory(*memory))) ||
          std::holds_alternative<step::Fence>(action))
        trace_.cut_loops.insert(steps_[head].instruction);
      if (memory && subject_.fills(steps_[at].instruction)) trace_.cut_memories.insert(*memory);
      if (const auto* fence = std::get_if<step::Fence>(&action);
          fence != nullptr && fence->barrier) {
        trace_.counted = terms_.both(trace_.counted, terms_.negate(path_.when));
        ++cuts_;
      }
    }
    if (watcher_) spread_watched(head);
    for (const std::uint32_t exit : exits) leave(terms_.nonzero(unknown()), exit);
  }

  /// In later rounds, what the watcher has of any slot that the loop reads may get to all that the
  /// loop sets or tests.
  void spread_watched(std::uint32_t head) {
    const std::span<const Step> body = std::span(steps_).subspan(head, next_ - head);
    const std::span<TermId> watched = std::span(path_.slots).subspan(subject_.routine().slots);
    std::vector<Slot> read;
    std::set<Slot> set;
    TermId any = Terms::no;
    for (const Step& step : body) {
      read.clear();
      add_slots_read(step.action, read);
      for (const Slot slot : read) any = terms_.either(any, watched[slot]);
      if (const std::optional<Slot> result = result_of(step.action)) set.insert(*result);
      if (const auto* put = std::get_if<step::Put>(&step.action)) {
        for (Slot i = 0; i < put->array.count; ++i) set.insert(put->array.first + i);
      }
    }
    for (const Slot slot : set)
      watched[slot] =
          terms_.either(watched[slot], terms_.both(any, terms_.nonzero(terms_.variable({0, 1}))));
    for (const Step& step : body) {
      if (std::holds_alternative<step::Jump>(step.action)) watcher_(step, path_.when, path_.slots);
    }
  }

  /// Jumps ahead where the mask holds.
  void leave(TermId test, std::uint32_t target) {
    if (const TermId taken = terms_.both(path_.when, test); taken != Terms::no)
      ahead_[target].push_back({taken, path_.slots});
    path_.when = terms_.both(path_.when, terms_.negate(test));
  }

  void take(const step::Jump& step) {
    if (step.target < next_) {
      Loop& loop = loops_.at(step.target);
      if (std::exchange(loop.when, path_.when) != path_.when && ++loop.open == open_rounds)
        return cut_loop(step.target);
      next_ = step.target;
      going_round_ = true;
      return;
    }
    leave(terms_.nonzero(get(step.test)), step.target);
  }

  void take(const step::Compute& step) {
    const std::array operands{operand(step.operands[0]), operand(step.operands[1]),
                              operand(step.operands[2])};
    if (step.primitive == Primitive::Select && !step.operands[1].slot &&
        !step.operands[1].value.defined())
      malformed_ = terms_.nonzero(operands[0]);
    path_.slots[step.result] =
        terms_.compute(step.primitive, operands[0], operands[1], operands[2]);
  }

  void take(const step::Copy& step) { path_.slots[step.result] = operand(step.value); }
  void take(const step::Freeze& step) { path_.slots[step.result] = get(step.value); }

  void take(const step::Arbitrary& step) {
    const TermId round = terms_.constant(unknowns_++);
    path_.slots[step.result] = terms_.apply(Term::Kind::Arbitrary, next_ - 1,
                                            {trace_.who.group, trace_.who.member, round});
  }

  void take(const step::Pick& step) {
    const TermId index = get(step.index);
    TermId value = is_within(index, step.array) == Terms::yes ? Terms::no : unknown();
    for (Slot i = 0; i < step.array.count; ++i)
      value = terms_.select(terms_.equal(index, terms_.constant(i)),
                            path_.slots[step.array.first + i], value);
    path_.slots[step.result] = value;
  }

  void take(const step::Put& step) {
    const TermId index = get(step.index);
    const TermId value = operand(step.value);
    const TermId within = is_within(index, step.array);
    for (Slot i = 0; i < step.array.count; ++i) {
      TermId& element = path_.slots[step.array.first + i];
      element = terms_.select(terms_.equal(index, terms_.constant(i)), value, element);
      if (within != Terms::yes) element = terms_.select(within, element, unknown());
    }
  }

  void take(const step::Fetch& step) {
    path_.slots[step.result] = initial(step.memory, {get(step.index)});
  }

  Touch touch(MemoryId memory, Access kind, const Place<Argument>& place, const Argument& when,
              const std::array<TermId, 4>& value = {}) {
    const Touch made{instruction_,
                     memory,
                     kind,
                     provided(when),
                     {get(place[0]), get(place[1]), get(place[2])},
                     path_.slots[barriers(subject_.memory(memory).per_group)],
                     value,
                     cuts_};
    if (made.when != Terms::no) trace_.touches.push_back(made);
    if (kind == Access::Load) return made;
    written_[memory] = true;
    path_.slots[dirty(memory)] = Terms::yes;
    return made;
  }

  /// Up to the first race, a word of shared memory has one value from one barrier to the next, and
  /// a UAV has its first contents until the shader comes to a write of it.
  TermId loaded(const Touch& load, Word component) {
    if (subject_.memory(load.memory).per_group) {
      const TermId agreed = terms_.apply(Term::Kind::Unknown, load.memory,
                                         {load.place[0], load.barriers, trace_.who.group});
      return terms_.select(path_.slots[dirty(load.memory)], unknown(), agreed);
    }
    const TermId first = initial(subject_.component_of(load.memory, component), load.place);
    if (load.kind == Access::Load && !written_[load.memory]) return first;
    const TermId value = unknown();
    trace_.faithful = terms_.both(trace_.faithful, terms_.equal(value, first));
    return value;
  }

  void take(const step::Read& step) {
    if (is_read_only(subject_.memory(step.memory))) {
      const TermId input = initial(subject_.component_of(step.memory, step.reference),
                                   {get(step.place[0]), get(step.place[1]), get(step.place[2])});
      path_.slots[step.result] = terms_.select(get(step.when), input, get(step.otherwise));
      return;
    }
    const Access kind = step.tags.has(Tag::Atomic) ? Access::AtomicWrite : Access::Load;
    const TermId value = loaded(touch(step.memory, kind, step.place, step.when), step.reference);
    const TermId misses = terms_.both(path_.when, terms_.equal(get(step.when), Terms::no));
    if (kind == Access::Load && !step.otherwise.is(0) && misses != Terms::no) {
      // A UAV's `otherwise` is undefined only for a malformed address, and 0 for a bad index.
      const bool is_always = !step.otherwise.slot || !subject_.memory(step.memory).size;
      const TermId undefined = is_always ? misses : terms_.both(misses, malformed_);
      if (undefined != Terms::no)
        trace_.hazards.push_back({Rule::OutOfBoundsLoad, instruction_, undefined});
    }
    path_.slots[step.result] = terms_.select(get(step.when), value, get(step.otherwise));
  }

  void take(const step::Write& step) {
    texel_[step.reference] = get(step.value);
    if (step.reference == 0)
      touch(step.memory, Access::Store, step.place, step.when, std::exchange(texel_, {}));
  }

  void take(const step::Update&) {}  // Its Read stands for both.

  void take(const step::Havoc& step) {
    if (const TermId when = provided(step.when); when != Terms::no)
      trace_.hazards.push_back({Rule::OutOfBoundsWrite, instruction_, when});
  }

  void take(const step::Fence& step) {
    if (!step.barrier) return;
    trace_.hazards.push_back({Rule::DivergentBarrier, instruction_, path_.when});
    const auto count = [&](Slot slot) {
      path_.slots[slot] = terms_.compute(Primitive::Add, path_.slots[slot], terms_.constant(1));
    };
    if (step.tags.has(Tag::UGlobal) || step.tags.has(Tag::UGroup)) count(barriers(false));
    if (!step.tags.has(Tag::SyncG)) return;
    count(barriers(true));
    std::fill(path_.slots.begin() + dirty(0), path_.slots.end(), Terms::no);
  }

  const Subject& subject_;
  const std::vector<Step>& steps_;
  Trace& trace_;
  Terms& terms_;
  Watcher watcher_;
  Slot shared_barriers_;
  std::uint32_t unknowns_;  // The first functions are the shared memories.
  std::vector<bool> written_;
  std::map<MemoryId, Interval> ranges_;
  Path path_;
  std::uint32_t next_ = 0;
  std::uint32_t instruction_ = 0;
  std::uint32_t cuts_ = 0;
  TermId malformed_ = Terms::no;   // The address of the load that is under way.
  std::array<TermId, 4> texel_{};  // Of the store that is under way.
  bool going_round_ = false;
  std::map<std::uint32_t, std::vector<Path>> ahead_;  // By the step that they jumped to.
  std::map<std::uint32_t, Loop> loops_;               // By head.
};

}  // namespace

Who any_invocation(const Subject& subject, Terms& terms) {
  return {terms.variable({0, static_cast<Word>(volume(subject.grid) - 1)}),
          terms.variable({0, subject.group_size - 1})};
}

Trace trace_of(const Subject& subject, const Budget& budget) {
  Trace trace;
  trace.terms.keep_to(budget);
  trace.who = any_invocation(subject, trace.terms);
  Tracer(subject, trace, trace.terms).run(budget);
  return trace;
}

void retrace(const Subject& subject, Trace& trace, const Watcher& watcher, const Budget& budget) {
  Trace again;
  again.who = trace.who;
  Tracer(subject, again, trace.terms, watcher).run(budget);
}

}  // namespace shoal::lint
