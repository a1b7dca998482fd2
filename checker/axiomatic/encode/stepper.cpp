#include "checker/axiomatic/encode/stepper.hpp"

#include <algorithm>
#include <bit>

namespace shoal::symbolic {
namespace {

/// An undefined address is spelled out in choices, which any engine can try, up to this many bits.
constexpr unsigned max_address_bits = 13;

}  // namespace

Stepper::Stepper(const System& system, std::uint32_t invocation, bool with_faults, Problem& problem,
                 Events& events)
    : system_(system),
      invocation_(invocation),
      with_faults_(with_faults),
      problem_(problem),
      events_(events) {
  const Invocation& self = system.invocations[invocation];
  path.slots.resize(system.routines[self.routine].slots);
  path.slots[group_slot].term = problem.terms.constant(self.group_id);
  path.slots[member_slot].term = problem.terms.constant(self.member);
}

void Stepper::begin(std::uint32_t instruction) {
  instruction_ = instruction;
  ++order_;
}

TermId Stepper::term(const Argument& argument) {
  return argument.slot ? path.slots[*argument.slot].term : problem_.terms.constant(argument.value);
}

const Dependencies& Stepper::dependencies(const Argument& argument) const {
  static const Dependencies none;
  return argument.slot ? path.slots[*argument.slot].dependencies : none;
}

Dependencies Stepper::gather(std::initializer_list<Argument> arguments) {
  Dependencies all;
  for (const Argument& argument : arguments)
    add_dependencies(problem_.circuit, all, dependencies(argument));
  return all;
}

Lit Stepper::test(const Argument& when, Lit guard) {
  return problem_.circuit.both(guard, problem_.not_zero(term(when), guard, order_));
}

Lit Stepper::equals(TermId index, Word element) {
  return problem_.identical(index, problem_.terms.constant(element), path.guard, order_);
}

std::uint32_t Stepper::copy_of(MemoryId memory) const {
  return system_.memories[memory].per_group ? system_.invocations[invocation_].group : 0;
}

Event Stepper::event(Tags tags, Lit when) {
  return {.tags = tags,
          .happens = when,
          .invocation = invocation_,
          .order = order_,
          .instruction = instruction_,
          .control = control};
}

Event Stepper::access(Tag kind, Tags tags, MemoryId memory, const Place<Argument>& place,
                      const Argument& when) {
  Event access = event(tags | Tags{kind} | system_.memories[memory].tags, test(when, path.guard));
  access.address = gather({place[0], place[1], place[2], when});
  if (access.happens == never) return access;
  const Place<TermId> terms{term(place[0]), term(place[1]), term(place[2])};
  const bool is_fixed = std::all_of(terms.begin(), terms.end(),
                                    [&](TermId id) { return problem_.terms.value_of(id); });
  access.site = events_.site(
      {memory, copy_of(memory), terms, is_fixed ? always : access.happens, is_fixed ? 0 : order_});
  return access;
}

void Stepper::run(const step::Compute& step) {
  const auto& [a, b, c] = step.operands;
  path.slots[step.result] = {problem_.terms.compute(step.primitive, term(a), term(b), term(c)),
                             gather({a, b, c})};
}

void Stepper::run(const step::Copy& step) {
  path.slots[step.result] = {term(step.value), dependencies(step.value)};
}

void Stepper::run(const step::Arbitrary& step) {
  Terms& terms = problem_.terms;
  path.slots[step.result] = {step.common == 0 ? terms.arbitrary() : terms.common(step.common)};
}

void Stepper::run(const step::Pick& step) {
  Terms& terms = problem_.terms;
  const TermId index = term(step.index);
  Held result{Terms::undefined, dependencies(step.index)};
  for (Word i = 0; i < step.array.count; ++i) {
    const TermId is_picked = terms.compute(Primitive::Equal, index, terms.constant(i));
    if (is_picked == Terms::zero) continue;
    const Held& element = path.slots[step.array.first + i];
    result.term = terms.compute(Primitive::Select, is_picked, element.term, result.term);
    if (!element.dependencies.empty())
      add_dependencies(problem_.circuit, result.dependencies, element.dependencies,
                       equals(index, i));
  }
  path.slots[step.result] = std::move(result);
}

void Stepper::run(const step::Put& step) {
  Terms& terms = problem_.terms;
  const TermId index = term(step.index);
  const TermId in_range = terms.compute(Primitive::Less, index, terms.constant(step.array.count));
  const Held given{term(step.value), dependencies(step.index)};
  const Dependencies of_value = dependencies(step.value);
  for (Word i = 0; i < step.array.count; ++i) {
    Held& element = path.slots[step.array.first + i];
    const TermId is_set = terms.compute(Primitive::Equal, index, terms.constant(i));
    const TermId next = terms.compute(Primitive::Select, is_set, given.term, element.term);
    element.term = terms.compute(Primitive::Select, in_range, next, Terms::undefined);
    // Each element depends on the index, which decides whether it keeps its value.
    Dependencies reads = given.dependencies;
    if (!element.dependencies.empty() || !of_value.empty()) {
      const Lit is_this = equals(index, i);
      add_dependencies(problem_.circuit, reads, of_value, is_this);
      add_dependencies(problem_.circuit, reads, element.dependencies, ~is_this);
    }
    element.dependencies = std::move(reads);
  }
}

TermId Stepper::any_address(const step::Freeze& step) {
  Terms& terms = problem_.terms;
  const auto bits = static_cast<unsigned>(std::bit_width(step.last));
  if (bits > max_address_bits) return terms.arbitrary();
  TermId address = Terms::zero;
  for (unsigned bit = 0; bit < bits; ++bit) {
    const TermId part =
        terms.choice(problem_.circuit.input(), terms.constant(step.unit << bit), Terms::zero);
    address = terms.compute(Primitive::Add, address, part);
  }
  return step.unit == 1 ? address
                        : terms.choice(problem_.circuit.input(), terms.constant(1), address);
}

void Stepper::run(const step::Freeze& step) {
  const Lit is_undefined =
      problem_.identical(term(step.address), Terms::undefined, path.guard, order_);
  TermId value = term(step.value);
  if (!with_faults_) {
    problem_.fault =
        problem_.circuit.either(problem_.fault, problem_.circuit.both(is_undefined, path.guard));
  } else if (is_undefined != never) {
    value = problem_.terms.choice(is_undefined, any_address(step), value);
  }
  path.slots[step.result] = {value, gather({step.value, step.address})};
}

void Stepper::run(const step::Fetch& step) {
  path.slots[step.result] = {
      problem_.terms.initial(system_.memories, step.memory, term(step.index)),
      dependencies(step.index)};
}

void Stepper::run(const step::Read& step) {
  Event read = access(Tag::Read, step.tags, step.memory, step.place, step.when);
  read.reference = step.reference;
  Held result{term(step.otherwise), gather({step.otherwise})};
  add_dependencies(problem_.circuit, result.dependencies, read.address);
  latest_read_ = nobody;
  if (read.happens != never) {
    read.value = problem_.terms.read(static_cast<std::uint32_t>(problem_.readers.size()));
    problem_.readers.emplace_back();
    const Lit in_bounds = read.happens == path.guard ? always : read.happens;
    result.term = problem_.terms.choice(in_bounds, read.value, result.term);
    latest_read_ = events_.add(std::move(read));
    result.dependencies.push_back({latest_read_, always});
  }
  path.slots[step.result] = std::move(result);
}

void Stepper::run(const step::Write& step) {
  Event write = access(Tag::Write, step.tags, step.memory, step.place, step.when);
  if (write.happens == never) return;
  write.value = term(step.value);
  write.reference = step.reference;
  write.data = dependencies(step.value);
  events_.add(std::move(write));
}

void Stepper::run(const step::Update& step) {
  if (latest_read_ == nobody) return;
  const Event& read = events_.list[latest_read_];
  const Tags memory = system_.memories[events_.sites[read.site].memory].tags;
  Event write = event(step.tags | Tags{Tag::Write} | memory, test(step.when, read.happens));
  write.site = read.site;
  write.reference = read.reference;
  write.value = term(step.value);
  write.read = latest_read_;
  write.address = read.address;
  write.data = gather({step.value, step.when});
  std::erase_if(write.data,
                [&](const Dependency& dependency) { return dependency.read == latest_read_; });
  events_.add(std::move(write));
}

void Stepper::run(const step::Havoc& step) {
  Event write = event(step.tags | Tags{Tag::Write} | system_.memories[step.memory].tags,
                      test(step.when, path.guard));
  if (write.happens == never) return;
  write.value = Terms::undefined;
  write.address = dependencies(step.when);
  check_event_count(events_.havocs.size() + 1);
  events_.havocs.push_back({step.memory, copy_of(step.memory), std::move(write)});
}

void Stepper::run(const step::Fence& step) {
  const EventId fence = events_.add(event(step.tags | Tags{Tag::Fence}, path.guard));
  events_.list[fence].barrier_number = step.meeting;
  if (!step.barrier) return;
  events_.barriers.push_back({fence, path.barriers, point});
  path.barriers.insert(path.barriers.begin(), never);
}

}  // namespace shoal::symbolic
