#include "model/ir/print.hpp"

#include <fmt/core.h>

#include <utility>

#include "model/support/overloaded.hpp"

namespace shoal {
namespace {

constexpr auto primitive_words = std::to_array<std::string_view>(
    {"add",    "sub",  "mul",   "umulhi", "smulhi", "udiv",   "urem",  "and",
     "or",     "xor",  "shl",   "lshr",   "ashr",   "eq",     "ult",   "slt",
     "select", "fadd", "fmul",  "fdiv",   "feq",    "flt",    "sqrt",  "round",
     "floor",  "ceil", "trunc", "fptosi", "fptoui", "sitofp", "uitofp"});
static_assert(primitive_words.size() == static_cast<std::size_t>(Primitive::UnsignedToFloat) + 1);

std::string show(Value value) {
  if (!value.defined()) return "?";
  return value.word() < 0x10000 ? std::to_string(value.word()) : fmt::format("{:#x}", value.word());
}

std::string show(const Argument& argument) {
  return argument.slot ? fmt::format("%{}", *argument.slot) : show(argument.value);
}

std::string show(step::SlotRange array, const Argument& index) {
  return fmt::format("%{}..%{}[{}]", array.first, array.first + array.count - 1, show(index));
}

std::string show(Tags tags) {
  std::string text;
  for (std::size_t i = 0; i < tag_names.size(); ++i) {
    if (tags.has(static_cast<Tag>(i))) text.append(text.empty() ? " {" : " ").append(tag_names[i]);
  }
  return text.empty() ? text : text + '}';
}

std::string condition(const Argument& when) {
  return !when.slot && when.value.defined() && !when.is(0) ? "" : " if " + show(when);
}

std::string numbered(std::string_view label, std::uint32_t number) {
  return number == 0 ? "" : fmt::format(" {} {}", label, number);
}

template <class Part>
std::string show(const Memory& memory, const Place<Part>& place) {
  if (memory.size) return fmt::format("{}[{}]", memory.name, show(place[0]));
  return fmt::format("{}[{}, {}, {}]", memory.name, show(place[0]), show(place[1]), show(place[2]));
}

std::string show(const step::Compute& step) {
  const std::size_t count = step.primitive == Primitive::Select       ? 3
                            : step.primitive >= Primitive::SquareRoot ? 1
                                                                      : 2;
  std::string text(primitive_words[static_cast<std::size_t>(step.primitive)]);
  for (std::size_t i = 0; i < count; ++i) text += (i == 0 ? " " : ", ") + show(step.operands[i]);
  return text;
}

std::string show(const Action& action, const std::vector<Memory>& memories) {
  const Overloaded rest{
      [](const step::Compute& s) { return show(s); },
      [](const step::Copy& s) { return show(s.value); },
      [](const step::Arbitrary& s) { return "arbitrary" + numbered("common", s.common); },
      [](const step::Pick& s) { return "pick " + show(s.array, s.index); },
      [](const step::Put& s) {
        return fmt::format("put {}, {}", show(s.array, s.index), show(s.value));
      },
      [](const step::Jump& s) { return fmt::format("jump {}{}", s.target, condition(s.test)); },
      [](const step::Freeze& s) {
        return fmt::format("freeze {} of {} unit {} last {}", show(s.value), show(s.address),
                           s.unit, s.last);
      },
      [&](const step::Fetch& s) {
        return fmt::format("fetch {}[{}]", memories[s.memory].name, show(s.index));
      },
      [&](const step::Read& s) {
        const std::string when = condition(s.when);
        return "read " + show(memories[s.memory], s.place) + numbered("reference", s.reference) +
               (s.high_part ? " wide" : "") + show(s.tags) +
               (when.empty() ? "" : when + " else " + show(s.otherwise));
      },
      [&](const step::Write& s) {
        return fmt::format("write {}, {}{}{}{}", show(memories[s.memory], s.place), show(s.value),
                           numbered("reference", s.reference), show(s.tags), condition(s.when));
      },
      [](const step::Update& s) {
        return fmt::format("update {}{}{}{}{}", show(s.value),
                           s.high.is(0) ? "" : " high " + show(s.high),
                           numbered("family", s.family), show(s.tags), condition(s.when));
      },
      [&](const step::Havoc& s) {
        return "havoc " + memories[s.memory].name + show(s.tags) + condition(s.when);
      },
      [](const step::Wave& s) {
        constexpr auto among = std::to_array<std::string_view>({"all", "earlier", "lane"});
        constexpr auto folds = std::to_array<std::string_view>(
            {"first", "add", "mul", "and", "or", "xor", "umax", "fadd", "fmul"});
        return fmt::format(
            "wave {} {} {} key {}", among[static_cast<std::size_t>(s.exchange.among)],
            folds[static_cast<std::size_t>(s.exchange.fold)], show(s.value), show(s.key));
      },
      [](const step::Fence& s) {
        return (s.barrier || s.meeting != 0 ? "barrier" : "fence") + numbered("number", s.meeting) +
               numbered("quorum", s.quorum) + show(s.tags);
      }};
  return std::visit(
      [&](const auto& step) {
        if constexpr (requires { step.result; }) {
          return fmt::format("%{} = {}", step.result, rest(step));
        } else {
          return rest(step);
        }
      },
      action);
}

std::string show(const Memory& memory) {
  std::string text = fmt::format("memory {}{}{}{}", memory.name,
                                 memory.size ? fmt::format(" size {}", *memory.size) : "",
                                 memory.per_group ? " per-group" : "", show(memory.tags));
  if (memory.holds_constants) text += " constants";
  if (memory.is_ordered) text += " ordered";
  text += " = [";
  for (std::size_t i = 0; i < memory.contents.words.size(); ++i)
    text += (memory.contents.is_any(i) ? "any" : show(memory.contents.words[i])) + ", ";
  if (memory.size && memory.contents.words.size() >= *memory.size && text.ends_with(", "))
    return text.substr(0, text.size() - 2) + "]\n";
  return text + show(memory.rest) + "...]\n";
}

/// Neighbours that differ only in their member share a line.
std::string show_invocations(const System& system) {
  const std::vector<Invocation>& all = system.invocations;
  const auto span = [](std::size_t first, std::size_t last) {
    return first == last ? std::to_string(first) : fmt::format("{}..{}", first, last);
  };
  std::string text;
  for (std::size_t first = 0, last = 0; first < all.size(); first = ++last) {
    while (!system.hierarchy && last + 1 < all.size() &&
           all[last + 1].routine == all[first].routine && all[last + 1].group == all[first].group &&
           all[last + 1].member == all[last].member + 1)
      ++last;
    text += fmt::format("invocation {} routine {} group {} id {} member {}", span(first, last),
                        all[first].routine, all[first].group, all[first].group_id,
                        span(all[first].member, all[last].member));
    if (system.hierarchy) {
      const auto [subgroup, queue_family] = system.hierarchy->seats[first];
      text += fmt::format(" subgroup {} queue-family {}", subgroup, queue_family);
    }
    text += '\n';
  }
  if (!system.hierarchy) return text;
  for (const auto [earlier, later] : system.hierarchy->precedences)
    text += fmt::format("invocation {} precedes {}\n", earlier, later);
  return text;
}

std::string show(const Formula& formula, const Question& question) {
  constexpr auto kinds =
      std::to_array<std::string_view>({"all", "some", "not", "", "defined", "distinct"});
  constexpr auto comparisons = std::to_array<std::string_view>(
      {"eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"});
  std::string text(formula.kind == Formula::Kind::Compare
                       ? comparisons[static_cast<std::size_t>(formula.comparison)]
                       : kinds[static_cast<std::size_t>(formula.kind)]);
  text += '(';
  const char* comma = "";
  for (const Formula::Side& side : formula.sides) {
    const auto* name = std::get_if<NameId>(&side);
    text += std::exchange(comma, ", ");
    text += name != nullptr ? question.names[name->index].text : show(std::get<Word>(side));
  }
  for (const Formula& part : formula.parts)
    text += std::exchange(comma, ", ") + show(part, question);
  return text + ')';
}

std::string show_question(const System& system) {
  constexpr auto quantifiers = std::to_array<std::string_view>({"exists", "~exists", "forall"});
  const Question& question = system.question;
  const Overloaded source{[](const RegisterProbe& p) {
                            return fmt::format("%{} of invocation {}", p.slot, p.invocation);
                          },
                          [&](const WordProbe& p) {
                            const Memory& memory = system.memories[p.memory];
                            return show(memory, p.place) +
                                   (memory.per_group ? fmt::format(" of group {}", p.group) : "");
                          }};
  std::string text;
  for (std::size_t i = 0; i < question.names.size(); ++i) {
    text +=
        fmt::format("name {} = {}{}\n", question.names[i].text,
                    std::visit(source, system.probes[i]), i < question.listed ? "" : " unlisted");
  }
  if (question.filter) text += "filter " + show(*question.filter, question) + '\n';
  return text + fmt::format("{} {}\n", quantifiers[static_cast<std::size_t>(question.quantifier)],
                            show(question.condition, question));
}

}  // namespace

std::string format_system(const System& system) {
  std::string text;
  for (const Memory& memory : system.memories) text += show(memory);
  for (std::size_t id = 0; id < system.routines.size(); ++id) {
    const Routine& routine = system.routines[id];
    text += fmt::format("routine {} slots {}\n", id, routine.slots);
    for (std::size_t at = 0; at < routine.steps.size(); ++at) {
      const Step& step = routine.steps[at];
      text += fmt::format("{:>4}: {}  ; {}\n", at, show(step.action, system.memories),
                          step.instruction);
    }
  }
  return text + show_invocations(system) + show_question(system);
}

}  // namespace shoal
