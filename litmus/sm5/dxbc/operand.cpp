#include "litmus/sm5/dxbc/operand.hpp"

#include <algorithm>

#include "litmus/io/limits.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::dxbc {
namespace {

constexpr Bits width{0, 2};
enum Width : Word { NoComponents, OneComponent, FourComponents };
constexpr Bits mode{2, 2};
enum Mode : Word { Masked, Swizzled, Selected };
constexpr Bits mask{4, 4};
constexpr Bits swizzle(unsigned position) { return {4 + 2 * position, 2}; }
constexpr Bits file{12, 8};
constexpr Bits index_count{20, 2};
constexpr Bits index_form(unsigned position) { return {22 + 3 * position, 3}; }
enum IndexForm : Word { Fixed = 0, Relative = 2, Sum = 3 };

// The token of modifiers.
constexpr Bits has_modifiers{0, 6};
constexpr Bits negate{6, 1};
constexpr Bits absolute{7, 1};
constexpr Bits precision{14, 3};
constexpr Bits nonuniform{17, 1};

Components read_components(Word token) {
  if (width.get(token) != FourComponents) return {};
  if (mode.get(token) == Masked) return Components::of_mask(mask.get(token));
  Components result{.count = static_cast<std::uint8_t>(mode.get(token) == Selected ? 1 : 4)};
  for (Component c = 0; c < result.count; ++c)
    result.list.at(c) = static_cast<Component>(swizzle(c).get(token));
  return result;
}

Word write_components(const Operand& operand, Selection selection) {
  const Components& components = operand.components;
  if (selection == Selection::None || operand.file == RegisterFile::Null)
    return width.put(NoComponents);
  if (components.count == 0 && kind_of(operand.file).shape == RegisterKind::Shape::Scalar) {
    const bool declared_input = selection == Selection::Mask && is_input(operand.file);
    return width.put(declared_input ? NoComponents : OneComponent);
  }
  Word token = width.put(FourComponents);
  if (selection == Selection::Mask) return token | mode.put(Masked) | mask.put(components.mask());
  if (selection == Selection::Scalar || components.count == 1) {
    return token | mode.put(Selected) | swizzle(0).put(components.pick(0));
  }
  for (Component c = 0; c < 4; ++c) token |= swizzle(c).put(components.pick(c));
  return token | mode.put(Swizzled);
}

void read_modifiers(Word token, Tokens& tokens, Operand& operand) {
  while (extended.get(token) != 0) {
    token = tokens.take();
    if (has_modifiers.get(token) > 1) tokens.refuse("an operand has an unknown extension");
    operand.negate = negate.get(token) != 0;
    operand.absolute = absolute.get(token) != 0;
    operand.precision = static_cast<std::uint8_t>(precision.get(token));
    operand.nonuniform = nonuniform.get(token) != 0;
  }
}

Word write_modifiers(const Operand& operand) {
  const Word token = negate.put(operand.negate) | absolute.put(operand.absolute) |
                     precision.put(operand.precision) | nonuniform.put(operand.nonuniform);
  return token == 0 ? 0 : token | has_modifiers.put(1);
}

/// A literal has one value or, with four components, four words.
std::uint8_t literal_words(const Operand& literal, Word token) {
  if (width.get(token) == FourComponents) return 4;
  return literal.file == RegisterFile::ImmediateDouble ? 2 : 1;
}

/// In DXBC, the number of a register is only its first index.
void take_number(Operand& operand) {
  std::vector<Subscript>& indices = operand.subscripts;
  const bool per_vertex = operand.file == RegisterFile::Input && indices.size() == 2;
  operand.numbered_by_subscript = per_vertex || !indices.front().relative.empty();
  if (operand.numbered_by_subscript) return;
  operand.number = indices.front().offset;
  indices.erase(indices.begin());
}

Operand read_nested(Tokens& tokens, std::size_t depth) {
  if (depth > max_subscript_depth) tokens.refuse("an index is nested too deeply");
  const Word token = tokens.take();
  const auto* kind =
      std::find_if(register_kinds.begin(), register_kinds.end(),
                   [&](const RegisterKind& each) { return each.code == file.get(token); });
  if (kind == register_kinds.end()) tokens.refuse("an operand is of an unknown kind");
  Operand operand{.file = kind->file, .components = read_components(token)};
  read_modifiers(token, tokens, operand);
  if (is_literal(operand.file)) {
    operand.components = {{0, 1, 2, 3}, literal_words(operand, token)};
    for (Component c = 0; c < operand.components.count; ++c)
      operand.immediate.at(c) = tokens.take();
  }
  for (unsigned i = 0; i < index_count.get(token); ++i) {
    const Word form = index_form(i).get(token);
    if (form != Fixed && form != Relative && form != Sum)
      tokens.refuse("an index has more than 32 bits");
    Subscript& index = operand.subscripts.emplace_back();
    if (form != Relative) index.offset = tokens.take();
    if (form != Fixed) index.relative.push_back(read_nested(tokens, depth + 1));
  }
  if (is_numbered(operand.file)) {
    if (operand.subscripts.empty()) tokens.refuse("a register has no number");
    take_number(operand);
  }
  return operand;
}

}  // namespace

Operand read_operand(Tokens& tokens) { return read_nested(tokens, 0); }

void write_operand(const Operand& operand, Selection selection, Words& out) {
  std::vector<Subscript> indices = operand.subscripts;
  if (is_numbered(operand.file) && !operand.numbered_by_subscript) {
    indices.insert(indices.begin(), {operand.number, {}});
  }
  const Word modifiers = write_modifiers(operand);
  Word token = file.put(kind_of(operand.file).code) | extended.put(modifiers != 0) |
               index_count.put(static_cast<Word>(indices.size()));
  for (unsigned i = 0; i < indices.size(); ++i) {
    const Subscript& index = indices[i];
    token |= index_form(i).put(index.relative.empty() ? Fixed : index.offset == 0 ? Relative : Sum);
  }
  if (is_literal(operand.file)) {
    const bool single =
        operand.components.count == literal_words(operand, 0) || selection == Selection::Scalar;
    token |= width.put(single ? OneComponent : FourComponents);
  } else {
    token |= write_components(operand, selection);
  }
  out.push_back(token);
  if (modifiers != 0) out.push_back(modifiers);
  for (Component c = 0; is_literal(operand.file) && c < literal_words(operand, token); ++c) {
    out.push_back(operand.immediate.at(operand.components.pick(c)));
  }
  for (const Subscript& index : indices) {
    if (index.relative.empty() || index.offset != 0) out.push_back(index.offset);
    for (const Operand& relative : index.relative) write_operand(relative, Selection::Scalar, out);
  }
}

}  // namespace shoal::dxbc
