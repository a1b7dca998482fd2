#include "checker/generate/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "checker/check.hpp"
#include "checker/commands/compilers.hpp"
#include "checker/commands/each_file.hpp"
#include "checker/support/budget.hpp"
#include "checker/support/pool.hpp"
#include "litmus/generate/build.hpp"
#include "litmus/generate/naming.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/parse.hpp"
#include "litmus/report/json_record.hpp"
#include "litmus/report/verdict.hpp"
#include "litmus/source.hpp"

namespace shoal::generate {
namespace {

std::vector<Difference> differences_on(const Sketch& sketch, const cat::Model& first,
                                       const cat::Model& second, const Budget& budget) {
  budget.check();
  Draft draft = build(sketch);
  const Test test = test_of(draft);
  const std::array outcomes = {check(test, first, {.timeout = budget.left()}),
                               check(test, second, {.timeout = budget.left()})};
  budget.check();
  if (!outcomes[0].states || !outcomes[1].states)
    throw std::runtime_error(test.name + " is undecided");
  std::vector<Difference> differences;
  if (*outcomes[0].states == *outcomes[1].states) return differences;
  for (const std::size_t side : {0U, 1U}) {
    const States beyond = states_beyond(*outcomes[1 - side].states, *outcomes[side].states);
    if (beyond.size() == 0) continue;
    Draft shown = draft;
    if (outcomes[side].meeting == 0 || outcomes[1 - side].meeting != 0) {
      shown.remarks.clear();
      shown.condition = "exists (" + formula_of(test.question, beyond[0]) + ")";
    }
    shown.locations.clear();
    shown.description =
        fmt::format("Allowed under {}, and forbidden under {}", (side == 0 ? first : second).name,
                    (side == 0 ? second : first).name);
    std::erase_if(shown.description, [](char c) { return c == '"' || c == '\n'; });
    differences.push_back({side == 0, shown.name, text_of(shown)});
  }
  return differences;
}

std::size_t instructions_in(const Sketch& sketch) {
  std::size_t count = 0;
  for (const Draft::Column& column : build(sketch).columns) count += column.code.size();
  return count;
}

std::string verdict_on(const Outcome& outcome) {
  if (outcome.undecided) return "Undecided";
  return fmt::format("{}{}", outcome.loop_bound ? "Loop " : "", observation(outcome));
}

constexpr std::string_view row_format = "{:<14} {:<14} {:<8} {}\n";

Report compare_file(const std::filesystem::path& file, const cat::Model& first,
                    const cat::Model& second, const SuiteOptions& options) {
  const Test test = parse_test_with(read_source(file), with_compilers(options.shaders));
  // The two checks share the time. The second has at least half of it.
  const Budget budget(options.check);
  CheckOptions limits = options.check;
  if (limits.timeout) *limits.timeout /= 2;
  const Outcome a = check(test, first, limits);
  limits.timeout = budget.left();
  const Outcome b = check(test, second, limits);
  const bool is_open = a.undecided || b.undecided;
  const bool are_listed = a.states && b.states;
  const Quantifier quantifier = test.question.quantifier;
  std::string_view difference = are_listed ? "-" : "unknown";
  if (are_listed && *a.states != *b.states) difference = "states";
  if (!is_open && a.ok(quantifier) != b.ok(quantifier)) difference = "verdict";
  JsonRecord record;
  record.add("file", file.string()).add("test", test.name);
  record.add("first", verdict_on(a)).add("second", verdict_on(b));
  record.add("difference", difference == "-" ? "none" : difference);
  return {options.json
              ? record.line()
              : fmt::format(row_format, verdict_on(a), verdict_on(b), difference, test.name),
          "", is_open ? Status::Undecided : Status::Done};
}

void search_differences(const cat::Model& first, const cat::Model& second, const Request& request,
                        const Budget& budget, Comparison& comparison) {
  std::set<std::pair<bool, std::string>> families;
  for (std::uint32_t threads = 1; threads <= request.threads; ++threads) {
    std::map<std::size_t, std::vector<Sketch>> by_size;
    for (Sketch& sketch : sketches_with(threads)) {
      budget.check();
      by_size[instructions_in(sketch)].push_back(std::move(sketch));
    }
    for (const auto& entry : by_size) {
      const std::vector<Sketch>& sketches = entry.second;
      const Job job = [&](std::size_t index, std::atomic<int>&) -> Delivery {
        return [&, index, found = differences_on(sketches[index], first, second, budget)] {
          ++comparison.searched;
          for (const Difference& difference : found) {
            if (families.size() < request.limit &&
                families.emplace(difference.first_allows, family_of(sketches[index].cycle)).second)
              comparison.differences.push_back(difference);
          }
        };
      };
      run_in_order(sketches.size(), request.jobs, job);
      if (!families.empty()) return;
    }
  }
}

}  // namespace

Comparison find_differences(const cat::Model& first, const cat::Model& second,
                            const Request& request,
                            std::optional<std::chrono::duration<double>> timeout) {
  Comparison comparison;
  try {
    search_differences(first, second, request, Budget({.timeout = timeout}), comparison);
  } catch (const Undecided& reason) {
    comparison.undecided = reason.what();
  }
  return comparison;
}

Report report_on(const Comparison& comparison, const cat::Model& first, const cat::Model& second,
                 const Request& request, bool json) {
  Report report;
  for (const auto& [first_allows, name, text] : comparison.differences) {
    JsonRecord record;
    record.add("test", name).add("allowed_by", (first_allows ? first : second).name);
    record.add("forbidden_by", (first_allows ? second : first).name).add("text", text);
    report.output += json ? record.line() : (report.output.empty() ? "" : "\n") + text;
  }
  if (!comparison.differences.empty()) return report;
  if (comparison.undecided) {
    JsonRecord record;
    record.add("searched", comparison.searched).add("undecided", *comparison.undecided);
    return {json ? record.line()
                 : fmt::format("Undecided: {}. The {} generated tests so far show no difference.\n",
                               *comparison.undecided, comparison.searched),
            "", Status::Undecided};
  }
  report.output =
      json
          ? JsonRecord().add("searched", comparison.searched).add("threads", request.threads).line()
          : fmt::format(
                "No difference between {} and {} in {} generated tests of up to {} threads, with "
                "two accesses each.\nThey may differ on a larger test; --threads raises the "
                "bound.\n",
                first.name, second.name, comparison.searched, request.threads);
  return report;
}

Status compare_on(std::span<const std::filesystem::path> files, const cat::Model& first,
                  const cat::Model& second, const SuiteOptions& options,
                  const std::function<void(const Report&)>& deliver) {
  std::string head =
      options.json ? "" : fmt::format(row_format, first.name, second.name, "Differ", "Test");
  return report_on_each(
      files, options,
      [&](const std::filesystem::path& file, const SuiteOptions& own) {
        return compare_file(file, first, second, own);
      },
      [&](Report report) {
        report.output.insert(0, std::exchange(head, ""));
        deliver(report);
      });
}

}  // namespace shoal::generate
