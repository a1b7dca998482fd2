#include "checker/explore/reduce/commutation.hpp"

#include <algorithm>
#include <map>

#include "checker/explore/reduce/folds.hpp"
#include "checker/explore/reduce/shapes.hpp"

namespace shoal::explore {
namespace {

constexpr std::size_t max_operations = 2'000'000;
constexpr std::size_t max_shape_nodes = 2000;
constexpr std::size_t max_meetings = 64;
constexpr std::uint64_t effort_for_shapes = 10 * brief_effort;

Draw probe_of(std::size_t place) { return {0, static_cast<std::uint32_t>(place + 1)}; }

/// Sums and products of floats do not commute on all values, and Z3 is slow to see that.
bool rounds(Primitive primitive) {
  return primitive == Primitive::FloatAdd || primitive == Primitive::FloatMultiply ||
         primitive == Primitive::FloatDivide;
}

class ShapeWriter {
 public:
  explicit ShapeWriter(Names& names) : names_(names) {}

  void add_input(std::size_t place) {
    const auto number = static_cast<std::uint32_t>(shape.nodes.size());
    known_[names_.name(probe_of(place)).key()] = add({Shape::Node::Kind::Input, {number}});
  }

  /// Gives none if the cell is too large, rounds, or is not made of the inputs and constants.
  std::uint32_t node_for(Cell cell, std::size_t depth = 0) {
    if (cell.is_word()) {
      constants.push_back(cell.word());
      return add({Shape::Node::Kind::Constant, {static_cast<std::uint32_t>(constants.size() - 1)}});
    }
    if (const auto known = known_.find(cell.key()); known != known_.end()) return known->second;
    const auto parts = names_.parts_of(cell);
    if (!parts || rounds(parts->first) || shape.nodes.size() + depth > max_shape_nodes) return none;
    Shape::Node node{Shape::Node::Kind::Compute, {}, parts->first};
    for (std::size_t i = 0; i < node.operands.size(); ++i) {
      node.operands[i] = node_for(parts->second[i], depth + 1);
      if (node.operands[i] == none) return none;
    }
    return known_[cell.key()] = add(node);
  }

  Shape shape;
  std::vector<Word> constants;

 private:
  std::uint32_t add(Shape::Node node) {
    shape.nodes.push_back(node);
    return static_cast<std::uint32_t>(shape.nodes.size() - 1);
  }

  Names& names_;
  std::map<std::uint64_t, std::uint32_t> known_;
};

/// A family, and the places at which some of its operations work.
using Posting = std::pair<std::uint32_t, std::vector<std::uint32_t>>;

Meeting meeting_of(const Posting& first, const Posting& second) {
  Meeting meeting{first.first, second.first, {}};
  const std::vector<std::uint32_t>& known = first.second;
  for (const std::uint32_t place : second.second) {
    const auto at =
        static_cast<std::size_t>(std::find(known.begin(), known.end(), place) - known.begin());
    meeting.words.push_back(
        static_cast<std::uint32_t>(at < known.size() ? at : at + meeting.words.size()));
  }
  return meeting;
}

bool commute_by_shape(Session& session, const std::vector<ShapeFamily>& families,
                      const std::map<std::uint32_t, std::set<Posting>>& users, Word greatest) {
  std::set<Meeting> meetings;
  for (const auto& [place, postings] : users) {
    for (auto first = postings.begin(); first != postings.end(); ++first) {
      session.spend(20 * postings.size());
      for (auto second = first; second != postings.end(); ++second)
        meetings.insert(meeting_of(*first, *second));
      if (meetings.size() > max_meetings) return false;
    }
  }
  if (meetings.empty()) return true;
  try {
    return commute_in_z3(families, meetings, greatest, Budget(session.budget, effort_for_shapes));
  } catch (const Undecided&) {
    session.budget.check();
    return false;
  }
}

}  // namespace

std::vector<Cell> Operation::on(Names& names, const std::vector<Cell>& found) const {
  std::vector<Cell> left = results;
  for (Cell& cell : left) {
    for (std::size_t i = 0; i < found.size() && cell.is_term(); ++i)
      cell = names.with_row(cell, probe_of(i), {found[i]});
  }
  return left;
}

std::uint32_t Operations::add_place(Kind kind, Word first) {
  places_.push_back({kind, first});
  return static_cast<std::uint32_t>(places_.size() - 1);
}

void Operations::note_value(std::uint32_t place, Word value) {
  places_[place].greatest = std::max(places_[place].greatest, value);
}

void Operations::add(Operation operation) {
  if (all_.size() == max_operations)
    throw OutOfReach("it has too many transactions to keep track of");
  for (const std::uint32_t place : operation.places) ++places_[place].users;
  all_.push_back(std::move(operation));
}

/// Puts in the value of each place at which an operation finds the same in every order. Gives false
/// if what it leaves there depends on the order.
bool Operations::settle_fixed_places(Names& names) {
  for (Place& place : places_)
    place.is_settled =
        place.kind == Kind::Aside || (place.kind == Kind::Shared && place.users == 1);
  for (Operation& operation : all_) {
    for (std::size_t i = 0; i < operation.places.size(); ++i) {
      const Place& place = places_[operation.places[i]];
      if (!place.is_settled) continue;
      for (Cell& result : operation.results)
        result = names.with_row(result, probe_of(i), {Value(place.first)});
    }
    for (std::size_t i = 0; i < operation.places.size(); ++i) {
      if (places_[operation.places[i]].is_settled && !operation.results[i].is_word()) return false;
    }
  }
  return true;
}

/// Settles each place that only gets constants folded into it, and on which no other depends.
void Operations::settle_folds(Names& names) {
  std::vector<std::vector<Cell>> updates(places_.size());
  std::vector<bool> is_tied(places_.size());
  for (const Operation& operation : all_) {
    for (std::size_t i = 0; i < operation.places.size(); ++i) {
      const Cell result = operation.results[i];
      if (places_[operation.places[i]].is_settled) continue;
      updates[operation.places[i]].push_back(names.with_row(result, probe_of(i), {names.probe(0)}));
      for (const Draw draw : names.draws_in(result)) {
        if (draw != probe_of(i)) is_tied[operation.places[draw.index - 1]] = true;
      }
    }
  }
  for (std::size_t i = 0; i < places_.size(); ++i) {
    Place& place = places_[i];
    place.is_settled =
        place.is_settled || (!is_tied[i] && are_one_fold(names, place.first, updates[i]));
  }
}

bool Operations::has_counterexample(Names& names) const {
  const auto outcome = [&](std::initializer_list<const Operation*> order) {
    std::map<std::uint32_t, Cell> values;
    for (const Operation* operation : order) {
      std::vector<Cell> found;
      for (const std::uint32_t place : operation->places)
        found.push_back(values.try_emplace(place, Value(places_[place].first)).first->second);
      found = operation->on(names, found);
      for (std::size_t i = 0; i < found.size(); ++i) {
        if (!places_[operation->places[i]].is_settled) values[operation->places[i]] = found[i];
      }
    }
    return values;
  };
  std::vector<const Operation*> latest(places_.size());
  for (const Operation& operation : all_) {
    for (const std::uint32_t place : operation.places) {
      if (places_[place].is_settled || places_[place].kind != Kind::Shared) continue;
      const Operation* other = std::exchange(latest[place], &operation);
      if (other != nullptr && outcome({other, &operation}) != outcome({&operation, other}))
        return true;
    }
  }
  return false;
}

bool Operations::commute(Session& session) {
  if (!settle_fixed_places(session.names)) return false;
  settle_folds(session.names);
  if (has_counterexample(session.names)) return false;

  std::vector<ShapeFamily> families;
  std::map<Shape, std::uint32_t> numbers;
  std::map<std::uint32_t, std::set<Posting>> users;
  Word greatest = 0;
  for (const Operation& operation : all_) {
    ShapeWriter writer(session.names);
    Posting posting;
    std::vector<Cell> results;
    for (std::size_t i = 0; i < operation.places.size(); ++i) {
      const Place& place = places_[operation.places[i]];
      if (place.is_settled) continue;
      writer.add_input(i);
      posting.second.push_back(operation.places[i]);
      results.push_back(operation.results[i]);
      // Others change a blind place too, so this run does not show its range.
      greatest = std::max(greatest, place.kind == Kind::Blind ? all_ones : place.greatest);
    }
    if (results.empty()) continue;
    for (const Cell result : results) {
      writer.shape.results.push_back(writer.node_for(result));
      if (writer.shape.results.back() == none) return false;
    }
    session.spend(10 * writer.shape.nodes.size());
    const auto [entry, is_new] = numbers.try_emplace(writer.shape, families.size());
    if (is_new) families.push_back({writer.shape});
    posting.first = entry->second;
    families[posting.first].constants.insert(std::move(writer.constants));
    for (const std::uint32_t place : posting.second) {
      if (places_[place].kind == Kind::Shared) users[place].insert(posting);
    }
  }
  return commute_by_shape(session, families, users, greatest);
}

}  // namespace shoal::explore
