#include "checker/lint/stepper.hpp"

#include <utility>

#include "checker/exec/waves.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint32_t rounds_in_a_turn = 32;
constexpr std::size_t max_undefined_loads = std::size_t{1} << 20;
constexpr Datum undefined{0, Datum::unexplained};

Location location_in(const exec::Access<Datum>& access) {
  return {access.memory, {access.place[0].word, access.place[1].word, access.place[2].word}};
}

}  // namespace

/// The address of the current instruction, as it gives it.
Location Stepper::address() const {
  const MemoryId memory = subject_.memory_at(thread_->instruction);
  Location word{memory, subject_.code()[thread_->instruction].address};
  // An address that is not all immediates has been frozen, part by part.
  std::size_t part = subject_.system.source_map->memories[memory].dimensions();
  const std::vector<Step>& steps = subject_.routine().steps;
  for (auto at = thread_->at;
       part > 0 && at-- > 0 && steps[at].instruction == thread_->instruction;) {
    if (const auto* frozen = std::get_if<step::Freeze>(&steps[at].action))
      word.place[--part] = thread_->slots[frozen->result].word;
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
  if (value.origin < Datum::first_fault || !subject_.is(thread_->instruction, Form::Arithmetic))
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

Datum Stepper::compute_undefined(Primitive primitive, Datum a, Datum b) {
  if (primitive == Primitive::And && (a == Datum{} || b == Datum{}))
    return masked({0, a.origin | b.origin});
  // Of two undefined operands, a masked one must not hide the other.
  const std::uint32_t first = std::min(a.origin, b.origin);
  const std::uint32_t last = std::max(a.origin, b.origin);
  const bool hides =
      first >= Datum::first_fault && undefined_loads_[last - Datum::first_fault].masked;
  return {0, hides ? first : last};
}

Datum Stepper::arbitrary(const step::Arbitrary& /*step*/) {
  return memory_.initial({arbitrary_memory, {thread_->at, self().invocation}});
}

Datum Stepper::freeze(const step::Freeze& /*step*/, Datum /*value*/, Datum address) {
  if (subject_.writes_at(thread_->instruction)) use(address);
  return address;
}

/// An access at an undefined address is not made, and its result is undefined for the same reason.
void Stepper::refine(exec::Access<Datum>& access, bool /*is_store*/) {
  const auto& [x, y, z] = access.place;
  if ((x.origin | y.origin | z.origin) != Datum::defined)
    access.when = {0, std::max({access.when.origin, x.origin, y.origin, z.origin})};
}

Datum Stepper::fetch(MemoryId memory, Datum index) {
  return word(index) ? memory_.initial({memory, {index.word}}) : index;
}

Datum Stepper::missed(const exec::Access<Datum>& access, Datum otherwise) {
  const bool is_astray = otherwise == undefined && !access.tags.has(Tag::Atomic) &&
                         !is_read_only(subject_.memory(access.memory));
  return is_astray ? blame(Rule::OutOfBoundsLoad, address()) : otherwise;
}

Datum Stepper::read(exec::WordId word, const exec::Access<Datum>& access) {
  const Datum value = memory_.value(word, access.reference);
  if (value.origin != Datum::never_written) return value;
  return blame(Rule::UninitializedShared, location_in(access));
}

void Stepper::write(exec::WordId word, MemoryId memory, Access kind, Datum value) {
  if (!subject_.memory(memory).per_group) use(value);
  memory_.access(word, kind, thread_->instruction, thread_->number, value,
                 std::exchange(others_, {}));
}

Datum Stepper::load(const exec::Access<Datum>& access) {
  if (!word(access.when)) return access.when;
  const Location at = location_in(access);
  if (is_read_only(subject_.memory(at.memory)))
    return memory_.initial({subject_.component_of(at.memory, access.reference), at.place});
  const exec::WordId id = memory_.word_at(at, thread_->number);
  const Datum value = read(id, access);
  memory_.access(id, Access::Load, thread_->instruction, thread_->number);
  return value;
}

void Stepper::store(const exec::Access<Datum>& access, Datum value) {
  if (!word(access.when)) return;
  const Place<Word>& reach = subject_.reach_of(access.memory);
  if (!std::equal(reach.begin(), reach.end(), location_in(access).place.begin(),
                  std::greater_equal<>()))
    return use(value);  // No resource has this place, so the store is dropped.
  if (access.reference == 0) {
    return write(memory_.word_at(location_in(access), thread_->number), access.memory,
                 Access::Store, value);
  }
  use(value);
  others_.at(access.reference - 1) = value.word;
}

template <class Effect>
void Stepper::modify(const exec::Access<Datum>& access, Effect effect) {
  if (!word(access.when)) {
    effect(access.when);
    return;
  }
  const exec::WordId id = memory_.word_at(location_in(access), thread_->number);
  const Datum found = read(id, access);
  if (subject_.atomics->watches(access.memory)) {
    const Deed deed = Deed::of(found.word, [&](Word probe) {
      const exec::Modification<Datum> tried = effect(Datum{probe});
      return tried.when.word != 0 && word(tried.value) ? tried.value.word : probe;
    });
    memory_.note_deed(id, thread_->instruction, thread_->number, deed);
  }
  const exec::Modification<Datum> change = effect(found);
  use(change.when);
  if (change.when == Datum{}) {
    memory_.access(id, Access::AtomicRead, thread_->instruction, thread_->number);
  } else {
    // Adding to a word that nobody cleared does not clear it.
    const Datum before = memory_.value(id);
    const bool unwritten =
        before.origin == Datum::never_written && change.value.origin == found.origin;
    write(id, access.memory, Access::AtomicWrite, unwritten ? before : change.value);
  }
  if (trial_.schedule == Schedule::Interleaved) rounds_left_ = 0;
}

bool Stepper::havoc(const step::Havoc& /*step*/, Datum when) {
  if (when.word != 0 || when == undefined)
    record(run_.faults, {.rule = Rule::OutOfBoundsWrite, .first = self(), .word = address()});
  return true;
}

bool Stepper::fence(const step::Fence& step) {
  if (step.barrier) {
    thread_->state = Thread::State::AtBarrier;
    rounds_left_ = 0;
  } else {
    memory_.fence(thread_->number, step.tags);
  }
  return true;
}

std::optional<bool> Stepper::branch(const step::Jump& step, Datum test) {
  use(test);
  if (test.word == 0) return false;
  auto& rounds = thread_->rounds;
  while (!rounds.empty() && rounds.back().first <= step.target) rounds.pop_back();
  if (const std::uint32_t after = thread_->at + 1; step.target < after) {
    --rounds_left_;
    if (rounds.empty() || rounds.back().first != after) rounds.emplace_back(after, 0);
    ++rounds.back().second;
  }
  return true;
}

void Stepper::await_wave() {
  thread_->state = Thread::State::AtWave;
  rounds_left_ = 0;
}

bool Stepper::open_wave(std::span<Thread> lanes) {
  std::vector<exec::Thread<Datum>*> waiting;
  for (Thread& lane : lanes) {
    if (lane.state == Thread::State::Ready) return false;
    waiting.push_back(lane.state == Thread::State::AtWave ? &lane : nullptr);
    if (waiting.back() != nullptr) thread_ = &lane;
  }
  exec::take_wave_step(*this, subject_.routine(), waiting);
  bool has_moved = false;
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    if (waiting[i] != nullptr) lanes[i].state = Thread::State::Ready;
    has_moved |= waiting[i] != nullptr;
  }
  return has_moved;
}

void Stepper::take_turn(Thread& thread) {
  SHOAL_ASSERT(thread.state == Thread::State::Ready);
  const std::vector<Step>& steps = subject_.routine().steps;
  thread_ = &thread;
  exec::Interpreter<Stepper, Stepper> interpreter(*this, *this, subject_.routine(), thread);
  if (thread.slots.empty()) {
    interpreter.start({self().invocation / subject_.group_size},
                      {thread.number % subject_.group_size});
  }
  for (rounds_left_ = rounds_in_a_turn; rounds_left_ != 0 && thread.at < steps.size();) {
    const std::uint32_t at = thread.at;
    thread.instruction = steps[at].instruction;
    pace_.add();
    steps_ += interpreter.step() == exec::Pause::Accessed ? thread.at - at : 1;
  }
  if (thread.at < steps.size() || thread.state != Thread::State::Ready) return;
  thread.state = Thread::State::Ended;
  thread.slots = std::vector<Datum>();
}

}  // namespace shoal::lint
