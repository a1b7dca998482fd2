#include "checker/explain/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "litmus/program.hpp"
#include "model/ir/source_map.hpp"
#include "model/results/states.hpp"
#include "model/sm5/address.hpp"

namespace shoal::explaining {
namespace {

constexpr std::size_t max_columns = 6;
constexpr std::size_t max_events = 48;
constexpr std::size_t max_timed_events = 8;

std::string spell_value(Value value, const Question& question) {
  const bool is_signed = std::any_of(question.names.begin(), question.names.end(),
                                     [](const Name& name) { return name.is_signed; });
  return format_value(value, is_signed);
}

}  // namespace

std::vector<Link> links_of(const Path& path, const cat::Model& model) {
  std::vector<Link> links;
  for (const Hop& hop : path) {
    const std::string relation = relation_of(hop, model);
    if (relation == "co" && !links.empty() && links.back().edge.relation == "rf^-1") {
      links.back().edge.to = hop.to;
      links.back().edge.relation = "fr";
    } else {
      links.push_back({{hop.from, hop.to, relation, true}, hop.within});
    }
    if (links.back().within == links.back().edge.relation) links.back().within.clear();
  }
  return links;
}

std::string spell_word(const Program& program, const WordProbe& word) {
  std::string text = program.system.memories[word.memory].name;
  if (!program.sm5 || word.memory >= program.sm5->declarations.views.size()) return text;
  const View& view = program.sm5->declarations.views[word.memory];
  if (view.type) return name_of_word(program.system, word.memory, word.place);
  const Place<Word> address = address_of_place(word.place, view);
  for (std::size_t i = 0; i < view.dimensions(); ++i) text += fmt::format("[{}]", address[i]);
  return text;
}

std::string Scene::label(EventId event) const {
  if (!run_.events[event].invocation) return "init";
  std::string text;
  for (EventId rest = event + 1; rest != 0; rest = (rest - 1) / 26)
    text.insert(text.begin(), static_cast<char>('a' + (rest - 1) % 26));
  return text;
}

std::string Scene::cite(Instant instant) const {
  const Quotation source =
      quote(program_, program_.system.invocations[instant.invocation].routine, instant.instruction);
  return fmt::format("P{}, line {}: {}", instant.invocation, source.line, source.text);
}

std::string Scene::cite(EventId event) const {
  const Event& found = run_.events[event];
  if (!found.invocation) return "init: " + effect(event);
  if (!found.instruction) return fmt::format("{}: the end of P{}", label(event), *found.invocation);
  return label(event) + ": " + cite(Instant{*found.invocation, *found.instruction});
}

std::string Scene::effect(EventId event) const {
  const Event& found = run_.events[event];
  if (!found.word) {
    if (!found.instruction) return "end";
    return run_.before(BaseRelation::SameBarrier, event) ? "barrier" : "fence";
  }
  return fmt::format("{} {} = {}", run_.is(event, Tag::Read) ? 'R' : 'W',
                     spell_word(program_, *found.word),
                     spell_value(found.value, program_.system.question));
}

void Scene::mark(const Diagram::Edge& edge) {
  marked_.insert({edge.from, edge.to});
  marked_edges_.push_back(edge);
}

std::vector<EventId> Scene::shown() const {
  const std::vector<Invocation>& invocations = program_.system.invocations;
  std::set<std::optional<std::uint32_t>> involved;
  for (const EventId id : marked_) involved.insert(run_.events[id].invocation);
  const bool is_dispatch = program_.system.is_dispatch;
  if (involved.empty() || !is_dispatch) {
    for (std::uint32_t i = 0; i < (is_dispatch ? max_columns : invocations.size()); ++i)
      involved.insert(i);
  }
  std::vector<EventId> ids;
  for (EventId id = 0; id < run_.size(); ++id) {
    const auto& invocation = run_.events[id].invocation;
    if (invocation ? involved.contains(invocation) : marked_.contains(id)) ids.push_back(id);
  }
  if (ids.size() > max_events && !marked_.empty()) ids.assign(marked_.begin(), marked_.end());
  if (marked_.empty()) ids.resize(std::min(ids.size(), max_events));
  const auto group = [&](EventId id) {
    const auto& invocation = run_.events[id].invocation;
    return invocation ? invocations[*invocation].group + 1 : 0;
  };
  std::stable_sort(ids.begin(), ids.end(),
                   [&](EventId a, EventId b) { return group(a) < group(b); });
  return ids;
}

bool Scene::is_excerpt() const {
  const std::vector<EventId> ids = shown();
  for (EventId id = 0; id < run_.size(); ++id) {
    if (run_.events[id].invocation && std::find(ids.begin(), ids.end(), id) == ids.end())
      return true;
  }
  return false;
}

Diagram::Event Scene::describe(EventId id, std::span<const EventId> ids) const {
  const Event& event = run_.events[id];
  Diagram::Event drawn{.label = label(id), .effect = effect(id), .is_marked = marked_.contains(id)};
  if (const std::optional<EventId> write = run_.before(BaseRelation::ReadsFrom, id)) {
    const std::optional<std::uint32_t> writer = run_.events[*write].invocation;
    const bool is_shown = std::find(ids.begin(), ids.end(), *write) != ids.end();
    drawn.origin = !writer    ? "initial"
                   : is_shown ? "from " + label(*write)
                              : fmt::format("from P{}", *writer);
  }
  if (event.invocation && event.instruction) {
    Quotation source =
        quote(program_, program_.system.invocations[*event.invocation].routine, *event.instruction);
    drawn.instruction = std::move(source.text);
    drawn.line = source.line;
  }
  return drawn;
}

std::vector<Diagram::Edge> Scene::edges(std::span<const EventId> ids) const {
  using enum BaseRelation;
  const cat::Execution& execution = run_.execution;
  std::map<EventId, std::uint32_t> place;
  for (const EventId id : ids) place.emplace(id, place.size());
  std::vector<Diagram::Edge> all;
  const auto add = [&](const Diagram::Edge& edge) {
    if (!place.contains(edge.from) || !place.contains(edge.to)) return;
    const std::uint32_t from = place[edge.from];
    const std::uint32_t to = place[edge.to];
    // One arrow between two events is enough, unless the cycle needs more.
    const bool is_repeated = std::any_of(all.begin(), all.end(), [&](const Diagram::Edge& other) {
      if (edge.is_marked)
        return other.from == from && other.to == to && other.relation == edge.relation;
      return std::minmax(other.from, other.to) == std::minmax(from, to) &&
             (other.from == from || other.relation.starts_with(edge.relation));
    });
    if (!is_repeated) all.push_back({from, to, edge.relation, edge.is_marked});
  };
  for (const Diagram::Edge& edge : marked_edges_) add(edge);
  const auto add_each = [&](const cat::Relation& relation, const char* name) {
    relation.for_each([&](EventId from, EventId to) { add({from, to, name}); });
  };
  add_each(execution[ReadModifyWrite], "rmw");
  for (std::size_t i = 1; i < ids.size(); ++i) {
    if (execution[ProgramOrder].has(ids[i - 1], ids[i])) add({ids[i - 1], ids[i], "po"});
  }
  add_each(execution[ReadsFrom], "rf");
  // The order of two writes goes without saying where an atomic read the first.
  const cat::Relation& order = execution[Coherence];
  add_each(order - order.then(order) - execution[ReadsFrom].then(execution[ReadModifyWrite]) -
               execution[ProgramOrder],
           "co");
  for (const EventId from : ids) {
    const auto next = std::find_if(ids.begin(), ids.end(), [&](EventId to) {
      return to > from && execution[SameBarrier].has(from, to);
    });
    if (next != ids.end()) add({from, *next, "same-barrier"});
  }
  return all;
}

Diagram Scene::draw(std::span<const EventId> interleaving) const {
  const std::vector<EventId> ids = shown();
  const bool is_timed = ids.size() == interleaving.size() && ids.size() <= max_timed_events;
  Diagram diagram{.edges = edges(ids)};
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const std::optional<std::uint32_t> invocation = run_.events[ids[i]].invocation;
    Diagram::Event event = describe(ids[i], ids);
    if (i != 0 && invocation == run_.events[ids[i - 1]].invocation) {
      event.row = diagram.events.back().row + 1;
    } else if (invocation) {
      const Word group = program_.system.invocations[*invocation].group_id;
      diagram.columns.push_back({fmt::format("P{}", *invocation), fmt::format("group {}", group)});
    } else {
      diagram.columns.push_back({"initial values", "memory"});
    }
    event.column = static_cast<std::uint32_t>(diagram.columns.size() - 1);
    if (is_timed) {
      event.row = static_cast<std::uint32_t>(
          std::find(interleaving.begin(), interleaving.end(), ids[i]) - interleaving.begin());
    }
    diagram.events.push_back(std::move(event));
  }
  return diagram;
}

}  // namespace shoal::explaining
