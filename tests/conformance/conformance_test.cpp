// The suites beside this file, against their expected.jsonl.
#include <doctest/doctest.h>

#include <fstream>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "checker/check.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/parse.hpp"
#include "litmus/report/verdict.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

using State = std::map<std::string, Value>;

/// From "0:r0.x=-1; u0[4]=?;".
State parse_state(const std::string& line) {
  State state;
  std::istringstream words(line);
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    const std::string value = word.substr(equals + 1);
    state[word.substr(0, equals)] =
        value == "?;" ? Value::undefined() : static_cast<Word>(std::stoll(value, nullptr, 0));
  }
  return state;
}

std::set<State> named_states(const reference::Answer& answer, const Question& question) {
  std::set<State> all;
  for (const std::vector<Value>& values : answer.states) {
    State state;
    for (std::size_t i = 0; i < values.size(); ++i) state[question.names[i].text] = values[i];
    all.insert(state);
  }
  return all;
}

/// Gives nothing for a test that is too large for it.
using Solver = std::function<std::optional<reference::Answer>(const Test&, const cat::Model&)>;

Solver with(Engine engine) {
  return [engine](const Test& test, const cat::Model& model) {
    return testing::answer_of(check(test, model, {.engine = engine}));
  };
}

std::optional<reference::Answer> with_reference(const Test& test, const cat::Model& model) {
  return reference::enumerate(lower(test), model, testing::candidate_limit / 10);
}

std::uint32_t line_of_error(const std::string& path) {
  try {
    load_test(path);
  } catch (const InputError& error) {
    return error.diagnostic().line;
  }
  return 0;
}

/// Says whether the solver gave an answer.
bool check_row(const nlohmann::json& row, const std::string& path, const cat::Model& model,
               const Solver& solve) {
  INFO(path, " under ", model.name);
  if (row.contains("refused")) {
    CHECK(line_of_error(path) == row["refused"].get<std::uint32_t>());
    return true;
  }
  const Test test = load_test(path);
  const std::optional<reference::Answer> answer = solve(test, model);
  if (!answer) return false;

  if (row.contains("flags")) CHECK(answer->flags == row["flags"].get<std::set<std::string>>());
  if (row.contains("count")) {
    CHECK(answer->states.size() == row["count"].get<std::size_t>());
  } else {
    std::set<State> expected;
    for (const auto& line : row.at("states")) expected.insert(parse_state(line.get<std::string>()));
    CHECK(named_states(*answer, test.question) == expected);
  }
  return true;
}

void check_suite(const std::string& suite, const Solver& solve) {
  std::map<std::string, cat::Model> models;
  for (const std::string& name : model_names()) models[name] = load_model(name);

  const std::string folder = SHOAL_SOURCE_DIR "/tests/conformance/" + suite + "/";
  std::ifstream rows(folder + "expected.jsonl");
  int answered = 0;
  int number = 0;
  for (std::string line; std::getline(rows, line); ++number) {
    const auto row = nlohmann::json::parse(line);
    // Without optimisation, a sample, and nothing large.
    const bool is_in_sample = row.contains("count") ? row["count"] < 300 : number % 7 == 0;
    if (!testing::optimised && !is_in_sample) continue;
    const std::string path = folder + row["test"].get<std::string>() + ".litmus";
    if (check_row(row, path, models.at(row.value("model", "d3d11")), solve)) ++answered;
  }
  CHECK(answered >= (testing::optimised ? 15 : 3));
}

void check_suites(const Solver& solve) {
  for (const char* suite : {"instructions", "ordering", "random"}) check_suite(suite, solve);
}

TEST_SUITE_BEGIN("conformance");

TEST_CASE("the enumerate engine conforms") { check_suites(with(Engine::Enumerate)); }
TEST_CASE("the smt engine conforms") { check_suites(with(Engine::Smt)); }
TEST_CASE("the reference enumerator conforms") { check_suites(with_reference); }
TEST_CASE("both Direct3D models allow what real GPUs have shown") {
  const std::string folder = SHOAL_SOURCE_DIR "/tests/conformance/hardware/";
  std::ifstream rows(folder + "observations.csv");
  std::set<std::string> shown;
  for (std::string row; std::getline(rows, row);) {
    const std::string counts = row.substr(0, row.rfind(','));
    const std::string seen = counts.substr(counts.rfind(',') + 1);
    if (seen != "0" && seen != "seen") shown.insert(row.substr(0, row.find(',')));
  }
  CHECK(shown.size() == 108);
  for (const char* name : {"d3d11", "d3d11-acqrel"}) {
    const cat::Model model = load_model(name);
    for (const std::string& twin : shown) {
      INFO(twin, " under ", model.name);
      const Test test = load_test(folder + twin + ".litmus");
      CHECK(verdict(check(test, model), test.question.quantifier) == "Ok");
    }
  }
}

TEST_CASE("the growing tests have their counts") { check_suite("growing", with(Engine::Auto)); }

TEST_CASE("the whole shaders have their verdicts") {
  const cat::Model model = load_model("d3d11");
  const std::string folder = SHOAL_SOURCE_DIR "/tests/conformance/programs/";
  std::ifstream rows(folder + "expected.jsonl");
  int answered = 0;
  for (std::string line; std::getline(rows, line); ++answered) {
    INFO(line);
    const auto row = nlohmann::json::parse(line);
    const Test test = load_test(folder + row["test"].get<std::string>() + ".litmus");
    const Outcome outcome = check(test, model);
    CHECK(verdict(outcome, test.question.quantifier) == row.value("verdict", "Ok"));
    if (row.contains("observation"))
      CHECK(observation(outcome) == row["observation"].get<std::string>());
    if (row.contains("flag")) CHECK(outcome.flags == std::vector{row["flag"].get<std::string>()});
    if (row.contains("states")) CHECK(outcome.states.value().size() == row["states"].size());
  }
  CHECK(answered == 18);
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal
