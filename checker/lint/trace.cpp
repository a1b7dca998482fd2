#include "checker/lint/trace.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "checker/exec/interpreter.hpp"
#include "checker/lint/uses.hpp"
#include "model/analysis/flow.hpp"
#include "model/ir/vulkan.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint64_t max_steps = 1'500'000;

/// An undefined value is any word to the trace, so each term has a range.
struct Traced {
  TermId term = Terms::no;
  TermId taint = Terms::no;  // As Uses has it.
};

/// The ways to one step, merged. After the routine's slots come the barriers passed that fence
/// shared memory, those that fence UAVs, and for each memory whether it was written since the last
/// barrier.
struct Path {
  TermId when;
  std::vector<Traced> slots;
};

/// The values and the memory of the interpreter.
class Tracer {
 public:
  using Value = Traced;

  Tracer(const Subject& subject, Trace& trace, Terms& terms, Uses* uses = nullptr)
      : subject_(subject),
        steps_(subject.routine().steps),
        trace_(trace),
        terms_(terms),
        uses_(uses),
        unknowns_(static_cast<std::uint32_t>(subject.system.memories.size())),
        written_(subject.system.memories.size()) {
    thread_.slots.resize(subject.routine().slots + dirty(static_cast<MemoryId>(written_.size())));
    thread_.slots[group_slot] = {trace.who.group};
    thread_.slots[member_slot] = {trace.who.member};
    for (std::uint32_t at = 0; at < steps_.size(); ++at) {
      const step::Jump* jump = jump_at(subject.routine(), at);
      if (jump != nullptr && jump->target <= at) loops_[jump->target] = {};
    }
  }

  void run(const Budget& budget);

  Traced constant(shoal::Value value) {
    return value.defined() ? Traced{terms_.constant(value)} : undefined_constant();
  }
  [[nodiscard]] std::optional<Word> word(Traced value) const {
    return value.taint == Terms::no ? terms_.word_of(value.term) : std::nullopt;
  }
  Traced compute(Primitive primitive, Traced a, Traced b, Traced c) {
    const bool selects = primitive == Primitive::Select;
    if (const auto* step = selects ? current<step::Compute>() : nullptr;
        step != nullptr && !step->operands[1].slot && !step->operands[1].value.defined())
      malformed_ = terms_.nonzero(a.term);
    const TermId term = terms_.compute(primitive, a.term, b.term, c.term);
    if (uses_ == nullptr) return {term};
    return {term,
            terms_.either(a.taint, selects ? terms_.select(a.term, b.taint, c.taint) : b.taint)};
  }
  Traced arbitrary(const step::Arbitrary& /*step*/) {
    const TermId round = terms_.constant(unknowns_++);
    return {terms_.apply(Term::Kind::Arbitrary, thread_.at,
                         {trace_.who.group, trace_.who.member, round})};
  }
  Traced freeze(const step::Freeze& /*step*/, Traced value, Traced address) {
    if (uses_ != nullptr && subject_.writes_at(instruction())) uses_->use(when_, address.taint);
    return {value.term, address.taint};
  }

  void refine(exec::Access<Traced>& access, bool /*is_store*/) {
    if (uses_ != nullptr)
      access.when.taint = terms_.either(access.when.taint, access.place[0].taint);
  }
  Traced fetch(MemoryId memory, Traced index) {
    return {initial(memory, {index.term}), index.taint};
  }
  Traced missed(const exec::Access<Traced>& access, Traced otherwise) {
    load(access);
    return otherwise;
  }

  Traced load(const exec::Access<Traced>& access) {
    const Argument& otherwise = current<step::Read>()->otherwise;
    Traced found;
    if (uses_ != nullptr) {
      const Traced instead =
          otherwise.slot ? thread_.slots[*otherwise.slot] : constant(otherwise.value);
      found.taint = uses_->read(when_, instruction(), access.memory,
                                terms_.nonzero(access.when.term), instead.taint);
    }
    const Memory& memory = subject_.memory(access.memory);
    if (is_read_only(memory)) {
      found.term =
          initial(subject_.component_of(access.memory, access.reference), place_of(access));
      return found;
    }
    const Access kind = access.tags.has(Tag::Atomic) ? Access::AtomicWrite : Access::Load;
    const std::size_t earlier = trace_.touches.size();
    if (access.when.term != Terms::no) found.term = loaded(touch(access, kind), access.reference);
    if (earlier < trace_.touches.size()) trace_.touches[earlier].found = found.term;
    const TermId misses = terms_.both(when_, terms_.equal(access.when.term, Terms::no));
    if (kind == Access::Load && !otherwise.is(0) && misses != Terms::no) {
      // A UAV's `otherwise` is undefined only for a malformed address, and 0 for a bad index.
      add_hazard(Rule::OutOfBoundsLoad,
                 !otherwise.slot || !memory.size ? misses : terms_.both(misses, malformed_));
    }
    return found;
  }

  void store(const exec::Access<Traced>& access, Traced value) {
    if (access.when.term == Terms::no) return;
    if (uses_ != nullptr)
      uses_->write(when_, access.memory,
                   terms_.both(terms_.nonzero(access.when.term), value.taint));
    texel_.at(access.reference) = value.term;
    if (access.reference == 0) touch(access, Access::Store, std::exchange(texel_, {}));
  }

  /// The touch of its read stands for both halves.
  template <class Effect>
  void modify(const exec::Access<Traced>& access, Effect effect) {
    const std::size_t earlier = trace_.touches.size();
    const exec::Modification<Traced> change = effect(load(access));
    if (earlier < trace_.touches.size()) trace_.touches[earlier].writes_if = change.when.term;
    if (uses_ == nullptr) return;
    const TermId happens = terms_.nonzero(access.when.term);
    uses_->use(when_, terms_.both(happens, change.when.taint));
    if (uses_->is_load(instruction())) return;
    const TermId is_written = terms_.both(happens, terms_.nonzero(change.when.term));
    uses_->write(when_, access.memory, terms_.both(is_written, change.value.taint));
  }

  bool havoc(const step::Havoc& /*step*/, Traced when) {
    add_hazard(Rule::OutOfBoundsWrite, provided(when));
    return true;
  }

  bool fence(const step::Fence& step) {
    if (!step.barrier) return true;
    add_hazard(Rule::DivergentBarrier, when_);
    for (const exec::Space space : exec::spaces) {
      if (exec::orders(step.tags, space))
        own(space) = terms_.compute(Primitive::Add, own(space), terms_.constant(1));
    }
    if (!exec::orders(step.tags, exec::SharedSpace)) return true;
    for (MemoryId memory = 0; memory < written_.size(); ++memory) own(dirty(memory)) = Terms::no;
    return true;
  }

  /// The lanes of a wave that come to this step in this round are its active lanes.
  Traced exchange(const step::Wave& step, Traced value, Traced key) {
    using Exchange = spec::Exchange;
    const TermId wave = terms_.compute(Primitive::Divide, trace_.who.member,
                                       terms_.constant(subject_.system.wave_sizes.front()));
    const auto [among, fold] = step.exchange;
    const bool picks = fold == Exchange::Fold::First || fold == Exchange::Fold::Max;
    const Word highest = terms_[value.term].range.high;
    const std::uint64_t most_sum = std::uint64_t{highest} * subject_.system.wave_sizes.front();
    Interval range;
    if (picks) range = {0, highest};
    if (fold == Exchange::Fold::Add && most_sum <= all_ones)
      range = {0, static_cast<Word>(most_sum)};
    const TermId who = among == Exchange::Among::Earlier ? trace_.who.member : wave;
    return {
        terms_.apply(Term::Kind::Unknown, unknowns_++, {trace_.who.group, who, key.term}, range),
        terms_.either(value.taint, key.taint)};
  }
  static constexpr bool nests_atomics = true;

  /// The interpreter follows only the jumps back. A path that jumps ahead waits at its target.
  std::optional<bool> branch(const step::Jump& step, Traced test) {
    if (uses_ != nullptr) uses_->use(when_, test.taint);
    if (step.target > thread_.at) {
      leave(terms_.nonzero(test.term), step.target);
      return false;
    }
    leave(terms_.equal(test.term, Terms::no), thread_.at + 1);
    Loop& loop = loops_.at(step.target);
    if (when_ == Terms::no) return false;
    if (std::exchange(loop.when, when_) == when_ || ++loop.open < open_rounds) return true;
    cut_loop(step.target);
    return false;
  }

 private:
  struct Loop {
    TermId when;  // At the start of this round.
    std::uint32_t open;
  };

  /// One of the slots that come after the routine's.
  TermId& own(Slot slot) { return thread_.slots[subject_.routine().slots + slot].term; }
  static Slot dirty(MemoryId memory) { return static_cast<Slot>(exec::spaces.size()) + memory; }

  template <class Kind>
  [[nodiscard]] const Kind* current() const {
    return std::get_if<Kind>(&steps_[thread_.at].action);
  }
  [[nodiscard]] std::uint32_t instruction() const { return steps_[thread_.at].instruction; }
  static Place<TermId> place_of(const exec::Access<Traced>& access) {
    return {access.place[0].term, access.place[1].term, access.place[2].term};
  }
  TermId provided(Traced test) { return terms_.both(when_, terms_.nonzero(test.term)); }
  TermId unknown() {
    return terms_.apply(Term::Kind::Unknown, unknowns_++, {trace_.who.group, trace_.who.member});
  }
  void add_hazard(Rule rule, TermId when) {
    if (when != Terms::no) trace_.hazards.push_back({rule, instruction(), when});
  }

  /// What lies past the end of an array is anything, unless the index cannot get there.
  template <class Indexed>
  Traced past_the_end(const Indexed& step) {
    const Argument& index = step.index;
    const Word highest =
        index.slot ? terms_[thread_.slots[*index.slot].term].range.high : index.value.word();
    return {highest < step.array.count ? Terms::no : unknown()};
  }

  /// One that is handed on may be anything. A run takes the others as 0.
  Traced undefined_constant() {
    if (const auto* pick = current<step::Pick>()) return past_the_end(*pick);
    // Of a Put, the interpreter asks for the value first.
    if (const auto* put = current<step::Put>();
        put != nullptr && (put->value.value.defined() || std::exchange(has_put_value_, true)))
      return past_the_end(*put);
    const bool is_handed_on = current<step::Compute>() != nullptr ||
                              current<step::Copy>() != nullptr || current<step::Put>() != nullptr;
    return {is_handed_on ? unknown() : Terms::no,
            uses_ != nullptr ? uses_->of_constant(instruction()) : Terms::no};
  }

  TermId initial(MemoryId memory, const Place<TermId>& place) {
    const Memory& holder = subject_.memory(memory);
    const std::vector<Word>& words = holder.contents.words;
    if (const std::optional<Word> index = terms_.word_of(place[0]); index || words.empty()) {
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
      if (when_ == Terms::no) {
        when_ = other.when;
        thread_.slots = std::move(other.slots);
        continue;
      }
      const auto merge = [&](TermId theirs, TermId& ours) {
        if (theirs != ours) ours = terms_.select(other.when, theirs, ours);
      };
      for (std::size_t i = 0; i < other.slots.size(); ++i) {
        merge(other.slots[i].term, thread_.slots[i].term);
        merge(other.slots[i].taint, thread_.slots[i].taint);
      }
      when_ = terms_.either(when_, other.when);
    }
  }

  /// Goes on after the loop, knowing nothing of what the loop sets.
  void cut_loop(std::uint32_t head) {
    trace_.faithful = terms_.both(trace_.faithful, terms_.negate(when_));
    const std::span<const Step> body = std::span(steps_).subspan(head, thread_.at + 1 - head);
    std::vector<std::uint32_t> exits;
    for (const auto& [action, of_step] : body) {
      const auto* jump = std::get_if<step::Jump>(&action);
      const bool returns = jump != nullptr && jump->target > thread_.at + 1;
      if (returns) exits.push_back(jump->target);
      const auto [first, count] = slots_written(action);
      for (Slot i = 0; i < count; ++i) thread_.slots[first + i].term = unknown();
      const std::optional<MemoryId> memory = memory_of(action);
      const auto* sync = std::get_if<step::Fence>(&action);
      if (returns || (memory && !is_read_only(subject_.memory(*memory))) || sync != nullptr)
        trace_.cut_loops.insert(steps_[head].instruction);
      if (memory && subject_.fills(of_step)) trace_.cut_memories.insert(*memory);
      if (sync != nullptr && sync->barrier) {
        trace_.counted = terms_.both(trace_.counted, terms_.negate(when_));
        ++cuts_;
      }
    }
    if (uses_ != nullptr) spread_taint(body);
    for (const std::uint32_t exit : exits) leave(terms_.nonzero(unknown()), exit);
  }

  /// In later rounds, the taint of any slot that the loop reads may get to all that it sets or
  /// tests.
  void spread_taint(std::span<const Step> body) {
    std::vector<Slot> read;
    std::set<Slot> set;
    TermId any = Terms::no;
    for (const Step& step : body) {
      read.clear();
      add_slots_read(step.action, read);
      for (const Slot slot : read) any = terms_.either(any, thread_.slots[slot].taint);
      const auto [first, count] = slots_written(step.action);
      for (Slot i = 0; i < count; ++i) set.insert(first + i);
    }
    for (const Slot slot : set) {
      TermId& taint = thread_.slots[slot].taint;
      taint = terms_.either(taint, terms_.both(any, terms_.nonzero(terms_.variable({0, 1}))));
    }
    for (const Step& step : body) {
      if (const auto* jump = std::get_if<step::Jump>(&step.action);
          jump != nullptr && jump->test.slot)
        uses_->use(when_, thread_.slots[*jump->test.slot].taint);
    }
  }

  /// Jumps ahead where the mask holds.
  void leave(TermId test, std::uint32_t target) {
    if (const TermId taken = terms_.both(when_, test); taken != Terms::no)
      ahead_[target].push_back({taken, thread_.slots});
    when_ = terms_.both(when_, terms_.negate(test));
  }

  Touch touch(const exec::Access<Traced>& access, Access kind,
              const std::array<TermId, 4>& value = {}) {
    const Memory& memory = subject_.memory(access.memory);
    const Touch made{instruction(),
                     access.memory,
                     kind,
                     provided(access.when),
                     place_of(access),
                     is_unordered(memory) ? terms_.constant(0) : own(exec::space_of(memory)),
                     value,
                     cuts_};
    if (made.when != Terms::no) trace_.touches.push_back(made);
    if (kind == Access::Load) return made;
    written_[access.memory] = true;
    own(dirty(access.memory)) = Terms::yes;
    return made;
  }

  /// Up to the first race, a word of shared memory has one value from one barrier to the next, and
  /// a UAV has its first contents until the shader comes to a write of it.
  TermId loaded(const Touch& load, Word component) {
    if (subject_.memory(load.memory).per_group) {
      const TermId agreed = terms_.apply(Term::Kind::Unknown, load.memory,
                                         {load.place[0], load.barriers, trace_.who.group});
      return terms_.select(own(dirty(load.memory)), unknown(), agreed);
    }
    const TermId first = initial(subject_.component_of(load.memory, component), load.place);
    if (load.kind == Access::Load && !written_[load.memory]) return first;
    const TermId value = unknown();
    trace_.faithful = terms_.both(trace_.faithful, terms_.equal(value, first));
    return value;
  }

  const Subject& subject_;
  const std::vector<Step>& steps_;
  Trace& trace_;
  Terms& terms_;
  Uses* uses_;
  /// The first functions are the shared memories. A taint has no say in which are made, so a second
  /// trace has the terms of the first.
  std::uint32_t unknowns_;
  std::vector<bool> written_;
  std::map<MemoryId, Interval> ranges_;
  exec::Thread<Traced> thread_;  // With `when_`, the path that is being followed.
  TermId when_ = Terms::yes;
  std::uint32_t cuts_ = 0;
  bool has_put_value_ = false;
  TermId malformed_ = Terms::no;                      // The address of the load that is under way.
  std::array<TermId, 4> texel_{};                     // Of the store that is under way.
  std::map<std::uint32_t, std::vector<Path>> ahead_;  // By the step that they jumped to.
  std::map<std::uint32_t, Loop> loops_;               // By head.
};

void Tracer::run(const Budget& budget) {
  exec::Interpreter<Tracer, Tracer> interpreter(*this, *this, subject_.routine(), thread_);
  Pace pace(budget);
  exec::Pause pause = exec::Pause::Local;
  for (std::uint64_t count = 0; thread_.at < steps_.size() && count < max_steps;) {
    pace.add(32);
    const std::uint32_t at = thread_.at;
    SHOAL_ASSERT(ahead_.empty() || ahead_.begin()->first >= at);
    if (!ahead_.empty() && ahead_.begin()->first == at) merge_arrivals();
    if (const auto loop = loops_.find(at); loop != loops_.end() && pause != exec::Pause::Looped)
      loop->second = {when_, 0};
    if (when_ == Terms::no) {
      ++thread_.at;
      pause = exec::Pause::Local;
    } else {
      has_put_value_ = false;
      pause = interpreter.step();
    }
    count += pause == exec::Pause::Accessed ? thread_.at - at : 1;
  }
  trace_.complete = thread_.at == steps_.size();
}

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

void retrace(const Subject& subject, Trace& trace, Uses& uses, const Budget& budget) {
  Trace again;
  again.who = trace.who;
  Tracer(subject, again, trace.terms, &uses).run(budget);
}

}  // namespace shoal::lint
