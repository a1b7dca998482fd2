#include "checker/lint/stepper.hpp"

#include <utility>

namespace shoal::lint {
namespace {

constexpr std::uint32_t rounds_in_a_turn = 32;
constexpr std::size_t max_undefined_loads = std::size_t{1} << 20;
constexpr Datum undefined{0, Datum::unexplained};

}  // namespace

Stepper::Stepper(const Subject& subject, const Trial& trial, Shadow& shadow, Run& run, Pace& pace)
    : subject_(subject), trial_(trial), shadow_(shadow), run_(run), pace_(pace) {}

void Stepper::take_turn(Thread& thread) {
  const std::vector<Step>& steps = subject_.routine().steps;
  thread_ = &thread;
  if (thread.slots.empty()) {
    thread.slots.resize(subject_.routine().slots);
    thread.slots[group_slot] = {self().invocation / subject_.group_size};
    thread.slots[member_slot] = {thread.number % subject_.group_size};
  }
  for (rounds_left_ = rounds_in_a_turn; rounds_left_ != 0 && thread.next < steps.size(); ++steps_) {
    const Step& step = steps[thread.next++];
    thread.instruction = step.instruction;
    pace_.add();
    std::visit([this](const auto& action) { take(action); }, step.action);
  }
  if (thread.next < steps.size() || thread.state != Thread::State::Ready) return;
  thread.state = Thread::State::Ended;
  thread.slots = std::vector<Datum>();
  shadow_.end(thread.number);
}

/// The address of the current instruction, as it gives it.
Location Stepper::address() const {
  Location word{subject_.view_of(thread_->instruction)};
  const Instruction& instruction = subject_.code()[thread_->instruction];
  const auto dimensions = static_cast<Component>(subject_.views[word.memory].dimensions());
  std::size_t part = 0;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Operand& operand = instruction.operands[i];
    const spec::Role role = instruction.row->operands[i];
    if (role != spec::Role::Address && role != spec::Role::Index) continue;
    const Component parts = role == spec::Role::Index ? Component{1} : dimensions;
    for (Component c = 0; c < parts; ++c)
      word.place.at(part++) = operand.immediate[operand.components.pick(c)];
  }
  // An address that is not all immediates has been frozen, part by part.
  const std::vector<Step>& steps = subject_.routine().steps;
  for (auto at = thread_->next;
       part > 0 && at-- > 0 && steps[at].instruction == thread_->instruction;) {
    if (const auto* freeze = std::get_if<step::Freeze>(&steps[at].action))
      word.place[--part] = thread_->slots[freeze->result].word;
  }
  return word;
}

/// Compilers load ahead of the test that decides whether the value is needed, so a load of
/// something undefined does harm only once `use` sees the value.
Datum Stepper::blame(Rule rule, const Location& word) {
  const Fault fault{.rule = rule, .first = self(), .word = word, .harmless = true};
  record(run_.faults, fault);
  return origin_for(fault);
}

Datum Stepper::origin_for(const Fault& fault) {
  if (undefined_loads_.size() == max_undefined_loads) return undefined;
  undefined_loads_.push_back(fault);
  return {0, static_cast<std::uint32_t>(undefined_loads_.size() - 1 + Datum::first_fault)};
}

/// An undefined value stays so after an `and` with 0. But that is how fxc writes `test ? value :
/// 0`, so its use is less grave.
Datum Stepper::masked(Datum value) {
  // An arbitrary result depends on its sources by such an `and`, too.
  if (value.origin < Datum::first_fault ||
      subject_.code()[thread_->instruction].row->form != spec::Form::Compute)
    return value;
  Fault fault = undefined_loads_[value.origin - Datum::first_fault];
  return std::exchange(fault.masked, true) ? value : origin_for(fault);
}

void Stepper::use(Datum value) {
  if (value.origin == Datum::unexplained) run_.unexplained.insert(thread_->instruction);
  if (value.origin < Datum::first_fault) return;
  Fault fault = undefined_loads_[value.origin - Datum::first_fault];
  fault.second = self();
  fault.harmless = false;
  record(run_.faults, fault);
}

Shadow::Cell* Stepper::cell_at(MemoryId memory, const Place<Argument>& place,
                               const Argument& when) {
  const Datum happens = get(when);
  if (happens.word == 0 || happens.origin != Datum::defined) return nullptr;
  Location word{memory};
  for (std::size_t i = 0; i < place.size(); ++i) {
    const Datum part = get(place[i]);
    if (part.origin != Datum::defined) return nullptr;
    word.place[i] = part.word;
  }
  return &shadow_.cell(word, thread_->number);
}

void Stepper::write(Shadow::Cell& cell, Access kind, Datum value) {
  if (!subject_.memory(cell.location.memory).per_group) use(value);
  if (cell.value != value || (kind == Access::Store && cell.others != others_)) ++changes_;
  shadow_.access(cell, kind, thread_->instruction, thread_->number, value,
                 std::exchange(others_, {}));
}

void Stepper::take(const step::Compute& step) {
  const Datum a = get(step.operands[0]);
  const Datum b = get(step.operands[1]);
  Datum& result = thread_->slots[step.result];
  if (step.primitive == Primitive::Select) {
    result = a.origin != Datum::defined ? a : a.word != 0 ? b : get(step.operands[2]);
  } else if ((a.origin | b.origin) == Datum::defined) {
    result = {compute(step.primitive, a.word, b.word)};
  } else if (step.primitive == Primitive::And && (a == Datum{} || b == Datum{})) {
    result = masked({0, a.origin | b.origin});
  } else {
    // Of two undefined operands, a masked one must not hide the other.
    const std::uint32_t first = std::min(a.origin, b.origin);
    const std::uint32_t last = std::max(a.origin, b.origin);
    const bool hides =
        first >= Datum::first_fault && undefined_loads_[last - Datum::first_fault].masked;
    result = {0, hides ? first : last};
  }
}

void Stepper::take(const step::Copy& step) { thread_->slots[step.result] = get(step.value); }

void Stepper::take(const step::Arbitrary& step) {
  thread_->slots[step.result] =
      shadow_.initial({arbitrary_memory, {thread_->next - 1, self().invocation}});
}

void Stepper::take(const step::Pick& step) {
  const Datum index = get(step.index);
  thread_->slots[step.result] = index.origin != Datum::defined ? index
                                : index.word < step.array.count
                                    ? thread_->slots[step.array.first + index.word]
                                    : undefined;
}

void Stepper::take(const step::Put& step) {
  const Datum index = get(step.index);
  const auto array = thread_->slots.begin() + step.array.first;
  if (index.origin == Datum::defined && index.word < step.array.count) {
    array[index.word] = get(step.value);
  } else {
    std::fill_n(array, step.array.count, Datum{0, std::max(index.origin, Datum::unexplained)});
  }
}

void Stepper::take(const step::Jump& step) {
  const Datum test = get(step.test);
  use(test);
  if (test.word == 0) return;
  auto& rounds = thread_->rounds;
  while (!rounds.empty() && rounds.back().first <= step.target) rounds.pop_back();
  if (step.target < thread_->next) {
    --rounds_left_;
    if (rounds.empty() || rounds.back().first != thread_->next)
      rounds.emplace_back(thread_->next, 0);
    ++rounds.back().second;
  }
  thread_->next = step.target;
}

void Stepper::take(const step::Freeze& step) {
  const Datum whole = get(step.address);
  thread_->slots[step.result] = whole.origin == Datum::defined ? get(step.value) : whole;
  const spec::Form form = subject_.code()[thread_->instruction].row->form;
  if (form == spec::Form::Store || form == spec::Form::Atomic) use(whole);
}

void Stepper::take(const step::Fetch& step) {
  const Datum index = get(step.index);
  thread_->slots[step.result] =
      index.origin == Datum::defined ? shadow_.initial({step.memory, {index.word}}) : index;
}

Datum Stepper::fetch(const step::Read& step) {
  Location word{subject_.component_of(step.memory, step.reference)};
  std::uint32_t origin = get(step.when).origin;
  for (std::size_t i = 0; i < step.place.size(); ++i) {
    word.place[i] = get(step.place[i]).word;
    origin = std::max(origin, get(step.place[i]).origin);
  }
  if (origin != Datum::defined) return {0, origin};
  return get(step.when).word != 0 ? shadow_.initial(word) : get(step.otherwise);
}

void Stepper::take(const step::Read& step) {
  if (is_read_only(subject_.memory(step.memory))) {
    thread_->slots[step.result] = fetch(step);
    return;
  }
  const bool atomic = step.tags.has(Tag::Atomic);
  Shadow::Cell* cell = cell_at(step.memory, step.place, step.when);
  Datum value = cell != nullptr ? shadow_.component(*cell, step.reference) : get(step.otherwise);
  if (cell == nullptr) {
    const std::uint32_t origin = std::max(get(step.when).origin, get(step.place[0]).origin);
    if (origin != Datum::defined) {
      value = {0, origin};
    } else if (!atomic && value == undefined) {
      value = blame(Rule::OutOfBoundsLoad, address());
    }
  } else if (value.origin == Datum::never_written) {
    value = blame(Rule::UninitializedShared, cell->location);
  }
  if (atomic) {
    updated_ = cell;
    replaced_ = value;
  } else if (cell != nullptr) {
    shadow_.access(*cell, Access::Load, thread_->instruction, thread_->number);
  }
  thread_->slots[step.result] = value;
}

void Stepper::take(const step::Write& step) {
  Shadow::Cell* cell = cell_at(step.memory, step.place, step.when);
  if (cell == nullptr) return;
  const Datum value = get(step.value);
  if (step.reference == 0) return write(*cell, Access::Store, value);
  use(value);
  others_[step.reference - 1] = value.word;
}

void Stepper::take(const step::Update& step) {
  if (updated_ == nullptr) return;
  const Datum when = get(step.when);
  use(when);
  if (when == Datum{}) {
    shadow_.access(*updated_, Access::AtomicRead, thread_->instruction, thread_->number);
  } else {
    // Adding to a word that nobody cleared does not clear it.
    const Datum value = get(step.value);
    const bool unwritten =
        updated_->value.origin == Datum::never_written && value.origin == replaced_.origin;
    write(*updated_, Access::AtomicWrite, unwritten ? updated_->value : value);
  }
  if (trial_.schedule == Schedule::Interleaved) rounds_left_ = 0;
}

void Stepper::take(const step::Havoc& step) {
  const Datum when = get(step.when);
  if (when.word != 0 || when == undefined)
    record(run_.faults, {.rule = Rule::OutOfBoundsWrite, .first = self(), .word = address()});
}

void Stepper::take(const step::Fence& step) {
  if (step.barrier) {
    thread_->state = Thread::State::AtBarrier;
    rounds_left_ = 0;
  } else {
    shadow_.fence(thread_->number, step.tags);
  }
}

}  // namespace shoal::lint
