#include "checker/judge/solo.hpp"

#include <algorithm>
#include "checker/support/budget.hpp"
#include "checker/support/hash_index.hpp"
#include "model/ir/local_steps.hpp"

namespace shoal::judging {
namespace {

constexpr std::uint32_t max_solo_steps = 100'000;
constexpr std::uint32_t runs_between_checks = 64;

void require(bool condition, const char* otherwise) {
  if (!condition) throw OutOfReach(otherwise);
}

Word slope_of(Primitive primitive, Lineage a, Lineage b, Word x, Word y) {
  if ((a.from_ticket && a.slope == 0) || (b.from_ticket && b.slope == 0)) return 0;
  if (primitive == Primitive::Add) return a.slope + b.slope;
  if (primitive == Primitive::Subtract) return a.slope - b.slope;
  if (primitive != Primitive::Multiply || (a.from_ticket && b.from_ticket)) return 0;
  return a.slope * y + b.slope * x;
}

}  // namespace

Solo::Solo(const System& system, Evidence& evidence, bool traces)
    : system_(system), evidence_(evidence), traces_(traces) {
  for (const Routine& routine : system.routines)
    slots.resize(std::max<std::size_t>(slots.size(), routine.slots));
  const auto slot_for = [&](const Argument& argument) {
    if (!argument.slot) slots.push_back(argument.value);
    return argument.slot.value_or(static_cast<Slot>(slots.size() - 1));
  };
  for (const Routine& routine : system.routines) {
    auto& sums = sums_.emplace_back(routine.steps.size());
    for (std::size_t at = 0; at < sums.size(); ++at) {
      if (const auto* step = std::get_if<step::Compute>(&routine.steps[at].action)) {
        const auto& [a, b, c] = step->operands;
        sums[at] = {step->primitive, step->result, {slot_for(a), slot_for(b), slot_for(c)}};
      }
    }
  }
  lineages.resize(slots.size());
}

void Solo::run(std::uint32_t id, std::optional<Word> ticket) {
  const Invocation& invocation = system_.invocations[id];
  const Routine& routine = system_.routines[invocation.routine];
  if (evidence_.deadline && (id + 1) % runs_between_checks == 0)
    require(std::chrono::steady_clock::now() < *evidence_.deadline, "the replay ran out of time");
  steps_ = routine.steps;
  ticket_ = ticket;
  atomic.reset();
  loads.clear();
  stores.clear();
  links.resize(ticket_link + 1);
  of_path = {};
  in_atomic_ = false;
  start_slots(std::span(slots).first(routine.slots), invocation);
  std::fill_n(lineages.begin(), routine.slots, Lineage{});
  lineages[group_slot].from_identity = lineages[member_slot].from_identity = true;
  const auto take_any = [this](const auto& step) {
    if constexpr (requires { this->take(step); }) {
      this->take(step);
    } else {
      throw OutOfReach("the shader has an array of registers or an arbitrary value");
    }
  };
  at_ = 0;
  route = 0;
  is_steered_ = false;
  const std::span<const std::optional<Sum>> sums = sums_[invocation.routine];
  for (std::uint32_t steps = 0; at_ < sums.size(); ++steps) {
    if (const std::optional<Sum>& sum = sums[at_++]) {
      const auto [a, b, c] = sum->operands;
      if (traces_) trace(*sum);
      slots[sum->result] = compute(sum->primitive, slots[a], slots[b], slots[c]);
      continue;
    }
    require(steps < max_solo_steps, "an invocation loops for long");
    std::visit(take_any, routine.steps[at_ - 1].action);
  }
}

Word Solo::word_of(const Argument& argument) const {
  const Value value = value_in(slots, argument);
  require(value.defined(), "an invocation uses an undefined value");
  return value.word();
}

Lineage Solo::lineage_of(const Argument& argument) const {
  return argument.slot ? lineages[*argument.slot] : Lineage{};
}

Lineage Solo::mixed(std::initializer_list<Argument> arguments) const {
  Lineage result;
  for (const Argument& argument : arguments) {
    result.from_ticket |= lineage_of(argument).from_ticket;
    result.from_identity |= lineage_of(argument).from_identity;
  }
  return result;
}

WordId Solo::word_at(MemoryId memory, const Place<Argument>& place) {
  require(!system_.memories[memory].per_group, "the shader uses shared memory");
  return evidence_.word_at(memory, place_in(slots, place));
}

void Solo::trace(const Sum& sum) {
  const auto [a, b, c] = sum.operands;
  const Lineage& x = lineages[a];
  const Lineage& y = lineages[b];
  const Lineage& z = lineages[c];
  const bool from_ticket = x.from_ticket || y.from_ticket || z.from_ticket;
  Word slope = 0;
  std::uint32_t link = no_link;
  if (sum.primitive == Primitive::Select) {
    if (!x.from_ticket) link = (slots[a].word() != 0 ? y : z).link;
  } else if (const Lineage& source = x.from_ticket ? x : y;
             x.from_ticket != y.from_ticket && source.link != no_link) {
    link = static_cast<std::uint32_t>(links.size());
    links.push_back(
        {sum.primitive, slots[x.from_ticket ? b : a].word(), y.from_ticket, source.link});
  }
  if (from_ticket) {
    slope = sum.primitive == Primitive::Select && !x.from_ticket
                ? (slots[a].word() != 0 ? y : z).slope
                : slope_of(sum.primitive, x, y, slots[a].word(), slots[b].word());
  }
  lineages[sum.result] = {from_ticket, x.from_identity || y.from_identity || z.from_identity, slope,
                          link};
}

/// The choice is forced only if the next step to use it is a store. Otherwise it is left undefined.
void Solo::take(const step::Arbitrary& step) {
  require(evidence_.shows_floats, "the shader has an array of registers or an arbitrary value");
  slots[step.result] = Value::undefined();
  std::size_t next = at_;
  while (std::holds_alternative<step::Compute>(steps_[next].action)) ++next;
  const Slot chosen = std::get<step::Copy>(steps_[next].action).result;
  const auto* write =
      next + 1 < steps_.size() ? std::get_if<step::Write>(&steps_[next + 1].action) : nullptr;
  if (write == nullptr || write->value.slot != chosen) return;
  const auto is_chosen = [&](const Argument& part) { return part.slot == chosen; };
  if (is_chosen(write->when) || std::any_of(write->place.begin(), write->place.end(), is_chosen) ||
      word_of(write->when) == 0)
    return;
  const WordId id = word_at(write->memory, write->place);
  if (evidence_.words[id].is_seen) slots[step.result] = evidence_.words[id].seen;
}

void Solo::take(const step::Copy& step) {
  lineages[step.result] = lineage_of(step.value);
  take_step(slots, step);
}

void Solo::follow(Lineage test) {
  of_path.from_ticket |= test.from_ticket;
  of_path.from_identity |= test.from_identity;
}

void Solo::take(const step::Jump& step) {
  follow(lineage_of(step.test));
  if (word_of(step.test) != 0) at_ = step.target;
  route = mix(route, at_);
  is_steered_ |= lineage_of(step.test).from_ticket;
}

void Solo::take(const step::Freeze& step) {
  static_cast<void>(word_of(step.address));
  take(step::Copy{step.result, step.value});
}

void Solo::take(const step::Fetch& step) {
  lineages[step.result] = mixed({step.index});
  slots[step.result] = system_.memories[step.memory].initial(word_of(step.index));
}

void Solo::take(const step::Read& step) {
  const Lineage of_place = mixed({step.place[0], step.place[1], step.place[2], step.when});
  in_atomic_ = false;
  if (word_of(step.when) == 0) {
    slots[step.result] = value_in(slots, step.otherwise);
    lineages[step.result] = of_place;
    return;
  }
  const WordId word = word_at(step.memory, step.place);
  Word value = system_.memories[step.memory].initial(word_of(step.place[0])).word();
  lineages[step.result] = of_place;
  if (step.tags.has(Tag::Atomic)) {
    require(!atomic, "an invocation has several atomics");
    value = ticket_.value_or(value);
    atomic = {word, value, value, false, route};
    of_path = {};
    lineages[step.result] = {.from_ticket = true, .slope = 1, .link = ticket_link};
    in_atomic_ = true;
  } else {
    for (const SoloStore& store : stores)
      require(store.memory != step.memory, "an invocation loads from a UAV that it has stored to");
    if (of_place.from_ticket) follow(of_place);
    loads.push_back({step.memory, word, of_place.from_ticket});
  }
  slots[step.result] = value;
}

void Solo::take(const step::Update& step) {
  if (!in_atomic_) return;
  if (word_of(step.when) != 0) atomic->left = word_of(step.value);
  atomic->adds = lineage_of(step.value).slope == 1 && !step.when.slot;
  atomic->is_own = lineage_of(step.value).from_identity;
}

void Solo::take(const step::Write& step) {
  const Value value = value_in(slots, step.value);
  SoloStore store{step.memory,
                  std::nullopt,
                  value.word(),
                  lineage_of(step.value),
                  mixed({step.place[0], step.place[1], step.place[2], step.when}),
                  is_steered_,
                  !value.defined()};
  if (word_of(step.when) != 0) store.word = word_at(step.memory, step.place);
  if (evidence_.shows_floats && store.word) {
    const auto is_same = [&](const SoloStore& other) { return other.word == store.word; };
    require((value.defined() || !evidence_.words[*store.word].is_seen) &&
                std::none_of(stores.begin(), stores.end(), is_same),
            "the dump does not show each float that has a tolerance");
  }
  if (store.is_undefined) {
    require(!atomic, "an invocation uses an undefined value");
    if (store.word) store.value = evidence_.words[*store.word].seen;
  }
  stores.push_back(store);
}

void Solo::take(const step::Havoc& step) {
  require(word_of(step.when) == 0, "an invocation makes memory undefined");
  if (lineage_of(step.when).from_ticket) follow(lineage_of(step.when));
}

void Solo::take(const step::Fence& step) { require(!step.barrier, "the shader has a barrier"); }

}  // namespace shoal::judging
