#include "checker/axiomatic/encode/base.hpp"

#include "checker/axiomatic/encode/barriers.hpp"
#include "model/support/invariant.hpp"

namespace shoal::symbolic {
namespace {

using enum BaseRelation;

bool is_initial(const Event& event) { return event.tags.has(Tag::InitialWrite); }

/// What a read at `site` gets from a write.
TermId value_from(const Event& write, const Site& site, Problem& problem) {
  return is_initial(write) ? problem.terms.initial(problem.memories, site.memory, site.place[0])
                           : write.value;
}

void add_pair(const System& system, const Events& events, const Words& words, EventId a, EventId b,
              BaseEdges& base) {
  const Event& first = events.list[a];
  const Event& second = events.list[b];
  const bool both_invoked = !is_initial(first) && !is_initial(second);
  const bool is_internal = both_invoked && first.invocation == second.invocation;
  base[is_internal || a == b ? Internal : External].add(a, b);
  if (is_internal && first.order < second.order) base[ProgramOrder].add(a, b);
  if (both_invoked &&
      system.invocations[first.invocation].group == system.invocations[second.invocation].group) {
    base[SameGroup].add(a, b);
  }
  if (first.site != nobody && second.site != nobody &&
      (a == b || !is_initial(first) || !is_initial(second))) {
    base[SameWord].add(a, b, words.same(first.site, second.site));
  }
}

void add_hierarchy(const Hierarchy& hierarchy, const Events& events, BaseEdges& base) {
  const std::size_t count = hierarchy.seats.size();
  std::vector<bool> precedes(count * count);
  for (const auto [earlier, later] : hierarchy.precedences)
    precedes[earlier * count + later] = true;
  for (EventId a = 0; a < events.list.size(); ++a) {
    for (EventId b = 0; b < events.list.size(); ++b) {
      const Event& first = events.list[a];
      const Event& second = events.list[b];
      if (is_initial(first) || is_initial(second)) continue;
      const Hierarchy::Seat& one = hierarchy.seats[first.invocation];
      const Hierarchy::Seat& other = hierarchy.seats[second.invocation];
      if (one.subgroup == other.subgroup) base[SameSubgroup].add(a, b);
      if (one.queue_family == other.queue_family) base[SameQueueFamily].add(a, b);
      if (precedes[first.invocation * count + second.invocation])
        base[SystemSynchronizes].add(a, b);
      if (first.reference == second.reference)
        base[SameReference].add(a, b, base[SameWord].at(a, b));
    }
  }
}

void add_dependencies(const Event& event, EventId id, BaseEdges& base) {
  SHOAL_ASSERT(event.read == nobody || event.read < id);
  if (event.read != nobody) base[ReadModifyWrite].add(event.read, id);
  for (const auto [read, when] : event.address) base[Address].add(read, id, when);
  for (const auto [read, when] : event.data) base[Data].add(read, id, when);
  for (const auto [read, when] : event.control) base[Control].add(read, id, when);
}

std::vector<Cause> causes_of(const Event& write, const Events& events, const Problem& problem) {
  std::vector<Cause> causes;
  if (write.read != nobody) causes.push_back({reader_of(events.list[write.read], problem), always});
  for (const Dependencies* kind : {&write.address, &write.data, &write.control}) {
    for (const auto [read, when] : *kind)
      causes.push_back({reader_of(events.list[read], problem), when});
  }
  return causes;
}

/// An input that can hold only where two events both happen, on one word.
Lit choice_for(const Event& a, const Event& b, Lit same_word, Problem& problem) {
  const Lit choice = problem.circuit.input();
  for (const Lit needed : {a.happens, b.happens, same_word}) problem.clauses.add({~choice, needed});
  return choice;
}

void choose_source(const Events& events, EventId id, BaseEdges& base, Problem& problem) {
  const Event& read = events.list[id];
  std::vector<EventId> writes;
  base[SameWord].bounds().may.for_each_from(id, [&](EventId other) {
    if (events.list[other].tags.has(Tag::Write)) writes.push_back(other);
  });
  SHOAL_ASSERT(read.site != nobody && read.happens != never);
  Reader& reader = problem.readers[reader_of(read, problem)];
  reader.happens = read.happens;
  std::vector<Reader::Source>& sources = reader.sources;
  std::vector<Lit> some = {~read.happens};
  for (const EventId other : writes) {
    const Event& write = events.list[other];
    const Lit same_word = base[SameWord].at(id, other);
    const bool is_certain = writes.size() == 1 && same_word == always && write.happens == always;
    const Lit taken = is_certain ? always : choice_for(read, write, same_word, problem);
    for (const Reader::Source& earlier : sources) problem.clauses.add({~taken, ~earlier.taken});
    sources.push_back({taken, value_from(write, events.sites[read.site], problem), other,
                       problem.circuit.both(write.happens, same_word)});
    some.push_back(taken);
    base[ReadsFrom].add(other, id, taken);
  }
  problem.clauses.add(some);
}

void choose_write_order(const Events& events, BaseEdges& base, Problem& problem) {
  Edges& order = base[Coherence];
  base[SameWord].bounds().may.for_each([&](EventId a, EventId b) {
    const Event& first = events.list[a];
    const Event& second = events.list[b];
    if (a == b || !first.tags.has(Tag::Write) || !second.tags.has(Tag::Write) || is_initial(second))
      return;
    const Lit same_word = base[SameWord].at(a, b);
    if (is_initial(first)) {
      order.add(a, b, same_word);
    } else if (a < b) {
      const Lit swapped = choice_for(first, second, same_word, problem);
      order.add(b, a, swapped);
      order.add(a, b, problem.circuit.both(~swapped, same_word));
    }
  });
  require_acyclic(order.bounds().may, events, problem,
                  [&](EventId a, EventId b) { return order.at(a, b); });
}

}  // namespace

BaseEdges base_edges(const System& system, const Events& events, const Words& words,
                     Problem& problem) {
  const std::size_t size = events.list.size();
  BaseEdges base(size);
  for (EventId a = 0; a < size; ++a) {
    base[Identity].add(a, a);
    add_dependencies(events.list[a], a, base);
    for (EventId b = 0; b < size; ++b) add_pair(system, events, words, a, b, base);
  }
  if (system.hierarchy) add_hierarchy(*system.hierarchy, events, base);
  match_barriers(system, events, problem.circuit, base[SameBarrier]);
  depend_on_farewells(system, events, problem.circuit, base);
  problem.causes.resize(size);
  for (EventId id = 0; id < size; ++id) {
    const Event& event = events.list[id];
    if (event.tags.has(Tag::Read)) choose_source(events, id, base, problem);
    if (event.tags.has(Tag::Write)) problem.causes[id] = causes_of(event, events, problem);
  }
  choose_write_order(events, base, problem);
  return base;
}

std::vector<Reader::Source> last_writes(SiteId site, const Events& events, const Words& words,
                                        const BaseEdges& base, Problem& problem) {
  Circuit& circuit = problem.circuit;
  std::vector<Reader::Source> sources;
  std::vector<Lit> some;
  std::vector<Product> later;
  for (EventId id = 0; id < events.list.size(); ++id) {
    const Event& write = events.list[id];
    if (!write.tags.has(Tag::Write) || words.same(site, write.site) == never) continue;
    later.clear();
    base[Coherence].bounds().may.for_each_from(id, [&](EventId other) {
      later.push_back({base[Coherence].at(id, other), events.list[other].happens});
    });
    const Lit is_last = circuit.both(circuit.both(write.happens, words.same(site, write.site)),
                                     ~circuit.any(later));
    sources.push_back({is_last, value_from(write, events.sites[site], problem)});
    some.push_back(is_last);
  }
  problem.clauses.add(some);
  return sources;
}

}  // namespace shoal::symbolic
