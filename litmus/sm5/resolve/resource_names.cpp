#include "litmus/sm5/resolve/resource_names.hpp"

#include <map>
#include <string>

#include "litmus/sm5/resolve/token.hpp"

namespace shoal::resolve {
namespace {

/// An element of an array of textures is named with its index: `Shadows[2]`.
std::string full_name(const syntax::Operand& operand) {
  std::string name(operand.name.text);
  for (const syntax::Subscript& index : operand.subscripts) {
    name.append("[").append(index.terms.front().name.text);
  }
  return name;
}

void rename(syntax::Operand& operand, std::string_view name) {
  operand.name.text = name;
  operand.subscripts.clear();
}

}  // namespace

void replace_resource_names(syntax::Listing& listing) {
  std::map<std::string, std::string_view> registers;
  for (syntax::Statement& statement : listing) {
    const bool declares = is_declaration(statement);
    for (syntax::Operand& operand : statement.operands) {
      if (declares && operand.values.size() == 1 && !is_number(operand.values[0])) {
        // A constant buffer has the two the other way round, and keeps its register in the code.
        if (!is(statement.mnemonic, "dcl_constantbuffer")) {
          rename(operand, registers[full_name(operand)] = operand.values[0].text);
        }
        operand.values.clear();
      } else if (!declares && !registers.empty() && operand.values.empty()) {
        const auto found = registers.find(full_name(operand));
        if (found != registers.end()) rename(operand, found->second);
      }
    }
  }
}

}  // namespace shoal::resolve
