// Fair cycles. A hang is a deadlock, or a strongly connected component of the state graph in which
// each unit takes a step, or is somewhere blocked or not owed one. That is weak fairness, as in
// Sorensen et al., "Specifying and Testing GPU Workgroup Progress Models" (OOPSLA 2021).
#include <algorithm>

#include "checker/progress/graph.hpp"
#include "checker/progress/searches.hpp"
#include "checker/progress/witness.hpp"
#include "model/analysis/flow.hpp"
#include "model/ir/scope.hpp"

namespace shoal::progress {
namespace {

constexpr std::size_t max_graph_invocations = 64;
constexpr std::size_t max_graph_states = 1'000'000;

class StateGraph {
 public:
  StateGraph(const Inquiry& inquiry, const Budget& budget)
      : inquiry_(inquiry),
        slice_(inquiry.slice),
        mover_(
            slice_, [](const Address&) { return Word{0}; }, budget),
        rules_{inquiry.assumed.poisons_incoherent(), &watched_} {
    do {
      build();
    } while (must_rebuild_);
  }

  void search() {
    components_ = components_of(graph_);
    std::map<std::uint32_t, std::vector<std::uint32_t>> endless;  // The nodes of such components.
    for (std::uint32_t node = 0; node < graph_.size(); ++node) {
      const auto stays = [&](Edge edge) { return components_[edge.to] == components_[node]; };
      if (nodes_[node].is_deadlock || std::any_of(graph_[node].begin(), graph_[node].end(), stays))
        endless[components_[node]].push_back(node);
    }
    for (const Scheduler scheduler : all_schedulers) {
      if (!inquiry_.answers.is_open(scheduler)) continue;
      const auto hang = std::find_if(endless.begin(), endless.end(), [&](const auto& each) {
        return is_fair(scheduler, each.second);
      });
      if (hang != endless.end()) {
        inquiry_.answers.hangs_under(scheduler, witness(hang->second));
      } else if (is_exhaustive()) {
        inquiry_.answers.ends_under(scheduler);
      }
    }
  }

  std::optional<bool> can_end() const {
    if (uses_.size() != 1 || !is_coherent(uses_.begin()->first) || !is_exhaustive())
      return std::nullopt;
    return std::any_of(nodes_.begin(), nodes_.end(),
                       [](const Node& node) { return node.ready == 0 && !node.is_deadlock; });
  }

 private:
  struct Node {
    std::uint64_t started = 0;  // A bit for each invocation, as is the next.
    std::uint64_t ready = 0;
    bool is_deadlock = false;
  };
  struct Uses {
    std::set<std::pair<std::uint32_t, std::uint32_t>> steps;  // With the invocation first.
    bool is_written = false;
  };

  // A label is twice the invocation, and one more where it takes the second way at a fork.
  static std::uint32_t mover_of(Edge edge) { return edge.label / 2; }
  static Record take(Machine& machine, std::uint32_t label) {
    return machine.move(label / 2, label % 2 != 0);
  }

  void build() {
    must_rebuild_ = false;
    nodes_.clear();
    const auto hash = [](const Machine& machine) {
      std::uint64_t sum = machine.hash_of_memory();
      for (std::uint32_t id = 0; id < machine.size(); ++id) sum += machine.hash_of(id);
      return sum;
    };
    graph_ = reachable_from(Machine(mover_, rules_), hash, [&](const Machine& machine, auto emit) {
      if (nodes_.size() == max_graph_states)
        throw OutOfReach("it has more states than fit in memory");
      Node node;
      for (std::uint32_t id = 0; id < machine.size() && !must_rebuild_; ++id) {
        if (machine.has_started(id)) node.started |= std::uint64_t{1} << id;
        if (!machine.can_move(id)) continue;
        node.ready |= std::uint64_t{1} << id;
        for (std::uint32_t label = 2 * id, end = label + 1; label < end; ++label) {
          mover_.spend(20 + 8 * (machine.size() + machine.words()));
          Machine next = machine;
          const Record record = take(next, label);
          if (record.move == Move::Fork) end = 2 * id + 2;
          note(record);
          emit(std::move(next), label);
        }
      }
      node.is_deadlock = node.ready == 0 && !machine.is_finished();
      nodes_.push_back(node);
    });
  }

  /// Words count in a state only once it is known that their values are used.
  void note(const Record& record) {
    has_havoc_ |= record.move == Move::Havoc;
    if (record.move > Move::Atomic) return;
    Uses& uses = uses_[record.word];
    if (slice_.role(record.invocation, record.step).is_used && watched_.insert(record.word).second)
      must_rebuild_ |= uses.is_written;
    uses.steps.emplace(record.invocation, record.step);
    uses.is_written |= record.written.has_value();
  }

  /// Whether the memory model adds nothing to the interleavings: it is sequential, or invocations
  /// meet at only one word, whose order all of them agree on.
  [[nodiscard]] bool is_exhaustive() const {
    if (!mover_.inputs_read.empty() || mover_.chose_address) return false;
    std::vector<const Address*> shared;
    for (const Address& word : watched_) {
      const Uses& uses = uses_.at(word);
      const bool is_shared = uses.steps.begin()->first != uses.steps.rbegin()->first;
      if (uses.is_written && (is_shared || has_aliases(uses))) shared.push_back(&word);
    }
    if (inquiry_.assumed.is_sequential()) return !has_wide_access(shared);
    if (has_havoc_ && !watched_.empty()) return false;
    const std::optional<Hierarchy>& hierarchy = slice_.system.hierarchy;
    const bool has_other_order =
        slice_.has_barriers || (hierarchy && !hierarchy->precedences.empty());
    return shared.empty() || (shared.size() == 1 && !has_other_order && is_coherent(*shared[0]));
  }

  [[nodiscard]] const Step& step_at(std::pair<std::uint32_t, std::uint32_t> use) const {
    return slice_.routine_of(use.first).steps[use.second];
  }
  static std::pair<Tags, std::uint32_t> tags_and_reference(const Step& step) {
    if (const auto* read = std::get_if<step::Read>(&step.action))
      return {read->tags, read->reference};
    const auto& write = std::get<step::Write>(step.action);
    return {write.tags, write.reference};
  }

  [[nodiscard]] bool has_aliases(const Uses& uses) const {
    std::set<std::uint32_t> references;
    for (const auto& use : uses.steps) references.insert(tags_and_reference(step_at(use)).second);
    return references.size() > 1;
  }

  /// No model orders the words of one instruction.
  [[nodiscard]] bool has_wide_access(const std::vector<const Address*>& shared) const {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> steps;
    for (const Address* word : shared) {
      for (const auto& use : uses_.at(*word).steps) {
        if (steps.try_emplace({use.first, step_at(use).instruction}, use.second).first->second !=
            use.second)
          return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool is_coherent(const Address& word) const {
    const System& system = slice_.system;
    const Uses& uses = uses_.at(word);
    return !has_aliases(uses) &&
           std::all_of(uses.steps.begin(), uses.steps.end(), [&](const auto& use) {
             const Tags tags = tags_and_reference(step_at(use)).first;
             if (!system.hierarchy) {
               return tags.has(Tag::Atomic) ||
                      (std::holds_alternative<step::Write>(step_at(use).action) &&
                       !system.memories[word.memory].per_group);
             }
             return tags.has(Tag::Atomic) &&
                    std::all_of(uses.steps.begin(), uses.steps.end(), [&](const auto& other) {
                      return is_in_scope(system, tags, use.first, other.first);
                    });
           });
  }

  [[nodiscard]] std::uint64_t movers_in(const std::vector<std::uint32_t>& component) const {
    std::uint64_t movers = 0;
    for (const std::uint32_t node : component) {
      for (const Edge edge : graph_[node]) {
        if (components_[edge.to] == components_[node]) movers |= std::uint64_t{1} << mover_of(edge);
      }
    }
    return movers;
  }

  bool is_fair(Scheduler scheduler, const std::vector<std::uint32_t>& component) {
    const std::uint64_t movers = movers_in(component);
    std::set<std::uint64_t> readies;
    for (const std::uint32_t node : component) readies.insert(nodes_[node].ready);
    symbolic::Circuit circuit;
    std::vector<symbolic::Lit> throughout;
    for (const std::uint64_t ready : readies) {
      std::vector<Standing> standings(slice_.system.invocations.size());
      mover_.spend(8 * standings.size());
      for (std::size_t id = 0; id < standings.size(); ++id) {
        const auto bit = [&](std::uint64_t set) {
          return symbolic::constant((set >> id & 1) != 0);
        };
        standings[id] = {bit(nodes_[component[0]].started), bit(ready), bit(movers)};
      }
      const auto starved = inquiry_.units.starved(scheduler, std::move(standings), circuit);
      throughout.resize(starved.size(), symbolic::always);
      for (std::size_t unit = 0; unit < starved.size(); ++unit)
        throughout[unit] = circuit.both(throughout[unit], starved[unit]);
    }
    return std::count(throughout.begin(), throughout.end(), symbolic::always) == 0;
  }

  /// Makes the moves of a shortest path from `node` that ends in an edge which `is_goal`.
  template <class Goal>
  void walk(Machine& machine, std::uint32_t& node, bool stays, Goal is_goal,
            std::vector<Record>& records) const {
    std::unordered_map<std::uint32_t, Edge> back{{node, {none, 0}}};
    for (std::deque queue{node};; queue.pop_front()) {
      for (const Edge edge : graph_[queue.at(0)]) {
        if (stays && components_[edge.to] != components_[node]) continue;
        if (!is_goal(edge)) {
          if (back.try_emplace(edge.to, Edge{queue[0], edge.label}).second)
            queue.push_back(edge.to);
          continue;
        }
        std::vector labels{edge.label};
        for (std::uint32_t at = queue[0]; at != node; at = back[at].to)
          labels.push_back(back[at].label);
        for (; !labels.empty(); labels.pop_back()) records.push_back(take(machine, labels.back()));
        node = edge.to;
        return;
      }
    }
  }

  /// A shortest way into the component, and a cycle in which each that can move there does.
  Hang witness(const std::vector<std::uint32_t>& component) {
    const std::uint32_t entry = component[0];
    const auto is_entry = [&](Edge edge) { return edge.to == entry; };
    Machine machine(mover_, rules_);
    std::vector<Record> prefix;
    std::vector<Record> cycle;
    std::uint32_t node = 0;
    if (entry != 0) walk(machine, node, false, is_entry, prefix);
    for (std::uint64_t left = movers_in(component); left != 0;) {
      walk(
          machine, node, true, [&](Edge edge) { return (left >> mover_of(edge) & 1) != 0; }, cycle);
      left &= ~(std::uint64_t{1} << cycle.back().invocation);
    }
    if (node != entry) walk(machine, node, true, is_entry, cycle);
    return hang_of(machine, prefix, cycle);
  }

  const Inquiry& inquiry_;
  const Slice& slice_;
  Mover mover_;
  std::set<Address> watched_;
  MachineRules rules_;
  std::map<Address, Uses> uses_;
  Graph graph_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> components_;
  bool must_rebuild_ = false;
  bool has_havoc_ = false;
};

}  // namespace

void search_fair_cycles(const Inquiry& inquiry, const Budget& budget) {
  if (inquiry.assumed.allows_interleavings &&
      inquiry.slice.system.invocations.size() <= max_graph_invocations)
    StateGraph(inquiry, budget).search();
}

std::optional<bool> can_end(const Inquiry& inquiry, const Budget& budget) {
  const System& system = inquiry.slice.system;
  if (!inquiry.assumed.allows_interleavings || system.invocations.size() > max_graph_invocations)
    return std::nullopt;
  // The graph leaves out accesses that no branch depends on, and those could race.
  for (std::size_t i = 0; i < system.routines.size(); ++i) {
    const Routine& routine = system.routines[i];
    for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
      const std::optional<MemoryId> memory = memory_of(routine.steps[at].action);
      if (memory && inquiry.slice.unseen[*memory]) return std::nullopt;
      if (std::holds_alternative<step::Read>(routine.steps[at].action) &&
          !inquiry.slice.roles[i][at].is_used && exec::update_after(routine, at) == nullptr)
        return std::nullopt;
    }
  }
  return StateGraph(inquiry, budget).can_end();
}

}  // namespace shoal::progress
