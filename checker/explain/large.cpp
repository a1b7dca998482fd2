// A large dispatch has too many events for a cycle. The `whole` engine gives its verdict and the
// story of its witness, and `lint` the invocations of a fault.
#include <fmt/core.h>

#include "checker/check.hpp"
#include "checker/explain/narrate.hpp"
#include "checker/explain/wording.hpp"
#include "checker/explore/story.hpp"
#include "checker/lint/lint.hpp"
#include "litmus/program.hpp"
#include "model/ir/source_map.hpp"
#include "model/results/states.hpp"

namespace shoal::explaining {
namespace {

Word flattened(const lint::Triple& id, const lint::Triple& shape) {
  return (id[2] * shape[1] + id[1]) * shape[0] + id[0];
}

Diagram draw_fault(const Program& program, const Test& test, const lint::Triple& groups,
                   const lint::Finding& fault) {
  const lint::Triple size = test.declarations.group_shape();
  Diagram diagram;
  for (const lint::Site& site : fault.sites) {
    const Word group = flattened(site.group, groups);
    const Word invocation = group * size[0] * size[1] * size[2] + flattened(site.thread, size);
    const auto column = static_cast<std::uint32_t>(diagram.columns.size());
    diagram.columns.push_back({fmt::format("P{}", invocation), fmt::format("group {}", group)});
    diagram.events.push_back({.label = std::string(1, static_cast<char>('a' + column)),
                              .column = column,
                              .effect = site.action + (fault.word.empty() ? "" : " " + fault.word),
                              .instruction = quote(program, 0, site.instruction).text,
                              .line = site.line,
                              .is_marked = true});
  }
  if (fault.sites.size() == 2)
    diagram.edges.push_back({0, 1, std::string(text_of(fault.rule).id), true});
  return diagram;
}

void tell_fault(const Program& program, const CheckOptions& options, Explanation& out) {
  if (program.sm5 && program.sm5->dispatch) {
    const lint::Triple groups = program.sm5->dispatch->groups;
    for (const lint::Finding& fault :
         lint::lint(*program.sm5, {groups, options.timeout}).findings) {
      if (fault.severity == lint::Severity::Note) continue;
      out.caption = "The invocations of a fault that lint finds in this dispatch.";
      out.diagram = draw_fault(program, *program.sm5, groups, fault);
      out.paragraphs.push_back({fmt::format(
          "The likely cause, by Direct3D's rules: {}. It is not proved that this fault "
          "is what gives the state.",
          fault.message)});
      if (!fault.mend.empty()) out.paragraphs.push_back({"To mend it: " + fault.mend});
      return;
    }
  }
  out.paragraphs.push_back({"No race or other fault was found that would explain it."});
}

std::string describe_incident(const System& system, const explore::Incident& incident) {
  const std::string word = name_of_word(system, incident.address.memory, incident.address.place);
  const auto text = [](const std::optional<Value>& value) { return format_value(*value, false); };
  std::string deed = !incident.found ? fmt::format("writes {} to {}", text(incident.written), word)
                     : incident.written ? fmt::format("changes {} from {} to {}", word,
                                                      text(incident.found), text(incident.written))
                                        : fmt::format("finds {} in {}", text(incident.found), word);
  if (incident.is_stale) deed += ", a stale value";
  if (incident.times > 1) deed += fmt::format(", {} times", incident.times);
  const Invocation& invocation = system.invocations[incident.invocation];
  return fmt::format("P{} of group {}, line {}: {}", incident.invocation, invocation.group_id,
                     line_of_step(system, invocation.routine, incident.step), deed);
}

void tell_story(const System& system, const cat::Model& model, const CheckOptions& options,
                Explanation& out) {
  std::optional<explore::Story> story;
  try {
    story = explore::story_of_witness(system, model, options);
  } catch (const Undecided&) {
    return;  // The verdict stands without it.
  }
  if (!story) return;
  const Name& name = system.question.names[story->name.index];
  std::string text = fmt::format("In one such execution, {} ends as {}", name.text,
                                 format_value(story->value, name.is_signed));
  if (story->otherwise && story->otherwise != story->value)
    text += fmt::format(", where another order leaves {}",
                        format_value(*story->otherwise, name.is_signed));
  text += ".";
  if (!story->absent.empty())
    text += fmt::format(" P{} never writes it, as it does in that order.", story->absent.front());
  if (story->incidents.empty()) {
    out.paragraphs.push_back({text + " No invocation touches it."});
    return;
  }
  text += " These are the accesses that bear on it, in the order in which they happen";
  if (story->left_out != 0)
    text += fmt::format(", without {} to it by other invocations", story->left_out);
  Explanation::Paragraph paragraph{text + ":"};
  for (const explore::Incident& incident : story->incidents)
    paragraph.lines.push_back(describe_incident(system, incident));
  if (story->skipped != 0)
    paragraph.lines.insert(paragraph.lines.begin() + std::ssize(paragraph.lines) / 2,
                           fmt::format("({} more)", story->skipped));
  out.paragraphs.push_back(std::move(paragraph));
}

std::optional<std::size_t> first_undefined(const Witness& witness) {
  for (std::size_t name = 0; name < witness.state.size(); ++name) {
    if (!witness.state[name].defined()) return name;
  }
  return std::nullopt;
}

std::optional<Witness> witness_in(const Outcome& outcome, const Question& question) {
  for (std::size_t row = 0; outcome.states && row < outcome.states->size(); ++row) {
    const std::span<const Value> state = (*outcome.states)[row];
    if (question.met_by(state) != (question.quantifier == Quantifier::Forall))
      return Witness{{}, {state.begin(), state.end()}};
  }
  return outcome.witness;
}

}  // namespace

Explanation narrate_large(const Program& program, const cat::Model& model,
                          const CheckOptions& options, const std::string& obstacle) {
  using enum Explanation::Verdict;
  const Question& question = program.system.question;
  const Outcome outcome = check(program.system, model, options);
  Explanation out;
  if (outcome.undecided) {
    out.paragraphs.push_back({"The search was cut short: " + *outcome.undecided + "."});
    return out;
  }
  const std::string limit = fmt::format(
      "The verdict is that of the engine `{}`. A whole execution is out of reach here ({}); the "
      "same code on a few invocations gets a full explanation.",
      outcome.engine, obstacle);
  if (!outcome.is_witnessed(question.quantifier)) {
    out.verdict = Forbidden;
    out.is_bounded = outcome.loop_bound.has_value();
    out.paragraphs.push_back({"No allowed execution has this outcome."});
    if (!outcome.reductions.empty())
      out.paragraphs.push_back(
          {"The reductions that prove it: " + in_a_list(outcome.reductions) + "."});
  } else {
    out.verdict = Allowed;
    if (const std::optional<Witness> witness = witness_in(outcome, question)) {
      out.paragraphs.push_back({"An allowed execution ends in " +
                                describe_state(question, witness->state, witness->inputs)});
      if (const std::optional<std::size_t> name = first_undefined(*witness)) {
        out.verdict = Undefined;
        out.paragraphs.push_back({question.names[*name].text + " is undefined."});
      }
    }
    tell_story(program.system, model, options, out);
    tell_fault(program, options, out);
  }
  out.paragraphs.push_back({limit});
  return out;
}

}  // namespace shoal::explaining
