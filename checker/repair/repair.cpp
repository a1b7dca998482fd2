// The shader's side of `repair`: it gives the search a Target and an Oracle, and edits the text.
#include "checker/repair/repair.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "checker/check.hpp"
#include "checker/commands/compilers.hpp"
#include "checker/progress/progress.hpp"
#include "checker/repair/proposal.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/edit/describe.hpp"
#include "litmus/sm5/edit/rewrite.hpp"
#include "litmus/sm5/edit/source_editor.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/settings.hpp"
#include "litmus/source.hpp"
#include "model/sm5/change.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal::repair {
namespace {

/// One check may take this part of the time.
constexpr double share_of_one_check = 0.1;
constexpr std::chrono::duration<double> least_for_lint{0.5};

constexpr std::string_view cut_short =
    "No mend was found, but some checks were cut short; --timeout gives them more time.";

struct Aim {
  std::function<Answer(const Test&)> oracle;
  std::function<Test(SourcePtr)> read;
  std::string met;  // "the forall holds"
};

std::string no_fix(const Test& test, const Aim& aim, bool is_sure) {
  if (!is_sure) return std::string(cut_short);
  return fmt::format(
      "No mend exists: there are no syncs and flags{} with which {}.",
      test.dispatch ? ""
                    : ", with up to one new barrier in each group, outside branches and loops,",
      aim.met);
}

/// A test, and the versions of it that a repair may try. It refers to the test.
class Versions {
 public:
  explicit Versions(const Test& test) : test_(test) {
    if (test.declarations.is_kernel()) editor_.emplace(test);
  }

  [[nodiscard]] Target target() const {
    return {outline(test_), editor_ ? editor_->sites() : sync_sites(test_),
            [this](const Change& change) { return lower(changed(test_, change)); }};
  }

  [[nodiscard]] Test with(const Change& change) const {
    return editor_ ? editor_->changed(change) : changed(test_, change);
  }

  [[nodiscard]] Mend written(const Change& change) const {
    if (editor_) return {editor_->rewritten(change), editor_->describe(change)};
    return {edit::rewritten(test_, change), edit::describe_change(test_, change)};
  }

 private:
  const Test& test_;
  std::optional<edit::SourceEditor> editor_;
};

/// `repaired` becomes the version that was checked last, if there is a fix.
Mend repair_towards(const Test& test, const Aim& aim, const Options& options,
                    std::optional<Test>& repaired) {
  const bool is_kernel = test.declarations.is_kernel();
  if (options.relax && is_kernel && test.declarations.language != Language::Hlsl)
    throw std::invalid_argument("--relax takes HLSL, DXIL or Shader Model 5");
  const Versions versions(test);
  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  const auto time_left = [&] { return options.timeout - (Clock::now() - start); };
  // Even to start on a large dispatch can take longer than one check may. So after a check that
  // gave no answer, another is made only if there is time for one as long.
  std::optional<Clock::duration> wasted;
  const Oracle oracle = [&](const Change& change) {
    if (wasted && *wasted > time_left()) return Answer::Unknown;
    const auto asked = Clock::now();
    const Answer answer = aim.oracle(versions.with(change));
    wasted = answer == Answer::Unknown ? std::optional(Clock::now() - asked) : std::nullopt;
    return answer;
  };
  const Answer before = oracle({});
  if (options.relax && !holds(before)) {
    return {{},
            {},
            fmt::format("There is nothing to relax, since it is not known that {}.", aim.met),
            before == Answer::Unknown ? Status::Undecided : Status::Failed};
  }
  const auto [change, is_sure] =
      options.relax   ? cheapest_relaxation(versions.target(), oracle, time_left())
      : holds(before) ? Proposal{Change{}, true}
                      : cheapest_addition(versions.target(), oracle, time_left());
  if (!change)
    return {{}, {}, no_fix(test, aim, is_sure), is_sure ? Status::Failed : Status::Undecided};

  Mend fix = versions.written(*change);
  repaired =
      is_kernel ? versions.with(*change) : aim.read(make_source(test.source->path, *fix.text));
  const Answer after = change->empty() ? before : aim.oracle(*repaired);
  if (!holds(after)) return {{}, {}, "The changed text did not pass its check.", Status::Undecided};
  if (!change->empty()) {
    fix.conclusion =
        fmt::format("Checked again{}: {}.", is_kernel ? ", in the compiled code" : "", aim.met);
    if (!fix.text) fix.conclusion += " Make these changes by hand, as no file is written.";
  } else {
    fix.conclusion = options.relax ? "No sync or flag can go."
                                   : fmt::format("No change is needed: {}.", aim.met);
  }
  if (!is_sure) fix.conclusion += " The search was cut short, so there may be a cheaper way.";
  if (after == Answer::HoldsWithinBound) {
    fix.conclusion += " That is only within a loop bound; --unroll raises it.";
    fix.status = Status::Undecided;
  }
  return fix;
}

Answer answer_from(const Outcome& outcome, Quantifier quantifier) {
  if (outcome.undecided) return Answer::Unknown;
  const bool diverges =
      std::count(outcome.flags.begin(), outcome.flags.end(), divergence_flag) != 0;
  if (diverges || outcome.meeting + outcome.failing == 0) return Answer::Sticks;
  if (outcome.is_witnessed(quantifier)) return Answer::Fails;
  return outcome.loop_bound ? Answer::HoldsWithinBound : Answer::Holds;
}

std::size_t count_barriers(const System& system) {
  std::size_t count = 0;
  for (const Routine& routine : system.routines) {
    for (const Step& step : routine.steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      count += fence != nullptr && fence->barrier ? 1 : 0;
    }
  }
  return count;
}

/// Judges the versions of one test, and turns down those that add a hang.
class TestOracle {
 public:
  TestOracle(const Test& original, const cat::Model& model, const CheckOptions& limits,
             bool relaxes)
      : model_(model), limits_(limits), relaxes_(relaxes) {
    const System system = lower(original);
    barriers_ = count_barriers(system);
    before_ = progress::find_hang(system, model, limits).answer;
  }

  Answer operator()(const Test& test) const {
    const System system = lower(test);
    const Outcome outcome = check(system, model_, limits_);
    const Answer answer = answer_from(outcome, test.question.quantifier);
    // A fence or a flag that is added only takes executions away.
    const bool may_add_hang = relaxes_ ? holds(answer) : count_barriers(system) > barriers_;
    if (!may_add_hang || answer == Answer::Sticks || answer == Answer::Unknown) return answer;
    using enum Termination::Answer;
    const Termination after = progress::find_hang(system, model_, limits_, &outcome);
    if (after.answer == Undecided) return before_ == Yes ? Answer::Unknown : answer;
    const bool is_at_barrier = std::any_of(
        after.hang.waiters.begin(), after.hang.waiters.end(),
        [](const Hang::Waiter& each) { return each.kind == Hang::Waiter::Kind::Barrier; });
    return after.answer == No && (before_ != No || (is_at_barrier && !relaxes_)) ? Answer::Sticks
                                                                                 : answer;
  }

 private:
  const cat::Model& model_;
  CheckOptions limits_;
  bool relaxes_;
  std::size_t barriers_ = 0;
  Termination::Answer before_{};
};

/// Each is a rule and its accesses, by their order in the code, which no change of syncs alters.
using Faults = std::set<std::vector<std::size_t>>;

Faults faults_in(const lint::Result& result, const Code& code) {
  Faults faults;
  for (const lint::Finding& finding : result.findings) {
    if (finding.severity == lint::Severity::Note) continue;
    std::vector<std::size_t> fault;
    for (const lint::Site& site : finding.sites) {
      const auto is_other = [](const Instruction& each) {
        return each.row->form != spec::Form::Sync;
      };
      fault.push_back(static_cast<std::size_t>(
          std::count_if(code.begin(), code.begin() + site.instruction, is_other)));
    }
    std::sort(fault.begin(), fault.end());
    fault.push_back(static_cast<std::size_t>(finding.rule));
    faults.insert(fault);
  }
  return faults;
}

bool covers(const Faults& all, const Faults& some) {
  return std::includes(all.begin(), all.end(), some.begin(), some.end());
}

/// What `lint` says of one version of a shader.
struct LintReport {
  LintReport(const lint::Result& result, const Code& code)
      : faults(faults_in(result, code)),
        is_decided(!result.undecided),
        may_stick(lint::may_stick(result)) {
    for (const lint::Finding& finding : result.findings) {
      const bool is_race =
          finding.rule == lint::Rule::DataRace || finding.rule == lint::Rule::StoreAtomicRace;
      // A race of two groups may stand for one within a group, too.
      races_in_group |= is_race && finding.severity != lint::Severity::Note &&
                        (finding.sites.front().group == finding.sites.back().group ||
                         finding.sites.front().instruction != finding.sites.back().instruction);
    }
  }

  /// Whether this version of the `original` has no fault but those `allowed`.
  [[nodiscard]] Answer answer(const LintReport& original, const Faults& allowed) const {
    if (!is_decided) return Answer::Unknown;
    const auto sticks_anew = [&](const std::vector<std::size_t>& fault) {
      const auto rule = static_cast<lint::Rule>(fault.back());
      return (rule == lint::Rule::DivergentBarrier && !allowed.contains(fault)) ||
             (rule == lint::Rule::Hang && !original.faults.contains(fault));
    };
    if ((may_stick && !original.may_stick) ||
        std::any_of(faults.begin(), faults.end(), sticks_anew))
      return Answer::Sticks;
    return covers(allowed, faults) ? Answer::Holds : Answer::Fails;
  }

  Faults faults;
  bool is_decided;
  bool may_stick;
  bool races_in_group = false;  // Only then can a barrier help.
};

struct Remainder {
  Faults faults;
  bool is_sure;
};

/// What is left with every sync and flag in place is beyond them.
Remainder beyond_repair(const Test& test, const LintReport& found,
                        const std::function<LintReport(const Test&)>& report_on,
                        std::chrono::duration<double> time) {
  const Versions versions(test);
  const Target target = versions.target();
  const Menu plain = Menu::to_add(target);
  const std::vector<Menu> menus = plain.with_barriers();
  const Menu& uniform = menus.empty() ? plain : menus.front();
  const auto with_all = [&](const Menu& menu) {
    return report_on(versions.with(menu.change_for(Choice(menu.items.size(), true))));
  };
  LintReport first = with_all(uniform);
  if (!menus.empty() && first.answer(found, first.faults) == Answer::Sticks)
    first = with_all(plain);
  if (!first.is_decided) return {found.faults, false};
  if (menus.size() < 2 || !first.races_in_group) return {first.faults, true};
  const auto [change, is_sure] = fullest_addition(
      target,
      [&](const Change& each) {
        return report_on(versions.with(each)).answer(found, first.faults);
      },
      time);
  const LintReport second = report_on(versions.with(change.value()));
  const bool is_better = holds(second.answer(found, first.faults));
  return {is_better ? second.faults : first.faults, is_sure && second.is_decided};
}

Mend mend_findings(Shader shader, const Options& options) {
  const auto set_up = [&](Shader each) {
    Test test = lint::test_of(std::move(each));
    apply_settings(options.settings, test);
    return test;
  };
  const auto read = [&](SourcePtr source) { return set_up(parse_shader(std::move(source))); };
  const auto start = std::chrono::steady_clock::now();
  const auto time_left = [&] {
    return options.timeout - (std::chrono::steady_clock::now() - start);
  };
  const lint::Options limits{options.dispatch, options.timeout / 2};
  const auto report_on = [&](const Test& test) {
    // A check that starts late gets what is left, or enough to check a small fix again.
    const auto time = std::clamp<std::chrono::duration<double>>(
        time_left(), std::min(least_for_lint, *limits.timeout), *limits.timeout);
    return LintReport(lint::lint(test, {options.dispatch, time, false}), test.dispatch->code);
  };
  const Test test = set_up(std::move(shader));
  const LintReport found = report_on(test);
  if (!found.is_decided)
    return {{}, {}, "lint cannot decide this shader in time.", Status::Undecided};
  Faults left = found.faults;
  if (!options.relax && !left.empty()) {
    const Remainder beyond = beyond_repair(test, found, report_on, time_left() / 2);
    if (covers(beyond.faults, left)) {
      if (!beyond.is_sure) return {{}, {}, std::string(cut_short), Status::Undecided};
      return {{},
              {},
              "No mend exists: no syncs and flags remove any of lint's findings.",
              Status::Failed};
    }
    left = beyond.faults;
  }
  const auto oracle = [&](const Test& each) { return report_on(each).answer(found, left); };
  Options rest_of_time = options;
  rest_of_time.timeout = time_left();
  std::optional<Test> repaired;
  Mend fix = repair_towards(
      test,
      {oracle, read,
       left.empty() ? "lint finds nothing" : "lint finds only what syncs and flags cannot mend"},
      rest_of_time, repaired);
  if (repaired && !options.relax && !left.empty()) {
    const lint::Result rest = lint::lint(*repaired, limits);
    if (rest.count(lint::Severity::Error) != 0) fix.status = Status::Failed;
  }
  return fix;
}

}  // namespace

Mend mend_test(const Test& given, const cat::Model& model, const Options& options) {
  require_sm5_model(model);
  const Test test = given.declarations.is_kernel() ? given : edit::with_shader_inline(given);
  std::optional<Test> repaired;
  const Quantifier quantifier = test.question.quantifier;
  const CheckOptions limits{.unroll = options.unroll,
                            .timeout = options.timeout * share_of_one_check};
  return repair_towards(
      test,
      {TestOracle(test, model, limits, options.relax), parse_test,
       quantifier == Quantifier::Forall ? "the forall holds" : "the outcome is forbidden"},
      options, repaired);
}

Mend mend_shader(const SourcePtr& listing, const Options& options) {
  return mend_findings(parse_shader(listing), options);
}

Mend mend_file(const std::filesystem::path& file, const cat::Model& model, const Options& options) {
  const ShaderOptions shaders = with_compilers(options.shaders);
  ShaderOptions as_for_lint = shaders;
  as_for_lint.has_open_inputs = options.settings.empty();
  Source bytes = read_shader_file(file);
  if (std::optional<Shader> kernel = read_kernel(bytes, as_for_lint))
    return mend_findings(std::move(*kernel), options);
  const SourcePtr source = listing_in(std::move(bytes));
  refuse_vulkan(*source);
  if (!grammar::is_test(source->text)) return mend_shader(source, options);
  if (options.dispatch || !options.settings.empty())
    throw std::invalid_argument("--dispatch and --set are for a shader, not a test");
  return mend_test(parse_test_with(source, shaders), model, options);
}

}  // namespace shoal::repair
