#include "litmus/report/herd_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "litmus/log.hpp"
#include "litmus/report/verdict.hpp"
#include "litmus/sm5/dxbc/checksum.hpp"
#include "litmus/sm5/grammar/scan.hpp"

namespace shoal {
namespace {

/// A byte that may not stand in a test's name is written as `_` and its code.
std::string herd_test_name(std::string_view name) {
  std::string plain;
  for (const char c : name) {
    const bool is_plain = grammar::is_letter(c) || grammar::is_digit(c) ||
                          std::string_view("_/.-+[]:").find(c) != std::string_view::npos;
    plain += is_plain ? std::string(1, c) : fmt::format("_{:02x}", static_cast<unsigned char>(c));
  }
  return plain;
}

/// A location there is `0:name`, `name` or `name[4]`. Other indices are written after dots.
std::string herd_location(std::string name) {
  const bool is_private = name.find(':') != std::string::npos;
  if (is_private && name.starts_with('P')) name.erase(0, 1);
  if (is_private || std::count(name.begin(), name.end(), '[') > 1 ||
      name.find(',') != std::string::npos || !name.ends_with(']')) {
    std::erase_if(name, [](char c) { return c == ']' || c == ' '; });
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c == '[' || c == ','; }, '.');
  }
  return name;
}

std::string herd_binding(const Name& name, Value value) {
  if (!value.defined()) return name.text + "=undefined";
  if (name.is_signed)
    return fmt::format("{}={}", name.text, static_cast<std::int32_t>(value.word()));
  return fmt::format("{}={}", name.text, value.word());
}

std::optional<std::string> herd_comparison(const Formula& formula, std::span<const Name> names) {
  const auto* name = std::get_if<NameId>(&formula.sides.front());
  const auto* word = std::get_if<Word>(&formula.sides.back());
  if (name == nullptr || word == nullptr || formula.comparison > Comparison::NotEqual)
    return std::nullopt;
  const std::string text = herd_binding(names[name->index], *word);
  return formula.comparison == Comparison::Equal ? text : fmt::format("not ({})", text);
}

/// Nothing, if herd7's conditions cannot say it.
std::optional<std::string> herd_formula(const Formula& formula, std::span<const Name> names) {
  using Kind = Formula::Kind;
  if (formula.kind == Kind::Compare) return herd_comparison(formula, names);
  if (formula.kind == Kind::Defined || formula.kind == Kind::Distinct) return std::nullopt;
  if (formula.parts.empty()) return formula.kind == Kind::All ? "true" : "false";
  std::string text;
  for (const Formula& part : formula.parts) {
    const std::optional<std::string> inner = herd_formula(part, names);
    if (!inner) return std::nullopt;
    if (!text.empty()) text += formula.kind == Kind::All ? " /\\ " : " \\/ ";
    text += part.parts.size() > 1 ? fmt::format("({})", *inner) : *inner;
  }
  return formula.kind == Kind::Not ? fmt::format("not ({})", text) : text;
}

}  // namespace

std::string format_herd_log(std::string_view name, std::string_view text, const Question& question,
                            const Outcome& outcome) {
  const std::string test = herd_test_name(name);
  std::string log = fmt::format("Test {} {}\n", test, claim(question.quantifier));
  if (outcome.undecided || !outcome.states || outcome.is_partial)
    return log + fmt::format("Fatal: {}\n\n", outcome.undecided.value_or("states are not listed"));

  std::vector<Name> names = question.names;
  for (Name& each : names) each.text = herd_location(std::move(each.text));
  const States& states = *outcome.states;
  log += fmt::format("States {}\n", states.size());
  for (std::size_t row = 0; row < states.size(); ++row) {
    for (std::size_t i = 0; i < question.listed; ++i)
      log += fmt::format("{}{};", i == 0 ? "" : " ", herd_binding(names[i], states[row][i]));
    log += '\n';
  }
  log += format_verdict(outcome, question.quantifier);
  if (const std::optional<std::string> formula = herd_formula(question.condition, names)) {
    const char* quantifier = question.quantifier == Quantifier::Forall   ? "forall"
                             : question.quantifier == Quantifier::Exists ? "exists"
                                                                         : "~exists";
    log += fmt::format("Condition {} ({})\n", quantifier, *formula);
  }
  log += fmt::format("Observation {} {} {} {}\nHash=", test, observation(outcome), outcome.meeting,
                     outcome.failing);
  for (const Word word : dxbc::checksum(text)) log += fmt::format("{:08x}", word);
  return log + "\n\n";
}

}  // namespace shoal
