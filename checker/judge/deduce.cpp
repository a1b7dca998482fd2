// The rules use only coherence and atomicity, so they hold for weak executions too:
//  - A word ends as some write left it, or as it began if none was made.
//  - The atomics on a word that nothing else writes form a chain: each finds what the last left.
#include "checker/judge/deduce.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "checker/judge/append.hpp"
#include "checker/judge/guided_run.hpp"
#include "checker/judge/replay.hpp"
#include "checker/judge/summary.hpp"
#include "checker/judge/trail.hpp"
#include "checker/support/budget.hpp"

namespace shoal::judging {
namespace {

using Deeds = std::span<const std::uint32_t>;

constexpr int max_passes = 24;
constexpr int max_guesses = 4;
/// Of the writes of one value to open places, no more than these are looked at for one word.
constexpr std::size_t max_rivals = 64;
constexpr std::ptrdiff_t near_pools = 16;  // A group's pools are flushed together.

/// The writes of one step whose places and values are both open.
struct Scatter {
  Range places;
  Residue residue;
  Range values;
};

/// The writes of one step that copy a pool out, to `core` and some offsets from it.
struct Flush {
  const Pool* pool;
  Form core;
  Word scale;
  Range offsets;
  std::uint32_t deed;       // Any of them.
  bool has_others = false;  // The pool is also copied to places of another core or scale.
};

/// The writes to one memory whose places are open.
struct OpenWrites {
  std::vector<std::pair<Word, std::uint32_t>> by_value;
  std::map<std::uint32_t, Scatter> scatters;
  std::vector<Flush> flushes{};
  std::vector<std::pair<Word, std::uint32_t>> flushed{};  // A value, and a flush that has it.
};

/// The writes that could be a word's last.
struct Suppliers {
  std::size_t count = 0;
  std::optional<std::uint32_t> deed{};
  const Flush* flush = nullptr;

  void add(std::optional<std::uint32_t> one) {
    ++count;
    deed = one;
  }
};

Range hull_of(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

class Deducer {
 public:
  Deducer(const Test& test, const System& system, Evidence& evidence)
      : test_(test),
        system_(system),
        evidence_(evidence),
        appended_(append_views(test)),
        summary_(summarise(system, evidence)),
        turns_(deeds_.size()) {}

  /// Gives a ruling if the dump is forbidden.
  std::optional<Ruling> refute() {
    require_coherent_loads();
    if (summary_.stuck) forbid_way_of(*summary_.stuck);
    settle();
    if (!summary_.doubt.empty()) throw OutOfReach(summary_.doubt);
    return refutation_;
  }

  /// Picks among what is still open, so nothing can be refuted after this. Gives false if there
  /// was nothing to pick.
  bool guess() {
    is_guessing_ = true;
    ranges_.has_changed = false;
    for (MemoryId id = 0; id < open_.size() && !ranges_.has_changed; ++id) guess_places(id);
    if (!ranges_.has_changed) return false;
    settle();
    return true;
  }

  [[nodiscard]] std::vector<Cue> cues() const {
    std::vector<bool> is_last(deeds_.size());
    for (WordId word = 0; word < evidence_.words.size(); ++word) {
      if (const std::optional<std::uint32_t> last = last_writer(word)) is_last[*last] = true;
    }
    std::vector<Cue> cues;
    for (std::uint32_t id = 0; id < deeds_.size(); ++id) {
      const Deed& deed = deeds_[id];
      const bool is_known = deed.reads && ranges_[deed.found].is_single();
      if (deed.word == nobody || !ranges_.is_sure(deed.happens) || (!is_known && !is_last[id]))
        continue;
      const bool writes = ranges_.is_sure(deed.writes);
      cues.push_back({deed.invocation, deed.phase, deed.step, deed.memory, deed.word,
                      is_known ? std::optional(ranges_[deed.found].low) : std::nullopt,
                      writes && ranges_[deed.left] != ranges_[deed.found] ? turns_[id] + 1 : 0,
                      writes, deed.is_atomic});
    }
    const auto by_invocation = [](const Cue& a, const Cue& b) {
      return a.invocation < b.invocation;
    };
    std::stable_sort(cues.begin(), cues.end(), by_invocation);
    return cues;
  }

 private:
  void forbid(std::string reason, std::vector<std::uint32_t> invocations = {}) {
    std::sort(invocations.begin(), invocations.end());
    invocations.erase(std::unique(invocations.begin(), invocations.end()), invocations.end());
    if (!refutation_)
      refutation_ = {Ruling::Kind::Forbidden, std::move(reason), std::move(invocations)};
  }
  void forbid_way_of(std::uint32_t id) {
    forbid(fmt::format("nothing that invocation {} can read fits both its code and the dump", id),
           {id});
  }
  void require(const Deed& deed, Form form, Range range) {
    if (!ranges_.narrow(form, range) && !refutation_) forbid_way_of(deed.invocation);
  }
  [[nodiscard]] bool is_over() const { return refutation_ && !is_guessing_; }
  [[nodiscard]] bool is_shared(const Deed& deed) const {
    return system_.memories[deed.memory].per_group;
  }
  [[nodiscard]] Deeds writers_of(WordId word) const {
    return Deeds(writers_).subspan(firsts_[word], firsts_[word + 1] - firsts_[word]);
  }

  /// An unknown stands for a word, but a load of another group's write may be undefined (7.14.4).
  void require_coherent_loads() {
    index_writes();
    std::vector<std::uint32_t> groups(evidence_.words.size(), nobody);
    for (const std::uint32_t id : writers_) {
      std::uint32_t& group = groups[deeds_[id].word];
      const std::uint32_t own = system_.invocations[deeds_[id].invocation].group;
      group = group == nobody || group == own ? own : several;
    }
    for (const Deed& deed : deeds_) {
      if (!deed.reads || deed.is_atomic || system_.memories[deed.memory].tags.has(Tag::Glc))
        continue;
      if (deed.word == nobody || has_open_writes(deed.memory) ||
          (groups[deed.word] != nobody &&
           groups[deed.word] != system_.invocations[deed.invocation].group))
        throw OutOfReach(
            "a load may read from another group, and its UAV is not globally coherent");
    }
  }

  void settle() {
    for (int pass = 0; pass < max_passes && !is_over(); ++pass) {
      evidence_.check_time();
      ranges_.has_changed = false;
      if (const std::optional<std::uint32_t> id = ranges_.propagate()) forbid_way_of(*id);
      index_writes();
      for (const SharedChain& chain : summary_.chains) {
        if (!ranges_[chain.first].is_single()) continue;
        const std::string& name = system_.memories[deeds_[chain.deeds.front()].memory].name;
        follow_chain(chain.deeds, ranges_[chain.first].low, chain.last, [&] { return name; });
      }
      for (const Pool& pool : summary_.pools) follow_pool(pool);
      follow_words();
      if (!ranges_.has_changed) return;
    }
  }

  void index_writes() {
    open_.assign(system_.memories.size(), {});
    firsts_.assign(evidence_.words.size() + 2, 0);
    const auto is_placed = [&](const Deed& deed) {
      return deed.word != nobody && !is_shared(deed) && ranges_.is_possible(deed.writes);
    };
    for (std::uint32_t id = 0; id < deeds_.size(); ++id) {
      Deed& deed = deeds_[id];
      const Range index = ranges_[deed.index];
      if (deed.word == nobody && index.is_single() &&
          index.low < system_.memories[deed.memory].size.value_or(0))
        deed.word = evidence_.word_at(deed.memory, {index.low, 0, 0});
      if (is_placed(deed)) ++firsts_[deed.word + 2];
      if (deed.word == nobody && ranges_.is_possible(deed.writes)) add_open(id);
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    writers_.resize(firsts_.back());
    for (std::uint32_t id = 0; id < deeds_.size(); ++id) {
      if (is_placed(deeds_[id])) writers_[firsts_[deeds_[id].word + 1]++] = id;
    }
    for (OpenWrites& open : open_) {
      std::sort(open.by_value.begin(), open.by_value.end());
      std::sort(open.flushed.begin(), open.flushed.end());
      open.flushed.erase(std::unique(open.flushed.begin(), open.flushed.end()), open.flushed.end());
    }
  }

  void add_open(std::uint32_t id) {
    const Deed& deed = deeds_[id];
    OpenWrites& open = open_[deed.memory];
    const Range values = ranges_[deed.left];
    if (values.is_single()) {
      open.by_value.emplace_back(values.low, id);
      return;
    }
    if (const Pool* pool = pool_of(deed.left)) return add_flush(id, *pool);
    const Scatter own{ranges_[deed.index], ranges_.residue(deed.index), values};
    Scatter& all = open.scatters.try_emplace(deed.step, own).first->second;
    const auto [least, most] = std::minmax(all.residue.rest, own.residue.rest);
    all = {hull_of(all.places, own.places),
           {std::gcd(std::gcd(all.residue.modulus, own.residue.modulus), most - least), least},
           hull_of(all.values, values)};
  }

  [[nodiscard]] const Pool* pool_of(Form value) const {
    const auto pool = std::partition_point(
        summary_.pools.begin(), summary_.pools.end(),
        [&](const Pool& each) { return each.places.back().node < value.node; });
    return pool != summary_.pools.end() && pool->places.front().node <= value.node ? &*pool
                                                                                   : nullptr;
  }

  void add_flush(std::uint32_t id, const Pool& pool) {
    OpenWrites& open = open_[deeds_[id].memory];
    const auto [core, scale, offset] = ranges_.affine(deeds_[id].index);
    const auto is_near = [&](const Flush& flush) { return &pool - flush.pool < near_pools; };
    for (auto each = open.flushes.rbegin(); each != open.flushes.rend() && is_near(*each); ++each) {
      if (each->pool != &pool) continue;
      each->has_others |= each->core != core || each->scale != scale;
      each->offsets = hull_of(each->offsets, Range::of(offset));
      return;
    }
    for (const auto& [value, ticket] : pool.records)
      open.flushed.emplace_back(value, static_cast<std::uint32_t>(open.flushes.size()));
    open.flushes.push_back({&pool, core, scale, Range::of(offset), id});
  }

  /// What the core of a flush is, if the flush writes this word.
  static Range cores_for(const Flush& flush, Word index) {
    if (index < flush.offsets.low) return {1, 0};
    const Word least = index - std::min(index, flush.offsets.high);
    return {least / flush.scale + (least % flush.scale != 0 ? 1U : 0U),
            (index - flush.offsets.low) / flush.scale};
  }

  /// The record at a ticket's place is that of the invocation which took the ticket.
  void follow_pool(const Pool& pool) {
    for (Word i = 0; i < pool.places.size(); ++i) {
      const Range value = ranges_[pool.places[i]];
      if (!value.is_single()) continue;
      const auto first =
          std::lower_bound(pool.records.begin(), pool.records.end(), std::pair(value.low, 0U));
      if (first == pool.records.end() || first->first != value.low) {
        forbid(fmt::format("a group copies out {}, which none of it gathered", value.low));
      } else if (first + 1 == pool.records.end() || first[1].first != value.low) {
        const Deed& ticket = deeds_[first->second];
        require(ticket, ticket.found, Range::of(pool.first_ticket + i));
      }
    }
  }

  [[nodiscard]] bool has_open_writes(MemoryId memory) const {
    return !open_[memory].by_value.empty() || !open_[memory].scatters.empty() ||
           !open_[memory].flushes.empty();
  }
  [[nodiscard]] bool may_land(std::uint32_t id, Word index) const {
    return ranges_[deeds_[id].index].has(index) && ranges_.residue(deeds_[id].index).has(index);
  }

  void follow_words() {
    for (MemoryId memory = 0; memory < system_.memories.size(); ++memory) {
      const Memory& described = system_.memories[memory];
      if (!described.tags.has(Tag::Uav) || !described.size) continue;
      const bool stays =
          is_guessing_ || std::count(appended_.begin(), appended_.end(), memory) == 0;
      const WordId first = evidence_.word_at(memory, {});
      for (Word index = 0; index < *described.size && !is_over(); ++index) {
        const bool is_shown = stays && evidence_.words[first + index].is_seen;
        follow_atomics(first + index, is_shown);
        if (is_shown) explain_word(memory, index, first + index);
      }
    }
    for (WordId word = evidence_.sized_words(); word < evidence_.words.size(); ++word)
      follow_atomics(word, false);
  }

  void follow_atomics(WordId id, bool is_shown) {
    const Deeds writers = writers_of(id);
    const auto is_atomic = [&](std::uint32_t deed) { return deeds_[deed].is_atomic; };
    if (writers.empty() || has_open_writes(deeds_[writers.front()].memory) ||
        !std::all_of(writers.begin(), writers.end(), is_atomic))
      return;
    const Footprint& word = evidence_.words[id];
    follow_chain(writers, word.replayed, is_shown ? std::optional(Form{word.seen}) : std::nullopt,
                 [&] { return evidence_.name_of(id, test_); });
  }

  /// If just one write can have left a word as the dump shows it, that write did.
  void explain_word(MemoryId memory, Word index, WordId id) {
    const Footprint& word = evidence_.words[id];
    const Deeds writers = writers_of(id);
    Suppliers suppliers = open_suppliers(memory, index, word.seen);
    std::uint32_t overwriter = nobody;  // It surely writes the word again.
    for (auto each = writers.rbegin(); each != writers.rend() && suppliers.count < 2; ++each) {
      const Deed& deed = deeds_[*each];
      if (deed.invocation != overwriter && ranges_[deed.left].has(word.seen)) suppliers.add(*each);
      if (ranges_.is_sure(deed.writes)) overwriter = deed.invocation;
    }
    const bool may_be_untouched = overwriter == nobody && word.seen == word.replayed;
    if (may_be_untouched && suppliers.count == 0) {
      for (const std::uint32_t each : writers)
        require(deeds_[each], deeds_[each].writes, falsehood);
    } else if (suppliers.count == 0 && !refutation_) {
      forbid(fmt::format("{} is {}, and no write can have left that there",
                         evidence_.name_of(id, test_), word.seen),
             writers.size() == 1 ? std::vector{deeds_[writers.front()].invocation}
                                 : std::vector<std::uint32_t>{});
    } else if (!may_be_untouched && suppliers.count == 1 && suppliers.flush != nullptr) {
      const Flush& flush = *suppliers.flush;
      require(deeds_[flush.deed], flush.core, cores_for(flush, index));
    } else if (!may_be_untouched && suppliers.count == 1 && suppliers.deed) {
      const Deed& deed = deeds_[*suppliers.deed];
      require(deed, deed.writes, truth);
      require(deed, deed.index, Range::of(index));
      require(deed, deed.left, Range::of(word.seen));
    }
  }

  [[nodiscard]] Suppliers open_suppliers(MemoryId memory, Word index, Word value) const {
    const auto& [by_value, scatters, flushes, flushed] = open_[memory];
    Suppliers suppliers;
    for (auto each = std::lower_bound(flushed.begin(), flushed.end(), std::pair(value, 0U));
         each != flushed.end() && each->first == value && suppliers.count < 2; ++each) {
      suppliers.add(std::nullopt);
      suppliers.flush = &flushes[each->second];
      if (suppliers.flush->has_others) suppliers.add(std::nullopt);
    }
    for (const auto& [step, all] : scatters) {
      if (all.places.has(index) && all.residue.has(index) && all.values.has(value))
        suppliers.add(std::nullopt);
    }
    auto each = std::lower_bound(by_value.begin(), by_value.end(), std::pair(value, 0U));
    for (std::size_t looked = 0;
         each != by_value.end() && each->first == value && suppliers.count < 2; ++each) {
      if (++looked > max_rivals) return {2};
      if (may_land(each->second, index)) suppliers.add(each->second);
    }
    return suppliers;
  }

  /// Deals the words of a memory to the open writes of the step whose values tell the most.
  void guess_places(MemoryId memory) {
    std::map<std::uint32_t, std::vector<std::pair<Word, std::uint32_t>>> steps;
    std::map<std::uint32_t, std::size_t> variety;
    for (const auto& [value, id] : open_[memory].by_value) {
      auto& writes = steps[deeds_[id].step];
      if (writes.empty() || writes.back().first != value) ++variety[deeds_[id].step];
      writes.emplace_back(value, id);
    }
    if (steps.empty()) return;
    const auto by_count = [](const auto& a, const auto& b) { return a.second < b.second; };
    const auto& writes = steps[std::max_element(variety.begin(), variety.end(), by_count)->first];
    std::vector<std::size_t> dealt(writes.size() + 1);  // At the first write of each value.
    for (Word index = 0; index < system_.memories[memory].size.value_or(0); ++index) {
      const Footprint& word = evidence_.words[evidence_.word_at(memory, {index, 0, 0})];
      const auto first = static_cast<std::size_t>(
          std::lower_bound(writes.begin(), writes.end(), std::pair(word.seen, 0U)) -
          writes.begin());
      const std::size_t next = first + dealt[first];
      for (std::size_t at = next; word.is_seen && at < std::min(writes.size(), next + max_rivals) &&
                                  writes[at].first == word.seen;
           ++at) {
        const Deed& deed = deeds_[writes[at].second];
        const bool lands = may_land(writes[at].second, index);
        if (lands) require(deed, deed.index, Range::of(index));
        if (lands) require(deed, deed.writes, truth);
        if (at == first + dealt[first] && ranges_[deed.index].is_single()) ++dealt[first];
        if (lands) break;
      }
    }
  }

  void follow_chain(Deeds chain, Word first, std::optional<Form> last, const WordNamer& name) {
    Range ends = count(chain, first, name);
    if (const std::optional<Word> folded = fold(summary_, first, chain)) ends = Range::of(*folded);
    if (last && !ranges_.narrow(*last, ends) && !refutation_) {
      forbid(
          ends.is_single()
              ? fmt::format("the atomics leave {} as {}, which the dump denies", name(), ends.low)
              : fmt::format("the atomics leave {} between {} and {}, which the dump denies", name(),
                            ends.low, ends.high));
    }
    std::vector<Hop> hops;
    for (const std::uint32_t id : chain) {
      const Deed& deed = deeds_[id];
      if (!ranges_.is_possible(deed.writes)) continue;
      if (!ranges_.is_sure(deed.writes) || !ranges_[deed.found].is_single() ||
          !ranges_[deed.left].is_single())
        return;
      hops.push_back({0, ranges_[deed.found].low, ranges_[deed.left].low, id});
    }
    if (hops.empty() || turns_[hops.front().invocation] != 0) return;
    const bool is_known = last && ranges_[*last].is_single();
    Trail trail =
        find_trail(hops, first, is_known ? std::optional(ranges_[*last].low) : std::nullopt, name);
    std::uint32_t turn = 0;
    for (std::uint32_t& id : trail.ruling.invocations) {
      turns_[id] = ++turn;
      id = deeds_[id].invocation;
    }
    if (trail.ruling.kind == Ruling::Kind::Forbidden) {
      forbid(trail.ruling.reason, trail.ruling.invocations);
    } else if (last) {
      require(deeds_[chain.front()], *last, Range::of(trail.last));
    }
  }

  /// What an atomic adds to its word when it writes, if that is known.
  [[nodiscard]] std::optional<std::int32_t> amount_of(const Deed& deed) const {
    Form same = deed.found;  // A compare-exchange writes only if it finds this.
    if (const auto* sides = ranges_.match(deed.condition, Primitive::Equal)) {
      if ((*sides)[0] == deed.found) same = (*sides)[1];
    }
    if (deed.left == deed.found || deed.left == same) return 0;
    for (const Primitive primitive : {Primitive::Add, Primitive::Subtract}) {
      const auto* parts = ranges_.match(deed.left, primitive);
      if (parts == nullptr || ((*parts)[0] != deed.found && (*parts)[0] != same)) continue;
      const Range by = ranges_[(*parts)[1]];
      if (by.is_single())
        return static_cast<std::int32_t>(primitive == Primitive::Add ? by.low : 0 - by.low);
    }
    return std::nullopt;
  }

  /// Bounds what the atomics of a chain find, if they all add. Gives bounds on what they leave.
  Range count(Deeds chain, Word first, const WordNamer& name) {
    std::vector<std::pair<const Deed*, std::int64_t>> adders;
    std::int64_t least = first;
    std::int64_t most = first;
    std::array<std::int64_t, 2> sure{};  // The sums of the negative amounts, and of the others.
    for (const std::uint32_t id : chain) {
      const Deed& deed = deeds_[id];
      if (!ranges_.is_possible(deed.writes)) continue;
      const std::optional<std::int32_t> amount = amount_of(deed);
      if (!amount) return {};
      adders.emplace_back(&deed, *amount);
      (*amount < 0 ? least : most) += *amount;
      if (ranges_.is_sure(deed.writes)) sure[*amount < 0 ? 0 : 1] += *amount;
    }
    for (const auto& [once, all] : claim_rewards(adders)) {
      (once < 0 ? least : most) -= all - once;
      sure[once < 0 ? 0 : 1] += once;
    }
    if (least < 0 || most > all_ones) return {};
    for (const auto& [deed, amount] : adders) {
      const std::int64_t own = ranges_.is_sure(deed->condition) ? amount : 0;
      require(*deed, deed->found,
              {static_cast<Word>(least - std::min<std::int64_t>(own, 0)),
               static_cast<Word>(most - std::max<std::int64_t>(own, 0))});
    }
    if (least == first) tile(adders, {first, static_cast<Word>(most)}, name);
    return {static_cast<Word>(least + sure[1]), static_cast<Word>(most + sure[0])};
  }

  /// Exactly one atomic changes a claimed word. If each that may do so then adds the same to a
  /// counter, that is added once. For each such word, this gives the amount and the sum over all.
  [[nodiscard]] std::vector<std::pair<std::int64_t, std::int64_t>> claim_rewards(
      std::span<const std::pair<const Deed*, std::int64_t>> adders) const {
    std::map<WordId, std::vector<std::pair<std::uint32_t, std::int64_t>>> by_word;
    for (const auto& [deed, amount] : adders) {
      if (deed->claim != nobody && ranges_.is_sure(deed->condition) &&
          !ranges_.is_sure(deed->writes))
        by_word[deeds_[deed->claim].word].emplace_back(deed->claim, amount);
    }
    std::vector<std::pair<std::int64_t, std::int64_t>> rewards;
    for (const auto& [word, claims] : by_word) {
      const Deeds rivals = writers_of(word);
      const std::int64_t amount = claims.front().second;
      const auto is_its = [&](std::uint32_t rival, const auto& claim) {
        return claim == std::pair(rival, amount);
      };
      if (!has_open_writes(deeds_[claims.front().first].memory) &&
          std::equal(rivals.begin(), rivals.end(), claims.begin(), claims.end(), is_its))
        rewards.emplace_back(amount, amount * static_cast<std::int64_t>(claims.size()));
    }
    return rewards;
  }

  /// A counter that only grows gives each atomic a stretch of its own, so those that are not known
  /// lie in the gaps between those that are.
  void tile(std::span<const std::pair<const Deed*, std::int64_t>> adders, Range span,
            const WordNamer& name) {
    std::vector<Hop> known;
    for (const auto& [deed, amount] : adders) {
      const Range found = ranges_[deed->found];
      if (amount != 0 && ranges_.is_sure(deed->writes) && found.is_single())
        known.push_back({0, found.low, found.low + static_cast<Word>(amount), deed->invocation});
    }
    if (known.empty()) return;
    std::sort(known.begin(), known.end(),
              [](const Hop& a, const Hop& b) { return a.found < b.found; });
    known.push_back({0, span.high, span.high, known.back().invocation});
    Range gaps{all_ones, 0};
    for (std::size_t i = 0; i < known.size(); ++i) {
      const Word reached = i == 0 ? span.low : known[i - 1].left;
      if (known[i].found > reached) gaps = hull_of(gaps, {reached, known[i].found});
      if (known[i].found >= reached || i == 0) continue;
      return forbid(fmt::format("one atomic took {} from {} to {}, and another found {} there",
                                name(), known[i - 1].found, reached, known[i].found),
                    {known[i - 1].invocation, known[i].invocation});
    }
    for (const auto& [deed, amount] : adders) {
      if (amount != 0 && ranges_.is_sure(deed->writes) && !ranges_[deed->found].is_single())
        require(*deed, deed->found,
                {gaps.low, gaps.high - std::min(gaps.high, static_cast<Word>(amount))});
    }
  }

  /// A write that leaves a word as the dump shows it, if others write it too.
  [[nodiscard]] std::optional<std::uint32_t> last_writer(WordId id) const {
    const Footprint& word = evidence_.words[id];
    const Deeds writers = writers_of(id);
    if (!word.is_seen || writers.size() < 2) return std::nullopt;
    std::uint32_t overwriter = nobody;
    for (auto each = writers.rbegin(); each != writers.rend(); ++each) {
      const Deed& deed = deeds_[*each];
      if (!ranges_.is_sure(deed.writes) ||
          std::exchange(overwriter, deed.invocation) == deed.invocation)
        continue;
      if (deed.family == 0 && ranges_[deed.left] == Range::of(word.seen)) return *each;
    }
    return std::nullopt;
  }

  const Test& test_;
  const System& system_;
  Evidence& evidence_;
  std::vector<MemoryId> appended_;
  Summary summary_;
  Ranges& ranges_ = summary_.ranges;
  std::vector<Deed>& deeds_ = summary_.deeds;
  std::vector<std::uint32_t> turns_;    // For each atomic: its place in its chain, from 1, or 0.
  std::vector<std::uint32_t> writers_;  // The deeds that may write a known word of a UAV, by word.
  std::vector<std::uint32_t> firsts_;   // Where each word's begin among them.
  std::vector<OpenWrites> open_;        // For each memory.
  std::optional<Ruling> refutation_;
  bool is_guessing_ = false;
};

}  // namespace

Ruling deduce(const Test& test, const System& system, const cat::Model& model, Evidence evidence) {
  require_replayable(test, system, model);
  const auto is_special = [](const Memory& memory) {
    return memory.is_ordered ||
           (memory.tags.has(Tag::Uav) && !memory.size && !memory.rest.defined());
  };
  if (system.routines.size() != 1 || system.hierarchy ||
      std::any_of(system.memories.begin(), system.memories.end(), is_special))
    throw OutOfReach("the test is not a plain dispatch");
  std::string obstacle = "no run that the dump suggests gives it, and nothing rules it out";
  std::optional<Deducer> deducer;
  try {
    deducer.emplace(test, system, evidence);
    if (std::optional<Ruling> ruling = deducer->refute()) return std::move(*ruling);
  } catch (const OutOfReach& reason) {
    obstacle = reason.what();
  }
  for (int guesses = 0; deducer && guesses < max_guesses && deducer->guess();) ++guesses;
  const std::vector<Cue> cues = deducer ? deducer->cues() : std::vector<Cue>();
  deducer.reset();
  if (std::optional<Ruling> ruling = find_run(test, system, evidence, cues))
    return std::move(*ruling);
  throw OutOfReach(obstacle);
}

}  // namespace shoal::judging
