#include "checker/judge/solo.hpp"

#include <algorithm>
#include "checker/exec/words.hpp"
#include "checker/judge/simplify.hpp"
#include "checker/support/budget.hpp"
#include "checker/support/hash_index.hpp"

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

Word known(const Traced& traced) {
  require(traced.value.defined(), "an invocation uses an undefined value");
  return traced.value.word();
}

Lineage mixed(Lineage a, Lineage b) {
  return {a.from_ticket || b.from_ticket, a.from_identity || b.from_identity};
}

}  // namespace

class Solo::Machine {
 public:
  using Value = Traced;
  using Access = exec::Access<Traced>;

  Machine(Solo& solo, const Routine& routine, std::optional<Word> ticket)
      : solo_(solo), steps_(routine.steps), ticket_(ticket) {}

  static Traced constant(shoal::Value value) { return {value}; }

  Traced compute(Primitive primitive, const Traced& a, const Traced& b, const Traced& c) {
    Traced result{shoal::compute(primitive, a.value, b.value, c.value),
                  mixed(mixed(a.lineage, b.lineage), c.lineage)};
    if (result.lineage.from_ticket) trace(primitive, a, b, c, result.lineage);
    return result;
  }

  /// What could be another word in another run is no word, so the interpreter skips nothing for it.
  static std::optional<Word> word(const Traced& traced) {
    const bool varies = traced.lineage.from_ticket || traced.lineage.from_identity;
    return varies || !traced.value.defined() ? std::nullopt : std::optional(traced.value.word());
  }

  /// The choice is forced only if the next step to use it is a store. Otherwise it is undefined.
  Traced arbitrary(const step::Arbitrary& /*step*/) {
    require(solo_.evidence_.shows_floats, "the shader has an arbitrary value");
    const Traced open{shoal::Value::undefined()};
    std::size_t next = solo_.thread.at + 1;
    while (next < steps_.size() && std::holds_alternative<step::Compute>(steps_[next].action))
      ++next;
    const auto* copy =
        next < steps_.size() ? std::get_if<step::Copy>(&steps_[next].action) : nullptr;
    if (copy == nullptr) return open;
    const Slot chosen = copy->result;
    const auto* write =
        next + 1 < steps_.size() ? std::get_if<step::Write>(&steps_[next + 1].action) : nullptr;
    if (write == nullptr || write->value.slot != chosen) return open;
    const auto is_chosen = [&](const Argument& part) { return part.slot == chosen; };
    const auto get = [&](const Argument& part) {
      return part.slot ? solo_.thread.slots[*part.slot] : Traced{part.value};
    };
    const auto& [x, y, z] = write->place;
    if (is_chosen(write->when) || is_chosen(x) || is_chosen(y) || is_chosen(z) ||
        known(get(write->when)) == 0)
      return open;
    const WordId id = word_at(write->memory, {get(x), get(y), get(z)});
    const Footprint& word = solo_.evidence_.words[id];
    return word.is_seen ? Traced{word.seen} : open;
  }

  static Traced freeze(const step::Freeze& /*step*/, const Traced& value, const Traced& address) {
    known(address);
    return value;
  }

  [[nodiscard]] Traced fetch(MemoryId memory, const Traced& index) const {
    return {solo_.system_.memories[memory].initial(known(index)), mixed(index.lineage, {})};
  }

  /// A store that is dropped still reaches `store`, since another ticket might not drop it.
  void refine(Access& access, bool is_store) {
    const auto& [x, y, z] = access.place;
    of_place_ = mixed(mixed(x.lineage, y.lineage), mixed(z.lineage, access.when.lineage));
    access.when = {known(access.when), {.from_identity = is_store}};
  }

  [[nodiscard]] Traced missed(const Access& /*access*/, const Traced& otherwise) const {
    return {otherwise.value, of_place_};
  }

  Traced load(const Access& access) {
    const WordId word = word_at(access.memory, access.place);
    for (const SoloStore& store : solo_.stores)
      require(store.memory != access.memory,
              "an invocation loads from a UAV that it has stored to");
    if (of_place_.from_ticket) follow(of_place_);
    solo_.loads.push_back({access.memory, word, of_place_.from_ticket});
    return {first_value(access), of_place_};
  }

  void modify(const Access& access, auto effect) {
    const WordId word = word_at(access.memory, access.place);
    require(!solo_.atomic, "an invocation has several atomics");
    const Word found = ticket_.value_or(first_value(access));
    solo_.of_path = {};
    const Lineage ticket{.from_ticket = true, .link = ticket_link, .slope = 1};
    const auto [value, when, step] = effect(Traced{found, solo_.traces_ ? ticket : Lineage{}});
    solo_.atomic = {word,
                    found,
                    known(when) != 0 ? known(value) : found,
                    value.lineage.slope == 1 && !step.when.slot,
                    solo_.route,
                    value.lineage.from_identity};
  }

  void store(const Access& access, const Traced& value) {
    Evidence& evidence = solo_.evidence_;
    SoloStore store{access.memory, std::nullopt, value.value.word(),    value.lineage,
                    of_place_,     is_steered_,  !value.value.defined()};
    if (known(access.when) != 0) store.word = word_at(access.memory, access.place);
    if (evidence.shows_floats && store.word) {
      const auto is_same = [&](const SoloStore& other) { return other.word == store.word; };
      require((!store.is_undefined || !evidence.words[*store.word].is_seen) &&
                  std::none_of(solo_.stores.begin(), solo_.stores.end(), is_same),
              "the dump does not show each float that has a tolerance");
    }
    if (store.is_undefined) {
      require(!solo_.atomic, "an invocation uses an undefined value");
      if (store.word) store.value = evidence.words[*store.word].seen;
    }
    solo_.stores.push_back(store);
  }

  bool havoc(const step::Havoc& /*step*/, const Traced& when) {
    require(known(when) == 0, "an invocation makes memory undefined");
    if (when.lineage.from_ticket) follow(when.lineage);
    return true;
  }

  static bool fence(const step::Fence& step) {
    require(!step.barrier, "the shader has a barrier");
    return true;
  }

  std::optional<bool> branch(const step::Jump& step, const Traced& test) {
    const bool is_taken = known(test) != 0;
    follow(test.lineage);
    solo_.route = mix(solo_.route, is_taken ? step.target : solo_.thread.at + 1);
    is_steered_ |= test.lineage.from_ticket;
    return is_taken;
  }

 private:
  void trace(Primitive primitive, const Traced& a, const Traced& b, const Traced& c,
             Lineage& result) {
    const Lineage& x = a.lineage;
    const Lineage& y = b.lineage;
    if (primitive == Primitive::Select) {
      if (x.from_ticket) return;
      const Lineage& chosen = a.value.word() != 0 ? y : c.lineage;
      result.slope = chosen.slope;
      result.link = chosen.link;
      return;
    }
    result.slope = slope_of(primitive, x, y, a.value.word(), b.value.word());
    const Lineage& source = x.from_ticket ? x : y;
    if (x.from_ticket == y.from_ticket || source.link == no_link || solo_.links.size() > UINT16_MAX)
      return;
    result.link = static_cast<std::uint16_t>(solo_.links.size());
    solo_.links.push_back(
        {primitive, (x.from_ticket ? b : a).value.word(), y.from_ticket, source.link});
  }

  void follow(Lineage test) { solo_.of_path = mixed(solo_.of_path, test); }

  [[nodiscard]] Word first_value(const Access& access) const {
    return solo_.system_.memories[access.memory].initial(known(access.place[0])).word();
  }

  WordId word_at(MemoryId memory, const Place<Traced>& place) {
    require(!solo_.system_.memories[memory].per_group, "the shader uses shared memory");
    return solo_.evidence_.word_at(
        memory, exec::words_of({place[0].value, place[1].value, place[2].value}));
  }

  Solo& solo_;
  std::span<const Step> steps_;
  std::optional<Word> ticket_;
  Lineage of_place_;  // Of the access that is under way, and of whether it is in bounds.
  bool is_steered_ = false;
};

Solo::Solo(const System& system, Evidence& evidence, bool traces)
    : system_(system), evidence_(evidence), traces_(traces) {
  if (system.routines.size() == 1 && evidence.registers.empty() && !evidence.shows_floats)
    quicker_ = simplified(system.routines.front());
}

[[gnu::flatten]] void Solo::run(std::uint32_t id, std::optional<Word> ticket) {
  const Invocation& invocation = system_.invocations[id];
  const Routine& routine = quicker_ ? *quicker_ : system_.routines[invocation.routine];
  if (++runs_ % runs_between_checks == 0) evidence_.check_time();
  atomic.reset();
  loads.clear();
  stores.clear();
  links.resize(ticket_link + 1);
  of_path = {};
  route = 0;

  Machine machine(*this, routine, ticket);
  exec::Interpreter interpreter(machine, machine, routine, thread);
  const Lineage identity{.from_identity = traces_};
  interpreter.start({invocation.group_id, identity}, {invocation.member, identity});
  while (interpreter.run() != exec::Pause::Ended)
    require(interpreter.steps() < max_solo_steps, "an invocation loops for long");
}

}  // namespace shoal::judging
