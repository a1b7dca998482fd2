#include "checker/lint/hangs.hpp"
#include "checker/lint/assumed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checker/lint/describe.hpp"
#include "checker/lint/trial.hpp"
#include "checker/progress/progress.hpp"
#include "checker/progress/schedules.hpp"
#include "litmus/program.hpp"
#include "litmus/report/termination.hpp"

namespace shoal::lint {
namespace {

constexpr std::size_t max_invocations_for_hangs = std::size_t{1} << 18;
constexpr std::uint64_t steps_for_a_schedule = 1'000'000;
constexpr std::uint64_t steps_for_each_invocation = 300;
constexpr std::uint64_t steps_for_all_schedules = 160'000'000;
constexpr std::size_t guesses_for_hangs = 5;
constexpr std::string_view hangs_cut_short = "The search for hangs was cut short.";
constexpr std::string_view hang_fix =
    "See that what the loop waits for is always written, take locks in one order, or bound the "
    "loop.";

Site site_of_waiter(const System& system, const Hang::Waiter& waiter) {
  constexpr auto actions =
      std::to_array<const char*>({"goes round for ever", "goes round and writes for ever",
                                  "waits for the barrier", "may not start", "is given no step"});
  const Invocation& who = system.invocations[waiter.invocation];
  SourceLocation place = location_of(system, who.routine, waiter.instruction);
  Site site{waiter.instruction, place.line, place.column, std::move(place.quotation),
            actions[static_cast<std::size_t>(waiter.kind)]};
  site.file = std::move(place.path);
  if (system.hierarchy) {
    const std::vector<Word>& numbers = system.source_map->invocations;
    site.group = {numbers.empty() ? waiter.invocation : numbers[waiter.invocation]};
  } else {
    site.group = unflatten(who.group_id, system.shape.groups);
    site.thread = unflatten(who.member, system.shape.group_size);
  }
  return site;
}

/// At the first waiter, and at another that stands elsewhere.
Finding finding_at(const System& system, Rule rule, const Hang& hang) {
  const Hang::Waiter& first = hang.waiters.at(0);
  Finding finding{.rule = rule, .sites = {site_of_waiter(system, first)}};
  if (first.word) finding.word = name_of(system, *first.word);
  const auto other =
      std::find_if(hang.waiters.begin(), hang.waiters.end(), [&](const auto& waiter) {
        return waiter.has_started && waiter.instruction != first.instruction;
      });
  if (other != hang.waiters.end()) finding.sites.push_back(site_of_waiter(system, *other));
  return finding;
}

std::string wait_of(const Finding& finding) {
  return finding.word.empty() ? "this loop" : "this loop on " + finding.word;
}

class HangSearch {
 public:
  HangSearch(const System& system, const Subject& subject, bool chose_dispatch,
             const Budget& budget, std::size_t share, Result& result)
      : system_(system),
        subject_(subject),
        slice_(system),
        units_(system),
        chose_dispatch_(chose_dispatch),
        each_(budget, steps_for_a_schedule + steps_for_each_invocation * system.invocations.size()),
        steps_left_((steps_for_all_schedules +
                     8 * each_.effort().value() * (system.invocations.size() / 8192)) /
                    share),
        result_(result) {}

  void run() {
    std::vector<Input> inputs = assumed_guesses(subject_, Budget(each_, std::nullopt));
    inputs.resize(reads_inputs(false) ? guesses_for_hangs : 1);
    for (const Input& input : inputs) try_input(input, std::nullopt);
    for (const Word dirt : {1U, all_ones}) {
      if (reads_inputs(true) && !has(Rule::Hang))
        try_input(inputs[std::min<std::size_t>(2, inputs.size() - 1)], dirt);
    }
    if (is_cut_short_ && slice_.polls) result_.limits.emplace_back(hangs_cut_short);
  }

 private:
  /// Whether a branch may depend on the first contents of a memory that is written, or is not.
  [[nodiscard]] bool reads_inputs(bool is_written) const {
    if (is_written) return slice_.polls;
    const std::vector<Step>& steps = subject_.routine().steps;
    for (std::uint32_t at = 0; at < steps.size(); ++at) {
      const auto* read = std::get_if<step::Read>(&steps[at].action);
      if (slice_.role(0, at).is_used && !std::holds_alternative<step::Freeze>(steps[at].action) &&
          (read == nullptr || !slice_.is_written[read->memory]))
        return true;
    }
    return false;
  }

  [[nodiscard]] bool has(Rule rule) const {
    return std::any_of(result_.findings.begin(), result_.findings.end(),
                       [&](const Finding& finding) { return finding.rule == rule; });
  }

  /// Words that the shader writes start as `dirt`, or clean.
  void try_input(const Input& input, std::optional<Word> dirt) {
    const auto value_at = [&](const progress::Address& word) {
      const bool is_written = word.memory != progress::none && slice_.is_written[word.memory];
      return is_written ? dirt.value_or(0) : input.at(subject_, {word.memory, word.place});
    };
    if (steps_left_ == 0) {
      is_cut_short_ = true;
      return;
    }
    const progress::Setting setting{slice_, units_, value_at, false, false, steps_left_ / 2};
    const bool wants_all =
        !dirt && slice_.polls && units_.groups().size() > 1 && !has(Rule::ForwardProgress);
    progress::Answers answers({all_schedulers.data(), wants_all ? all_schedulers.size() : 1});
    const progress::Runs runs = run_hostile_schedules(setting, each_, answers);
    is_cut_short_ |= runs.is_cut_short;
    steps_left_ -= std::min(steps_left_, runs.steps);
    if (answers.all[0].answer == Termination::Answer::No) {
      if (!has(Rule::Hang)) report_hang(answers.all[0].hang, runs, dirt.has_value());
      return;
    }
    if (wants_all) report_progress(answers, runs);
    if (!dirt && runs.has_ended && slice_.polls && !has(Rule::DivergentWait))
      try_lockstep(setting, runs);
  }

  void add(Finding finding, const progress::Runs& runs) {
    finding.needs_input = !runs.inputs_read.empty();
    for (const auto& [word, value] : runs.inputs_read) {
      if (value != 0)
        finding.input.push_back({name_of(subject_, {word.memory, word.place}), value});
    }
    result_.findings.push_back(std::move(finding));
  }

  void report_hang(const Hang& hang, const progress::Runs& runs, bool is_dirty) {
    Finding finding = finding_at(system_, Rule::Hang, hang);
    const std::optional<WordProbe>& word = hang.waiters[0].word;
    const bool may_need_other_groups =
        chose_dispatch_ && ((word && !system_.memories[word->memory].per_group) ||
                            system_.invocations[hang.waiters[0].invocation].group != 0);
    finding.severity = is_dirty                                             ? Severity::Note
                       : runs.inputs_read.empty() && !may_need_other_groups ? Severity::Error
                                                                            : Severity::Warning;
    finding.message = wait_of(finding) + (is_dirty ? " never ends if a UAV starts dirty"
                                                   : " may never end, even under a fair scheduler");
    finding.mend =
        is_dirty ? "Clear the locks, flags and counters before each dispatch." : hang_fix;
    add(std::move(finding), runs);
  }

  void report_progress(const progress::Answers& answers, const progress::Runs& runs) {
    using enum Scheduler;
    const auto hang = std::find_if(
        answers.all.begin(), answers.all.end(),
        [](const Termination& each) { return each.answer == Termination::Answer::No; });
    if (hang == answers.all.end()) return;
    // Nothing shows that a fair run ends, and no other group can write what the loop reads.
    const auto waits_on_uav = [&](const Hang::Waiter& waiter) {
      return waiter.word && !system_.memories[waiter.word->memory].per_group;
    };
    if (!runs.has_ended &&
        std::none_of(hang->hang.waiters.begin(), hang->hang.waiters.end(), waits_on_uav))
      return;
    std::string enough;
    for (const Scheduler each : {Obe, Hsa}) {
      if (answers.is_open(each))
        enough += fmt::format("{}`{}`", enough.empty() ? "" : " or ", name_of(each));
    }
    Finding finding = finding_at(system_, Rule::ForwardProgress, hang->hang);
    finding.severity = enough.empty() ? Severity::Warning : Severity::Note;
    finding.mend = enough.empty()
                       ? "Wait only for groups that have started, by numbering them with an atomic "
                         "counter, or use two dispatches."
                       : "Measured GPUs mostly give that. To be safe on all, bound the wait and "
                         "fall back on doing the work, or use two dispatches.";
    for (const Scheduler each : {HsaObe, Lobe, Fair}) {
      if (enough.empty() && answers.is_open(each)) enough = fmt::format("`{}`", name_of(each));
    }
    finding.message = fmt::format(
        "{} waits for another {}, so it needs {} scheduling, which Direct3D does not promise",
        wait_of(finding), subject_.is_compute() ? "group" : "invocation", enough);
    add(std::move(finding), runs);
  }

  /// Direct3D does not say which invocations of a group, or of a draw, share a wave.
  void try_lockstep(const progress::Setting& setting, const progress::Runs& runs) {
    std::vector<progress::Team> waves = units_.groups();
    if (!subject_.is_compute()) {
      for (std::size_t i = 1; i < waves.size(); ++i)
        waves[0].insert(waves[0].end(), waves[i].begin(), waves[i].end());
      waves.resize(1);
    }
    if (!system_.wave_sizes.empty() && subject_.is_compute()) {
      waves.clear();
      for (std::uint32_t id = 0; id < system_.invocations.size(); ++id) {
        if (system_.invocations[id].member % system_.wave_sizes.front() == 0) waves.emplace_back();
        waves.back().push_back(id);
      }
    }
    if (waves[0].size() == 1) return;
    try {
      const std::optional<Hang> hang =
          run_in_lockstep(setting, waves, Budget(each_, each_.effort()));
      if (!hang) return;
      Finding finding = finding_at(system_, Rule::DivergentWait, *hang);
      finding.severity = Severity::Warning;
      finding.message =
          wait_of(finding) + " waits for an invocation that may be a masked lane of the same wave";
      finding.mend =
          "Do the work and the release inside the loop, and leave it by a flag; or put a barrier "
          "in place of the wait.";
      add(std::move(finding), runs);
    } catch (const Undecided&) {
      each_.check();
      is_cut_short_ = true;
    }
  }

  const System& system_;
  const Subject& subject_;
  progress::Slice slice_;
  progress::Units units_;
  bool chose_dispatch_;
  Budget each_;
  std::uint64_t steps_left_;
  Result& result_;
  bool is_cut_short_ = false;
};

}  // namespace

void find_hangs(const System& system, const Subject& subject, bool chose_dispatch,
                const Budget& budget, std::size_t share, Result& result) {
  if (system.invocations.size() <= max_invocations_for_hangs) {
    HangSearch(system, subject, chose_dispatch, budget, share, result).run();
  } else if (progress::Slice(system).polls) {
    result.limits.push_back(
        fmt::format("Hangs are looked for only up to {} invocations.", max_invocations_for_hangs));
  }
}

void find_vulkan_hang(const System& system, const Budget& budget, Result& result) {
  const Termination fair =
      progress::find_hang(system, default_model(Dialect::Vulkan), {.timeout = budget.left()});
  if (fair.answer == Termination::Answer::Undecided) result.limits.emplace_back(hangs_cut_short);
  if (fair.answer != Termination::Answer::No) return;
  Finding& finding = result.findings.emplace_back(finding_at(system, Rule::Hang, fair.hang));
  finding.message = "even under a fair scheduler, " + describe_waiters(system, fair.hang).at(0);
  finding.mend = fair.hang.waiters[0].kind == Hang::Waiter::Kind::Barrier
                     ? "See that enough invocations always come to the barrier."
                     : hang_fix;
}

}  // namespace shoal::lint
