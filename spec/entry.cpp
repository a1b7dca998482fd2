#include "spec/entry.hpp"

#include <algorithm>

#include "spec/formula.hpp"
#include "spec/intrinsics.hpp"
#include "spec/undefined.hpp"

namespace shoal::spec {
namespace {

using Lines = std::vector<std::string>;

bool row_needs(const Instruction& row, Need need) {
  return std::find(row.needs.begin(), row.needs.end(), need) != row.needs.end();
}

std::string_view operand_word(Role role) {
  switch (role) {
    using enum Role;
    case Result:
    case ScalarResult: return "dst";
    case Source:
    case Scalar: return "src";
    case Test: return "test";
    case Literal: return "literal";
    case Address: return "address";
    case Index: return "offset";
    case View:
    case ViewToRead:
    case ViewToWrite: return "memory";
    case Texture: return "texture";
    case Sampler: return "sampler";
    case Label: return "label";
    case Stream: return "stream";
    case Interface: return "interface";
  }
  return "";
}

/// Operands of one kind are numbered if there are several.
Lines operand_names(const Instruction& row) {
  Lines words;
  for (const Role role : row.operands) words.emplace_back(operand_word(role));
  Lines names = words;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (std::count(words.begin(), words.end(), *word) == 1) continue;
    const auto earlier = std::count(words.begin(), word, *word);
    std::string& name = names[static_cast<std::size_t>(word - words.begin())];
    name = *word != "offset" ? name + std::to_string(earlier) : earlier == 0 ? "index" : name;
  }
  return names;
}

Lines names_starting(const Instruction& row, std::string_view word) {
  Lines names = operand_names(row);
  std::erase_if(names, [&](const std::string& name) { return !name.starts_with(word); });
  return names;
}

Lines computed_effect(const Instruction& row) {
  const bool is_atomic = row.form != Form::Compute;
  Lines sources = names_starting(row, "src");
  if (is_atomic) sources.insert(sources.begin(), "old");
  sources.resize(4);
  auto [lines, first, second] =
      formulas_of(row.effect, {sources[0], sources[1], sources[2], sources[3]});
  const Lines results = names_starting(row, "dst");
  if (!is_atomic) {
    lines.insert(lines.begin(), "For each component in the mask:");
    lines.push_back(results[0] + " = " + first);
    if (!second.empty()) lines.push_back(results.at(1) + " = " + second);
    return lines;
  }
  const std::string word = row.form == Form::Counter ? "memory.counter" : "memory[address]";
  lines.insert(lines.begin(), {"As one indivisible step:", "old = " + word});
  lines.push_back((second.empty() ? "" : "if (" + second + ") ") + word + " = " + first);
  if (!results.empty()) lines.push_back("dst = " + (row.returns_new_value ? first : "old"));
  lines.emplace_back("It orders no access to any other word.");
  return lines;
}

Lines wide_effect_of(const Instruction& row) {
  const std::string_view narrow = row.name.substr(0, row.name.size() - 2);
  return {"As " + std::string(narrow) +
          ", on the 64 bits of two neighbouring words, in one indivisible step. The low word is "
          "first in memory."};
}

Lines wave_effect_of(const Instruction& row) {
  constexpr auto folds =
      std::to_array<std::string_view>({"first", "sum", "product", "and", "or", "xor",
                                       "unsigned maximum", "float sum", "float product"});
  const auto [among, fold] = row.exchange;
  return {"The active lanes are those of the wave that come here together.",
          among == Exchange::Among::OneLane
              ? "dst = src0 of lane src1. It is undefined if that lane is not active."
              : "dst = the " + std::string(folds.at(static_cast<std::size_t>(fold))) +
                    " of src0, in lane order, over the " +
                    (among == Exchange::Among::Earlier ? "earlier " : "") +
                    "active lanes that have the same src1.",
          "It orders no access to memory."};
}

// clang-format off
Lines effect_of(const Instruction& row) {
  if (row.wide_effect != nullptr) return wide_effect_of(row);
  const bool has_test = !names_starting(row, "test").empty();
  const std::string when = has_test ? ", if test is zero (_z) or is not (_nz)." : ".";
  switch (row.form) {
    using enum Form;
    case Compute:
    case Atomic:
    case Counter:       return computed_effect(row);
    case Dot:           return {"Each component of dst is the sum of the products of the sources' first " + std::to_string(row.width) + " components."};
    case Approximate:   return {"Direct3D does not fix the exact result. Shoal takes each component to be any word, which depends on that component of the source."};
    case Opaque:        return {"Shoal does not compute this. It takes each result to be any word."};
    case Load:          return {"Reads a word for each component in dst's mask, chosen by memory's swizzle. The reads are not ordered among themselves."};
    case Store:         return {"Writes a word of src for each component in memory's mask, or one element of a typed view. The writes are not ordered among themselves."};
    case Size:          return {"dst = the size of the buffer: in bytes if it is raw, and otherwise in elements."};
    case Sync:          return {"Orders the invocation's earlier accesses before its later ones, for the memory that its options name.",
                                "_uglobal: UAVs, for the whole device if they are globally coherent, and otherwise for the group.",
                                "_ugroup: UAVs, for the group.", "_g: shared memory.",
                                "_t: also waits until the whole group has come here.", cite(rules::divergence)};
    case Discard:       return {"Makes the pixel inactive" + when, "Either way it acts as sync_uglobal."};
    case If:            return {"Runs the code up to its else or endif" + when};
    case Else:          return {"Starts the code that runs if that of the if does not."};
    case EndIf:         return {"Ends an if."};
    case Loop:          return {"Starts a loop, which goes round until a break or a ret."};
    case EndLoop:       return {"Goes back to the start of the loop."};
    case Break:         return {"Leaves the innermost loop or switch" + when};
    case Continue:      return {"Goes back to the start of the innermost loop" + when};
    case Return:        return {"Leaves the subroutine, or ends the invocation" + when};
    case Switch:        return {"Goes to the case whose literal equals src, or else to the default."};
    case Case:          return {"Starts the code of a switch for one value."};
    case Default:       return {"Starts the code of a switch for all other values."};
    case EndSwitch:     return {"Ends a switch."};
    case Call:          return {"Runs a subroutine" + when};
    case Subroutine:    return {"Starts a subroutine."};
    case InterfaceCall: return {"Runs the subroutine that the application has bound to an interface."};
    case Phase:         return {"Starts a part of a hull shader."};
    case Message:       return {"Gives a message to a debugger, and changes no register and no memory."};
    case Nothing:       return {"Changes no register and no memory."};
    case Wave:          return wave_effect_of(row);
    case Shape:         return {row.operands.size() == 1 ? "dst = the number of lanes in a wave." : "dst = the number of groups along an axis."};
    case Branch:        return {"Goes forward to the target with this label" + when};
    case Target:        return {"Marks a place that a branch may go to."};
  }
  return {};
}

Lines bounds_of(const Instruction& row) {
  const auto own = [&](const Rule& rule) { return std::string(rule.text) + "."; };
  const bool is_typed = row_needs(row, Need::TypedView);
  switch (row.form) {
    case Form::Load:
      if (is_typed) return {"Out of bounds, it reads 0."};
      return {"Out of the bounds of a u# or t#, each such component reads 0.", own(rules::undefined_load)};
    case Form::Store:
      if (is_typed) return {"Out of bounds, nothing is written."};
      return {"Out of the bounds of a u#, each such component is dropped.", cite(rules::havoc)};
    case Form::Atomic:
      if (names_starting(row, "dst").empty()) return {"Out of the bounds of a u#, nothing is written.", cite(rules::havoc)};
      return {"Out of the bounds of a u#, nothing is written.", own(rules::undefined_atomic), cite(rules::havoc)};
    case Form::Counter: return {"The counter has no bound, and wraps."};
    default: return {};
  }
}
// clang-format on

Lines preconditions_of(const Instruction& row) {
  Lines lines;
  for (const Need need : row.needs) {
    lines.push_back(std::string(rule(need).text) +
                    (need == Need::MatchingSign ? "; a mismatch is a warning." : "."));
  }
  const Lines names = operand_names(row);
  for (std::size_t i = 0; i < names.size(); ++i)
    lines.push_back(names[i] + ": " + std::string(rule(row.operands[i]).text) + ".");
  return lines;
}

Lines stages_of(const Instruction& row) {
  if (row_needs(row, Need::PixelStage)) return {"Pixel."};
  if (row.form == Form::Phase) return {"Hull."};
  if (row.section.starts_with("22.8.")) return {"Geometry."};
  if (row.form == Form::Sync) return {"Compute. The other stages have sync_uglobal alone."};
  const bool has_memory = !names_starting(row, "memory").empty();
  if (!has_memory || row_needs(row, Need::ResourceView)) return {"All."};
  Lines lines = {cite(rules::uav_stages)};
  if (!row_needs(row, Need::UavView) && row.form != Form::Size)
    lines.push_back(cite(rules::shared_stage));
  if (!row_needs(row, Need::UavView) && !row_needs(row, Need::WritableView))
    lines.emplace_back("Every stage can read a t#.");
  return lines;
}

}  // namespace

std::string syntax_of(const Instruction& row) {
  std::string text(row.name);
  if (row.form == Form::Sync) text += "[_uglobal|_ugroup][_g][_t]";
  if (row.form == Form::Message) text += " \"text\", src...";
  if (!names_starting(row, "test").empty()) text += "{_z|_nz}";
  const char* separator = " ";
  for (const std::string& name : operand_names(row)) {
    text += separator + name;
    separator = ", ";
  }
  return text;
}

std::vector<Topic> entry_of(const Instruction& row) {
  const bool writes =
      row.form == Form::Store || row.form == Form::Atomic || row.form == Form::Counter;
  std::vector<Topic> topics = {
      {"Syntax", {syntax_of(row)}},
      {"Preconditions", preconditions_of(row)},
      {"Effect", effect_of(row)},
      {"Bounds", bounds_of(row)},
      {"Inactive", writes || row.form == Form::Discard ? Lines{cite(rules::inactive)} : Lines{}},
      {"Stages", stages_of(row)},
      {"HLSL", intrinsics_of(row)},
      {"Section",
       {(row.section.starts_with('S') ? "Only in source languages; from " : "D3D11.3 ") +
        std::string(row.section)}},
  };
  std::erase_if(topics, [](const Topic& topic) { return topic.lines.empty(); });
  return topics;
}

}  // namespace shoal::spec
