#include "litmus/spirv/places.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace shoal::spirv {
namespace {

// Of NonSemantic.Shader.DebugInfo.100.
constexpr Word debug_source = 35;
constexpr Word debug_source_continued = 102;
constexpr Word debug_line = 103;

/// A line for each instruction, which names its function and the variable behind each pointer.
std::string listing_of(const Outline& outline) {
  std::string text;
  std::string function;
  std::map<Id, Id> roots;
  const auto root_of = [&](Id id) { return roots.contains(id) ? roots[id] : id; };
  const auto spell = [&](Id id) {
    const std::string name = outline.name(root_of(id)).substr(0, 40);
    if (name.empty()) return fmt::format("%{}", id);
    return roots.contains(id) ? fmt::format("%{}({})", id, name) : "%" + name;
  };
  for (const Instruction& instruction : outline.module.instructions) {
    const Op opcode = instruction.opcode;
    if (opcode == Op::OpFunction) function = spell(instruction.result).substr(1);
    if (instruction.result != 0) text += spell(instruction.result) + " = ";
    text += name_of(opcode);
    const Term* term = find_instruction(opcode);
    const std::size_t ids = std::min(instruction.size(), term != nullptr ? term->leading_ids : 0);
    for (std::size_t i = 0; i < std::min<std::size_t>(ids, 6); ++i)
      text += " " + spell(instruction[i]);
    text += function.empty() ? "\n" : " ; in " + function + "\n";
    const bool leads_into = opcode == Op::OpAccessChain || opcode == Op::OpInBoundsAccessChain ||
                            opcode == Op::OpImageTexelPointer || opcode == Op::OpLoad;
    if (leads_into && ids != 0) roots[instruction.result] = root_of(instruction[0]);
  }
  return text;
}

class DebugLines {
 public:
  DebugLines(const Outline& outline, Places& places) : outline_(outline), places_(places) {}

  /// Takes each instruction in turn, and keeps `origin` up.
  void read(const Instruction& instruction) {
    switch (instruction.opcode) {
      case Op::OpString: strings_[instruction.result] = instruction.string(0); break;
      case Op::OpConstant: constants_[instruction.result] = instruction[0]; break;
      case Op::OpSource:
        if (static_cast<spv::SourceLanguage>(instruction[0]) == spv::SourceLanguage::HLSL)
          places_.language = Language::Hlsl;
        if (instruction.size() > 2 && main_path_.empty()) main_path_ = strings_[instruction[2]];
        if (instruction.size() > 3)
          latest_ = &(texts_[strings_[instruction[2]]] = instruction.string(3));
        break;
      case Op::OpSourceContinued:
        if (latest_ != nullptr) *latest_ += instruction.string(0);
        break;
      case Op::OpLine: move_to(instruction[0], instruction[1], instruction[2]); break;
      case Op::OpFunctionEnd: origin = {}; break;
      case Op::OpExtInst:
        if (outline_.set_of(instruction) == InstructionSet::DebugInfo) read_extended(instruction);
        break;
      default: break;
    }
  }

  /// Gives the files their text. `main` is the file that was compiled, if it is at hand.
  void finish(const SourcePtr& main) {
    for (const std::string& path : paths_) {
      if (main && path == main_path_) {
        places_.files.push_back(main);
        continue;
      }
      std::string text = std::move(texts_[path]);
      // glslang 12 overwrites what follows a byte above 127 with 255, so lines may be lost there.
      text.erase(std::min(text.find('\xFF'), text.size()));
      // For SPIR-V 1.0, glslang puts its options in front.
      if (const std::size_t mark = text.find("#line 1\n");
          text.starts_with("// OpModuleProcessed") && mark != std::string::npos)
        text.erase(0, mark + 8);
      text.erase(std::remove(text.begin(), text.end(), '\r'), text.end());
      places_.files.push_back(std::make_shared<Source>(Source{path, std::move(text)}));
    }
  }

  Origin origin{};

 private:
  void read_extended(const Instruction& instruction) {
    if (instruction[1] == debug_source) {
      paths_of_sources_[instruction.result] = instruction[2];
      // Each string is taken once, so that the texts are no longer than the module.
      if (instruction.size() > 3 && !strings_[instruction[3]].empty()) {
        std::string text = std::exchange(strings_[instruction[3]], {});
        latest_ = &(texts_[strings_[instruction[2]]] = std::move(text));
      }
    } else if (instruction[1] == debug_source_continued && latest_ != nullptr) {
      *latest_ += std::exchange(strings_[instruction[2]], {});
    } else if (instruction[1] == debug_line) {
      move_to(paths_of_sources_[instruction[2]], constants_[instruction[3]],
              constants_[instruction[5]]);
    }
  }

  void move_to(Id path_id, Word line, Word column) {
    const std::string& path = strings_[path_id];
    if (line == 0 || path.empty() || path.size() > 4096) return;
    if (!files_.contains(path_id)) {
      if (files_.size() == max_source_files) return;
      auto found = std::find(paths_.begin(), paths_.end(), path);
      if (found == paths_.end()) found = paths_.insert(found, path);
      files_[path_id] = static_cast<std::uint32_t>(found - paths_.begin()) + 1;
    }
    origin = {files_[path_id], line, std::max<Word>(column, 1)};
  }

  const Outline& outline_;
  Places& places_;
  std::map<Id, std::string> strings_;
  std::map<Id, Word> constants_;
  std::map<Id, Id> paths_of_sources_;
  std::map<std::string, std::string> texts_;
  std::string* latest_ = nullptr;
  std::string main_path_;
  std::vector<std::string> paths_;
  std::map<Id, std::uint32_t> files_;
};

}  // namespace

Places find_places(const Outline& outline, const Source& file, bool is_compiled) {
  const Module& module = outline.module;
  Places places;
  places.files.push_back(std::make_shared<Source>(
      module.is_text || is_compiled ? file : Source{file.path, listing_of(outline)}));
  DebugLines lines(outline, places);
  Origin own{0, is_compiled || module.is_text ? 1U : 0U};
  std::size_t counted = 0;  // The bytes of the text whose lines `own` has counted.
  for (const Instruction& instruction : module.instructions) {
    for (; module.is_text && counted < instruction.position.offset; ++counted)
      own = file.text[counted] == '\n' ? Origin{0, own.line + 1}
                                       : Origin{0, own.line, own.column + 1};
    if (!module.is_text && !is_compiled) ++own.line;
    lines.read(instruction);
    places.origins.push_back(lines.origin.line != 0 ? lines.origin : own);
  }
  lines.finish(is_compiled ? places.files.front() : nullptr);
  return places;
}

}  // namespace shoal::spirv
