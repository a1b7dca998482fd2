#include "litmus/json.hpp"

#include <cstdint>
#include <nlohmann/json.hpp>

#include "litmus/report/claims.hpp"
#include "litmus/report/json_record.hpp"
#include "litmus/report/termination.hpp"
#include "litmus/report/translation.hpp"
#include "litmus/report/verdict.hpp"
#include "model/ir/source_map.hpp"

namespace shoal {
namespace {

using Json = nlohmann::ordered_json;

/// A path need not be valid UTF-8.
std::string line(const Json& record) {
  return record.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json describe(const Diagnostic& diagnostic) {
  return {{"line", diagnostic.line},
          {"column", diagnostic.column},
          {"message", diagnostic.message},
          {"rule", diagnostic.rule}};
}

Json describe(const Question& question, std::span<const Value> state) {
  Json::array_t values(question.listed);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!state[i].defined()) continue;
    const Word word = state[i].word();
    values[i] = question.names[i].is_signed ? Json(static_cast<std::int32_t>(word)) : Json(word);
  }
  return values;
}

Json describe(const Question& question, const States& states) {
  Json::array_t rows(states.size());
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = describe(question, states[row]);
  return rows;
}

Json describe(const Question& question, const Witness& witness) {
  Json inputs = Json::array();
  for (const InputWord& input : witness.inputs) {
    inputs.push_back({{"view", input.view}, {"word", input.index}, {"value", input.value}});
  }
  return {{"inputs", std::move(inputs)}, {"state", describe(question, witness.state)}};
}

Json names_of(const Question& question) {
  Json names = Json::array();
  for (std::size_t i = 0; i < question.listed; ++i) names.push_back(question.names[i].text);
  return names;
}

Json start_record(const Program& program, std::string_view model, std::string_view result) {
  Json record = {{"file", program.source->path},
                 {"test", program.name},
                 {"model", model},
                 {"verdict", result}};
  for (const Diagnostic& warning : program.warnings)
    record["warnings"].push_back(describe(warning));
  return record;
}

void add_answer(Json& record, const Question& question, const Outcome& outcome) {
  if (outcome.loop_bound) record["loop_bound"] = *outcome.loop_bound;
  record["observation"] = observation(outcome);
  record["meeting"] = outcome.meeting;
  record["failing"] = outcome.failing;
  if (outcome.is_partial) record["partial"] = true;
  record["flags"] = outcome.flags;
  if (!outcome.wave_sizes.empty()) record["wave_sizes"] = outcome.wave_sizes;
  if (!outcome.reductions.empty()) record["reductions"] = outcome.reductions;
  if (!outcome.unsearched_flags.empty()) record["unsearched_flags"] = outcome.unsearched_flags;
  if (!outcome.unused_axioms.empty()) record["unused_axioms"] = outcome.unused_axioms;
  record["names"] = names_of(question);
  if (outcome.witness) record["witness"] = describe(question, *outcome.witness);
}

Json record_of(const Subject& subject, const Question& question, const Outcome& outcome,
               std::span<const Diagnostic> warnings) {
  Json record = {{"file", subject.file},
                 {"test", subject.test},
                 {"model", subject.model},
                 {"engine", outcome.engine},
                 {"claim", claim(question.quantifier)},
                 {"condition", question.text},
                 {"verdict", verdict(outcome, question.quantifier)}};
  for (const Diagnostic& warning : warnings) record["warnings"].push_back(describe(warning));
  if (outcome.undecided) {
    record["reason"] = *outcome.undecided;
    if (!outcome.flags.empty()) record["flags"] = outcome.flags;
  } else {
    add_answer(record, question, outcome);
    record["states"] = outcome.states ? describe(question, *outcome.states) : Json();
  }
  return record;
}

Json describe(const System& system, const Termination& termination) {
  constexpr std::size_t max_waiters = 64;
  constexpr auto kinds =
      std::to_array<std::string_view>({"spins", "writes", "barrier", "follows", "starved"});
  Json record = {{"answer", name_of(termination.answer)}};
  if (termination.answer == Termination::Answer::Undecided) record["reason"] = termination.reason;
  const Hang& hang = termination.hang;
  if (!hang.waiters.empty()) record["unfinished"] = hang.waiters.size();
  for (const Hang::Waiter& waiter :
       std::span(hang.waiters).first(std::min(hang.waiters.size(), max_waiters))) {
    const Invocation& who = system.invocations[waiter.invocation];
    Json entry = {{"invocation", waiter.invocation},
                  {"group", who.group_id},
                  {"kind", kinds[static_cast<std::size_t>(waiter.kind)]}};
    if (waiter.has_started || waiter.kind < Hang::Waiter::Kind::Follows)
      entry["line"] = location_of(system, who.routine, waiter.instruction).line;
    if (waiter.word) {
      entry["word"] = name_of(system, *waiter.word);
      entry["value"] = waiter.value.defined() ? Json(waiter.value.word()) : Json();
    }
    record["waiters"].push_back(std::move(entry));
  }
  for (const InputWord& input : hang.inputs)
    record["inputs"].push_back(
        {{"view", input.view}, {"word", input.index}, {"value", input.value}});
  return record;
}

}  // namespace

std::string format_json(const Subject& subject, const Question& question, const Outcome& outcome,
                        std::span<const Diagnostic> warnings) {
  return line(record_of(subject, question, outcome, warnings));
}

std::string format_json(const Subject& subject, const System& system, const Outcome& outcome,
                        const ProgressReport& progress, std::span<const Diagnostic> warnings) {
  Json record = record_of(subject, system.question, outcome, warnings);
  if (progress.cut_short) record["unsearched_flags"].push_back(hang_flag);
  for (const Termination& each : progress.asked)
    record["terminates"][std::string(name_of(each.scheduler))] = describe(system, each);
  return line(record);
}

std::string format_json(const Program& program, std::string_view model,
                        std::span<const Decision> decisions) {
  Json record = start_record(program, model, verdict(program.claims, decisions));
  for (std::size_t i = 0; i < decisions.size(); ++i) {
    const Quotation& written = program.claims[i].written;
    Json claim = {
        {"line", written.line}, {"claim", written.text}, {"answer", answer(decisions[i])}};
    if (const auto& reason = decisions[i].undecided) claim["reason"] = *reason;
    record["claims"].push_back(std::move(claim));
  }
  return line(record);
}

std::string format_json(const Program& program, std::string_view model, std::string_view mapping,
                        const Translation& translation) {
  Json record = start_record(program, model, verdict(translation));
  record["mapping"] = mapping;
  if (translation.undecided) {
    record["reason"] = *translation.undecided;
    return line(record);
  }
  if (translation.loop_bound) record["loop_bound"] = *translation.loop_bound;
  record["flags"] = translation.races;
  if (!translation.hang.empty()) {
    record["flags"].push_back(hang_flag);
    record["hang"] = translation.hang;
  }
  if (translation.may_add_hang) record["unsearched_flags"].push_back(hang_flag);
  record["names"] = names_of(program.system.question);
  record["added"] = describe(program.system.question, translation.added);
  return line(record);
}

std::string format_json(const Diagnostic& error) {
  return line({{"file", error.path}, {"error", describe(error)}});
}

JsonRecord& JsonRecord::add(std::string_view key, std::string_view text) {
  return add_member(shoal::line(Json{{key, text}}));
}

JsonRecord& JsonRecord::add(std::string_view key, std::uint64_t number) {
  return add_member(shoal::line(Json{{key, number}}));
}

JsonRecord& JsonRecord::add(std::string_view key, std::span<const std::string> texts) {
  return add_member(shoal::line(Json{{key, Json::array_t(texts.begin(), texts.end())}}));
}

JsonRecord& JsonRecord::add_member(const std::string& object) {
  members_ += (members_.empty() ? "" : ",") + object.substr(1, object.rfind('}') - 1);
  return *this;
}

}  // namespace shoal
