#include "checker/explain/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "checker/explain/undefined.hpp"
#include "litmus/log.hpp"
#include "spec/undefined.hpp"

namespace shoal::explaining {
namespace {

constexpr std::size_t max_names_told = 16;

std::vector<std::string> trimmed_lines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (!line.empty()) lines.emplace_back(line.substr(0, line.find_last_not_of(" \t") + 1));
  }
  return lines;
}

/// The last comment, unless an axiom has come since, whose comment it would be.
std::string_view last_comment(std::string_view before) {
  const std::size_t close = before.rfind("*)");
  const std::size_t open = before.rfind("(*", close);
  if (close == std::string_view::npos || open == std::string_view::npos) return {};
  for (const std::string& line : trimmed_lines(before.substr(close + 2))) {
    for (const char* keyword : {"acyclic", "irreflexive", "empty", "flag", "include", "~"}) {
      if (line.starts_with(keyword)) return {};
    }
  }
  return before.substr(open, close + 2 - open);
}

std::string meaning_of(const std::string& relation, const std::string& from,
                       const std::string& to) {
  static const std::map<std::string, const char*> meanings = {
      {"po", "{0} comes before {1} in program order"},
      {"rf", "{1} reads what {0} wrote"},

      {"co", "{1} overwrites {0}"},

      {"fr", "{0} reads a value that {1} overwrites"},
      {"rmw", "{0} and {1} are one atomic"},

      {"addr", "the address of {1} depends on {0}"},
      {"data", "the value of {1} depends on {0}"},
      {"ctrl", "whether {1} runs depends on {0}"},
      {"same-barrier", "{0} and {1} meet at one barrier"},
      {"loc", "{0} and {1} are to one word"},
      {"ssw", "the host puts {0} before {1}"},
  };
  const bool is_backward = relation.ends_with("^-1");
  const auto found = meanings.find(relation.substr(0, relation.find('^')));
  return fmt::format(
      fmt::runtime(found == meanings.end() ? "the model relates {0} to {1}" : found->second),
      is_backward ? to : from, is_backward ? from : to);
}

spec::Rule rule_of_instruction(const Program& program, Instant instant) {
  if (!program.sm5) return spec::rules::undefined_index;
  const Code& code = code_of(*program.sm5, instant.invocation);
  const spec::Instruction& row = *code[instant.instruction].row;
  switch (row.form) {
    case spec::Form::Atomic: return {spec::rules::undefined_atomic.text, row.section};
    case spec::Form::Load: return {spec::rules::undefined_load.text, row.section};
    case spec::Form::Size: return {"A view that is given no contents has no size", row.section};
    default: return spec::rules::undefined_index;
  }
}

std::string rule_of(const Origin& origin, const Program& program) {
  using enum Origin::Kind;
  namespace rules = spec::rules;
  switch (origin.kind) {
    case Instruction: return cite(rule_of_instruction(program, origin.instant.value_or(Instant{})));
    case Inactive: return cite(rules::inactive);
    case Havoc: return cite(rules::havoc);
    case Unwritten: return cite(rules::unwritten);
    case Incoherent: return cite(rules::incoherent);
    case Race: return cite(rules::store_atomic_race);
    case Divergence: return cite(rules::divergence);
    case ThinAir: return "The value of this read depends on itself, so it could be anything.";
    case Unknown: break;
  }
  return "Its origin lies beyond a branch on an undefined or arbitrary value, and was not traced.";
}

}  // namespace

std::string in_a_list(std::span<const std::string> items) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i)
    text += (i == 0 ? "" : i + 1 == items.size() ? " and " : ", ") + items[i];
  return text;
}

std::string describe_state(const Question& question, std::span<const Value> state,
                           std::span<const InputWord> inputs) {
  Question head;
  head.listed = std::min(question.listed, max_names_told);
  if (head.listed == 0) return "";
  head.names.assign(question.names.begin(),
                    question.names.begin() + static_cast<std::ptrdiff_t>(head.listed));
  std::string text = format_state(head, state.first(head.listed));
  std::erase(text, '\n');
  if (head.listed < question.listed)
    text += fmt::format(" and {} more", question.listed - head.listed);
  for (std::size_t i = 0; i < std::min(inputs.size(), max_names_told); ++i) {
    text += fmt::format("{} word {} of {} is {}", i == 0 ? " where" : ",", inputs[i].index,
                        inputs[i].view, inputs[i].value);
  }
  return text;
}

std::vector<std::string> quote_axiom(const cat::Axiom& axiom) {
  if (!axiom.source) return {};
  const std::string_view text = axiom.source->text;
  const std::size_t start = text.rfind('\n', axiom.position.offset) + 1;
  std::vector<std::string> lines = trimmed_lines(last_comment(text.substr(0, start)));
  for (std::size_t i = 1; i < lines.size(); ++i) lines[i].insert(0, "   ");
  const std::size_t named = text.find("as " + axiom.name, start);
  const std::size_t end = text.find('\n', named == std::string_view::npos ? start : named);
  for (std::string& line : trimmed_lines(text.substr(start, end - start)))
    lines.push_back(std::move(line));
  const std::string file = std::filesystem::path(axiom.source->path).filename().string();
  lines.insert(lines.begin(),
               fmt::format("{}, line {}:", file, line_at(*axiom.source, axiom.position)));
  return lines;
}

std::vector<std::string> describe_links(std::span<const Link> links, Scene& scene) {
  std::vector<std::string> arrows;
  std::size_t width = 0;
  for (const auto& [edge, within] : links) {
    scene.mark(edge);
    arrows.push_back(
        fmt::format("{} -{}-> {}", scene.label(edge.from), edge.relation, scene.label(edge.to)));
    width = std::max(width, arrows.back().size());
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    const auto& [edge, within] = links[i];
    arrows[i].resize(width + 2, ' ');
    arrows[i] += meaning_of(edge.relation, scene.label(edge.from), scene.label(edge.to));
    if (!within.empty()) arrows[i] += " (in " + within + ")";
  }
  return arrows;
}

Paragraphs describe_undefined(const Program& program, const cat::Model& model, const Run& run,
                              Scene& scene) {
  const Question& question = program.system.question;
  Paragraphs causes;
  std::vector<std::vector<std::string>> names;
  for (std::size_t name = 0, told = 0; name < question.listed && told < max_names_told; ++name) {
    if (run.state[name].defined()) continue;
    ++told;
    const Origin origin = trace_undefined(program.system, model, run, name);
    Explanation::Paragraph cause{rule_of(origin, program)};
    if (origin.instant) cause.lines.push_back(scene.cite(*origin.instant));
    for (const EventId event : origin.events) {
      scene.mark(event);
      cause.lines.push_back(scene.cite(event));
    }
    if (origin.kind == Origin::Kind::Incoherent || origin.kind == Origin::Kind::Race) {
      scene.mark({origin.events[0], origin.events[1],
                  origin.kind == Origin::Kind::Race ? "store-atomic-race" : "incoherent", true});
    }
    std::size_t at = 0;
    while (at < causes.size() && (causes[at].text != cause.text || causes[at].lines != cause.lines))
      ++at;
    if (at == causes.size()) causes.push_back(std::move(cause));
    names.resize(causes.size());
    names[at].push_back(question.names[name].text);
  }
  for (std::size_t i = 0; i < causes.size(); ++i) {
    causes[i].text = fmt::format("{} {} undefined. {}", in_a_list(names[i]),
                                 names[i].size() == 1 ? "is" : "are", causes[i].text);
  }
  return causes;
}

}  // namespace shoal::explaining
