// A ticket shows in one of two ways. The invocation puts it, or a function of it that can be
// undone, in a place of its own. Or the tickets are known, as all add the same, and are dealt in
// order: each to an invocation whose *record* lies in the place that the ticket picks, and whose
// own places hold the ticket's *echo*, a function of it that is the same for all. Such a function
// in a record is a *stamp*, and tells where an Append UAV has moved the record to.
//
// A wrong guess must never forbid a dump, so whatever could make another dealing end differently
// clears `are_forced`.
#include "checker/judge/tickets.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

#include "checker/judge/solo.hpp"
#include "checker/support/hash_index.hpp"
#include "model/sm5/lower/context.hpp"

namespace shoal::judging {
namespace {

constexpr std::size_t tickets_in_a_batch = 256;

/// An invocation whose ticket does not show in a place of its own.
struct Claim {
  /// A hash of what it stores where its ticket says, and of the echoes that it left.
  std::uint64_t record;
  WordId word;
  std::uint32_t invocation;

  bool operator<(const Claim& other) const {
    return std::tie(word, record, invocation) <
           std::tie(other.word, other.record, other.invocation);
  }
};

/// Finds records among the sorted claims on one word. They are hashes, so their top bits tell
/// about where they are, which saves most of a binary search's cache misses.
class ClaimIndex {
 public:
  explicit ClaimIndex(std::span<const Claim> claims)
      : claims_(claims),
        shift_(std::countl_zero(std::uint64_t{claims.size() / 8 + 1})),
        firsts_((std::size_t{1} << (64 - shift_)) + 1) {
    for (const Claim& claim : claims) ++firsts_[(claim.record >> shift_) + 1];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  /// The first claim whose record is not less than this.
  [[nodiscard]] std::size_t find(std::uint64_t record) const {
    const auto first =
        std::partition_point(claims_.begin() + firsts_[record >> shift_],
                             claims_.begin() + firsts_[(record >> shift_) + 1],
                             [&](const Claim& claim) { return claim.record < record; });
    return static_cast<std::size_t>(first - claims_.begin());
  }

 private:
  std::span<const Claim> claims_;
  int shift_;
  std::vector<std::uint32_t> firsts_;
};

bool is_of_record(const SoloStore& store) {
  return store.of_place.from_ticket && !store.of_value.from_ticket;
}

bool is_echo(const SoloStore& store) {
  return !store.of_place.from_ticket && store.of_value.from_ticket;
}

bool is_stamp(const SoloStore& store) {
  return store.of_place.from_ticket && store.of_value.from_ticket;
}

/// Where the records of an Append UAV lie.
struct Moves {
  MemoryId view = 0;
  WordId first = 0;
  Word stride = 1;
  std::vector<Word> records{};  // For each ticket: the one that has its stamps, or else its own.
  bool are_forced = false;
};

/// How the invocations load from and store to one memory.
struct Traffic {
  bool at_fixed_places = false;
  bool at_picked_places = false;  // Those that depend on a ticket.
  bool has_stores = false;

  /// If so, whether two invocations share a word depends on who has which ticket.
  [[nodiscard]] bool may_collide() const {
    return at_fixed_places && at_picked_places && has_stores;
  }
};

class Deduction {
 public:
  Deduction(const Test& test, const System& system, Evidence& evidence,
            const std::vector<MemoryId>& rearranged)
      : test_(test),
        system_(system),
        evidence_(evidence),
        rearranged_(rearranged),
        solo_(system, evidence, true),
        traffic_(system.memories.size()) {}

  Tickets run() {
    tickets_.found.resize(system_.invocations.size());
    for (std::uint32_t id = 0; id < system_.invocations.size(); ++id) study(id);
    if (!std::is_sorted(claims_.begin(), claims_.end())) std::sort(claims_.begin(), claims_.end());
    for (auto first = claims_.begin(); first != claims_.end();) {
      const auto end = std::find_if(first, claims_.end(),
                                    [&](const Claim& claim) { return claim.word != first->word; });
      deal({first, end});
      first = end;
    }
    if (has_shown_ && !claims_.empty()) tickets_.are_forced = false;
    // Bits that do not show were taken as 0, which they are if no sum gets that far.
    tickets_.are_forced &=
        hidden_bits_ == 0 || (all_add_ && highest_first_ + total_added_ <
                                              std::uint64_t{1} << std::countr_zero(hidden_bits_));
    for (const Traffic& traffic : traffic_) tickets_.are_forced &= !traffic.may_collide();
    return std::move(tickets_);
  }

 private:
  [[nodiscard]] bool may_move(MemoryId memory) const {
    return std::count(rearranged_.begin(), rearranged_.end(), memory) != 0;
  }

  void note_traffic() {
    const auto note = [&](MemoryId memory, bool is_picked) {
      (is_picked ? traffic_[memory].at_picked_places : traffic_[memory].at_fixed_places) = true;
    };
    for (const SoloLoad& load : solo_.loads) note(load.memory, load.is_picked);
    for (const SoloStore& store : solo_.stores) {
      note(store.memory, store.of_place.from_ticket);
      traffic_[store.memory].has_stores = true;
    }
  }

  void study(std::uint32_t id) {
    solo_.run(id, std::nullopt);
    note_traffic();
    if (!solo_.atomic) return;
    const Word step = solo_.atomic->left - solo_.atomic->found;
    all_add_ &= solo_.atomic->adds;
    total_added_ += step;
    highest_first_ = std::max(highest_first_, solo_.atomic->found);
    std::optional<Word> ticket = shown_ticket(id);
    if (!ticket && !can_be_dealt(id)) ticket = undone_ticket(id);
    if (ticket) {
      tickets_.found[id] = *ticket;
      tickets_.are_forced &= !solo_.of_path.from_ticket;
      has_shown_ = true;
      return;
    }
    std::uint64_t record = 0;
    for (const SoloStore& store : solo_.stores) {
      if (is_of_record(store) && counts(store)) record = scramble({record, store.value});
      if (is_echo(store) && is_legible(store))
        record = scramble({record, evidence_.words[*store.word].seen});
    }
    claims_.push_back({record, solo_.atomic->word, id});
    are_alike_ &= solo_.atomic->adds && step == step_.value_or(step);
    step_ = step;
    tickets_.are_forced &= solo_.atomic->route == route_.value_or(solo_.atomic->route);
    route_ = solo_.atomic->route;
    tickets_.are_forced &=
        are_alike_ && system_.is_dispatch && !has_registers(id) && is_impersonal();
  }

  [[nodiscard]] bool has_registers(std::uint32_t id) const {
    return evidence_.registers.contains(id);
  }

  [[nodiscard]] bool is_overwritten(const SoloStore& store) const {
    return std::any_of(&store + 1, solo_.stores.data() + solo_.stores.size(),
                       [&](const SoloStore& later) { return later.word == store.word; });
  }

  /// Whether the evidence has what a store to a place of the invocation's own left.
  [[nodiscard]] bool is_legible(const SoloStore& store) const {
    return store.word && evidence_.words[*store.word].is_seen && !may_move(store.memory) &&
           !is_overwritten(store);
  }

  [[nodiscard]] bool has_echo() const {
    return std::any_of(solo_.stores.begin(), solo_.stores.end(), is_echo);
  }

  /// Beside an echo, a part of a record that may have moved would only mislead.
  [[nodiscard]] bool counts(const SoloStore& part) const {
    return !may_move(part.memory) || !has_echo();
  }

  [[nodiscard]] bool can_be_dealt(std::uint32_t id) const {
    return solo_.atomic->adds && !solo_.atomic->is_own && system_.is_dispatch &&
           !has_registers(id) && is_impersonal();
  }

  /// Whether invocations could swap tickets with no effect but that their records swap places, and
  /// their echoes too.
  [[nodiscard]] bool is_impersonal() const {
    const auto is_plain = [&](const SoloStore& store) {
      if (is_echo(store))
        return !store.of_value.from_identity && !store.is_steered && is_legible(store);
      if (!store.of_place.from_ticket)
        return !(store.is_steered &&
                 (store.of_place.from_identity || store.of_value.from_identity));
      return !store.of_place.from_identity &&
             (is_stamp(store) ? !store.of_value.from_identity : counts(store));
    };
    return !solo_.of_path.from_identity &&
           std::all_of(solo_.stores.begin(), solo_.stores.end(), is_plain);
  }

  std::optional<Word> shown_ticket(std::uint32_t id) {
    const auto back = [&](Word seen, Word value, Lineage lineage) {
      return solo_.atomic->found + (seen - value) * inverse_of(lineage.slope);
    };
    const auto [first, end] = evidence_.registers.equal_range(id);
    for (auto each = first; each != end; ++each) {
      const auto [slot, seen] = each->second;
      if (solo_.thread.slots[slot].lineage.slope % 2 == 1 &&
          solo_.thread.slots[slot].value.defined())
        return back(seen, solo_.thread.slots[slot].value.word(), solo_.thread.slots[slot].lineage);
    }
    for (const SoloStore& store : solo_.stores) {
      if (!store.word || store.of_place.from_ticket || store.of_value.slope % 2 == 0) continue;
      const Footprint& word = evidence_.words[*store.word];
      if (!word.is_seen || is_overwritten(store)) continue;
      tickets_.are_forced &= !may_move(store.memory);
      return back(word.seen, store.value, store.of_value);
    }
    return std::nullopt;
  }

  /// From all that the invocation's own places and registers tell of its bits.
  std::optional<Word> undone_ticket(std::uint32_t id) {
    Bits ticket;
    const auto learn = [&](const Lineage& lineage, Word seen) {
      const Bits bits = undo(solo_.links, lineage.link, seen);
      ticket = {ticket.value | (bits.value & ~ticket.known), ticket.known | bits.known};
    };
    const auto [first, end] = evidence_.registers.equal_range(id);
    for (auto each = first; each != end; ++each) {
      const auto [slot, seen] = each->second;
      if (solo_.thread.slots[slot].value.defined()) learn(solo_.thread.slots[slot].lineage, seen);
    }
    for (const SoloStore& store : solo_.stores) {
      if (is_echo(store) && is_legible(store))
        learn(store.of_value, evidence_.words[*store.word].seen);
    }
    if (ticket.known == 0) return std::nullopt;
    hidden_bits_ |= ~ticket.known;
    return ticket.value;
  }

  /// The stamps in this ticket's own record, as offsets and values. Any other clears `are_forced`.
  std::vector<std::pair<Word, Word>> stamps_of(Word ticket, std::uint32_t sample, Moves& moves) {
    solo_.run(sample, ticket);
    std::vector<std::pair<Word, Word>> stamps;
    for (const SoloStore& store : solo_.stores) {
      if (!is_stamp(store) || !may_move(store.memory) || !store.word) continue;
      const bool is_own =
          store.memory == moves.view && (*store.word - moves.first) / moves.stride == ticket;
      if (is_own && !is_overwritten(store)) {
        stamps.emplace_back((*store.word - moves.first) % moves.stride, store.value);
      } else {
        moves.are_forced = false;
      }
    }
    return stamps;
  }

  /// Pairs tickets with the records that have their stamps. The sample has just run.
  Moves find_moves(std::uint32_t sample, std::size_t tickets) {
    const SoloAtomic atomic = *solo_.atomic;
    const auto view = std::find_if(rearranged_.begin(), rearranged_.end(), [&](MemoryId id) {
      return atomic.word == evidence_.word_at(lowering::counter_memory(test_.declarations, id), {});
    });
    if (view == rearranged_.end() || !system_.memories[*view].size || atomic.found != 0 ||
        !are_alike_ || step_ != Word{1})
      return {};
    Moves moves{
        *view, evidence_.word_at(*view, {}), test_.declarations.views[*view].stride / 4, {}, true};
    const auto layout = stamps_of(0, sample, moves);
    if (layout.empty()) return {};
    const auto filled = static_cast<Word>(
        std::min<std::size_t>(tickets, *system_.memories[*view].size / moves.stride));
    std::vector<std::pair<std::uint64_t, Word>> made(filled);
    std::vector<std::pair<std::uint64_t, Word>> seen(filled);
    for (Word slot = 0; slot < filled; ++slot) {
      const auto stamps = stamps_of(slot, sample, moves);
      if (stamps.size() != layout.size()) return {};
      made[slot].second = seen[slot].second = slot;
      for (std::size_t i = 0; i < layout.size(); ++i) {
        const Footprint& word =
            evidence_.words[moves.first + slot * moves.stride + layout[i].first];
        if (!word.is_seen || stamps[i].first != layout[i].first) return {};
        made[slot].first = scramble({made[slot].first, stamps[i].second});
        seen[slot].first = scramble({seen[slot].first, word.seen});
      }
    }
    std::sort(made.begin(), made.end());
    std::sort(seen.begin(), seen.end());
    moves.records.resize(filled);
    auto match = seen.begin();
    for (std::size_t i = 0; i < filled; ++i) {
      const auto [stamp, slot] = made[i];
      while (match != seen.end() && match->first < stamp) ++match;
      moves.records[slot] = match != seen.end() && match->first == stamp ? (match++)->second : slot;
      moves.are_forced &= i == 0 || made[i - 1].first != stamp;
    }
    return moves;
  }

  /// Where a word that was stored with this ticket has got to.
  [[nodiscard]] WordId moved(const SoloStore& store, Word ticket) const {
    const Word offset = *store.word - moves_.first - ticket * moves_.stride;
    if (store.memory != moves_.view || ticket >= moves_.records.size() || offset >= moves_.stride)
      return *store.word;
    return moves_.first + moves_.records[ticket] * moves_.stride + offset;
  }

  /// Whether each part of the record stays as it was stored, and beside the others.
  [[nodiscard]] bool is_record_intact() const {
    for (auto part = solo_.stores.begin(); part != solo_.stores.end(); ++part) {
      const auto disturbs = [&](const SoloStore& later) {
        if (!later.of_place.from_ticket) return false;
        if (later.memory == part->memory) return later.word && later.word == part->word;
        return is_of_record(later) && (may_move(later.memory) || may_move(part->memory));
      };
      if (is_of_record(*part) && std::any_of(part + 1, solo_.stores.end(), disturbs)) return false;
    }
    return true;
  }

  /// What lies where this ticket says, and its echoes, if there is anything to see.
  std::optional<std::uint64_t> record_at(Word ticket, std::uint32_t sample) {
    solo_.run(sample, ticket);
    note_traffic();
    std::optional<std::uint64_t> record;
    std::size_t parts = 0;
    std::size_t hidden = 0;
    for (const SoloStore& store : solo_.stores) {
      if (is_echo(store) && is_legible(store)) record = scramble({record.value_or(0), store.value});
      if (is_stamp(store) && may_move(store.memory))
        tickets_.are_forced &= moves_.are_forced && (ticket < moves_.records.size() || !store.word);
      if (!is_of_record(store) || !counts(store)) continue;
      ++parts;
      if (store.word && evidence_.words[moved(store, ticket)].is_seen) {
        record = scramble({record.value_or(0), evidence_.words[moved(store, ticket)].seen});
      } else {
        ++hidden;
      }
    }
    // The claims were made with the first ticket, and another way through may store other values.
    const bool is_as_claimed = hidden == 0 && solo_.route == claimed_route_ && is_record_intact();
    tickets_.are_forced &= ((hidden == parts && !has_echo()) || is_as_claimed) && is_impersonal();
    return record;
  }

  void deal(std::span<const Claim> claims) {
    const std::uint32_t sample = claims.front().invocation;
    solo_.run(sample, std::nullopt);
    claimed_route_ = solo_.route;
    Word ticket = solo_.atomic->found;
    moves_ = find_moves(sample, claims.size());
    std::vector<std::uint32_t> dealt(
        claims.size());  // At the first claim with each record: how many more.
    std::vector<bool> is_served(claims.size());
    std::size_t waiting = 0;
    const auto serve = [&](std::size_t claim, Word value) {
      is_served[claim] = true;
      tickets_.found[claims[claim].invocation] = value;
    };
    const auto anyone = [&] {
      while (is_served[waiting]) ++waiting;
      return waiting;
    };
    const ClaimIndex index(claims);
    const auto claim_for = [&](std::uint64_t record) -> std::optional<std::size_t> {
      const std::size_t first = index.find(record);
      if (first == claims.size()) return std::nullopt;
      const std::size_t next = first + (is_served[first] ? dealt[first] + 1 : 0);
      if (next >= claims.size() || claims[next].record != record || is_served[next])
        return std::nullopt;
      if (next != first) ++dealt[first];
      return next;
    };
    std::vector<Word> unclaimed;
    // Records are looked up in a loop of their own, in which the cache misses overlap.
    std::vector<std::pair<Word, std::optional<std::uint64_t>>> batch;
    for (std::size_t turn = 0; turn < claims.size(); turn += batch.size()) {
      batch.resize(are_alike_ ? std::min(claims.size() - turn, tickets_in_a_batch) : 1);
      for (auto& each : batch) {
        each = {ticket, record_at(ticket, sample)};
        ticket = solo_.atomic->left;
      }
      for (const auto& [value, record] : batch) {
        const std::optional<std::size_t> found = record ? claim_for(*record) : std::nullopt;
        if (are_alike_) {
          found ? serve(*found, value) : unclaimed.push_back(value);
          continue;
        }
        const std::size_t claim = found ? *found : anyone();
        serve(claim, value);
        solo_.run(claims[claim].invocation, value);
        ticket = solo_.atomic->left;
      }
    }
    for (const Word value : unclaimed) serve(anyone(), value);
  }

  const Test& test_;
  const System& system_;
  Evidence& evidence_;
  const std::vector<MemoryId>& rearranged_;
  Solo solo_;
  std::vector<Traffic> traffic_;  // For each memory.
  Tickets tickets_;
  std::vector<Claim> claims_;
  bool has_shown_ = false;
  bool are_alike_ = true;  // Every claimant adds `step_`.
  std::optional<Word> step_;
  std::optional<std::uint64_t> route_;
  std::uint64_t claimed_route_ = 0;
  Moves moves_;
  Word hidden_bits_ = 0;  // Of any ticket that was undone.
  bool all_add_ = true;
  Word highest_first_ = 0;
  std::uint64_t total_added_ = 0;
};

}  // namespace

Tickets deduce_tickets(const Test& test, const System& system, Evidence& evidence,
                       const std::vector<MemoryId>& rearranged) {
  return Deduction(test, system, evidence, rearranged).run();
}

}  // namespace shoal::judging
