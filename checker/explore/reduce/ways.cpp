#include "checker/explore/reduce/ways.hpp"

#include <algorithm>

namespace shoal::explore {
namespace {

constexpr std::size_t max_ways = 8;
constexpr std::uint64_t longest_way = 4096;

/// The fact that holds where `test` is not zero.
Fact fact_of(const Names& names, Cell test) {
  Fact fact{test, Cell(), false};
  const auto is_mask = [&](Cell cell) {
    const auto parts = names.parts_of(cell);
    return parts && (parts->first == Primitive::Equal || parts->first == Primitive::Less ||
                     parts->first == Primitive::LessSigned || parts->first == Primitive::FloatLess);
  };
  for (auto parts = names.parts_of(fact.a); parts && fact.b == Cell();
       parts = names.parts_of(fact.a)) {
    auto [a, b, c] = parts->second;
    if (!a.is_term()) std::swap(a, b);
    if (parts->first == Primitive::Equal) {
      fact = {a, b, !fact.are_equal};
    } else if (parts->first == Primitive::Xor && b == Cell(Value(all_ones)) && is_mask(a)) {
      fact = {a, Cell(), !fact.are_equal};
    } else if (parts->first == Primitive::And && b.is_word() && b != Cell() && is_mask(a)) {
      fact.a = a;
    } else if (parts->first == Primitive::Xor || parts->first == Primitive::Subtract) {
      fact = {a, b, fact.are_equal};
    } else {
      break;
    }
  }
  return Fact::of(fact.a, fact.b, fact.are_equal);
}

}  // namespace

Way::Way(const Start& start, std::vector<bool> script)
    : exec::Thread<Cell>(start.thread),
      choices(std::move(script)),
      facts(start.known.begin(), start.known.end()),
      machine_(&start.machine),
      id_(start.id),
      found_(start.found),
      skips_unseen_(start.skips_unseen),
      skips_stores_(start.skips_stores) {
  exec::Interpreter interpreter(*this, *this, machine_->routine_of(id_), *this);
  exec::Pause pause = exec::Pause::Local;
  while (pause != exec::Pause::Blocked && pause != exec::Pause::Ended &&
         interpreter.steps() < longest_way)
    pause = interpreter.step();
  is_opaque |= interpreter.steps() >= longest_way;
  machine_->session.spend(20 + 4 * interpreter.steps());
}

Cell Way::freeze(const step::Freeze& /*step*/, Cell value, Cell address) {
  is_opaque |= !machine_->session.names.is_total(address);
  return value;
}

void Way::refine(Access& access, bool is_write) const {
  if (is_write && skips_unseen_ && machine_->plan.unseen[access.memory]) access.when = Cell();
}

bool Way::admits(const Access& access) {
  if (!std::exchange(has_begun_, true)) return true;
  if (skips_stores_ && !changes_word &&
      std::holds_alternative<step::Write>(machine_->routine_of(id_).steps[at].action))
    return true;
  if (access.when.is_word() && std::all_of(access.place.begin(), access.place.end(),
                                           [](Cell part) { return part.is_word(); }))
    next = machine_->address_of(id_, access.memory, access.place);
  return false;
}

void Way::store(const Access& access, Cell value) {
  if (skips_stores_) return stores.push_back({at, access, value});
  written = {value, shoal::Value(all_ones)};
  is_store = true;
}

bool Way::havoc(const step::Havoc& step, Cell /*when*/) const {
  return skips_unseen_ && machine_->plan.unseen[step.memory];
}

std::optional<bool> Way::branch(const step::Jump& step, Cell test) {
  const std::optional<bool> is_taken = decide(test);
  if (is_taken.value_or(false)) jumps.emplace_back(at, step.target);
  return is_taken;
}

bool Way::knows(Cell a, Cell b, bool are_equal) const {
  return std::find(facts.begin(), facts.end(), Fact::of(a, b, are_equal)) != facts.end();
}

std::optional<bool> Way::decide(Cell test) {
  if (test.is_word()) return test != Cell();
  Names& names = machine_->session.names;
  if (!names.is_total(test)) return is_opaque = true, std::nullopt;
  Fact fact = fact_of(names, test);
  for (const Fact& known : facts) {
    if (known.a == fact.a && known.b == fact.b) return known.are_equal == fact.are_equal;
  }
  if (choices.size() == decided_) choices.push_back(false);
  const bool passes = choices[decided_++];
  fact.are_equal = fact.are_equal == passes;
  facts.push_back(fact);
  return passes;
}

bool add_other_ways(const Way::Start& start, std::vector<Way>& ways) {
  while (ways.size() <= max_ways) {
    std::vector<bool> script = ways.back().choices;
    while (!script.empty() && script.back()) script.pop_back();
    if (script.empty()) return true;
    script.back() = true;
    ways.emplace_back(start, script);
  }
  return false;
}

}  // namespace shoal::explore
