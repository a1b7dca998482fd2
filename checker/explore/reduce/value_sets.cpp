#include "checker/explore/reduce/value_sets.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "checker/explore/reduce/handover.hpp"

namespace shoal::explore {
namespace {

constexpr std::size_t max_values = 16;
constexpr std::size_t max_states_each = 20'000;
constexpr std::uint64_t longest_walk = 1'000'000;

/// The side condition fails.
struct Harmful {};

void require_harmless(bool condition) {
  if (!condition) throw Harmful{};
}

/// What a write passes on: the words that its invocation had written by its latest fence.
struct Message {
  std::map<WordId, Cell> words{};
  Tags fence{};

  bool operator==(const Message&) const = default;
};

/// What is known of the words of a phase.
struct Ledger {
  struct Entry {
    std::vector<Cell> values{};       // Those written, besides the first, in their order.
    std::vector<Message> messages{};  // One for each.
    std::uint32_t writer = none;
    bool has_blind_atomics = false;
    bool is_hot = false;
    bool goes_back = false;   // To a value that it has had.
    bool is_payload = false;  // A message has been used to read it.
    std::set<std::uint32_t> hot_users{};
    std::set<std::uint32_t> cold_readers{};
    std::set<std::uint32_t> plain_readers{};
    std::set<std::uint32_t> stores{};  // Steps.
  };

  std::map<WordId, Entry> words;
  /// Steps that do not conflict only because a flag orders them. A phase synchronizes nothing, so
  /// while there are any, the walks are only a trial of whether to take them as conflicting.
  std::set<std::uint32_t> handed_on;
  bool has_grown = false;
};

/// One invocation on one path through the phase. It is the interpreter's memory.
class Walk : public exec::Thread<Cell> {
 public:
  using Value = Cell;
  using Access = exec::Access<Cell>;

  Walk(Machine& machine, Ledger& ledger, std::uint32_t id)
      : exec::Thread<Cell>(machine.threads[id]), machine_(&machine), ledger_(&ledger), id_(id) {}

  /// Goes on to its next conflicting read, and gives that word; or to the end of the phase.
  std::optional<WordId> run(std::optional<Cell> found) {
    found_ = found;
    awaited_.reset();
    exec::Interpreter interpreter(*this, *this, machine_->routine_of(id_), *this);
    for (exec::Pause pause = interpreter.run();
         pause != exec::Pause::Blocked && pause != exec::Pause::Ended;) {
      require_harmless(interpreter.steps() < longest_walk);
      pause = interpreter.run();
    }
    machine_->session.spend(40 + interpreter.steps() + slots.size());
    return awaited_;
  }

  /// Lets its next read find a value of the ledger's, or with none the first value of the word.
  Cell choose(WordId word, std::uint32_t number) {
    if (number == none) return machine_->memory.values[word];
    const Ledger::Entry& entry = ledger_->words[word];
    if (!entry.messages[number].words.empty() && !entry.is_payload) inbox_ = {word, number};
    return entry.values[number];
  }

  /// The earliest of the ledger's values that a read of the word can find, or none for all of them
  /// and the first.
  std::uint32_t earliest(WordId word) {
    if (inbox_.flag == none) return none;
    const Message& message = ledger_->words[inbox_.flag].messages[inbox_.number];
    const auto sent = message.words.find(word);
    const exec::Shadow& shadow = machine_->memory.shadow;
    if (sent == message.words.end() || word == inbox_.flag || inbox_.fence == Tags() ||
        !hands_on(machine_->plan.model, shadow.memory_of(inbox_.flag), shadow.memory_of(word),
                  {message.fence}, {inbox_.fence}, true))
      return none;
    Ledger::Entry& entry = ledger_->words[word];
    entry.is_payload = true;
    return static_cast<std::uint32_t>(
        std::find(entry.values.begin(), entry.values.end(), sent->second) - entry.values.begin());
  }

  /// The same as `state`, with what it has sent and received.
  [[nodiscard]] std::uint64_t state_with_messages() const {
    return digest({state(), inbox_.flag, inbox_.number, inbox_.fence_at, outbox_key_});
  }

  /// A hash of where it is and of all that it has done that others can tell.
  [[nodiscard]] std::uint64_t state() const {
    const Plan& plan = machine_->plan;
    std::uint64_t hash = digest({at, trace_});
    if (at == plan.of(id_).steps.size()) {
      for (const std::uint32_t name : plan.names[id_])
        hash = digest({hash, slots[std::get<RegisterProbe>(plan.system.probes[name]).slot].key()});
      return hash;
    }
    for (const Slot slot : plan.of(id_).live.at(at)) hash = digest({hash, slots[slot].key()});
    return hash;
  }

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return machine_->memory.inputs.compute(primitive, a, b, c);
  }
  static Cell arbitrary(const step::Arbitrary& /*step*/) { throw Harmful{}; }
  static Cell freeze(const step::Freeze& /*step*/, Cell /*value*/, Cell /*address*/) {
    throw Harmful{};
  }

  bool admits(const Access& access) {
    require_harmless(access.when.is_word() &&
                     std::all_of(access.place.begin(), access.place.end(),
                                 [](Cell part) { return part.is_word(); }));
    word_ = machine_->memory.word_at(machine_->address_of(id_, access.memory, access.place));
    const Site site = machine_->site_of(id_, at);
    Ledger::Entry& entry = ledger_->words[word_];
    is_hot_ = machine_->session.conflicts.steps[site.step];
    if (site.manner.kind == Manner::Kind::Store) entry.stores.insert(site.step);
    is_handed_ = !is_hot_ && is_handed_on(site);
    entry.is_hot |= is_hot_;
    if (is_hot_) entry.hot_users.insert(id_);
    if (site.manner.kind == Manner::Kind::Load) entry.plain_readers.insert(id_);
    if (!is_hot_ || site.manner.kind == Manner::Kind::Store || entry.writer == id_ || found_)
      return true;
    awaited_ = word_;
    return false;
  }

  Cell fetch(MemoryId memory, Cell index) { return machine_->memory.inputs.initial(memory, index); }

  Cell load(const Access& /*access*/) {
    if (is_handed_) {
      const std::vector<Cell>& values = ledger_->words[word_].values;
      return values.empty() ? machine_->memory.values[word_] : values.back();
    }
    if (!is_hot_) {
      ledger_->words[word_].cold_readers.insert(id_);
      note(word_, 0);
    }
    if (const std::optional<Cell> found = std::exchange(found_, std::nullopt)) return *found;
    const auto own = written_.find(word_);
    return own != written_.end() ? own->second : machine_->memory.values[word_];
  }

  void store(const Access& /*access*/, Cell value) {
    Ledger::Entry& entry = ledger_->words[word_];
    require_harmless(entry.writer == none || entry.writer == id_);
    entry.writer = id_;
    const auto number_of = [&](Cell cell) {
      return static_cast<std::size_t>(std::find(entry.values.begin(), entry.values.end(), cell) -
                                      entry.values.begin());
    };
    const std::size_t number = number_of(value);
    if (number == entry.values.size()) {
      entry.values.push_back(value);
      entry.messages.push_back(outbox_);
      require_harmless(entry.values.size() < max_values);
      ledger_->has_grown = true;
    } else if (entry.messages[number] != outbox_ && !entry.messages[number].words.empty()) {
      entry.messages[number] = {};
      ledger_->has_grown = true;
    }
    if (const auto before = written_.find(word_); before != written_.end())
      entry.goes_back |= number < number_of(before->second);
    written_[word_] = value;
    note(word_, value.key());
  }

  void modify(const Access& access, auto effect) {
    if (!is_hot_ && machine_->site_of(id_, at).manner.kind == Manner::Kind::Blind) {
      ledger_->words[word_].has_blind_atomics = true;
      note(word_, effect(machine_->session.names.probe(0)).value.key());
      return;
    }
    const Cell found = load(access);
    const auto [value, when, step] = effect(found);
    require_harmless(when.is_word());
    if (when == Cell()) return;
    // To write what was read makes a load of another group incoherent.
    require_harmless(value != found || !machine_->plan.has_group_coherent_loads[access.memory]);
    if (value != found) store(access, value);
  }

  static bool havoc(const step::Havoc& /*step*/, Cell /*when*/) { throw Harmful{}; }
  bool fence(const step::Fence& step) {
    if (step.barrier) return false;
    if (outbox_.words != written_) {
      outbox_ = {written_, step.tags};
      outbox_key_ = digest({at, trace_});
    }
    if (inbox_.flag != none && inbox_.fence_at == none)
      inbox_ = {inbox_.flag, inbox_.number, step.tags, at};
    return true;
  }

  std::optional<bool> branch(const step::Jump& step, Cell test) {
    require_harmless(test.is_word());
    // The rounds of a loop with a barrier tell whether the members meet there.
    for (const auto& [head, back] : machine_->plan.of(id_).counted_loops) {
      if (test != Cell() && head <= at && at <= back && (at == back || step.target > back))
        note(none, 0);
    }
    return test != Cell();
  }

 private:
  void note(WordId word, std::uint64_t value) { trace_ = digest({trace_, at, word, value}); }

  bool is_handed_on(const Site& site) {
    if (site.manner.kind != Manner::Kind::Load || !machine_->session.tries_messages) return false;
    const Ledger::Entry& entry = ledger_->words[word_];
    std::set<std::uint32_t> steps = entry.writer != id_ ? entry.stores : std::set<std::uint32_t>();
    exec::Shadow& shadow = machine_->memory.shadow;
    shadow.find_unordered(
        word_, shadow.now(word_, id_, site.step, exec::AccessKind::Load),
        [](const exec::History&) { return true; },
        [&](const exec::Record& earlier) { return steps.insert(earlier.site), false; });
    if (steps.empty()) return false;
    ledger_->handed_on.insert(site.step);
    ledger_->handed_on.merge(steps);
    return true;
  }

  /// The latest message that it has read, and its first fence since.
  struct Inbox {
    WordId flag = none;
    std::uint32_t number = 0;
    Tags fence{};
    std::uint32_t fence_at = none;
  };

  Machine* machine_;
  Ledger* ledger_;
  std::uint32_t id_;
  std::uint64_t trace_ = 0;
  std::map<WordId, Cell> written_;
  Message outbox_;
  std::uint64_t outbox_key_ = 0;
  Inbox inbox_;
  std::optional<Cell> found_;
  std::optional<WordId> awaited_;
  WordId word_ = none;  // Of the access that is under way.
  bool is_hot_ = false;
  bool is_handed_ = false;
};

/// Gives whether the invocation can end the phase at all.
bool follow(Machine& machine, Ledger& ledger, std::uint32_t id) {
  std::unordered_set<std::uint64_t> seen;
  std::optional<std::uint64_t> ending;
  std::vector<std::pair<Walk, std::optional<Cell>>> pending = {
      {Walk(machine, ledger, id), std::nullopt}};
  while (!pending.empty()) {
    auto [walk, found] = std::move(pending.back());
    pending.pop_back();
    const std::optional<WordId> word = walk.run(found);
    if (!word) {
      require_harmless(ending.value_or(walk.state()) == walk.state());
      ending = walk.state();
    } else if (seen.insert(walk.state_with_messages()).second) {
      require_harmless(seen.size() < max_states_each);
      const std::uint32_t earliest = walk.earliest(*word);
      const auto add = [&, &from = walk](std::uint32_t number) {
        auto& [next, value] = pending.emplace_back(from, std::nullopt);
        value = next.choose(*word, number);
      };
      if (earliest == none) add(none);
      for (std::uint32_t i = earliest == none ? 0 : earliest; i < ledger.words[*word].values.size();
           ++i)
        add(i);
    }
  }
  return ending.has_value();
}

void check_words(Machine& machine, const Ledger& ledger) {
  exec::Shadow& shadow = machine.memory.shadow;
  for (const auto& [word, entry] : ledger.words) {
    const Memory& memory = shadow.memory_of(word);
    require_harmless(!machine.session.names.has_names(machine.memory.values[word]));
    require_harmless(!entry.has_blind_atomics ||
                     (!entry.is_hot && entry.writer == none && entry.cold_readers.empty()));
    for (const std::uint32_t reader : entry.cold_readers)
      require_harmless(entry.writer == none || entry.writer == reader);
    if (!entry.is_hot) continue;
    require_harmless(!entry.is_payload || !entry.goes_back);
    require_harmless(!memory.per_group && !machine.memory.was_in_phase(word));
    for (const std::uint32_t reader : entry.plain_readers) {
      require_harmless(
          !shadow.order.is_incoherent(reader, memory, shadow[word].writer) &&
          (entry.writer == none ||
           !shadow.order.is_incoherent(reader, memory, machine.group_of(entry.writer))));
    }
    shadow.for_each_history(word, true, [&](const exec::History& history) {
      require_harmless(!machine.session.conflicts.steps[history.site]);
    });
    for (const std::uint32_t user : entry.hot_users) {
      shadow.find_unordered(
          word, shadow.now(word, user, 0, exec::AccessKind::Load),
          [](const exec::History&) { return true; },
          [](const exec::Record&) -> bool { throw Harmful{}; });
    }
  }
}

bool is_harmless(Machine& machine, Ledger& ledger, const std::vector<std::uint32_t>& parked) {
  try {
    for (const std::uint32_t id : parked) {
      const Machine::Thread& thread = machine.threads[id];
      require_harmless(thread.member.party == none && thread.member.escrow == none);
    }
    bool all_end = false;
    do {
      ledger.has_grown = false;
      all_end = true;
      for (const std::uint32_t id : parked) all_end &= follow(machine, ledger, id);
    } while (ledger.has_grown);
    check_words(machine, ledger);
    return all_end;
  } catch (const Harmful&) {
    return false;
  }
}

}  // namespace

std::optional<std::vector<std::uint32_t>> run_as_phase(Machine& machine,
                                                       const std::vector<std::uint32_t>& parked) {
  Ledger ledger;
  if (!is_harmless(machine, ledger, parked)) return std::nullopt;
  if (Session& session = machine.session; !ledger.handed_on.empty()) {
    if (!session.conflicts_before_messages) session.conflicts_before_messages = session.conflicts;
    for (const std::uint32_t step : ledger.handed_on) session.conflicts.mark(step);
    throw Restart{};
  }
  for (const auto& [word, entry] : ledger.words) {
    if (entry.is_hot) machine.memory.note_phase(word);
    for (const std::uint32_t user : entry.hot_users)
      machine.note_touch(user, word, HotAccess | HotWrite | InPhase);
  }

  std::vector<std::uint32_t> inside = parked;
  std::vector<std::uint32_t> after;
  for (const std::uint32_t id : parked) machine.threads[id].in_phase = true;
  for (std::size_t turns = 0; !inside.empty(); ++turns) {
    bool has_moved = false;
    for (const std::uint32_t id : std::exchange(inside, {})) {
      if (machine.would_wait(id)) {
        inside.push_back(id);
        continue;
      }
      has_moved = true;
      machine.resume(id);
      for (const std::uint32_t next : machine.run_ready())
        (machine.threads[next].in_phase ? inside : after).push_back(next);
    }
    if (!has_moved || turns > max_turns_each * parked.size()) {
      machine.session.tries_value_sets = false;
      throw Restart{};
    }
  }
  return after;
}

}  // namespace shoal::explore
