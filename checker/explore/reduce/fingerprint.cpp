#include "checker/explore/reduce/fingerprint.hpp"

#include <unordered_map>

namespace shoal::explore {
namespace {

class Fingerprint {
 public:
  explicit Fingerprint(Machine& machine)
      : machine_(machine),
        plan_(machine.plan),
        shadow_(machine.memory.shadow),
        graph_(*machine.session.graph) {
    std::vector<NodeId> nodes;
    for (const Machine::Thread& thread : machine.threads) {
      if (!thread.is_finished) nodes.push_back(thread.node);
    }
    for (WordId word = 0; word < shadow_.words(); ++word) machine.memory.index_of(word);
    live_ = graph_.live_words(std::move(nodes));
    if (plan_.is_entangled) live_.assign(live_.size(), 0xff);
  }

  std::uint64_t take() {
    std::uint64_t sum = digest({machine_.memory.saw_incoherent ? 1U : 0U, machine_.parties.hash()});
    for (const Cell cell : machine_.final_registers()) sum = digest({sum, cell.key()});
    for (WordId word = 0; word < shadow_.words(); ++word) sum += add_word(word);
    std::unordered_map<std::uint64_t, std::uint32_t> copies;
    std::vector<std::pair<std::uint32_t, std::uint64_t>> running;
    for (std::uint32_t id = 0; id < machine_.threads.size(); ++id) {
      if (machine_.threads[id].is_finished) continue;
      running.emplace_back(id, label_of(id));
      sum += running.back().second;
      if (!accesses_.empty()) ++copies[running.back().second];
    }
    machine_.session.spend(graph_.take_work() +
                           6 * (shadow_.words() + 4 * running.size() + 8 * accesses_.size()) +
                           machine_.threads.size());
    if (accesses_.empty()) return sum;

    // Who knows of an access must be told exactly, so those that are alike go by where they have
    // come from, or else by their numbers.
    for (auto& [id, label] : running) {
      if (copies[label] != 1) ++copies[label = digest({label, machine_.threads[id].origin, 1})];
    }
    for (const auto& [id, label] : running)
      add_knower(id, copies[label] == 1 ? label : digest({label, id}));
    for (const auto& entry : knowers_) {
      const auto& clock = entry.first;
      const auto& knowers = entry.second;
      shadow_.order.for_each_entry(
          clock, [&, knowers = knowers](std::size_t key, std::uint32_t count) {
            const auto [first, last] = by_key_.equal_range(key);
            machine_.session.spend(4);
            for (auto each = first; each != last; ++each) {
              Pending& access = accesses_[each->second.first];
              if (count > each->second.second && std::exchange(access.last_clock, clock) != clock)
                access.knowers += knowers;
            }
          });
    }
    for (const Pending& access : accesses_) sum += digest({access.what, access.knowers});
    return sum;
  }

 private:
  /// An access that one to come may conflict with.
  struct Pending {
    std::uint64_t what;
    std::uint64_t knowers = 0;
    exec::Clock last_clock = 0;
  };

  [[nodiscard]] std::uint64_t label_of(std::uint32_t id) const {
    const Machine::Thread& thread = machine_.threads[id];
    const bool is_adrift = shadow_.order.is_adrift(id);
    std::uint64_t hash =
        digest({machine_.local_state(id), thread.trail.hash(), Parties::hash(thread.member),
                plan_.may_race ? thread.last_write : 0,
                plan_.names[id].empty() && !plan_.is_entangled ? none : id,
                is_adrift             ? none - 1
                : plan_.groups_matter ? machine_.group_of(id)
                                      : none});
    for (const std::uint32_t rounds : thread.rounds) hash = digest({hash, rounds});
    return hash;
  }

  std::uint64_t add_word(WordId id) {
    const WordIndex index = machine_.memory.index_of(id);
    const std::uint8_t future = live_[index];
    if (future == 0 && !graph_.is_named(index)) return 0;
    const exec::ShadowWord& word = shadow_[id];
    const Memory& memory = shadow_.memory_of(id);
    if (future != 0) {
      add_accesses(id, index, future, memory);
      shadow_.order.for_each_clock(word.release, [&](std::uint64_t role, exec::Clock clock) {
        // Where groups do not matter, a word's clock for the device has all that its others have.
        if (plan_.groups_matter || role == 0) knowers_[clock] += digest({index, role, 1});
      });
    }
    const std::uint32_t writer =
        future != 0 && plan_.has_group_coherent_loads[word.address.memory] ? word.writer : none;
    const Cell value = machine_.memory.values[id];
    const bool is_sealed = future != 0 && machine_.memory.was_in_phase(id);
    if (writer == none && !is_sealed &&
        value == machine_.memory.inputs.initial(word.address.memory, Value(word.address.place[0])))
      return 0;
    return digest({index, value.key(), writer, is_sealed ? 1U : 0U});
  }

  void add_accesses(WordId id, WordIndex index, std::uint8_t future, const Memory& memory) {
    shadow_.for_each_history(id, true, [&](const exec::History& history) {
      // Two steps that are known to conflict have nothing more to show.
      const bool is_known =
          machine_.session.conflicts.steps[history.site] && !(memory.per_group && plan_.may_race);
      const int to_come = future & (is_known ? ColdAccess | ColdWrite : ~0);
      if ((to_come & (writes(history.kind) ? ~0 : ColdWrite | HotWrite)) == 0) return;
      shadow_.for_each_record(history, [&](const exec::Record& record, std::uint32_t group) {
        const auto number = static_cast<std::uint32_t>(accesses_.size());
        const bool is_grouped = plan_.groups_matter && record.stamp.epoch != none;
        const bool is_strangers = record.stamp.invocation >= machine_.threads.size();
        accesses_.push_back(
            {digest({index, record.site, static_cast<unsigned>(record.kind), record.stored,
                     is_grouped ? group : none, is_strangers ? record.stamp.invocation : 0})});
        if (is_strangers || !is_about_to_publish(record.stamp.invocation, memory))
          own_.emplace(record.stamp.invocation, number);
        for (const auto& [key, count] :
             shadow_.order.entries_for(record.stamp, group, space_of(memory)))
          by_key_.emplace(key, std::pair(number, count));
      });
    });
  }

  /// Whether it waits at a barrier, after which all of its group will know of its accesses.
  [[nodiscard]] bool is_about_to_publish(std::uint32_t id, const Memory& memory) const {
    const Machine::Thread& thread = machine_.threads[id];
    return thread.at_barrier && !shadow_.order.is_adrift(id) &&
           orders(machine_.barrier_of(id), space_of(memory));
  }

  void add_knower(std::uint32_t id, std::uint64_t label) {
    const auto [first, last] = own_.equal_range(id);
    for (auto each = first; each != last; ++each) accesses_[each->second].knowers += label;
    shadow_.order.for_each_clock(id, [&](std::uint64_t role, exec::Clock clock, bool is_for_group) {
      if (plan_.groups_matter || !is_for_group) knowers_[clock] += digest({label, role});
    });
  }

  Machine& machine_;
  const Plan& plan_;
  const exec::Shadow& shadow_;
  MayAccess& graph_;
  std::vector<std::uint8_t> live_;
  std::vector<Pending> accesses_;
  std::unordered_multimap<std::uint32_t, std::uint32_t> own_;  // By invocation.
  /// For a clock's key, each access that it covers from some count on.
  std::unordered_multimap<std::size_t, std::pair<std::uint32_t, std::uint32_t>> by_key_;
  std::unordered_map<exec::Clock, std::uint64_t> knowers_;
};

}  // namespace

std::uint64_t fingerprint_of(Machine& machine) { return Fingerprint(machine).take(); }

}  // namespace shoal::explore
