#include "checker/lint/premises.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "checker/lint/describe.hpp"

namespace shoal::lint {
namespace {

constexpr std::size_t samples = 4;
constexpr std::size_t max_sampled_groups = 8;
constexpr std::uint64_t max_premise_work = 60'000'000;  // Terms that are worked out.
constexpr Word float_two = 0x40000000;
constexpr Word moderate_floats = 8U << 23;  // From 2 up to 512.
constexpr std::size_t max_named_inputs = 4;

/// Whether a mask is logic on a comparison that has this operand.
bool compares(const Terms& terms, TermId mask, TermId operand, unsigned depth = 4) {
  const Term& term = terms[mask];
  const auto [a, b, unused] = term.operands;
  if (term.kind != Term::Kind::Compute || !term.is_mask || depth == 0) return false;
  if (term.primitive == Primitive::Less || term.primitive == Primitive::LessSigned)
    return a == operand || b == operand;
  return compares(terms, a, operand, depth - 1) || compares(terms, b, operand, depth - 1);
}

/// A term under a few random inputs, and last under the one that showed the fault.
struct Sampled {
  static Sampled of(Word word) { return {{word, word, word, word, word}}; }
  [[nodiscard]] bool is(Word word) const { return !has_inputs && words[0] == word; }

  std::array<Word, samples + 1> words{};
  bool has_inputs = false;
  bool has_ids = false;
};

class Sampler {
 public:
  Sampler(const Subject& subject, const Trace& trace, const Input& shown)
      : subject_(subject), trace_(trace), shown_(shown), values_(trace.terms.size()) {}

  void work_out(std::span<const TermId> cone, Word group, Word member) {
    for (const TermId id : cone) {
      const Term& term = trace_.terms[id];
      if (term.kind == Term::Kind::Constant) {
        values_[id] = Sampled::of(term.detail);
      } else if (term.kind == Term::Kind::Variable) {
        values_[id] = Sampled::of(id == trace_.who.group ? group : member);
        values_[id].has_ids = true;
      } else {
        values_[id] = term.kind == Term::Kind::Compute ? computed(term) : input(term);
      }
    }
  }
  const Sampled& operator[](TermId id) const { return values_[id]; }

 private:
  [[nodiscard]] Sampled input(const Term& term) const {
    const auto& [a, b, c] = term.operands;
    Sampled value{.has_inputs = true, .has_ids = values_[a].has_ids || values_[b].has_ids};
    for (std::size_t i = 0; i <= samples; ++i) {
      const Location word{term.detail,
                          {values_[a].words[i], values_[b].words[i], values_[c].words[i]}};
      const auto bits = static_cast<Word>(scramble({HashLocation()(word), i}) >> 32);
      // Most words are floats so large or so small that they give every invocation one index.
      const Word random = i == 0 ? float_two + bits % moderate_floats : bits;
      value.words[i] =
          i == samples && term.kind == Term::Kind::Initial ? shown_.at(subject_, word) : random;
    }
    return value;
  }

  /// A choice that the inputs alone make is a mode of the shader, and goes as it did for the fault.
  [[nodiscard]] Sampled computed(const Term& term) const {
    const auto& [first, second, third] = term.operands;
    const Sampled& a = values_[first];
    const Sampled& b = values_[second];
    const Sampled& c = values_[third];
    const Primitive primitive = term.primitive;
    if (primitive == Primitive::Select &&
        (!a.has_inputs || (!a.has_ids && !compares(trace_.terms, first, second) &&
                           !compares(trace_.terms, first, third)))) {
      Sampled chosen = a.words.back() != 0 ? b : c;
      chosen.has_inputs |= a.has_inputs;
      chosen.has_ids |= a.has_ids;
      return chosen;
    }
    if (primitive == Primitive::And && (a.is(0) || b.is(0))) return Sampled::of(0);
    if (primitive == Primitive::Or && (a.is(all_ones) || b.is(all_ones)))
      return Sampled::of(all_ones);
    Sampled value{.has_inputs = a.has_inputs || b.has_inputs || c.has_inputs,
                  .has_ids = a.has_ids || b.has_ids || c.has_ids};
    for (std::size_t i = 0; i <= samples; ++i)
      value.words[i] = compute(primitive, a.words[i], b.words[i], c.words[i]);
    return value;
  }

  const Subject& subject_;
  const Trace& trace_;
  const Input& shown_;
  std::vector<Sampled> values_;
};

std::optional<Location> location_in(const Terms& terms, TermId initial) {
  Location word{terms[initial].detail};
  for (std::size_t part = 0; part < word.place.size(); ++part) {
    const std::optional<Word> known = terms.word_of(terms[initial].operands[part]);
    if (!known) return std::nullopt;
    word.place[part] = *known;
  }
  return word;
}

}  // namespace

const std::vector<const Touch*>& Premises::touches_of(std::uint32_t instruction) {
  if (touches_.empty()) {
    for (const Touch& touch : search_.traced().touches)
      touches_[touch.instruction].push_back(&touch);
  }
  return touches_[instruction];
}

/// A test that decides between two addresses is no part of either.
Premises::Makeup Premises::makeup_of_terms(std::vector<TermId> roots, bool finds_clamps) {
  const Trace& trace = search_.traced();
  Makeup makeup;
  for (std::unordered_set<TermId> seen; !roots.empty(); ++work_) {
    const TermId id = roots.back();
    roots.pop_back();
    const Term& term = trace.terms[id];
    if (term.kind == Term::Kind::Constant || term.is_mask || !seen.insert(id).second) continue;
    const auto [a, b, c] = term.operands;
    if (term.kind == Term::Kind::Variable) {
      (id == trace.who.group ? makeup.group : makeup.member) = true;
    } else if (term.kind == Term::Kind::Initial && subject_.memory(term.detail).holds_constants) {
      makeup.constants.insert(id);
    } else if (term.kind == Term::Kind::Initial || term.kind == Term::Kind::Arbitrary) {
      makeup.data.insert(term.kind == Term::Kind::Initial ? term.detail : arbitrary_memory);
    } else if (term.kind != Term::Kind::Compute) {
      makeup.unknown = true;
    } else if (term.primitive != Primitive::Select) {
      roots.insert(roots.end(), {a, b});
    } else {
      roots.insert(roots.end(), {b, c});
      if (!finds_clamps || work_ > max_premise_work ||
          !(compares(trace.terms, a, b) || compares(trace.terms, a, c)))
        continue;
      const Makeup one = makeup_of_terms({b}, false);
      const Makeup other = makeup_of_terms({c}, false);
      const Makeup& plain = one.has_ids() ? other : one;
      makeup.clamps |= one.has_ids() != other.has_ids() && !plain.constants.empty() &&
                       compares(trace.terms, a, one.has_ids() ? b : c);
    }
  }
  return makeup;
}

const Premises::Makeup& Premises::makeup_of(std::uint32_t instruction) {
  const auto [entry, is_new] = makeups_.try_emplace(instruction);
  if (!is_new) return entry->second;
  std::vector<TermId> parts;
  for (const Touch* touch : touches_of(instruction))
    parts.insert(parts.end(), touch->place.begin(), touch->place.end());
  if (parts.empty() || work_ > max_premise_work)
    return entry->second = {.group = true, .unknown = true};
  return entry->second = makeup_of_terms(std::move(parts), true);
}

Premises::Footprint Premises::footprint_of(std::uint32_t instruction, const Input& shown) {
  const Trace& trace = search_.traced();
  std::vector<TermId> roots;
  for (const Touch* touch : touches_of(instruction))
    roots.insert(roots.end(), {touch->when, touch->place[0], touch->place[1], touch->place[2]});
  const std::vector<TermId> cone = trace.terms.cone(roots);
  Sampler values(subject_, trace, shown);
  work_ += trace.terms.size() / 4;
  Footprint footprint;
  const std::size_t groups = std::min(search_.groups.size(), max_sampled_groups);
  for (Word who = 0; who < groups * subject_.group_size && work_ <= max_premise_work; ++who) {
    search_.budget.check();
    work_ += cone.size();
    values.work_out(cone, search_.groups[who / subject_.group_size], who % subject_.group_size);
    for (const Touch* touch : touches_of(instruction)) {
      std::uint64_t hash = subject_.memory(touch->memory).per_group ? who / subject_.group_size : 0;
      for (const TermId part : touch->place) {
        for (std::size_t i = 0; i < samples; ++i) hash = scramble({hash, values[part].words[i], 1});
      }
      if (!values[touch->when].is(0)) footprint.emplace(hash, who);
    }
  }
  return footprint;
}

bool Premises::meet_whatever_the_layout(const Sighting& sighting) {
  const Footprint ours = footprint_of(sighting.fault.first.instruction, sighting.trial.input);
  const Footprint theirs = footprint_of(sighting.fault.second->instruction, sighting.trial.input);
  for (const auto& [hash, who] : ours) {
    for (auto [each, end] = theirs.equal_range(hash); each != end; ++each) {
      if (each->second != who) return true;
    }
  }
  return work_ > max_premise_work;
}

bool Premises::shows_with_constants_at_zero(const Sighting& sighting, const Makeup& makeup) {
  Trial trial = sighting.trial;
  for (const TermId constant : makeup.constants) {
    if (const auto word = location_in(search_.traced().terms, constant))
      trial.input.words[*word] = 0;
  }
  if (makeup.constants.empty()) trial.input = {trial.input.constants};
  // The copies of an unrolled access come with one trial after another.
  if (!latest_ || !(latest_->first == trial))
    latest_.emplace(trial, run(subject_, trial, search_.budget));
  return latest_->second.shows(sighting.fault);
}

std::string Premises::names_in(const Makeup& makeup) {
  std::set<std::string> names;
  for (const MemoryId memory : makeup.data)
    names.insert(memory == arbitrary_memory ? "what is sampled" : subject_.memory(memory).name);
  const Terms& terms = search_.traced().terms;
  for (const TermId constant : makeup.constants) {
    const std::optional<Location> word = location_in(terms, constant);
    names.insert(word ? name_of(subject_, *word) : subject_.memory(terms[constant].detail).name);
  }
  std::vector<std::string> listed(names.begin(), names.end());
  if (listed.size() > max_named_inputs) {
    listed.resize(max_named_inputs);
    listed.emplace_back("others");
  }
  const std::string last = listed.back();
  listed.pop_back();
  return listed.empty() ? last : fmt::format("{} and {}", fmt::join(listed, ", "), last);
}

std::optional<std::string> Premises::premise_of_race(const Sighting& sighting) {
  const Fault& fault = sighting.fault;
  const std::uint32_t a = fault.first.instruction;
  const std::uint32_t b = fault.second->instruction;
  Makeup both = makeup_of(a);
  const Makeup& other = makeup_of(b);
  if (both.unknown || other.unknown || both.clamps || other.clamps) return std::nullopt;
  const auto is_laid_out = [&](std::uint32_t instruction) {
    return subject_.is(instruction, Form::Store) && !makeup_of(instruction).constants.empty();
  };
  const bool are_stores = subject_.is(a, Form::Store) && subject_.is(b, Form::Store);
  const bool scatters = are_stores && !both.data.empty() && !other.data.empty();
  const bool overlaps = !subject_.memory(fault.word.memory).per_group &&
                        (are_stores || (both.data.empty() && other.data.empty())) &&
                        (is_laid_out(a) || is_laid_out(b));
  if ((!scatters && !overlaps) || meet_whatever_the_layout(sighting)) return std::nullopt;
  both.constants.insert(other.constants.begin(), other.constants.end());
  both.data.insert(other.data.begin(), other.data.end());
  return fmt::format("the values of {} give each invocation words of its own in {}", names_in(both),
                     subject_.memory(fault.word.memory).name);
}

std::optional<std::string> Premises::premise_of(const Sighting& sighting) {
  const Fault& fault = sighting.fault;
  const std::uint32_t first = fault.first.instruction;
  if (is_race(fault.rule)) {
    const Influence by = subject_.steering[first] | subject_.steering[fault.second->instruction];
    return (by & by_input) != 0 ? premise_of_race(sighting) : std::nullopt;
  }
  if (fault.harmless ||
      (fault.rule != Rule::OutOfBoundsWrite && fault.rule != Rule::OutOfBoundsLoad) ||
      (subject_.steering[first] & by_input) == 0)
    return std::nullopt;
  const Makeup& makeup = makeup_of(first);
  const Memory& memory = subject_.memory(fault.word.memory);
  if (makeup.unknown || (memory.per_group && !makeup.data.empty()) ||
      (makeup.constants.empty() && makeup.data.empty()) ||
      shows_with_constants_at_zero(sighting, makeup))
    return std::nullopt;
  return fmt::format("the values of {} keep this address in {} {}", names_in(makeup), memory.name,
                     memory.per_group ? "within bounds" : "aligned, and within its structure");
}

bool Premises::is_tolerable_load(const Fault& fault) {
  if (!is_race(fault.rule)) return false;
  std::uint32_t load = fault.first.instruction;
  std::uint32_t atomic = fault.second->instruction;
  if (!subject_.is(load, Form::Load)) std::swap(load, atomic);
  if (!subject_.is(load, Form::Load) || !subject_.code()[atomic].is_atomic()) return false;
  if (!subject_.memory(fault.word.memory).per_group) return true;
  if (touches_of(load).empty()) return false;
  const Touch& peek = *touches_of(load).front();
  const Trace& trace = search_.traced();
  return std::any_of(trace.touches.begin(), trace.touches.end(), [&](const Touch& touch) {
    if (!is_atomic(touch.kind) || touch.memory != peek.memory || touch.place != peek.place)
      return false;
    const std::vector<TermId> cone = trace.terms.cone(std::array{touch.when, touch.writes_if});
    return std::binary_search(cone.begin(), cone.end(), peek.found);
  });
}

}  // namespace shoal::lint
