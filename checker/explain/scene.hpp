// The events of a run as a reader knows them, and the diagram of those that matter.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "checker/explain/cycle.hpp"
#include "model/ir/program.hpp"
#include "model/results/explanation.hpp"

namespace shoal::explaining {

/// The hops of a path as edges between the run's events, with `rf^-1 ; co` as one `fr`.
struct Link {
  Diagram::Edge edge;
  std::string within;
};

std::vector<Link> links_of(const Path& path, const cat::Model& model);

/// "u0[4]"
std::string spell_word(const Program& program, const WordProbe& word);

class Scene {
 public:
  Scene(const Program& program, const Run& run) : program_(program), run_(run) {}

  /// "a", or "init".
  [[nodiscard]] std::string label(EventId event) const;
  /// "P0, line 7: ld_raw r0.x, l(0), u0.xxxx"
  [[nodiscard]] std::string cite(Instant instant) const;
  [[nodiscard]] std::string cite(EventId event) const;
  [[nodiscard]] std::string effect(EventId event) const;

  void mark(EventId event) { marked_.insert(event); }
  void mark(const Diagram::Edge& edge);
  [[nodiscard]] bool has_marks() const { return !marked_.empty(); }

  /// With an interleaving, time runs down the page.
  [[nodiscard]] Diagram draw(std::span<const EventId> interleaving = {}) const;
  /// The events that `draw` takes, column by column.
  [[nodiscard]] std::vector<EventId> shown() const;
  /// Whether `draw` leaves out events of the invocations.
  [[nodiscard]] bool is_excerpt() const;

 private:
  [[nodiscard]] Diagram::Event describe(EventId id, std::span<const EventId> ids) const;
  [[nodiscard]] std::vector<Diagram::Edge> edges(std::span<const EventId> ids) const;

  const Program& program_;
  const Run& run_;
  std::set<EventId> marked_;
  std::vector<Diagram::Edge> marked_edges_;
};

}  // namespace shoal::explaining
