#include "litmus/results/report.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "litmus/log.hpp"
#include "litmus/report/verdict.hpp"

namespace shoal::results {
namespace {

using Record = nlohmann::ordered_json;

constexpr std::size_t most_invocations_shown = 16;
constexpr std::size_t most_unseen_shown = 1000;

std::string_view word_for(Ruling::Kind kind) {
  constexpr auto words = std::to_array<std::string_view>({"Allowed", "Undecided", "Forbidden"});
  return words[static_cast<std::size_t>(kind)];
}

/// A name that the log lacks may be anything.
bool meets(const Question& question, std::vector<Value> state) {
  state.resize(question.names.size(), Value::undefined());
  return question.met_by(state);
}

/// Counts instances, where `check` counts states.
Outcome outcome_of(const Question& question, const Judgement& judgement) {
  Outcome outcome;
  for (const JudgedState& each : judgement.seen)
    (meets(question, each.state) ? outcome.meeting : outcome.failing) += each.count;
  return outcome;
}

std::string invocation_list(std::string_view title, const std::vector<std::uint32_t>& ids) {
  if (ids.empty()) return "";
  std::string text(title);
  for (std::size_t i = 0; i < std::min(ids.size(), most_invocations_shown); ++i)
    text += fmt::format("{} {}", i == 0 ? "" : ",", ids[i]);
  if (ids.size() > most_invocations_shown)
    text += fmt::format(" and {} more", ids.size() - most_invocations_shown);
  return text + '\n';
}

std::string grounds_of(const Ruling& ruling) {
  return (ruling.reason.empty() ? "" : "Reason " + ruling.reason + '\n') +
         invocation_list(ruling.kind == Ruling::Kind::Allowed ? "Order" : "Invocations",
                         ruling.invocations);
}

std::string summary_of(const Judgement& judgement) {
  if (judgement.seen.empty())
    return judgement.filtered == 0 ? "no instance ended" : "no instance passed the filter";
  const Ruling::Kind worst = judgement.worst();
  const auto count =
      std::count_if(judgement.seen.begin(), judgement.seen.end(),
                    [&](const JudgedState& each) { return each.ruling.kind == worst; });
  if (worst == Ruling::Kind::Allowed) return "every state seen is allowed";
  return fmt::format("{} of {} states seen {} {}", count, judgement.seen.size(),
                     count == 1 ? "is" : "are",
                     worst == Ruling::Kind::Forbidden ? "forbidden" : "undecided");
}

Record record_of(const Subject& subject) {
  return {{"file", subject.file}, {"test", subject.test}, {"model", subject.model}};
}

Record values_of(const Question& question, std::span<const Value> state) {
  Record values = Record::array();
  for (std::size_t i = 0; i < state.size(); ++i) {
    const Word word = state[i].word();
    const std::int64_t number =
        question.names[i].is_signed ? static_cast<std::int32_t>(word) : std::int64_t{word};
    values.push_back(state[i].defined() ? Record(number) : Record());
  }
  return values;
}

void add_ruling(Record& record, const Ruling& ruling) {
  record["judgement"] = word_for(ruling.kind);
  if (!ruling.reason.empty()) record["reason"] = ruling.reason;
  if (!ruling.invocations.empty())
    record[ruling.kind == Ruling::Kind::Allowed ? "order" : "invocations"] = ruling.invocations;
}

std::string line_of(const Record& record) {
  return record.dump(-1, ' ', false, Record::error_handler_t::replace) + '\n';
}

}  // namespace

std::string judgement_text(const Subject& subject, std::string_view device,
                           const Question& question, const Judgement& judgement) {
  std::string log = fmt::format("Test {} {}\nHistogram ({} states)\n", subject.test,
                                claim(question.quantifier), judgement.seen.size());
  for (const JudgedState& each : judgement.seen) {
    log += fmt::format("{:<5} {}>{}\n", each.count, meets(question, each.state) ? '*' : ':',
                       format_state(question, each.state));
  }
  const Outcome outcome = outcome_of(question, judgement);
  const bool is_ok = outcome.ok(question.quantifier);
  const bool is_negated = question.quantifier == Quantifier::NotExists;
  if (!judgement.seen.empty()) {
    log += fmt::format(
        "{}\nWitnesses\nPositive: {}, Negative: {}\nCondition {} is {}validated\n"
        "Observation {} {} {} {}\n",
        is_ok ? "Ok" : "No", is_negated ? outcome.failing : outcome.meeting,
        is_negated ? outcome.meeting : outcome.failing, question.text, is_ok ? "" : "NOT ",
        subject.test, observation(outcome), outcome.meeting, outcome.failing);
  }
  if (!device.empty()) log += fmt::format("Device {}\n", device);
  if (judgement.abandoned != 0)
    log += fmt::format("Abandoned {} (instances that did not end)\n", judgement.abandoned);
  if (judgement.filtered != 0) log += fmt::format("Filtered {}\n", judgement.filtered);
  const std::size_t unseen = judgement.unseen ? judgement.unseen->size() : 0;
  for (std::size_t row = 0; row < std::min(unseen, most_unseen_shown); ++row)
    log += fmt::format("Unseen {}\n", format_state(question, (*judgement.unseen)[row]));
  if (unseen > most_unseen_shown)
    log += fmt::format("Unseen {} more\n", unseen - most_unseen_shown);
  std::string last_grounds;
  for (const JudgedState& each : judgement.seen) {
    if (each.ruling.kind == Ruling::Kind::Allowed) continue;
    log += fmt::format("{} {}\n", word_for(each.ruling.kind), format_state(question, each.state));
    if (std::string grounds = grounds_of(each.ruling); grounds != last_grounds)
      log += last_grounds = grounds;
  }
  return log + fmt::format("Under {}, {}\n\n", subject.model, summary_of(judgement));
}

std::string judgement_json(const Subject& subject, std::string_view device,
                           const Question& question, const Judgement& judgement) {
  Record record = record_of(subject);
  if (!device.empty()) record["device"] = device;
  record["judgement"] = word_for(judgement.worst());
  record["condition"] = question.text;
  const Outcome outcome = outcome_of(question, judgement);
  record["observation"] = observation(outcome);
  record["meeting"] = outcome.meeting;
  record["failing"] = outcome.failing;
  record["abandoned"] = judgement.abandoned;
  record["filtered"] = judgement.filtered;
  record["names"] = Record::array();
  for (std::size_t i = 0; i < question.listed; ++i)
    record["names"].push_back(question.names[i].text);
  record["histogram"] = Record::array();
  for (const JudgedState& each : judgement.seen) {
    Record row = {{"state", values_of(question, each.state)}, {"count", each.count}};
    add_ruling(row, each.ruling);
    record["histogram"].push_back(std::move(row));
  }
  record["unseen"] = judgement.unseen ? Record::array() : Record();
  for (std::size_t row = 0; judgement.unseen && row < judgement.unseen->size(); ++row)
    record["unseen"].push_back(values_of(question, (*judgement.unseen)[row]));
  return line_of(record);
}

std::string ruling_text(const Subject& subject, const Ruling& ruling) {
  constexpr auto summaries = std::to_array<std::string_view>(
      {"an allowed execution ends so", "it is undecided whether an execution ends so",
       "this end is forbidden"});
  return fmt::format("Dump {} {}\n{}Under {}, {}\n\n", subject.test, word_for(ruling.kind),
                     grounds_of(ruling), subject.model,
                     summaries[static_cast<std::size_t>(ruling.kind)]);
}

std::string ruling_json(const Subject& subject, const Ruling& ruling) {
  Record record = record_of(subject);
  add_ruling(record, ruling);
  return line_of(record);
}

std::string failure_json(const Subject& subject, std::string_view kind, std::string_view message) {
  Record record = record_of(subject);
  record["device_error"] = {{"kind", kind}, {"message", message}};
  return line_of(record);
}

}  // namespace shoal::results
