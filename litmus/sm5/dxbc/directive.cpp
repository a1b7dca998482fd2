#include "litmus/sm5/dxbc/directive.hpp"

#include <algorithm>

#include "litmus/sm5/dxbc/operand.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::dxbc {
namespace {

void read_words(Field field, Tokens& body, Words& words) {
  const auto take = [&](std::size_t count) {
    const Words more = body.take_words(count);
    words.insert(words.end(), more.begin(), more.end());
  };
  switch (field) {
    case Field::Number:
    case Field::Literal:
    case Field::SystemValue:
    case Field::Types:
    case Field::Body: return take(1);
    case Field::Array: return take(2);
    case Field::Table: take(2); return take(words.back());
    case Field::Interface: take(3); return take(words.back() & 0xffff);
    case Field::Rows: return take(body.size() / 4 * 4);
    default: return;
  }
}

/// The ends of a range are two more indices. They push the size of a cb# into a word, and the space
/// comes last.
void read_range(Tokens& body, Directive& directive) {
  std::vector<Subscript>& indices = directive.operand->subscripts;
  if (indices.size() != 2) body.refuse("a declaration has no range");
  Range& range = directive.range.emplace(Range{indices[0].offset, indices[1].offset});
  indices.clear();
  if (directive.operand->file == RegisterFile::ConstantBuffer) indices.push_back({body.take(), {}});
  range.space = body.take();
}

void write_range(const Range& range, Operand& operand, Words& words) {
  for (const Subscript& size : operand.subscripts) words.push_back(size.offset);
  operand.subscripts = {{range.first, {}}, {range.last, {}}};
  words.push_back(range.space);
}

}  // namespace

Range range_of(const Directive& directive) {
  return directive.range.value_or(Range{directive.operand->number, directive.operand->number});
}

Directive read_directive(const DirectiveForm& form, Word head, Tokens& body,
                         const Profile& profile) {
  Directive directive{.opcode = form.opcode, .controls = controls.get(head)};
  if (std::count(form.fields.begin(), form.fields.end(), Field::Register) != 0) {
    Operand& operand = directive.operand.emplace(read_operand(body));
    if (!is_input(operand.file) && !is_output(operand.file)) operand.components = {};
  }
  for (const Field field : form.fields) read_words(field, body, directive.words);
  if (profile.has_ranges() && is_bindable(form.file)) read_range(body, directive);
  return directive;
}

Encoded write_directive(const Directive& directive, const Profile& profile) {
  const bool is_custom = directive.opcode == custom_data;
  Encoded out{opcode.put(directive.opcode) |
              controls.put(is_custom ? immediate_constants_class : directive.controls)};
  Words words = directive.words;
  if (std::optional<Operand> operand = directive.operand) {
    const bool ranged = profile.has_ranges() && is_bindable(operand->file);
    if (ranged) write_range(range_of(directive), *operand, words);
    Selection selection =
        is_input(operand->file) || is_output(operand->file) ? Selection::Mask : Selection::None;
    if (ranged || operand->file == RegisterFile::ConstantBuffer) selection = Selection::Swizzle;
    write_operand(*operand, selection, out.body);
  }
  out.body.insert(out.body.end(), words.begin(), words.end());
  return out;
}

}  // namespace shoal::dxbc
