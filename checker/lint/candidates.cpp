#include "checker/lint/candidates.hpp"

#include <map>
#include <tuple>

#include "checker/lint/query.hpp"

namespace shoal::lint {
namespace {

constexpr std::size_t max_substituted = 2'000'000;  // Terms, in one set.
constexpr unsigned max_conjuncts = 32;

using Touches = std::vector<Touch>;
using Wanted = std::function<bool(const FaultKey&)>;

/// Terms of the trace, for this invocation. `cone` is theirs.
std::vector<TermId> each_done_by(Trace& trace, std::span<const TermId> roots,
                                 std::span<const TermId> cone, Who who) {
  return trace.terms.substitute(roots, cone,
                                {{trace.who.group, who.group}, {trace.who.member, who.member}});
}

/// Some of a trace's touches, to be put to one invocation after another.
class Pattern {
 public:
  Pattern(Trace& trace, Touches touches, bool with_values)
      : trace_(trace), touches_(std::move(touches)), with_values_(with_values) {
    for (const Touch& t : touches_) {
      roots_.insert(roots_.end(), {t.when, t.place[0], t.place[1], t.place[2], t.barriers});
      if (with_values) roots_.insert(roots_.end(), t.value.begin(), t.value.end());
    }
    cone_ = trace.terms.cone(roots_);
  }

  [[nodiscard]] std::size_t size() const { return cone_.size() + roots_.size(); }

  [[nodiscard]] Touches by(Who who) const {
    const std::vector<TermId> images = each_done_by(trace_, roots_, cone_, who);
    Touches touches = touches_;
    auto image = images.begin();
    for (Touch& t : touches) {
      for (TermId* part : {&t.when, t.place.data(), &t.place[1], &t.place[2], &t.barriers})
        *part = *image++;
      for (TermId& part : t.value) part = with_values_ ? *image++ : Terms::no;
    }
    return touches;
  }

 private:
  Trace& trace_;
  Touches touches_;
  bool with_values_;
  std::vector<TermId> roots_;
  std::vector<TermId> cone_;
};

template <class Test>
Touches touches_where(const Touches& touches, Test test) {
  Touches some;
  std::copy_if(touches.begin(), touches.end(), std::back_inserter(some), test);
  return some;
}

TermId same_place(Terms& terms, const Touch& a, const Touch& b) {
  TermId same = Terms::yes;
  for (std::size_t i = 0; i < a.place.size(); ++i)
    same = terms.both(same, terms.equal(a.place[i], b.place[i]));
  return same;
}

TermId values_differ(Terms& terms, const Touch& a, const Touch& b) {
  TermId same = Terms::yes;
  for (std::size_t i = 0; i < a.value.size(); ++i)
    same = terms.both(same, terms.equal(a.value[i], b.value[i]));
  return terms.negate(same);
}

/// Whether `b` happens, at the word of `a` and with no barrier between.
TermId meets(Terms& terms, const Touch& a, const Touch& b, TermId same_group) {
  const TermId unordered =
      terms.either(terms.negate(same_group), terms.equal(a.barriers, b.barriers));
  return terms.both(b.when, terms.both(unordered, same_place(terms, a, b)));
}

TermId among(Terms& terms, const std::set<Word>& words, TermId index) {
  TermId found = Terms::no;
  for (auto word = words.begin(); word != words.end();) {
    const Word first = *word;
    Word end = first;
    for (; word != words.end() && *word == end; ++word) ++end;
    const TermId below = terms.compute(Primitive::Less, index, terms.constant(first));
    const TermId within = terms.compute(Primitive::Less, index, terms.constant(end));
    found = terms.either(found, terms.both(terms.negate(below), within));
  }
  return found;
}

CandidateSet set_of(TermId premise, const std::map<FaultKey, TermId>& candidates) {
  CandidateSet set{premise, {}};
  for (const auto& [key, holds] : candidates) {
    if (holds != Terms::no) set.candidates.push_back({key, holds});
  }
  return set;
}

/// One write stands for all of an instruction's, so that the size is linear in the accesses.
CandidateSet races_with(const Subject& subject, Terms& terms, const Touches& own,
                        const Touches& others, bool with_values, const std::array<Who, 2>& pair,
                        const Wanted& wanted) {
  Touch write = own.back();
  for (const Touch& touch : own) {
    const TermId pick = terms.nonzero(terms.variable({0, 1}));
    write.when = terms.select(pick, touch.when, write.when);
    write.barriers = terms.select(pick, touch.barriers, write.barriers);
    for (std::size_t i = 0; i < write.value.size(); ++i)
      write.value[i] = terms.select(pick, touch.value[i], write.value[i]);
    for (std::size_t i = 0; i < write.place.size(); ++i)
      write.place[i] = terms.select(pick, touch.place[i], write.place[i]);
  }
  for (std::size_t i = 0; i < write.place.size() && write.kind == Access::Store; ++i) {
    const TermId last = terms.constant(subject.reach_of(write.memory)[i]);
    write.when =
        terms.both(write.when, terms.negate(terms.compute(Primitive::Less, last, write.place[i])));
  }
  const bool shared = subject.memory(write.memory).per_group;
  const TermId same_group = terms.equal(pair[0].group, pair[1].group);
  const TermId same = terms.both(same_group, terms.equal(pair[0].member, pair[1].member));
  // Barriers often keep all but a few accesses to shared memory apart from these.
  std::set<std::pair<Word, Word>> phases;
  for (const Touch& touch : own)
    phases.emplace(terms[touch.barriers].range.low, terms[touch.barriers].range.high);
  const auto is_apart = [&](const Touch& other) {
    const Interval range = terms[other.barriers].range;
    return shared && std::all_of(phases.begin(), phases.end(), [&](const auto& phase) {
             return phase.second < range.low || range.high < phase.first;
           });
  };
  std::map<FaultKey, TermId> candidates;
  // A loop over a whole tile makes one test of a range, in place of a test for each word.
  std::map<std::tuple<FaultKey, TermId, TermId>, std::set<Word>> sweeps;
  terms.pace(others.size() * (shared ? phases.size() : 1));
  for (const Touch& other : others) {
    if (other.memory != write.memory || !conflict(write.kind, other.kind) ||
        (writes(other.kind) && other.instruction < write.instruction) || is_apart(other))
      continue;
    const FaultKey key = FaultKey::of(Rule::DataRace, write.instruction, other.instruction);
    if (const FaultKey across{key.first, key.second, Rule::IncoherentLoad};
        can_be_incoherent(subject, key)) {
      const TermId race = meets(terms, write, other, same_group);
      if (wanted(key))
        candidates[key] = terms.either(candidates[key], terms.both(race, same_group));
      if (wanted(across))
        candidates[across] =
            terms.either(candidates[across], terms.both(race, terms.negate(same_group)));
      continue;
    }
    if (!wanted(key)) continue;
    const bool compared = with_values && write.kind == Access::Store && other.kind == Access::Store;
    if (const auto word = terms.word_of(other.place[0]); word && shared && !compared) {
      sweeps[{key, other.when, other.barriers}].insert(*word);
      continue;
    }
    TermId race = meets(terms, write, other, shared ? Terms::yes : same_group);
    if (compared) race = terms.both(race, values_differ(terms, write, other));
    candidates[key] = terms.either(candidates[key], race);
  }
  for (const auto& [sweep, words] : sweeps) {
    const auto [key, when, barriers] = sweep;
    const TermId unordered = terms.both(when, terms.equal(write.barriers, barriers));
    candidates[key] =
        terms.either(candidates[key], terms.both(unordered, among(terms, words, write.place[0])));
  }
  return set_of(
      terms.both(terms.both(write.when, terms.negate(same)), shared ? same_group : Terms::yes),
      candidates);
}

/// The words of one shared memory that a group has written so far, under each condition.
class Written {
 public:
  explicit Written(Terms& terms) : terms_(terms) {}

  void add(const Touch& store) {
    if (const std::optional<Word> word = terms_.word_of(store.place[0])) {
      if (store.when != Terms::no) words_[store.when].insert(*word);
    } else {
      elsewhere_.push_back(store);
    }
  }

  /// How many stores each load has to be compared with, one by one.
  [[nodiscard]] std::size_t open_places() const { return elsewhere_.size(); }

  TermId covers(const Touch& load) {
    TermId covered = Terms::no;
    if (const std::optional<Word> word = terms_.word_of(load.place[0])) {
      for (const auto& [when, words] : words_) {
        if (words.contains(*word)) covered = terms_.either(covered, when);
      }
    } else {
      for (const auto& [when, words] : words_)
        covered = terms_.either(covered, terms_.both(when, among(terms_, words, load.place[0])));
    }
    for (const Touch& store : elsewhere_)
      covered = terms_.either(covered, terms_.both(store.when, same_place(terms_, store, load)));
    return covered;
  }

 private:
  Terms& terms_;
  std::map<TermId, std::set<Word>> words_;
  Touches elsewhere_;
};

/// Whether `own`, the load as the reader makes it, is of a word that nobody wrote. An address that
/// follows from the member alone is looked up for each member, which spares Z3 the arithmetic.
TermId misses(const Subject& subject, Trace& trace, Written& written, Touch load, const Touch& own,
              Who reader, std::size_t& substituted) {
  Terms& terms = trace.terms;
  if (terms.word_of(own.place[0]) || substituted > max_substituted)
    return terms.negate(written.covers(own));
  load.when = load.barriers = Terms::yes;
  const Pattern address(trace, {load}, false);
  TermId missed = Terms::no;
  for (Word member = 0; member < subject.group_size; ++member) {
    const TermId id = terms.constant(member);
    const Touch one = address.by({reader.group, id})[0];
    substituted += address.size() + written.open_places();
    if (!terms.word_of(one.place[0])) return terms.negate(written.covers(own));
    missed = terms.either(
        missed, terms.both(terms.equal(reader.member, id), terms.negate(written.covers(one))));
  }
  return missed;
}

/// A write earlier in the trace comes before the read, or else the two race.
template <class Fills, class Asked>
Unwritten unwritten_among(const Subject& subject, Trace& trace, MemoryId memory, Who reader,
                          Fills fills, Asked asked) {
  Terms& terms = trace.terms;
  Touches touches = touches_where(
      trace.touches, [&](const Touch& t) { return t.memory == memory && (fills(t) || asked(t)); });
  while (!touches.empty() && !asked(touches.back())) touches.pop_back();
  Written written(terms);
  Unwritten result{.exact = !trace.cut_memories.contains(memory)};
  std::size_t substituted = 0;
  std::size_t looked_up = 0;
  const Touches own = Pattern(trace, touches, false).by(reader);
  for (std::size_t i = 0; i < touches.size(); ++i) {
    if (asked(touches[i])) {
      const TermId missed = misses(subject, trace, written, touches[i], own[i], reader, looked_up);
      result.reads.push_back(
          {Rule::UninitializedShared, own[i].instruction, terms.both(own[i].when, missed)});
    }
    if (!fills(touches[i])) continue;
    const Pattern store(trace, {touches[i]}, false);
    substituted += store.size() * subject.group_size;
    if (substituted > max_substituted) {
      result.exact = false;  // To forget a store only makes more candidates.
      continue;
    }
    for (Word member = 0; member < subject.group_size; ++member)
      written.add(store.by({reader.group, terms.constant(member)})[0]);
  }
  return result;
}

CandidateSet unwritten_loads(const Subject& subject, Trace& trace, MemoryId memory, Who reader,
                             const Wanted& wanted) {
  const auto key_of = [](std::uint32_t read) {
    return FaultKey::of(Rule::UninitializedShared, read, read);
  };
  const auto stores = [](const Touch& t) { return t.kind == Access::Store; };
  const auto asked = [&](const Touch& t) { return !stores(t) && wanted(key_of(t.instruction)); };
  std::map<FaultKey, TermId> candidates;
  for (const Hazard& read : unwritten_among(subject, trace, memory, reader, stores, asked).reads) {
    TermId& candidate = candidates[key_of(read.instruction)];
    candidate = trace.terms.either(candidate, read.when);
  }
  return set_of(Terms::yes, candidates);
}

CandidateSet hazards(Trace& trace, const std::array<Who, 2>& pair, const Wanted& wanted) {
  Terms& terms = trace.terms;
  std::vector<TermId> roots;
  for (const Hazard& hazard : trace.hazards) roots.push_back(hazard.when);
  const std::vector<TermId> cone = terms.cone(roots);
  const std::vector<TermId> one = each_done_by(trace, roots, cone, pair[0]);
  const std::vector<TermId> other =
      each_done_by(trace, roots, cone, {pair[0].group, pair[1].member});
  std::map<FaultKey, TermId> candidates;
  for (std::size_t i = 0; i < roots.size(); ++i) {
    const Hazard& hazard = trace.hazards[i];
    const FaultKey key = FaultKey::of(hazard.rule, hazard.instruction, hazard.instruction);
    if (!wanted(key)) continue;
    const TermId alone =
        hazard.rule == Rule::DivergentBarrier ? terms.negate(other[i]) : Terms::yes;
    candidates[key] = terms.either(candidates[key], terms.both(one[i], alone));
  }
  return set_of(terms.equal(pair[0].group, pair[1].group), candidates);
}

std::vector<CandidateSet> races(const Subject& subject, Trace& trace, Touches touches,
                                bool with_values, const std::array<Who, 2>& pair,
                                const Wanted& wanted) {
  const Pattern all(trace, std::move(touches), with_values);
  std::map<std::uint32_t, Touches> writers;
  for (const Touch& touch : all.by(pair[0])) {
    if (writes(touch.kind) && !subject.memory(touch.memory).is_ordered)
      writers[touch.instruction].push_back(touch);
  }
  const Touches anywhere = all.by(pair[1]);
  const Touches nearby = all.by({pair[0].group, pair[1].member});
  std::vector<CandidateSet> sets;
  for (const auto& [instruction, own] : writers) {
    const Touches& others = subject.memory(own[0].memory).per_group ? nearby : anywhere;
    sets.push_back(races_with(subject, trace.terms, own, others, with_values, pair, wanted));
  }
  return sets;
}

/// A light mask that holds wherever this one does.
TermId lighten(Terms& terms, TermId mask) {
  TermId kept = Terms::yes;
  for (unsigned depth = 0; terms[mask].weight > light_weight; ++depth) {
    if (depth == max_conjuncts || !terms.is(mask, Primitive::And)) return kept;
    TermId light = terms[mask].operands[0];
    mask = terms[mask].operands[1];
    if (terms[light].weight > terms[mask].weight) std::swap(light, mask);
    if (terms[light].weight <= light_weight) kept = terms.both(kept, light);
  }
  return terms.both(kept, mask);
}

}  // namespace

Who who_is(const Subject& subject, Terms& terms, Word invocation) {
  return {terms.constant(invocation / subject.group_size),
          terms.constant(invocation % subject.group_size)};
}

TermId done_by(Trace& trace, TermId term, Who who) {
  const std::array roots{term};
  return each_done_by(trace, roots, trace.terms.cone(roots), who)[0];
}

bool can_be_incoherent(const Subject& subject, const FaultKey& race) {
  const auto loads = [&](std::uint32_t i) { return subject.is(i, Form::Load); };
  if (!loads(race.first) && !loads(race.second)) return false;
  const Memory& memory = subject.memory(subject.memory_at(race.first));
  return !memory.per_group && !memory.tags.has(Tag::Glc);
}

Unwritten unwritten_at(const Subject& subject, Trace& trace, std::uint32_t instruction) {
  return unwritten_among(
      subject, trace, subject.memory_at(instruction), trace.who,
      [&](const Touch& t) { return subject.fills(t.instruction); },
      [&](const Touch& t) { return t.instruction == instruction; });
}

std::vector<CandidateSet> rough_races(const Subject& subject, Trace& trace, const Wanted& wanted) {
  Touches touches = trace.touches;
  for (Touch& touch : touches) touch.when = lighten(trace.terms, touch.when);
  const std::array pair{any_invocation(subject, trace.terms), any_invocation(subject, trace.terms)};
  return races(subject, trace, std::move(touches), false, pair, wanted);
}

CandidateSets candidates_of(const Subject& subject, Trace& trace, const Wanted& wanted) {
  Terms& terms = trace.terms;
  CandidateSets sets{
      {any_invocation(subject, terms), any_invocation(subject, terms)}, Terms::yes, {}};
  for (const Who who : sets.pair)
    sets.faithful = terms.both(sets.faithful, done_by(trace, trace.faithful, who));
  sets.list.push_back(hazards(trace, sets.pair, wanted));

  for (CandidateSet& set : races(subject, trace, trace.touches, true, sets.pair, wanted))
    sets.list.push_back(std::move(set));
  for (MemoryId memory = 0; memory < subject.system.memories.size(); ++memory) {
    if (subject.memory(memory).per_group && subject.memory(memory).contents.words.empty())
      sets.list.push_back(unwritten_loads(subject, trace, memory, sets.pair[0], wanted));
  }
  std::erase_if(sets.list, [](const CandidateSet& set) {
    return set.candidates.empty() || set.premise == Terms::no;
  });
  return sets;
}

TermId race_among(const Subject& subject, Trace& trace, Party one, std::uint32_t b,
                  std::span<const Word> others, bool with_values) {
  Terms& terms = trace.terms;
  const auto pattern_of = [&](std::uint32_t instruction) {
    return Pattern(
        trace,
        touches_where(trace.touches, [&](const Touch& t) { return t.instruction == instruction; }),
        with_values);
  };
  const Who who = who_is(subject, terms, one.invocation);
  const Touches own = pattern_of(one.instruction).by(who);
  const TermId counted = done_by(trace, trace.counted, who);
  const Pattern theirs = pattern_of(b);
  TermId race = Terms::no;
  std::size_t substituted = 0;
  for (const Word other : others) {
    if ((substituted += theirs.size() * own.size()) > max_substituted / 16) break;
    if (other == one.invocation) continue;
    const bool same_group = other / subject.group_size == one.invocation / subject.group_size;
    for (const Touch& y : theirs.by(who_is(subject, terms, other))) {
      for (const Touch& x : own) {
        TermId met = terms.both(x.when, meets(terms, x, y, same_group ? Terms::yes : Terms::no));
        if (same_group && x.cuts != y.cuts) met = terms.both(met, counted);
        if (with_values) met = terms.both(met, values_differ(terms, x, y));
        race = terms.either(race, met);
      }
    }
  }
  return race;
}

TermId divergence(const Subject& subject, Trace& trace, Party one, Party other) {
  Terms& terms = trace.terms;
  std::vector<TermId> roots;
  for (const Hazard& hazard : trace.hazards) {
    if (hazard.rule == Rule::DivergentBarrier &&
        (hazard.instruction == one.instruction || hazard.instruction == other.instruction))
      roots.push_back(hazard.when);
  }
  const std::vector<TermId> cone = terms.cone(roots);
  const auto reached_by = [&](Party party) {
    return each_done_by(trace, roots, cone, who_is(subject, terms, party.invocation));
  };
  const std::vector<TermId> a = reached_by(one);
  const std::vector<TermId> b = reached_by(other);
  TermId parted = Terms::no;
  for (std::size_t i = 0; i < roots.size(); ++i)
    parted = terms.either(parted, terms.negate(terms.equal(a[i], b[i])));
  return parted;
}

TermId hazard_at(const Subject& subject, Trace& trace, Rule rule, Party party) {
  TermId when = Terms::no;
  for (const Hazard& hazard : trace.hazards) {
    if (hazard.rule == rule && hazard.instruction == party.instruction)
      when = trace.terms.either(when, hazard.when);
  }
  return done_by(trace, when, who_is(subject, trace.terms, party.invocation));
}

}  // namespace shoal::lint
