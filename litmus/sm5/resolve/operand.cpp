#include "litmus/sm5/resolve/operand.hpp"

#include <optional>
#include <utility>

#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

constexpr std::string_view index_rule =
    "An index is a number, a register's component, or the sum of one of each.";

Word offset(const syntax::Operand& term) {
  if (!term.values.empty() || !term.subscripts.empty() || term.components || term.absolute) {
    refuse(term.name.position, "this is not a well-formed index", index_rule);
  }
  return term.minus ? Word{0} - natural(term.name) : natural(term.name);
}

Subscript subscript(const syntax::Subscript& written) {
  if (written.last) refuse(written.last.position, "only a declaration has a range", index_rule);
  Subscript result;
  bool has_offset = false;
  for (const syntax::Operand& term : written.terms) {
    const bool number = is_number(term.name);
    if (number ? std::exchange(has_offset, true) : !result.relative.empty()) {
      refuse(term.name.position, "this cannot be added to the index", index_rule);
    }
    if (number) {
      result.offset = offset(term);
    } else {
      result.relative.push_back(operand(term));
    }
  }
  return result;
}

/// The file of `v[3][0]` or `t[r0.x + 1]`.
std::optional<RegisterFile> file_numbered_by_subscript(const syntax::Operand& written) {
  using enum RegisterFile;
  if (written.subscripts.empty()) return std::nullopt;
  if (is(written.name, "v") && written.subscripts.size() == 2) return Input;
  const std::vector<syntax::Operand>& terms = written.subscripts[0].terms;
  if (terms.size() == 1 && is_number(terms[0].name)) return std::nullopt;
  for (const RegisterFile file :
       {Input, Output, PatchConstant, ConstantBuffer, Resource, Sampler}) {
    if (is(written.name, kind_of(file).prefix)) return file;
  }
  return std::nullopt;
}

void read_values(const syntax::Operand& written, Operand& result) {
  const bool doubles = result.file == RegisterFile::ImmediateDouble;
  const bool literal = is_literal(result.file);
  if (literal == written.values.empty() || written.values.size() > (doubles ? 2 : 4) ||
      (literal && written.components)) {
    refuse(result.position, "this is not a well-formed literal",
           "A literal is an l with one to four values, such as l(1) or l(1, 2, 3, 4), or a d with "
           "one or two doubles.");
  }
  const auto add = [&](std::uint64_t value) {
    const Component next = result.components.count++;
    result.components.list.at(next) = next;
    result.immediate.at(next) = static_cast<Word>(value);
  };
  for (const Token& value : written.values) {
    const std::uint64_t bits = doubles ? double_bits(value) : literal_word(value);
    add(bits);
    if (doubles) add(bits >> 32);
    result.written_signed = result.written_signed || is_negative_integer(value);
  }
}

/// In `{def32 as min16f}`, the first is the operand's own.
void read_tags(const syntax::Operand& written, Operand& result) {
  bool converted = false;
  for (const Token& tag : written.tags) {
    if (is(tag, "nonuniform")) {
      result.nonuniform = true;
    } else if (is(tag, "as")) {
      converted = true;
    } else {
      const Word precision = keyword(tag, keywords::precisions, "precision");
      if (!converted) result.precision = static_cast<std::uint8_t>(precision);
    }
  }
}

}  // namespace

Operand operand(const syntax::Operand& written) {
  Operand result{.components = components(written.components),
                 .negate = static_cast<bool>(written.minus),
                 .position = written.name.position,
                 .absolute = static_cast<bool>(written.absolute)};
  if (const auto file = file_numbered_by_subscript(written)) {
    result.file = *file;
    result.numbered_by_subscript = true;
  } else {
    const Register named = named_register(written.name);
    result.file = named.file;
    result.number = named.number;
  }
  if (written.setting) {
    refuse(written.setting.position, "an operand cannot be set",
           "Operands have commas between them.");
  }
  read_values(written, result);
  read_tags(written, result);
  for (const syntax::Subscript& index : written.subscripts) {
    result.subscripts.push_back(subscript(index));
  }
  return result;
}

Word fixed_index(const syntax::Subscript& written) {
  const syntax::Operand& first = written.terms.front();
  if (written.terms.size() != 1 || first.minus) {
    refuse(first.name.position, "this is not one number", "A declaration's sizes are numbers.");
  }
  return offset(first);
}

}  // namespace shoal::resolve
