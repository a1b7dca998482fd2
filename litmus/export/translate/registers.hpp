// The registers of a translated shader: global vectors with the names that the assembly gives them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "litmus/export/translate/language.hpp"

namespace shoal::translation {

class Registers {
 public:
  /// Throws Refusal for an input or output that is not translated.
  Registers(const Declarations& declarations, Writer& out);

  [[nodiscard]] const View& view_of(const Operand& operand) const;
  /// The component of a source that feeds `position`, with its modifiers.
  Expression read(const Operand& operand, Component position, spec::Type type = spec::Type::Bits);
  /// One component of a register, as the left side of an assignment.
  std::string place(const Operand& operand, Component component);

  /// Of those that were read or written.
  [[nodiscard]] std::string declarations(const Language& language) const;
  [[nodiscard]] const std::vector<Port>& ports() const { return ports_; }

 private:
  Expression index(const Subscript& subscript);
  Expression constant(const Operand& operand, Component component);

  const Declarations& declarations_;
  Writer& out_;
  std::vector<Port> ports_;
  std::map<std::string, Word> used_;  // With the length of each that is an array.
};

}  // namespace shoal::translation
