#include "tests/reference/enumerate.hpp"

#include <algorithm>
#include <functional>

#include "model/cat/evaluate.hpp"
#include "model/cat/hooks.hpp"
#include "tests/reference/runs.hpp"

namespace shoal::reference {
namespace {

using cat::Relation;

/// Dismissing a choice of runs by their values is about this much cheaper than judging a candidate.
constexpr double choices_per_candidate = 100;

/// Calls `visit` with each way to pick one item from every list.
template <class Item, class Visit>
void for_each_choice(const std::vector<std::vector<Item>>& lists, Visit visit) {
  std::vector<const Item*> picked;
  const std::function<void()> extend = [&] {
    if (picked.size() == lists.size()) return visit(picked);
    for (const Item& item : lists[picked.size()]) {
      picked.push_back(&item);
      extend();
      picked.pop_back();
    }
  };
  extend();
}

template <class Item>
double count_choices(const std::vector<std::vector<Item>>& lists) {
  double count = 1;
  for (const auto& list : lists) count *= static_cast<double>(list.size());
  return count;
}

bool is_read(const Event& event) { return event.tags.has(Tag::Read); }
bool is_write(const Event& event) { return event.tags.has(Tag::Write); }

/// The runs of each invocation. A value reaches a read through a chain of other reads, so as many
/// rounds of guessing as an execution has reads find every value that it can read.
std::optional<std::vector<std::vector<Run>>> all_runs(const System& system, std::size_t limit) {
  Guesses guesses;
  for (std::ptrdiff_t round = 0;; ++round) {
    std::vector<std::vector<Run>> all;
    Guesses written = guesses;
    std::ptrdiff_t reads = 0;
    for (const Invocation& invocation : system.invocations) {
      auto runs = runs_of(system, invocation, guesses, limit);
      if (!runs) return std::nullopt;
      std::ptrdiff_t most = 0;
      for (const Run& run : *runs) {
        most = std::max(most, std::count_if(run.events.begin(), run.events.end(), is_read));
        for (const Event& event : run.events) {
          if (is_write(event)) written[*event.location].insert(event.value);
        }
      }
      reads += most;
      all.push_back(std::move(*runs));
    }
    if (written == guesses || round >= reads) return all;
    guesses = written;
  }
}

using Runs = std::vector<const Run*>;  // One for each invocation.

/// Whether each defined value that the runs read is written by one of them, or is there at first.
bool values_are_written(const System& system, const Runs& runs) {
  const auto any_event = [&](auto test) {
    return std::any_of(runs.begin(), runs.end(), [&](const Run* run) {
      return std::any_of(run->events.begin(), run->events.end(), test);
    });
  };
  return !any_event([&](const Event& read) {
    return is_read(read) && read.value.defined() &&
           read.value != initial_value(system, *read.location) &&
           !any_event([&](const Event& write) {
             return is_write(write) && write.value == read.value && write.location == read.location;
           });
  });
}

/// An event of an execution.
struct Occurrence : Event {
  std::optional<std::size_t> invocation{};  // None for an initial write.
  std::size_t index = 0;                    // Among the events of its run.
};

Location location_of(const WordProbe& probe) { return {probe.memory, probe.group, probe.place}; }

/// The initial writes come first.
std::vector<Occurrence> events_of(const System& system, const Runs& runs) {
  std::set<Location> words;
  for (const Probe& probe : system.probes) {
    if (const auto* word = std::get_if<WordProbe>(&probe)) words.insert(location_of(*word));
  }
  for (const Run* run : runs) {
    for (const Event& event : run->events) {
      if (event.location && !event.havoc) words.insert(*event.location);
    }
  }

  std::vector<Occurrence> events;
  for (const Location& word : words) {
    const Tags tags = system.memories[word.memory].tags | Tags{Tag::Write, Tag::InitialWrite};
    events.push_back({{.tags = tags, .location = word, .value = initial_value(system, word)}});
  }
  for (std::size_t invocation = 0; invocation < runs.size(); ++invocation) {
    for (std::size_t index = 0; index < runs[invocation]->events.size(); ++index) {
      const Event& event = runs[invocation]->events[index];
      if (!event.havoc) events.push_back({event, invocation, index});
      for (const Location& word : words) {
        if (event.havoc && word.memory == event.location->memory &&
            word.group == event.location->group) {
          events.push_back({event, invocation, index});
          events.back().location = word;
        }
      }
    }
    // An invocation that misses a barrier of its group ends with a sync, which the barrier awaits.
    const Run& run = *runs[invocation];
    for (std::size_t peer = 0; peer < runs.size(); ++peer) {
      if (system.invocations[peer].group != system.invocations[invocation].group ||
          runs[peer]->barriers <= run.barriers)
        continue;
      const Event last{.tags = {Tag::Fence, Tag::UGroup, Tag::SyncG},
                       .instruction = SIZE_MAX,
                       .barrier = run.barriers};
      events.push_back({last, invocation, run.events.size()});
      break;
    }
  }
  return events;
}

/// A race cannot be its own cause, so races poison reads only once one has been seen without that.
struct Races {
  bool poison;
  bool seen = false;
};

/// One run of each invocation, and the search for each `rf` and `co` over their events.
class Candidates {
 public:
  Candidates(const System& system, const cat::Model& model, const Runs& runs, Races& races)
      : system_(system),
        model_(model),
        runs_(runs),
        races_(races),
        events_(events_of(system, runs)),
        execution_(fixed_relations()) {}

  [[nodiscard]] double count() const {
    double count = count_choices(read_sources());
    for (const auto& [word, writes] : writes_by_word()) {
      for (std::size_t i = 1; i < writes.size(); ++i) count *= static_cast<double>(i);
    }
    return count;
  }

  /// Adds what the allowed candidates give.
  void judge_all(Answer& answer) {
    const auto orders = write_orders();
    for_each_choice(read_sources(), [&](const auto& sources) {
      Relation& rf = execution_[BaseRelation::ReadsFrom] = Relation(events_.size());
      for (const Source* source : sources) rf.add(source->write, source->read);
      for_each_choice(orders, [&](const auto& chosen) {
        Relation& co = execution_[BaseRelation::Coherence] = Relation(events_.size());
        for (const Order* order : chosen) {
          for (std::size_t i = 1; i < order->size(); ++i) co.add((*order)[i - 1], (*order)[i]);
        }
        co = co.closure();
        judge(answer);
      });
    });
  }

 private:
  struct Source {
    std::size_t write;
    std::size_t read;
  };
  using Order = std::vector<std::size_t>;

  template <class Predicate>
  [[nodiscard]] Relation pairs(Predicate related) const {
    return Relation::where(events_.size(), [&](std::size_t a, std::size_t b) {
      return related(events_[a], events_[b]);
    });
  }

  static bool together(const Occurrence& a, const Occurrence& b) {
    return &a == &b || (a.invocation && a.invocation == b.invocation);
  }

  [[nodiscard]] Relation dependency(Reads Event::*reads) const {
    return pairs([&](auto& a, auto& b) { return together(a, b) && (b.*reads).contains(a.index); });
  }

  [[nodiscard]] cat::Execution fixed_relations() const {
    std::vector<Tags> tags;
    for (const Event& event : events_) tags.push_back(event.tags);
    const auto same_group = [&](const Occurrence& a, const Occurrence& b) {
      if (!a.invocation || !b.invocation) return &a == &b;
      return system_.invocations[*a.invocation].group == system_.invocations[*b.invocation].group;
    };

    using enum BaseRelation;
    cat::Execution execution(tags);
    execution[Identity] = pairs([](auto& a, auto& b) { return &a == &b; });
    execution[Internal] = pairs(together);
    execution[External] = execution[Internal].complement();
    execution[ProgramOrder] =
        pairs([](auto& a, auto& b) { return together(a, b) && a.instruction < b.instruction; });
    execution[SameWord] =
        pairs([](auto& a, auto& b) { return a.location && a.location == b.location; });
    execution[ReadModifyWrite] =
        pairs([](auto& a, auto& b) { return together(a, b) && b.atomic_read == a.index; });
    execution[Address] = dependency(&Event::address);
    execution[Data] = dependency(&Event::data);
    execution[Control] = dependency(&Event::control);
    execution[SameGroup] = pairs(same_group);
    execution[SameBarrier] = pairs([&](auto& a, auto& b) {
      return same_group(a, b) && !together(a, b) && a.barrier && a.barrier == b.barrier &&
             b.instruction != SIZE_MAX;
    });
    // What follows a barrier depends on the reads of an invocation that missed it.
    const Relation& po = execution[ProgramOrder];
    const Relation to_farewell = pairs(
        [](auto& a, auto& b) { return together(a, b) && is_read(a) && b.instruction == SIZE_MAX; });
    execution[Control] = execution[Control] | to_farewell.then(execution[SameBarrier]).then(po);
    if (system_.hierarchy) add_vulkan_relations(*system_.hierarchy, execution);
    return execution;
  }

  /// How many control barriers of a number there are among the first events of a run.
  [[nodiscard]] std::size_t passed(std::size_t invocation, std::uint32_t number,
                                   std::size_t events = SIZE_MAX) const {
    std::size_t count = 0;
    for (const Occurrence& event : events_)
      count += event.invocation == invocation && event.number == number && event.index < events
                   ? 1U
                   : 0U;
    return count;
  }

  void add_vulkan_relations(const Hierarchy& hierarchy, cat::Execution& execution) const {
    const auto invoked = [&](auto related) {
      return pairs([&](auto& a, auto& b) { return a.invocation && b.invocation && related(a, b); });
    };
    const auto where = [&](const Occurrence& event) { return hierarchy.seats[*event.invocation]; };
    using enum BaseRelation;
    execution[SameSubgroup] =
        invoked([&](auto& a, auto& b) { return where(a).subgroup == where(b).subgroup; });
    execution[SameQueueFamily] =
        invoked([&](auto& a, auto& b) { return where(a).queue_family == where(b).queue_family; });
    execution[SameReference] =
        execution[SameWord] & invoked([](auto& a, auto& b) { return a.reference == b.reference; });
    execution[SystemSynchronizes] = invoked([&](auto& a, auto& b) {
      return std::any_of(
          hierarchy.precedences.begin(), hierarchy.precedences.end(),
          [&](auto pair) { return a.invocation == pair.earlier && b.invocation == pair.later; });
    });
    execution[SameBarrier] = execution[SameBarrier] | invoked([&](auto& a, auto& b) {
                               return a.number != 0 && a.number == b.number && !together(a, b) &&
                                      passed(*a.invocation, a.number, a.index) ==
                                          passed(*b.invocation, b.number, b.index);
                             });
  }

  /// Whether a control barrier waits for ever for an invocation in its scope that skips it.
  [[nodiscard]] bool hangs() const {
    for (const Occurrence& event : events_) {
      for (std::size_t other = 0; event.number != 0 && other < runs_.size(); ++other) {
        const std::size_t self = *event.invocation;
        const auto& seats = system_.hierarchy->seats;
        const bool is_awaited =
            event.tags.has(Tag::DeviceScope) ||
            (event.tags.has(Tag::QueueFamilyScope) &&
             seats[self].queue_family == seats[other].queue_family) ||
            (event.tags.has(Tag::WorkgroupScope) &&
             system_.invocations[self].group == system_.invocations[other].group) ||
            seats[self].subgroup == seats[other].subgroup;
        const std::vector<Step>& steps = system_.routines[system_.invocations[other].routine].steps;
        const bool has_it = std::any_of(steps.begin(), steps.end(), [&](const Step& step) {
          const auto* fence = std::get_if<step::Fence>(&step.action);
          return fence != nullptr && fence->meeting == event.number;
        });
        if (is_awaited && has_it && passed(other, event.number) < passed(self, event.number))
          return true;
      }
    }
    return false;
  }

  /// A read that was guessed undefined may see any write, as the model may turn out to poison it.
  [[nodiscard]] std::vector<std::vector<Source>> read_sources() const {
    std::vector<std::vector<Source>> all;
    for (std::size_t read = 0; read < events_.size(); ++read) {
      if (!is_read(events_[read])) continue;
      const Value guess = events_[read].value;
      all.emplace_back();
      for (std::size_t write = 0; write < events_.size(); ++write) {
        if (is_write(events_[write]) && events_[write].location == events_[read].location &&
            (!guess.defined() || guess == events_[write].value)) {
          all.back().push_back({write, read});
        }
      }
    }
    return all;
  }

  [[nodiscard]] std::map<Location, Order> writes_by_word() const {
    std::map<Location, Order> writes;
    for (std::size_t event = 0; event < events_.size(); ++event) {
      if (is_write(events_[event])) writes[*events_[event].location].push_back(event);
    }
    return writes;
  }

  /// For each word, each order of its writes that starts with the initial one.
  [[nodiscard]] std::vector<std::vector<Order>> write_orders() const {
    std::vector<std::vector<Order>> all;
    for (auto& [word, order] : writes_by_word()) {
      all.push_back({order});
      while (std::next_permutation(order.begin() + 1, order.end())) all.back().push_back(order);
    }
    return all;
  }

  [[nodiscard]] Relation named(const std::vector<Relation>& values, std::string_view name) const {
    const auto node = model_.find(name);
    return node ? values[*node] : Relation(events_.size());
  }

  /// Whether each read was guessed undefined exactly if it is.
  [[nodiscard]] bool guesses_hold(const std::vector<Relation>& values) const {
    const Relation& rf = execution_[BaseRelation::ReadsFrom];
    const Relation flow = (dependency(&Event::operands) | rf).closure();
    const Relation incoherent = named(values, "incoherent");
    const Relation race = named(values, "store-atomic-race");
    const Relation before = named(values, "hb") | execution_[BaseRelation::ProgramOrder];

    for (std::size_t read = 0; read < events_.size(); ++read) {
      if (!is_read(events_[read])) continue;
      bool undefined = flow.has(read, read);
      for (std::size_t a = 0; a < events_.size(); ++a) {
        if (rf.has(a, read) && !events_[a].value.defined()) undefined = true;
        if (incoherent.has(a, read) || incoherent.has(read, a)) undefined = true;
        for (std::size_t b = 0; b < events_.size(); ++b) {
          if (races_.poison && race.has(a, b) && events_[a].location == events_[read].location &&
              !(before.has(read, a) && before.has(read, b))) {
            undefined = true;
          }
        }
      }
      if (undefined == events_[read].value.defined()) return false;
    }
    return true;
  }

  [[nodiscard]] Value final_value(const Probe& probe, const Relation& race) const {
    if (const auto* slot = std::get_if<RegisterProbe>(&probe)) {
      return runs_[slot->invocation]->slots[slot->slot];
    }
    const Location word = location_of(std::get<WordProbe>(probe));
    const Relation overwritten = execution_[BaseRelation::Coherence].domain();
    const Relation racing = race.domain();
    Value last;
    for (std::size_t event = 0; event < events_.size(); ++event) {
      if (events_[event].location != word) continue;
      if (racing.has(event, event)) return Value::undefined();
      if (is_write(events_[event]) && !overwritten.has(event, event)) last = events_[event].value;
    }
    return last;
  }

  [[nodiscard]] bool barriers_diverge() const {
    std::map<std::uint32_t, std::set<std::size_t>> counts;
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      counts[system_.invocations[i].group].insert(runs_[i]->barriers);
    }
    return std::any_of(counts.begin(), counts.end(),
                       [](const auto& group) { return group.second.size() > 1; });
  }

  void judge(Answer& answer) const {
    const std::vector<Relation> values = evaluate(model_, execution_);
    if (broken_axiom(model_, values) != nullptr || !guesses_hold(values)) return;

    const bool diverges = barriers_diverge();
    const Relation race = named(values, "store-atomic-race");
    if (race != Relation(events_.size())) races_.seen = true;
    std::vector<Value> state;
    for (const Probe& probe : system_.probes) {
      state.push_back(diverges ? Value::undefined() : final_value(probe, race));
    }
    const Question& question = system_.question;
    if (question.filter && !evaluate(*question.filter, state).may_hold) return;

    if (hangs()) {
      answer.flags.insert("divergent-barrier");
      return;
    }
    state.resize(question.listed);
    answer.states.insert(state);
    for (const std::string& flag : raised_flags(model_, values)) answer.flags.insert(flag);
    if (diverges) answer.flags.insert("divergent-barrier");
  }

  const System& system_;
  const cat::Model& model_;
  const Runs& runs_;
  Races& races_;
  std::vector<Occurrence> events_;
  cat::Execution execution_;
};

}  // namespace

std::optional<Answer> enumerate(const System& system, const cat::Model& model, std::size_t limit) {
  const auto runs = all_runs(system, limit);
  const auto most = static_cast<double>(limit);
  if (!runs || count_choices(*runs) > most * choices_per_candidate) return std::nullopt;

  Races races{.poison = !cat::forbids_thin_air(model)};
  std::vector<Runs> plausible;
  double candidates = 0;
  for_each_choice(*runs, [&](const Runs& chosen) {
    if (candidates > most || !values_are_written(system, chosen)) return;
    candidates += Candidates(system, model, chosen, races).count();
    plausible.push_back(chosen);
  });
  if (candidates > most) return std::nullopt;

  for (;; races.poison = true) {
    Answer answer;
    for (const Runs& chosen : plausible) Candidates(system, model, chosen, races).judge_all(answer);
    if (races.poison || !races.seen) return answer;
  }
}

}  // namespace shoal::reference
