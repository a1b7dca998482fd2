#include "litmus/spirv/grammar.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <span>

namespace shoal::spirv {
namespace {

// cmake/SpirvGrammar.cmake makes these, and says what a row is.
constexpr const char* core_rows[] = {
#include "spirv_core_rows.inc"
    // Tint emits this, and the headers of Debian 12 are older.
    "category ValueEnum ExecutionMode", "enumerant MaximallyReconvergesKHR 6023"};
constexpr const char* glsl_rows[] = {
#include "spirv_glsl_rows.inc"
};
constexpr const char* clspv_rows[] = {
#include "spirv_clspv_rows.inc"
};
constexpr const char* debug_rows[] = {
#include "spirv_debug_rows.inc"
};

std::string_view take_word(std::string_view& row) {
  const std::string_view word = row.substr(0, row.find(' '));
  row.remove_prefix(std::min(row.size(), word.size() + 1));
  return word;
}

struct Grammar {
  using Terms = std::map<std::string_view, Term>;

  explicit Grammar(std::span<const char* const> rows) {
    Terms* enumeration = nullptr;
    for (std::string_view row : rows) {
      const std::string_view what = take_word(row);
      Term term{take_word(row)};
      const std::string_view second = take_word(row);
      if (what == "category") {
        enumeration = &enumerations[second];
        continue;
      }
      term.value = static_cast<Word>(std::strtoul(std::string(second).c_str(), nullptr, 0));
      for (std::size_t ids = 0; !row.empty();) {
        const std::string_view kind = take_word(row);
        if (!kind.starts_with("Id") && kind != "PairIdRefIdRef")
          term.leading_ids = std::min(term.leading_ids, ids);
        if (!kind.starts_with("IdResult")) ++ids;
        term.has_type |= kind == "IdResultType";
        term.has_result |= kind == "IdResult";
        if (!kind.starts_with("Id") && !kind.starts_with("Literal") && !kind.starts_with("Pair"))
          term.enumerations.push_back(kind);
      }
      if (what == "opname") {
        by_opcode.emplace(term.value, &(instructions[term.name] = term));
      } else if (enumeration != nullptr) {
        enumeration->emplace(term.name, term);
      }
    }
  }

  Terms instructions;
  std::map<Word, const Term*> by_opcode;
  std::map<std::string_view, Terms> enumerations;
};

const Grammar& core_grammar() {
  static const Grammar grammar(core_rows);
  return grammar;
}

const Term* term_among(const Grammar::Terms& terms, std::string_view name) {
  const auto found = terms.find(name);
  return found == terms.end() ? nullptr : &found->second;
}

}  // namespace

InstructionSet instruction_set_named(std::string_view name) {
  if (name == "GLSL.std.450") return InstructionSet::Glsl;
  if (name == "NonSemantic.Shader.DebugInfo.100") return InstructionSet::DebugInfo;
  if (name.starts_with("NonSemantic.ClspvReflection.")) return InstructionSet::Clspv;
  const bool means_nothing =
      name.starts_with("NonSemantic.") || name == "OpenCL.DebugInfo.100" || name == "DebugInfo";
  return means_nothing ? InstructionSet::NonSemantic : InstructionSet::Unknown;
}

const Term* find_instruction(Op opcode) {
  const auto& by_opcode = core_grammar().by_opcode;
  const auto found = by_opcode.find(static_cast<Word>(opcode));
  return found == by_opcode.end() ? nullptr : found->second;
}

const Term* find_instruction(std::string_view name) {
  return term_among(core_grammar().instructions, name);
}

const Term* find_enumerant(std::string_view enumeration, std::string_view name) {
  const auto& all = core_grammar().enumerations;
  const auto found = all.find(enumeration);
  return found == all.end() ? nullptr : term_among(found->second, name);
}

const Term* find_extended(InstructionSet set, std::string_view name) {
  static const Grammar glsl(glsl_rows);
  static const Grammar debug(debug_rows);
  static const Grammar clspv(clspv_rows);
  if (set == InstructionSet::Clspv) return term_among(clspv.instructions, name);
  if (set == InstructionSet::Glsl) return term_among(glsl.instructions, name);
  return set == InstructionSet::DebugInfo ? term_among(debug.instructions, name) : nullptr;
}

std::string name_of(Op opcode) {
  const Term* term = find_instruction(opcode);
  return term != nullptr ? std::string(term->name)
                         : "opcode " + std::to_string(static_cast<Word>(opcode));
}

std::string name_of(std::string_view enumeration, Word value) {
  for (const auto& [name, term] : core_grammar().enumerations.at(enumeration)) {
    if (term.value == value) return std::string(name);
  }
  return std::to_string(value);
}

}  // namespace shoal::spirv
