#include "checker/generate/generate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checker/check.hpp"
#include "checker/support/pool.hpp"
#include "litmus/generate/build.hpp"
#include "litmus/generate/instructions.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/parse.hpp"
#include "litmus/report/verdict.hpp"
#include "litmus/source.hpp"

namespace shoal::generate {
namespace {

Outcome decided(const Test& test, const cat::Model& model) {
  Outcome outcome = check(test, model);
  if (outcome.undecided)
    throw std::runtime_error(test.name + " is undecided: " + *outcome.undecided);
  return outcome;
}

bool is_forbidden(const Sketch& sketch, const cat::Model& model) {
  return decided(test_of(build(sketch)), model).meeting == 0;
}

Generated finished(Draft draft, const Outcome& outcome, const cat::Model& model) {
  const std::string expected(observation(outcome));
  std::string name = model.name;
  std::erase_if(name, [](char c) { return c == '"' || c == '\n' || c == '{'; });
  const char* verdict = outcome.failing == 0   ? "Required"
                        : outcome.meeting == 0 ? "Forbidden"
                                               : "Allowed";
  draft.description += fmt::format(". {} under {}.", verdict, name);
  draft.remarks.push_back("Expected=" + expected);
  return {draft.name, text_of(draft), expected};
}

std::string describe(const Sketch& sketch) {
  constexpr std::array places = {"a globally coherent UAV", "a UAV that is not globally coherent",
                                 "shared memory"};
  return fmt::format("The cycle {}, by {} on {}", spell(sketch.cycle),
                     sketch.atomics ? "atomics" : "loads and stores",
                     places.at(static_cast<std::size_t>(sketch.storage)));
}

/// Its condition is that it ends in one of the allowed states.
Generated from_instruction(Draft draft, const cat::Model& model) {
  const Test test = test_of(draft);
  const Outcome outcome = decided(test, model);
  std::vector<std::string> states;
  for (std::size_t row = 0; outcome.states && row < outcome.states->size(); ++row)
    states.push_back("(" + formula_of(test.question, (*outcome.states)[row]) + ")");
  draft.locations.clear();
  draft.condition =
      "forall (" + (states.empty() ? "false" : joined(states, " \\/\n        ")) + ")";
  return finished(std::move(draft), outcome, model);
}

/// Mixed groupings, and atomics on top of syncs in a large cycle, would make the suite far longer.
bool is_at_the_edge(const Sketch& sketch, const cat::Model& model) {
  const std::size_t groups = *std::max_element(sketch.groups.begin(), sketch.groups.end()) + 1;
  if (sketch.groups.size() > 2 &&
      (sketch.atomics || (groups != 1 && groups != sketch.groups.size())))
    return false;
  const std::vector<Sketch> weaker = weakenings_of(sketch);
  return is_forbidden(sketch, model) &&
         std::none_of(weaker.begin(), weaker.end(),
                      [&](const Sketch& each) { return is_forbidden(each, model); });
}

template <class Make>
void make_each(std::size_t count, const Request& request, const Receiver& receive,
               const Make& make) {
  run_in_order(count, request.jobs, [&](std::size_t index, std::atomic<int>&) -> Delivery {
    return [&, test = std::optional<Generated>(make(index))] {
      if (test) receive(*test);
    };
  });
}

}  // namespace

Test test_of(const Draft& draft) {
  return parse_test(make_source(draft.name + ".litmus", text_of(draft)));
}

std::string formula_of(const Question& question, std::span<const Value> state) {
  std::vector<std::string> terms;
  for (std::size_t i = 0; i < question.listed; ++i) {
    const std::string& name = question.names[i].text;
    const Word word = state[i].word();
    terms.push_back(!state[i].defined() ? "~defined(" + name + ")"
                    : word > 0xffff     ? fmt::format("{}={:#x}", name, word)
                                        : fmt::format("{}={}", name, word));
  }
  return terms.empty() ? "true" : joined(terms, " /\\ ");
}

Generated from_sketch(const Sketch& sketch, const cat::Model& model) {
  Draft draft = build(sketch);
  draft.description = describe(sketch);
  const Outcome outcome = decided(test_of(draft), model);
  return finished(std::move(draft), outcome, model);
}

std::size_t generate_cycles(const Request& request, const cat::Model& model,
                            const Receiver& receive) {
  const std::vector<Sketch> sketches = sketches_with(request.threads);
  const std::size_t count = std::min(sketches.size(), request.limit);
  make_each(count, request, receive, [&](std::size_t index) {
    return from_sketch(sketches[index * sketches.size() / count], model);
  });
  return sketches.size();
}

void generate_conformance(const Request& request, const cat::Model& model,
                          const Receiver& receive) {
  const std::vector<Draft> drafts = instruction_drafts();
  make_each(drafts.size(), request, receive,
            [&](std::size_t index) { return from_instruction(drafts[index], model); });
  for (std::uint32_t threads = 1; threads <= request.threads; ++threads) {
    const std::vector<Sketch> sketches = sketches_with(threads);
    make_each(sketches.size(), request, receive, [&](std::size_t index) {
      return is_at_the_edge(sketches[index], model)
                 ? std::optional(from_sketch(sketches[index], model))
                 : std::nullopt;
    });
  }
}

std::filesystem::path save(const Generated& test, const std::filesystem::path& folder,
                           bool may_overwrite) {
  std::filesystem::path path = folder / (test.name + ".litmus");
  if (!std::filesystem::is_directory(folder)) std::filesystem::create_directories(folder);
  write_new_file(path, test.text, may_overwrite);
  return path;
}

}  // namespace shoal::generate
