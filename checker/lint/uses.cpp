#include "checker/lint/uses.hpp"

#include "checker/lint/goals.hpp"

namespace shoal::lint {
namespace {

/// Keeps for each slot the mask for its being undefined by the fault of one load, as Stepper does
/// for one input.
class Follower {
 public:
  Follower(const Subject& subject, Trace& trace, const FaultKey& key)
      : subject_(subject), terms_(trace.terms), key_(key) {
    if (key.rule == Rule::UninitializedShared) unwritten_ = unwritten_at(subject, trace, key.first);
    uses_.exact = unwritten_.exact;
    uses_.relayed = terms_.nonzero(terms_.variable({0, 1}));
  }

  void watch(const Step& step, TermId when, std::span<TermId> slots) {
    instruction_ = step.instruction;
    when_ = when;
    values_ = slots;
    undefined_ = slots.subspan(subject_.routine().slots);
    std::visit([this](const auto& s) { take(s); }, step.action);
  }

  [[nodiscard]] const Uses& uses() const { return uses_; }

 private:
  TermId get(const Argument& a) {
    return a.slot ? values_[*a.slot] : terms_.constant(a.value.word());
  }
  TermId holds(const Argument& test) { return terms_.nonzero(get(test)); }

  [[nodiscard]] TermId lacks(const Argument& a) const {
    if (a.slot) return undefined_[*a.slot];
    const bool astray = key_.rule == Rule::OutOfBoundsLoad && instruction_ == key_.first;
    return astray && !a.value.defined() ? Terms::yes : Terms::no;
  }

  void add(TermId& to, TermId mask) { to = terms_.either(to, terms_.both(when_, mask)); }

  void write(MemoryId memory, TermId mask) {
    const bool shared = subject_.memory(memory).per_group;
    add(shared ? uses_.handed_on : uses_.used, mask);
    if (shared && mask != Terms::no) holders_.insert(memory);
  }

  void take(const step::Compute& step) {
    const auto& [a, b, c] = step.operands;
    TermId mask = terms_.either(lacks(a), lacks(b));
    if (step.primitive == Primitive::Select) {
      mask = terms_.either(lacks(a), terms_.select(get(a), lacks(b), lacks(c)));
    }
    undefined_[step.result] = mask;
  }

  void take(const step::Copy& step) { undefined_[step.result] = lacks(step.value); }
  void take(const step::Arbitrary& step) { undefined_[step.result] = Terms::no; }
  void take(const step::Fetch& step) { undefined_[step.result] = lacks(step.index); }
  void take(const step::Jump& step) { add(uses_.used, lacks(step.test)); }
  void take(const step::Havoc&) {}
  void take(const step::Fence&) {}

  void take(const step::Pick& step) {
    TermId mask = lacks(step.index);
    for (Slot i = 0; i < step.array.count; ++i) {
      const TermId picked = terms_.equal(get(step.index), terms_.constant(i));
      mask = terms_.either(mask, terms_.both(picked, undefined_[step.array.first + i]));
    }
    undefined_[step.result] = mask;
  }

  void take(const step::Put& step) {
    const TermId index = lacks(step.index);
    const TermId value = lacks(step.value);
    for (Slot i = 0; i < step.array.count; ++i) {
      TermId& element = undefined_[step.array.first + i];
      const TermId picked = terms_.equal(get(step.index), terms_.constant(i));
      element = terms_.either(index, terms_.select(picked, value, element));
    }
  }

  void take(const step::Freeze& step) {
    const spec::Form form = subject_.code()[instruction_].row->form;
    if (form == spec::Form::Store || form == spec::Form::Atomic)
      add(uses_.used, lacks(step.address));
    undefined_[step.result] = lacks(step.address);
  }

  void take(const step::Read& step) {
    last_read_ = step.memory;
    last_happens_ = holds(step.when);
    TermId word = holders_.contains(step.memory) ? uses_.relayed : Terms::no;
    if (instruction_ == key_.first) {
      TermId own = terms_.both(terms_.negate(last_happens_), lacks(step.otherwise));
      if (key_.rule == Rule::UninitializedShared && terms_.both(when_, last_happens_) != Terms::no)
        own = unwritten_.reads.at(reads_++).when;
      add(uses_.loaded, own);
      word = terms_.either(word, own);
    }
    undefined_[step.result] =
        terms_.either(terms_.either(lacks(step.when), lacks(step.place[0])),
                      terms_.select(last_happens_, word, lacks(step.otherwise)));
  }

  void take(const step::Write& step) {
    write(step.memory, terms_.both(holds(step.when), lacks(step.value)));
  }

  void take(const step::Update& step) {
    add(uses_.used, terms_.both(last_happens_, lacks(step.when)));
    if (instruction_ != key_.first)
      write(last_read_,
            terms_.both(terms_.both(last_happens_, holds(step.when)), lacks(step.value)));
  }

  const Subject& subject_;
  Terms& terms_;
  FaultKey key_;
  Unwritten unwritten_;
  std::size_t reads_ = 0;
  Uses uses_;
  std::set<MemoryId> holders_;  // Shared memories that the value may have been stored in.
  std::uint32_t instruction_ = 0;
  TermId when_ = Terms::yes;
  std::span<TermId> values_;
  std::span<TermId> undefined_;
  MemoryId last_read_ = 0;
  TermId last_happens_ = Terms::no;
};

}  // namespace

Uses find_uses(const Subject& subject, Trace& trace, const FaultKey& key, const Budget& budget) {
  Follower follower(subject, trace, key);
  retrace(
      subject, trace,
      [&](const Step& step, TermId when, std::span<TermId> slots) {
        follower.watch(step, when, slots);
      },
      budget);
  return follower.uses();
}

}  // namespace shoal::lint
