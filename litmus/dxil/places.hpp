// Where each instruction and variable comes from: a line of HLSL if the module has debug
// information, and otherwise a line of its disassembly.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "litmus/dxil/bitcode/listing.hpp"
#include "model/ir/origin.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::dxil {

class Places {
 public:
  /// `path` is the container's, or if `is_source` that of the HLSL that was just compiled to it.
  Places(const Module& module, const std::string& path, bool is_source);

  /// As Origin numbers them.
  [[nodiscard]] const std::vector<SourcePtr>& files() const { return files_; }

  [[nodiscard]] std::optional<Origin> of(const Instruction& instruction) const;
  /// Of a function or a global variable.
  [[nodiscard]] Origin of(ValueId global) const;
  /// Of the global that has this name in the source, or else of `otherwise`.
  [[nodiscard]] Origin of(const std::string& name, ValueId otherwise) const;
  /// The text of that line, if there is any.
  [[nodiscard]] std::string_view line(Origin origin) const;

  /// The node that describes the global with this name, as it stands in the source or is linked.
  [[nodiscard]] const Node& variable(const std::string& name) const;

 private:
  void add_files(const std::string& path, bool is_source);
  [[nodiscard]] Origin in_file(NodeId file, std::uint64_t line, std::uint64_t column = 1) const;

  const Module& module_;
  std::vector<SourcePtr> files_;
  std::map<NodeId, std::uint32_t> file_numbers_;
  std::map<std::string, NodeId> variables_;
  std::map<ValueId, NodeId> subprograms_;
  std::optional<Listing> listing_;
};

}  // namespace shoal::dxil
