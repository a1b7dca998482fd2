#include "litmus/dxil/places.hpp"

#include <algorithm>
#include <filesystem>

#include "litmus/dxil/bitcode/bitstream.hpp"
#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/source.hpp"

namespace shoal::dxil {
namespace {

constexpr std::size_t max_files = 4096;
constexpr std::size_t max_path = 4096;

/// DXC mixes both kinds of slash, and under Wine it sees the root as Z:.
std::string host_path(std::string_view given) {
  std::string path(given.substr(0, max_path));
  std::replace(path.begin(), path.end(), '\\', '/');
  if (std::filesystem::path::preferred_separator == '/' &&
      (path.starts_with("Z:/") || path.starts_with("z:/"))) {
    path.erase(0, 2);
  }
  while (path.starts_with("./")) path.erase(0, 2);
  for (std::size_t at = 0; (at = path.find("/./", at)) != std::string::npos;) path.erase(at, 2);
  return path;
}

SourcePtr embedded_source(const std::string& path, const std::string& text) {
  try {
    return make_source(path, text);
  } catch (const InputError&) {
    return std::make_shared<const Source>(Source{path, ""});  // Findings then quote nothing.
  }
}

bool has_lines(const Module& module) {
  for (const Function& function : module.functions) {
    for (const BasicBlock& block : function.blocks) {
      for (const Instruction& instruction : block.code) {
        if (instruction.location.line != 0) return true;
      }
    }
  }
  return false;
}

}  // namespace

Places::Places(const Module& module, const std::string& path, bool is_source) : module_(module) {
  if (!has_lines(module)) {
    listing_ = list_module(module);
    files_.push_back(std::make_shared<const Source>(Source{path, std::move(listing_->text)}));
    return;
  }
  add_files(path, is_source);
  for (NodeId id = 0; id < module.nodes.size(); ++id) {
    const Node& node = module.node(id);
    if (node.kind == Node::GlobalVariable) {
      for (const NodeId name : {node[2], node[3]}) {
        variables_.try_emplace(module.text(name).substr(0, max_name), id);
      }
    } else if (node.kind == Node::Subprogram) {
      if (const auto function = module.value(node[15])) subprograms_[*function] = id;
    }
  }
}

void Places::add_files(const std::string& path, bool is_source) {
  std::map<std::string, NodeId> texts;
  const auto contents = module_.list("dx.source.contents");
  if (contents.size() > max_files) refuse_size("source files", max_files);
  for (const NodeId file : contents) {
    texts[host_path(module_.text(module_.node(file)[0]))] = module_.node(file)[1];
  }
  std::map<std::string, std::uint32_t> numbers;
  std::size_t bytes = 0;
  const auto add = [&](const std::string& name, const std::string& shown) {
    constexpr std::size_t max_bytes = std::size_t{1} << 26;
    const std::string& text = module_.text(texts[name]);
    if (files_.size() >= max_files) refuse_size("source files", max_files);
    if ((bytes += text.size()) > max_bytes) refuse_size("bytes of source", max_bytes);
    numbers[name] = static_cast<std::uint32_t>(files_.size());
    files_.push_back(embedded_source(shown, text));
  };
  const auto main = module_.list("dx.source.mainFileName");
  if (is_source && !main.empty()) {
    add(host_path(module_.text(module_.node(main.front())[0])), path);
  } else {
    files_.push_back(std::make_shared<const Source>(Source{path, ""}));
  }
  for (NodeId id = 0; id < module_.nodes.size(); ++id) {
    if (module_.node(id).kind != Node::File) continue;
    if (file_numbers_.size() >= max_files) refuse_size("source files", max_files);
    const std::string name = host_path(module_.text(module_.node(id)[1]));
    if (!numbers.contains(name)) add(name, name);
    file_numbers_[id] = numbers[name];
  }
}

Origin Places::in_file(NodeId file, std::uint64_t line, std::uint64_t column) const {
  const auto found = file_numbers_.find(file);
  if (found == file_numbers_.end()) return {};
  return {found->second, static_cast<std::uint32_t>(line),
          std::max(static_cast<std::uint32_t>(column), 1U)};
}

std::optional<Origin> Places::of(const Instruction& instruction) const {
  if (listing_) {
    const auto found = listing_->instructions.find(&instruction);
    if (found == listing_->instructions.end()) return std::nullopt;
    return Origin{0, found->second, 3};
  }
  const DebugLocation& location = instruction.location;
  const Node& scope = module_.node(location.scope);
  const Origin origin =
      in_file(scope[scope.kind == Node::Subprogram ? 4 : 2], location.line, location.column);
  if (origin.line == 0) return std::nullopt;
  return origin;
}

Origin Places::of(ValueId global) const {
  if (listing_) {
    const auto found = listing_->globals.find(global);
    return {0, found == listing_->globals.end() ? 1 : found->second};
  }
  const auto subprogram = subprograms_.find(global);
  const Node& node = subprogram != subprograms_.end() ? module_.node(subprogram->second)
                                                      : variable(module_.values[global].name);
  return in_file(node[4], node[5]);
}

Origin Places::of(const std::string& name, ValueId otherwise) const {
  const Node& node = variable(name);
  return node.kind == Node::Null ? of(otherwise) : in_file(node[4], node[5]);
}

const Node& Places::variable(const std::string& name) const {
  const auto found = variables_.find(name);
  return module_.node(found == variables_.end() || name.empty() ? 0 : found->second);
}

std::string_view Places::line(Origin origin) const {
  std::string_view text = files_[origin.file]->text;
  for (std::uint32_t line = 1; line < origin.line; ++line) {
    const std::size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace shoal::dxil
