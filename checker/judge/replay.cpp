#include "checker/judge/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/exec/properties.hpp"
#include "checker/judge/append.hpp"
#include "checker/judge/solo.hpp"
#include "checker/judge/tickets.hpp"
#include "checker/judge/trail.hpp"
#include "model/ir/waves.hpp"
#include "model/sm5/lower/context.hpp"
#include "model/support/invariant.hpp"

namespace shoal::judging {
namespace {

/// Whether the appended records, in any order, show all that follows from who took which slot. They
/// do not if words that differ are left unwritten in them, or if one that was written could have
/// moved to an unwritten slot while another was dropped.
bool show_their_writers(std::span<const Footprint> words, Word stride, std::size_t appenders) {
  const std::size_t records = words.size() / stride;
  std::size_t written = 0;
  std::set<Word> gaps;
  for (; !words.empty(); words = words.subspan(stride)) {
    const std::span<const Footprint> record = words.first(stride);
    const auto is_stored = [](const Footprint& word) { return word.is_stored; };
    if (std::none_of(record.begin(), record.end(), is_stored)) continue;
    ++written;
    for (const Footprint& word : record) {
      if (!word.is_stored) gaps.insert(word.replayed);
    }
  }
  return gaps.size() < 2 && written >= std::min(records, appenders);
}

class Replay {
 public:
  Replay(const Test& test, const System& system, Evidence& evidence)
      : test_(test), system_(system), evidence_(evidence), appended_(append_views(test)) {}

  Ruling run() {
    Tickets tickets = deduce_tickets(test_, system_, evidence_, appended_);
    SHOAL_ASSERT(tickets.found.size() == system_.invocations.size());
    Solo solo(system_, evidence_, false);
    for (std::uint32_t id = 0; id < tickets.found.size(); ++id) {
      solo.run(id, tickets.found[id]);
      enter(id, solo);
      for (const MemoryId view : appended_) tickets.are_forced &= keeps_to_one_record(solo, view);
    }
    Ruling ruling = order_atomics();
    if (ruling.kind == Ruling::Kind::Allowed) {
      for (const MemoryId view : appended_) match_records(view);
      compare_words();
      if (mismatch_.kind == Ruling::Kind::Forbidden) ruling = std::move(mismatch_);
    }
    if (ruling.kind == Ruling::Kind::Allowed) return ruling;
    if (!tickets.are_forced)
      throw OutOfReach("the results do not show what each atomic found, and a guess did not fit");
    std::vector<std::uint32_t>& ids = ruling.invocations;
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    return ruling;
  }

 private:
  void enter(std::uint32_t id, const Solo& solo) {
    const auto check_sharing = [](const Footprint& word) {
      if ((word.is_stored && word.user == several) || (word.is_atomic && word.user != nobody))
        throw OutOfReach("invocations share a word other than through atomics");
    };
    const auto use = [&](WordId used, std::optional<Word> stored) {
      Footprint& word = evidence_.words[used];
      word.user = word.user == nobody || word.user == id ? id : several;
      word.is_stored |= stored.has_value();
      word.replayed = stored.value_or(word.replayed);
      check_sharing(word);
    };
    for (const SoloLoad& load : solo.loads) use(load.word, std::nullopt);
    for (const SoloStore& store : solo.stores) {
      if (store.is_undefined && std::count(appended_.begin(), appended_.end(), store.memory) != 0)
        throw OutOfReach("an invocation stores an undefined value to an Append UAV");
      if (store.word) use(*store.word, store.value);
    }
    if (solo.atomic) {
      evidence_.words[solo.atomic->word].is_atomic = true;
      check_sharing(evidence_.words[solo.atomic->word]);
      hops_.push_back({solo.atomic->word, solo.atomic->found, solo.atomic->left, id});
    }
    const auto [first, end] = evidence_.registers.equal_range(id);
    for (auto each = first; each != end; ++each) {
      const auto [slot, seen] = each->second;
      if (permits(solo.thread.slots[slot].value, seen)) continue;
      blame(id, [&, seen = seen, slot = slot] {
        return fmt::format("a register of invocation {} is {}, but its code gives {}", id, seen,
                           solo.thread.slots[slot].value.word());
      });
    }
  }

  /// Otherwise rearranging may part what it stored, and the dealing looks for that together.
  bool keeps_to_one_record(const Solo& solo, MemoryId view) {
    if (!system_.memories[view].size) return true;  // Left to `refuse_moved`.
    const Word stride = test_.declarations.views[view].stride / 4;
    std::optional<Word> first;
    for (const SoloStore& store : solo.stores) {
      if (store.memory != view || !store.word) continue;
      const Word record = (*store.word - evidence_.word_at(view, {})) / stride;
      if (record != first.value_or(record)) return false;
      first = record;
    }
    return true;
  }

  template <class Reason>
  void blame(std::uint32_t id, const Reason& reason) {
    if (mismatch_.kind != Ruling::Kind::Forbidden) mismatch_ = {Ruling::Kind::Forbidden, reason()};
    if (id < several) mismatch_.invocations.push_back(id);
  }

  Ruling order_atomics() {
    const auto by_word = [](const Hop& a, const Hop& b) { return a.word < b.word; };
    if (!std::is_sorted(hops_.begin(), hops_.end(), by_word))
      std::stable_sort(hops_.begin(), hops_.end(), by_word);
    Ruling result;
    for (auto first = hops_.begin(); first != hops_.end();) {
      const WordId id = first->word;
      const auto end =
          std::find_if(first, hops_.end(), [&](const Hop& hop) { return hop.word != id; });
      Footprint& word = evidence_.words[id];
      const Trail trail = find_trail({first, end}, word.replayed,
                                     word.is_seen ? std::optional(word.seen) : std::nullopt,
                                     [&] { return evidence_.name_of(id, test_); });
      word.replayed = trail.last;
      if (trail.ruling.kind > result.kind) result = {trail.ruling.kind, trail.ruling.reason};
      if (trail.ruling.kind == result.kind) {
        result.invocations.insert(result.invocations.end(), trail.ruling.invocations.begin(),
                                  trail.ruling.invocations.end());
      }
      first = end;
    }
    return result;
  }

  /// Takes as matched each appended record that was seen anywhere among the others.
  void match_records(MemoryId view) {
    if (!system_.memories[view].size) return refuse_moved(view);
    const Word stride = test_.declarations.views[view].stride / 4;
    const WordId counter =
        evidence_.word_at(lowering::counter_memory(test_.declarations, view), {});
    const Word filled =
        std::min(evidence_.words[counter].replayed, *system_.memories[view].size / stride);
    const std::span<Footprint> words(evidence_.words.data() + evidence_.word_at(view, {}),
                                     std::size_t{filled} * stride);
    if (!std::all_of(words.begin(), words.end(), [](const Footprint& w) { return w.is_seen; }))
      return refuse_moved(view);
    const auto precedes = [&](Word a, Word Footprint::*in_a, Word b, Word Footprint::*in_b) {
      for (Word field = 0; field < stride; ++field) {
        const Word x = words[a * stride + field].*in_a;
        const Word y = words[b * stride + field].*in_b;
        if (x != y) return x < y;
      }
      return false;
    };
    std::vector<Word> misplaced;
    for (Word i = 0; i < filled * stride; ++i) {
      if (words[i].seen != words[i].replayed &&
          (misplaced.empty() || misplaced.back() != i / stride))
        misplaced.push_back(i / stride);
    }
    const auto sorted_by = [&](Word Footprint::*member) {
      std::vector<Word> order = misplaced;
      std::sort(order.begin(), order.end(),
                [&](Word a, Word b) { return precedes(a, member, b, member); });
      return order;
    };
    const std::vector<Word> seen = sorted_by(&Footprint::seen);
    const auto appenders = std::count_if(hops_.begin(), hops_.end(),
                                         [&](const Hop& hop) { return hop.word == counter; });
    const bool is_exact = show_their_writers(words, stride, static_cast<std::size_t>(appenders));
    auto other = seen.begin();
    for (const Word record : sorted_by(&Footprint::replayed)) {
      while (other != seen.end() &&
             precedes(*other, &Footprint::seen, record, &Footprint::replayed))
        ++other;
      if (other == seen.end() || precedes(record, &Footprint::replayed, *other, &Footprint::seen)) {
        if (!is_exact) throw OutOfReach("some of what was appended keeps its first contents");
        blame(words[record * stride].user, [&] {
          return fmt::format("{} lacks a record that starts with {}", system_.memories[view].name,
                             words[record * stride].replayed);
        });
      } else {
        ++other;
      }
    }
    for (Footprint& word : words) word.is_seen = false;
  }

  void refuse_moved(MemoryId view) {
    for (WordId id = 0; id < evidence_.words.size(); ++id) {
      const Footprint& word = evidence_.words[id];
      if (word.is_seen && word.seen != word.replayed && evidence_.place_of(id).memory == view)
        throw OutOfReach("only some records of an Append UAV were seen");
    }
  }

  void compare_words() {
    for (WordId id = 0; id < evidence_.words.size(); ++id) {
      const Footprint& word = evidence_.words[id];
      if (!word.is_seen || word.seen == word.replayed) continue;
      blame(word.is_stored ? word.user : nobody, [&] {
        return fmt::format("{} is {}, but {} {}", evidence_.name_of(id, test_), word.seen,
                           word.is_stored ? "the code stores" : "nothing changes it from",
                           word.replayed);
      });
    }
  }

  const Test& test_;
  const System& system_;
  Evidence& evidence_;
  std::vector<MemoryId> appended_;
  std::vector<Hop> hops_;
  Ruling mismatch_;
};

}  // namespace

Ruling replay(const Test& test, const System& system, const cat::Model& model, Evidence evidence) {
  require_replayable(test, system, model);
  return Replay(test, system, evidence).run();
}

void require_replayable(const Test& test, const System& system, const cat::Model& model) {
  if (system.wave_sizes.size() > 1 || has_wave_steps(system) || has_wide_atomics(system))
    throw OutOfReach("it depends on waves or has atomics on 64 bits");
  // Such a model allows every interleaving, and keeps atomics whole.
  if (const auto added = exec::properties_of(model).other_axioms; !added.empty())
    throw OutOfReach("no reduction applies to this model: its axiom `" + added.front() +
                     "` is new");
  if (has_inputs(system)) throw OutOfReach("the test has `any` words");
  if (test.question.filter) throw OutOfReach("the test has a filter");
}

}  // namespace shoal::judging
