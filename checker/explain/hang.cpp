#include "checker/explain/hang.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "litmus/report/termination.hpp"
#include "model/ir/source_map.hpp"

namespace shoal::explaining {
namespace {

constexpr std::size_t max_hang_columns = 4;

/// In the order of Scheduler.
constexpr auto promises = std::to_array<std::string_view>({
    "Under `fair`, each invocation that can take a step is given one in time.",
    "Under `lobe`, a unit is owed steps once it, or one with a higher number, has taken a step.",
    "Under `hsa+obe`, the lowest-numbered unit is owed steps, and so is each that has taken one.",
    "Under `hsa`, only the lowest-numbered unit that can take a step is owed one.",
    "Under `obe`, a unit is owed steps only once it has taken one.",
    "Under `unfair`, no unit is owed a step. Direct3D promises no more than that between groups.",
});

class HangDrawing {
 public:
  HangDrawing(const System& system, const Hang& hang) : system_(system), hang_(hang) {
    // By group, so that the columns of one stand together.
    std::map<std::pair<Word, std::uint32_t>, const Hang::Waiter*> columns;
    const auto key = [&](std::uint32_t id) { return std::pair(system.invocations[id].group, id); };
    for (const Hang::Event& event : hang.events) columns[key(event.invocation)];
    for (const Hang::Waiter& waiter : hang.waiters) {
      if (columns.size() < max_hang_columns || columns.contains(key(waiter.invocation)))
        columns[key(waiter.invocation)] = &waiter;
    }
    for (const auto& [place, waiter] : columns) add_column(place.second, waiter);
    for (const auto& [index, place] : places_) add_source(hang.events[index], place);
  }

  Diagram diagram;

 private:
  std::uint32_t add_box(std::uint32_t invocation, std::optional<std::uint32_t> instruction,
                        std::string effect, bool is_marked) {
    const auto place = static_cast<std::uint32_t>(diagram.events.size());
    Diagram::Event box{.label = {}, .effect = std::move(effect), .is_marked = is_marked};
    for (std::uint32_t rest = place + 1; rest != 0; rest = (rest - 1) / 26)
      box.label.insert(box.label.begin(), static_cast<char>('a' + (rest - 1) % 26));
    box.column = static_cast<std::uint32_t>(diagram.columns.size() - 1);
    if (place != 0 && diagram.events.back().column == box.column) {
      box.row = diagram.events.back().row + 1;
      diagram.edges.push_back(
          {place - 1, place, "po", is_marked && diagram.events.back().is_marked});
    }
    if (instruction) {
      SourceLocation source =
          location_of(system_, system_.invocations[invocation].routine, *instruction);
      box.instruction = std::move(source.quotation);
      box.line = source.line;
    }
    diagram.events.push_back(std::move(box));
    return place;
  }

  [[nodiscard]] std::string effect_of(const Hang::Event& event) const {
    if (event.kind == Hang::Event::Kind::Barrier) return "barrier";
    return fmt::format("{} {} = {}", event.kind == Hang::Event::Kind::Read ? 'R' : 'W',
                       name_of(system_, event.word), format_value(event.value, false));
  }

  void add_column(std::uint32_t id, const Hang::Waiter* waiter) {
    const Invocation& who = system_.invocations[id];
    diagram.columns.push_back({system_.is_dispatch ? fmt::format("invocation {}", who.member)
                                                   : name_of_invocation(system_, id),
                               fmt::format("group {}", who.group_id)});
    std::optional<std::uint32_t> round;
    for (std::uint32_t i = 0; i < hang_.events.size(); ++i) {
      const Hang::Event& event = hang_.events[i];
      if (event.invocation != id) continue;
      places_[i] = add_box(id, event.instruction, effect_of(event), event.repeats);
      if (event.repeats && !round) round = places_[i];
    }
    if (waiter == nullptr) return;
    constexpr auto fates =
        std::to_array<const char*>({"goes round for ever", "goes round for ever", "waits for ever",
                                    "may not start", "is given no step"});
    const bool is_at_barrier = waiter->kind == Hang::Waiter::Kind::Barrier;
    const bool has_line =
        !round && (waiter->has_started || waiter->kind < Hang::Waiter::Kind::Follows);
    const std::uint32_t fate =
        add_box(id, has_line ? std::optional(waiter->instruction) : std::nullopt,
                fates[static_cast<std::size_t>(waiter->kind)], round || is_at_barrier);
    if (round) diagram.edges.push_back({fate, *round, "again", true});
  }

  void add_source(const Hang::Event& read, std::uint32_t place) {
    if (read.kind != Hang::Event::Kind::Read) return;
    diagram.events[place].origin = "initial";
    if (!read.source) return;
    const std::uint32_t write = places_.at(*read.source);
    diagram.events[place].origin = "from " + diagram.events[write].label;
    if (write + 1 != place || diagram.events[write].column != diagram.events[place].column)
      diagram.edges.push_back({write, place, "rf"});
  }

  const System& system_;
  const Hang& hang_;
  std::map<std::uint32_t, std::uint32_t> places_;  // In the diagram, of each event of the hang.
};

}  // namespace

Explanation narrate_termination(const System& system, const Termination& termination) {
  const Hang& hang = termination.hang;
  const std::string promise(promises[static_cast<std::size_t>(termination.scheduler)]);
  Explanation out{.subject =
                      fmt::format("a hang, with the scheduler {}", name_of(termination.scheduler))};
  if (termination.answer == Termination::Answer::Undecided) {
    out.paragraphs.push_back({fmt::format("The search stopped: {}.", termination.reason)});
    return out;
  }
  if (termination.answer == Termination::Answer::Yes) {
    out.verdict = Explanation::Verdict::Forbidden;
    out.paragraphs.push_back({promise + " With that, every allowed execution ends."});
    return out;
  }
  out.verdict = Explanation::Verdict::Allowed;
  out.caption = "This execution never ends. Only accesses that lead to the hang are shown.";
  out.diagram = HangDrawing(system, hang).diagram;
  out.paragraphs.push_back({"These invocations never end:", describe_waiters(system, hang)});
  const bool starves = hang.waiters.back().kind == Hang::Waiter::Kind::Starved;
  out.paragraphs.push_back(
      {promise + (starves ? " So the scheduler may go on for ever with those that wait."
                          : " Nobody is starved here, so no scheduler rules this out.")});
  if (hang.tests_undefined)
    out.paragraphs.push_back(
        {"A branch tests an undefined value, and so may go either way each time."});
  if (!hang.is_interleaving) {
    out.paragraphs.push_back(
        {"The memory model allows these reads, though an interleaving may not. Each read that "
         "repeats already finds the last write to its word, so no later round does better."});
  }
  if (hang.inputs.empty()) return out;
  out.paragraphs.push_back({"It has these inputs:"});
  for (const InputWord& input : hang.inputs)
    out.paragraphs.back().lines.push_back(
        fmt::format("word {} of {} = {}", input.index, input.view, input.value));
  return out;
}

}  // namespace shoal::explaining
