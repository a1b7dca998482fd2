// Runs one invocation by itself, given the word that its one atomic finds: its *ticket*. Beside
// each value it keeps how that depends on the ticket.
#pragma once

#include <optional>

#include "checker/judge/evidence.hpp"
#include "checker/judge/undo.hpp"

namespace shoal::judging {

struct Lineage {
  bool from_ticket = false;
  bool from_identity = false;  // It may differ between invocations with the same ticket.
  /// If not 0, the value grows by this much for each 1 that the ticket grows.
  Word slope = 0;
  std::uint32_t link = no_link;  // The last of a chain from the ticket, if there is just one.
};

struct SoloLoad {
  MemoryId memory;
  WordId word;
  bool is_picked;  // By the ticket.
};

struct SoloStore {
  MemoryId memory;
  std::optional<WordId> word;  // None if it is dropped.
  Word value;
  Lineage of_value;
  Lineage of_place;   // And of whether it is in bounds.
  bool is_steered;    // It comes after a branch on the ticket.
  bool is_undefined;  // Then `value` is what was seen there, as any will do.
};

struct SoloAtomic {
  WordId word;
  Word found;
  Word left;
  bool adds;            // It adds the same to whatever it finds.
  std::uint64_t route;  // A hash of the jumps that led to it.
  bool is_own = false;  // Its operand may differ between invocations.
};

class Solo {
 public:
  /// Without `traces`, the lineages that it gives mean nothing, and it is quicker.
  Solo(const System& system, Evidence& evidence, bool traces);

  /// With no ticket, the atomic finds its word's first value. Nothing is stored. Throws OutOfReach
  /// if the invocation is not of this simple kind.
  void run(std::uint32_t id, std::optional<Word> ticket);

  std::optional<SoloAtomic> atomic;
  std::vector<SoloLoad> loads;
  std::vector<SoloStore> stores;
  Lineage of_path;          // Of all that steers it after the atomic: tests, and what could fault.
  std::uint64_t route = 0;  // A hash of all its jumps.
  std::vector<Value> slots;
  std::vector<Lineage> lineages;
  std::vector<Link> links;

 private:
  /// A Compute step, with its constants in slots of their own. Most steps are such.
  struct Sum {
    Primitive primitive;
    Slot result;
    std::array<Slot, 3> operands;
  };

  void trace(const Sum& sum);
  void take(const step::Arbitrary& step);
  void take(const step::Copy& step);
  void take(const step::Jump& step);
  void take(const step::Freeze& step);
  void take(const step::Fetch& step);
  void take(const step::Read& step);
  void take(const step::Write& step);
  void take(const step::Update& step);
  void take(const step::Havoc& step);
  static void take(const step::Fence& step);

  void follow(Lineage test);
  [[nodiscard]] Word word_of(const Argument& argument) const;
  [[nodiscard]] Lineage lineage_of(const Argument& argument) const;
  [[nodiscard]] Lineage mixed(std::initializer_list<Argument> arguments) const;
  WordId word_at(MemoryId memory, const Place<Argument>& place);

  const System& system_;
  Evidence& evidence_;
  bool traces_;
  std::vector<std::vector<std::optional<Sum>>> sums_;  // By routine and step.
  std::span<const Step> steps_;
  std::optional<Word> ticket_;
  std::uint32_t at_ = 0;
  bool is_steered_ = false;
  bool in_atomic_ = false;
};

}  // namespace shoal::judging
