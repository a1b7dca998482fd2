#include "litmus/log.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <charconv>
#include <cstdint>
#include <utility>
#include <vector>

#include "litmus/report/termination.hpp"
#include "litmus/report/verdict.hpp"

namespace shoal {
namespace {

constexpr std::size_t longest_value = 11;  // -2147483648

/// Writes states as lines. Neighbours in a sorted list start alike, so each line is made from the
/// one before by rewriting only its end.
class StateWriter {
 public:
  explicit StateWriter(const Question& question)
      : names_(question.names.data(), question.listed), starts_(question.listed + 1) {
    std::size_t longest = 0;
    for (const Name& name : names_) longest += name.text.size() + longest_value + 3;
    line_.resize(longest);
  }

  /// Good until the next call, as `state` must be.
  std::string_view line(std::span<const Value> state) {
    std::size_t i = 0;
    while (i < previous_.size() && previous_[i] == state[i]) ++i;
    for (; i < names_.size(); ++i) {
      char* out = line_.data() + starts_[i];
      if (i != 0) *out++ = ' ';
      out = std::copy(names_[i].text.begin(), names_[i].text.end(), out);
      *out++ = '=';
      out = write_value(out, state[i], names_[i].is_signed);
      *out++ = ';';
      starts_[i + 1] = static_cast<std::size_t>(out - line_.data());
    }
    previous_ = state.first(names_.size());
    return {line_.data(), starts_.back()};
  }

 private:
  static char* write_value(char* out, Value value, bool is_signed) {
    if (!value.defined()) {
      *out = '?';
      return out + 1;
    }
    char* last = out + longest_value;
    if (is_signed) return std::to_chars(out, last, static_cast<std::int32_t>(value.word())).ptr;
    return std::to_chars(out, last, value.word()).ptr;
  }

  std::span<const Name> names_;
  std::vector<std::size_t> starts_;  // Where each name's part of the line starts.
  std::string line_;
  std::span<const Value> previous_;
};

void append_states(std::string& log, const Question& question, const States& states) {
  log += fmt::format("States {}\n", states.size());
  StateWriter writer(question);
  for (std::size_t row = 0; row < states.size(); ++row) {
    const std::string_view line = writer.line(states[row]);
    // A generous guess, as copying a long log costs more than pages that are never touched.
    if (row == 0)
      log.reserve(log.size() + question.text.size() + 256 + 2 * line.size() * states.size());
    log.append(line) += '\n';
  }
}

/// A line for each run of neighbouring words: "Input t0 from word 2: 0, 7, 1".
void append_inputs(std::string& log, std::span<const InputWord> inputs) {
  const auto continues_run = [&](std::size_t i) {
    return i != 0 && i < inputs.size() && inputs[i].view == inputs[i - 1].view &&
           inputs[i].index == inputs[i - 1].index + 1;
  };
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const InputWord& input = inputs[i];
    if (!continues_run(i)) log += fmt::format("Input {} from word {}: ", input.view, input.index);
    log.append(std::to_string(input.value)).append(continues_run(i + 1) ? ", " : "\n");
  }
}

void append_witness(std::string& log, const Question& question, const Witness& witness) {
  append_inputs(log, witness.inputs);
  if (question.listed != 0)
    log += fmt::format("Witness {}\n", format_state(question, witness.state));
}

}  // namespace

std::string format_log(std::string_view name, const Question& question, const Outcome& outcome) {
  std::string log = fmt::format("Test {} {}\n", name, claim(question.quantifier));
  if (outcome.undecided) {
    log += fmt::format("Undecided\nReason {}\n", *outcome.undecided);
    for (const std::string& flag : outcome.flags) log += fmt::format("Flag {}\n", flag);
    return log + fmt::format("Condition {}\n\n", question.text);
  }
  if (outcome.states) {
    append_states(log, question, *outcome.states);
  } else {
    log += "States not listed\n";
  }
  log += format_verdict(outcome, question.quantifier);
  log += fmt::format("Condition {}\nObservation {} {} {} {}\n", question.text, name,
                     observation(outcome), outcome.meeting, outcome.failing);
  if (outcome.loop_bound) log += format_bound(*outcome.loop_bound);
  if (outcome.is_partial)
    log += "Partial (one execution settles the verdict; not all the others were searched)\n";
  if (!outcome.wave_sizes.empty())
    log += fmt::format("Wave sizes {}\n", fmt::join(outcome.wave_sizes, ", "));
  if (!outcome.reductions.empty())
    log += fmt::format("Reductions {}\n", fmt::join(outcome.reductions, ", "));
  for (const std::string& flag : outcome.unsearched_flags)
    log += fmt::format(
        "Unsearched flag {} (it may be raised; only --engine enumerate or smt looks for it)\n",
        flag);
  for (const std::string& axiom : outcome.unused_axioms)
    log += fmt::format(
        "Unused axiom {} (the verdict holds without it; it may forbid some of the states, or "
        "all)\n",
        axiom);
  if (outcome.witness && !outcome.states) append_witness(log, question, *outcome.witness);
  log += '\n';
  return log;
}

std::string format_log(std::string_view name, const System& system, const Outcome& outcome,
                       const ProgressReport& progress) {
  std::string log = format_log(name, system.question, outcome);
  log.insert(log.size() - 1, format_progress(system, progress));
  return log;
}

std::string format_verdict(const Outcome& outcome, Quantifier quantifier) {
  // herd7 counts as positive what bears the claim out, which for ~exists is to miss the formula.
  std::pair witnesses(outcome.meeting, outcome.failing);
  if (quantifier == Quantifier::NotExists) std::swap(witnesses.first, witnesses.second);
  std::string log =
      fmt::format("{}{}\nWitnesses\nPositive: {} Negative: {}\n", outcome.loop_bound ? "Loop " : "",
                  verdict(outcome, quantifier), witnesses.first, witnesses.second);
  for (const std::string& flag : outcome.flags) log += fmt::format("Flag {}\n", flag);
  return log;
}

std::string format_bound(std::uint32_t bound) {
  return fmt::format("Bound {} (a loop can go round more often; --unroll raises the bound)\n",
                     bound);
}

std::string format_state(const Question& question, std::span<const Value> state) {
  return std::string(StateWriter(question).line(state));
}

}  // namespace shoal
