#include "checker/lint/lint.hpp"

#include <fmt/core.h>

#include <new>

#include "checker/lint/dispatch.hpp"
#include "checker/lint/hangs.hpp"
#include "checker/lint/merge.hpp"
#include "checker/lint/reporter.hpp"
#include "checker/lint/silence.hpp"
#include "checker/lint/vulkan.hpp"
#include "checker/progress/slice.hpp"
#include "checker/term/smt/context.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/open.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint64_t max_invocations = std::uint64_t{1} << 24;

/// With no UAV and no shared memory, only a barrier or a loop can go wrong.
bool can_go_wrong(const Test& test) {
  return std::any_of(test.dispatch->code.begin(), test.dispatch->code.end(),
                     [](const Instruction& i) {
                       return i.sync.threads || i.row->form == spec::Form::Loop ||
                              (i.view() != nullptr && i.view()->file != RegisterFile::Resource);
                     });
}

void state_what_runs_left(const Search& search, std::vector<std::string>& limits) {
  if (const auto& uses = search.unexplained; !uses.empty()) {
    limits.push_back(
        fmt::format("Line {}{} an undefined value, such as one from past the end of an x#, as an "
                    "address, a test or a value to store. What follows from that was not covered.",
                    search.subject.line_of(*uses.begin()),
                    uses.size() == 1 ? " uses" : fmt::format(" and {} more use", uses.size() - 1)));
  }
  if (search.sightings.size() >= max_faults) limits.emplace_back(too_many_faults);
}

void find_faults(const Subject& subject, const Options& options, const Budget& budget,
                 Carried& carried, Result& result) {
  Search search{subject, budget, carried};
  try_guesses(search);
  try {
    query_candidates(search);
  } catch (const smt::NoSolver& lack) {
    search.limits.push_back(fmt::format(
        "Only guessed inputs were tried. As for the search with every input, {}.", lack.what()));
  } catch (const Undecided& stop) {
    result.undecided = stop.what();  // What the guesses showed still stands.
  }
  result.limits.insert(result.limits.begin(), search.limits.begin(), search.limits.end());
  state_what_runs_left(search, result.limits);
  for (std::string& limit : limits_of_nearest_tags(subject.system))
    result.limits.push_back(std::move(limit));
  add_findings(search, options, result);
  const auto limit = std::find(result.limits.begin(), result.limits.end(), three_orders);
  if (options.weighs_findings && limit != result.limits.end() && other_orders_are_faultless(search))
    result.limits.erase(limit);
}

void search_system(System system, const Options& options, const Budget& budget, Carried& carried,
                   Result& result) {
  if (system.hierarchy) {
    find_vulkan_races(system, budget, result);
    find_vulkan_hang(system, budget, result);
  } else if (progress::may_hang(system)) {
    const Subject subject(system, options.assumption, budget);
    find_hangs(system, subject, !options.dispatch, budget, carried.share(), result);
    system = {};
    find_faults(subject, options, budget, carried, result);
  } else {
    find_faults(Subject(std::move(system), options.assumption, budget), options, budget, carried,
                result);
  }
}

/// The time that it takes to make the System counts too.
template <class MakeSystem>
Result completed(Result result, const Options& options, MakeSystem make_system) {
  std::shared_ptr<const SourceMap> map;
  try {
    const Budget budget({.timeout = options.timeout});
    System system = make_system();
    map = system.source_map;
    Carried carried{std::max<std::size_t>(system.wave_sizes.size(), 1)};
    if (system.wave_sizes.size() <= 1) {
      search_system(std::move(system), options, budget, carried, result);
    } else {
      at_each_wave_size(system, result, [&](System sized, Result& part) {
        search_system(std::move(sized), options, budget, carried, part);
        carried.is_first = false;
      });
    }
  } catch (const Undecided& stop) {
    result.undecided = stop.what();
  } catch (const std::bad_alloc&) {
    result.undecided = "memory ran out";
  }
  merge_alike(result);
  if (map && options.weighs_findings) {
    drop_ignored(map->files, result);
    if (result.dispatch) merge_copies(result, map->language);
  }
  add_fingerprints(result);
  std::stable_sort(result.findings.begin(), result.findings.end(),
                   [](const Finding& a, const Finding& b) { return a.severity < b.severity; });
  return result;
}

}  // namespace

Result lint(System system, const Options& options) {
  if (!system.source_map || (!system.is_dispatch && !system.hierarchy))
    throw std::invalid_argument("lint takes a dispatch or a Vulkan test, with its source map");
  Result result{.path = system.source_map->files.at(0)->path};
  if (!system.hierarchy && system.shape.is_compute) result.dispatch = system.shape.groups;
  return completed(std::move(result), options, [&] { return std::move(system); });
}

Test test_of(Shader shader) {
  Test test;
  test.source = shader.source;
  test.declarations = std::move(shader.declarations);
  test.dispatch = Dispatch{.code = std::move(shader.code), .source = std::move(shader.source)};
  test.warnings = std::move(shader.warnings);
  return test;
}

Result lint(const Test& test, const Options& options) {
  const bool is_compute = test.declarations.profile.stage == Stage::Compute;
  const Triple grid = options.dispatch && is_compute
                          ? *options.dispatch
                          : default_grid(dispatch_hints(test.dispatch->code), is_compute);
  Result result{.path = test.dispatch->source->path};
  if (is_compute) result.dispatch = grid;
  // The reader of a source language warns only where it has had to leave something out.
  for (const Diagnostic& warning : test.warnings) {
    if (test.declarations.is_kernel())
      result.limits.push_back(fmt::format("At line {}, {}.", warning.line, warning.message));
  }
  if (!can_go_wrong(test)) return result;
  if (volume(grid) > max_invocations / volume(test.declarations.group_shape())) {
    throw InputError({result.path, ""}, {}, "this dispatch has too many invocations",
                     fmt::format("lint takes at most {} invocations.", max_invocations));
  }
  return completed(std::move(result), options, [&] { return lower_open(test, grid); });
}

bool may_stick(const Result& result) {
  return std::any_of(result.limits.begin(), result.limits.end(), [](const std::string& limit) {
    return limit == never_ended ||
           limit.find(text_of(Rule::DivergentBarrier).id) != std::string::npos;
  });
}

}  // namespace shoal::lint
