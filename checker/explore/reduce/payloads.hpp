// The `payloads` reduction: symmetry between invocations whose registers differ.
//
// Invocations that stand at one access become a *party*. The registers in which they differ are
// replaced by names, so that they are alike and one order stands for all: the k-th to write its
// payload has the k-th draw. Side condition: each branch and each address is the same for every
// payload, except that each member may store to a word of its own that nothing else touches, and
// for the branches of arms.hpp.
//
// Members also give up their earlier accesses to strangers, whom no clock knows, since these could
// tell them apart. What each member had released comes back once all have done so: see `Escrow`.
#pragma once

#include <map>
#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/explore/reduce/names.hpp"

namespace shoal::explore {

class Machine;

/// A store to a word that the payload picks. Its address and its test are those of whichever draw.
struct PrivateStore {
  std::uint32_t step;
  exec::Access<Cell> access;
  Cell value;

  [[nodiscard]] std::uint64_t hash(bool with_value) const {
    return digest({step, access.when.key(), access.place[0].key(), access.place[1].key(),
                   access.place[2].key(), with_value ? value.key() : 0});
  }
};

struct Member {
  std::uint32_t party = none;
  std::uint32_t draw = none;    // None until it writes its payload.
  std::uint32_t escrow = none;  // Until its next access.
  std::vector<PrivateStore> stores{};
};

class Parties {
 public:
  /// Makes a party of parked invocations, if their registers differ and are fit for that.
  bool form(Machine& machine, const std::vector<std::uint32_t>& members);
  /// The value as a member writes it. The first with a payload in it gives the member its draw.
  Cell commit(Machine& machine, std::uint32_t id, Cell value);
  void leave(Machine& machine, std::uint32_t id);
  /// Lets the last member go, as it parks, if its registers no longer depend on the order.
  void dismiss_last(Machine& machine, std::uint32_t id);
  /// Breaks up each party that has come through a barrier whole, if its members are alike again.
  /// They get their payloads back, and what they have written keeps its names.
  void disband(Machine& machine, const std::vector<std::uint32_t>& arrived);

  /// Whether the only names in an index are those of the member's own payload.
  static bool is_own(Machine& machine, std::uint32_t id, Cell index);
  static void defer(Machine& machine, std::uint32_t id, exec::Access<Cell> access, Cell value);

  /// Gives the earlier accesses of these parked invocations to strangers. With `whole_groups`, that
  /// is done for the accesses of their groups to UAVs. `code` is a `stranger_code`.
  void anonymize(Machine& machine, const std::vector<std::uint32_t>& members, bool whole_groups,
                 std::uint32_t code);
  /// Whether the invocation has made accesses that `anonymize` has not taken.
  [[nodiscard]] bool has_past(std::uint32_t id) const {
    return id < latest_.size() && latest_[id] != none;
  }
  void note_access(Machine& machine, std::uint32_t id, WordId word, bool may_write);

  [[nodiscard]] std::uint64_t hash() const;
  static std::uint64_t hash(const Member& member);

 private:
  struct Party {
    std::uint32_t pool;
    std::uint32_t draws = 0;
    std::uint32_t running = 0;
    std::vector<std::vector<PrivateStore>> stores{};  // By draw.
  };
  /// Once each member has done its atomic on the word, whoever reads that word is ordered after all
  /// that any member had released, whichever went first.
  struct Escrow {
    WordId word;
    std::uint32_t awaited;
    std::uint64_t stores;  // To the word, when the first member came.
  };
  struct Touch {
    WordId word;
    std::uint32_t earlier;
  };

  void take_draw(Machine& machine, std::uint32_t id);
  void finish(Machine& machine, std::uint32_t id, Party& party);

  std::vector<Party> parties_;
  std::map<std::uint64_t, std::uint32_t> pool_uses_;
  std::vector<Escrow> escrows_;
  std::vector<Touch> touches_;         // A list for each invocation,
  std::vector<std::uint32_t> latest_;  // which starts here.
};

}  // namespace shoal::explore
