// The one function that the page calls. src/protocol.ts has the requests and their answers.
#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "checker/check.hpp"
#include "checker/commands/claims.hpp"
#include "checker/explain/explain.hpp"
#include "checker/progress/progress.hpp"
#include "docs/playground/wasm/findings.hpp"
#include "docs/playground/wasm/scene.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/log.hpp"
#include "litmus/program.hpp"
#include "litmus/report/claims.hpp"
#include "litmus/report/explanation/parts.hpp"
#include "litmus/source.hpp"
#include "spec/models.hpp"

namespace shoal::playground {
namespace {

using nlohmann::json;

constexpr std::size_t max_rows = 1000;
constexpr const char* test_path = "test";

json json_of(const Diagnostic& diagnostic) {
  return {{"inTest", diagnostic.path == test_path},
          {"isError", diagnostic.severity == Diagnostic::Severity::Error},
          {"path", diagnostic.path},
          {"line", diagnostic.line},
          {"column", diagnostic.column},
          {"message", diagnostic.message},
          {"rule", diagnostic.rule},
          {"text", to_string(diagnostic)}};
}

Program program_in(const json& request) {
  return parse_program(make_source(test_path, request.at("test")));
}

/// Reading a model takes longer than checking a small test, and it seldom changes.
const cat::Model& whole_model_in(const json& request) {
  static Source last;
  static cat::Model model;
  const std::string name = request.at("model");
  const SourcePtr source = make_source(name + ".cat", request.at("cat"));
  if (source->path != last.path || source->text != last.text) {
    model = parse_model(source);
    last = *source;
  }
  return model;
}

/// Without the axioms that are switched off.
cat::Model model_in(const json& request, const Program& program) {
  cat::Model model = whole_model_in(request);
  require_fit(program, model);
  const std::vector<std::string> off = request.at("off");
  std::erase_if(model.axioms, [&](const cat::Axiom& axiom) {
    return std::find(off.begin(), off.end(), axiom.name) != off.end();
  });
  return model;
}

json answer_models() {
  json files;
  for (const spec::ModelFile& file : spec::model_files()) files[std::string(file.name)] = file.text;
  return {{"names", model_names()}, {"files", files}};
}

json answer_axioms(const json& request) {
  json axioms = json::array();
  for (const cat::Axiom& axiom : whole_model_in(request).axioms)
    axioms.push_back({{"name", axiom.name}, {"isFlag", axiom.is_flag}});
  return axioms;
}

json table_of(const Question& question, const States& states) {
  json names = json::array();
  for (std::size_t i = 0; i < question.listed; ++i) names.push_back(question.names[i].text);
  json rows = json::array();
  for (std::size_t row = 0; row < std::min(states.size(), max_rows); ++row) {
    json values = json::array();
    for (std::size_t i = 0; i < question.listed; ++i)
      values.push_back(format_value(states[row][i], question.names[i].is_signed));
    rows.push_back({{"state", format_state(question, states[row])},
                    {"values", values},
                    {"meets", question.met_by(states[row])}});
  }
  return {{"names", names}, {"rows", rows}, {"count", states.size()}};
}

json json_of(const Question& question, const Outcome& outcome) {
  return {{"condition", question.text},
          {"isQuestion", question.quantifier == Quantifier::Exists},
          {"ok", outcome.ok(question.quantifier)},
          {"undecided", outcome.undecided ? json(*outcome.undecided) : json()},
          {"loopBound", outcome.loop_bound ? json(*outcome.loop_bound) : json()},
          {"flags", outcome.flags},
          {"table", outcome.states ? table_of(question, *outcome.states) : json()}};
}

json answer_check(const json& request) {
  const Program program = program_in(request);
  const cat::Model model = model_in(request, program);
  json answer{{"warnings", json::array()}};
  for (const Diagnostic& warning : program.warnings) answer["warnings"].push_back(json_of(warning));
  if (program.dialect == Dialect::Khronos) {
    const std::vector<Decision> decisions = decide_claims(program, model);
    answer["claims"] = verdict(program.claims, decisions);
    answer["log"] = format_log(program, decisions);
  } else {
    Outcome outcome = check(program.system, model);
    const ProgressReport hangs = progress::add_progress(program.system, model, {}, {}, outcome);
    answer["outcome"] = json_of(program.system.question, outcome);
    answer["log"] = format_log(program.name, program.system, outcome, hangs);
  }
  return answer;
}

json answer_explain(const json& request) {
  const Program program = program_in(request);
  ExplainOptions options;
  if (const std::string state = request.at("state"); !state.empty()) options.state = state;
  json all = json::array();
  for (const Explanation& one : explain(program, model_in(request, program), options)) {
    json paragraphs = json::array();
    for (const Explanation::Paragraph& paragraph : one.paragraphs)
      paragraphs.push_back({{"text", paragraph.text}, {"lines", paragraph.lines}});
    const bool has_picture = !one.diagram.events.empty();
    all.push_back({{"subject", one.subject},
                   {"verdict", name_of(one.verdict)},
                   {"isBounded", one.is_bounded},
                   {"caption", one.caption},
                   {"svg", has_picture ? explanation::format_svg({&one, 1}) : ""},
                   {"paragraphs", paragraphs}});
  }
  return all;
}

std::string bytes_of(const std::string& hex) {
  std::string bytes(hex.size() / 2, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    unsigned byte = 0;
    std::from_chars(&hex[2 * i], &hex[2 * i] + 2, byte, 16);
    bytes[i] = static_cast<char>(byte);
  }
  return bytes;
}

json answer(const json& request) {
  const std::string kind = request.at("kind");
  if (kind == "models") return answer_models();
  if (kind == "lint") return findings_in({request.at("name"), bytes_of(request.at("hex"))});
  if (kind == "axioms") return answer_axioms(request);
  if (kind == "check") return answer_check(request);
  if (kind == "explain") return answer_explain(request);
  return scene_after(program_in(request), request.at("schedule").get<std::vector<std::uint32_t>>());
}

json reply_to(const char* request) {
  try {
    return {{"answer", answer(json::parse(request))}};
  } catch (const InputError& error) {
    return {{"refusal", json_of(error.diagnostic())}};
  } catch (const std::exception& error) {
    return {{"failure", error.what()}};
  }
}

}  // namespace
}  // namespace shoal::playground

/// The reply is good until the next call.
extern "C" const char* shoal_answer(const char* request) {
  static std::string reply;
  reply = shoal::playground::reply_to(request).dump(-1, ' ', false,
                                                    nlohmann::json::error_handler_t::replace);
  return reply.c_str();
}
