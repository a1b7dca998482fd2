#include "litmus/sm5/assembly.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "litmus/sm5/directives.hpp"
#include "model/sm5/spelling.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

using spec::Form;

template <class Items, class Format>
std::string joined(const Items& items, std::string_view separator, const Format& format) {
  std::string text;
  for (const auto& item : items) text.append(text.empty() ? "" : separator).append(format(item));
  return text;
}

/// With fxc's six decimals, or with more where those would lose something.
template <class Float, class Bits>
std::string format_float(Bits bits) {
  Float value = 0;
  std::memcpy(&value, &bits, sizeof value);
  std::string text = fmt::format("{}", value);
  if (text.find('e') != std::string::npos) return text;
  if (text.find('.') == std::string::npos) text += '.';
  text.resize(std::max(text.size(), text.find('.') + 7), '0');
  return text;
}

std::string format_word(Word word, spec::Type type) {
  const Word exponent = word & float_infinity;
  if (type == spec::Type::Float && exponent != 0 && exponent != float_infinity) {
    return format_float<float>(word);
  }
  constexpr Word small = 10000;
  if (word + small <= 2 * small) return std::to_string(static_cast<std::int32_t>(word));
  return fmt::format("0x{:08x}", word);
}

std::string format_double(Word low, Word high) {
  constexpr Word exponent = 0x7ff00000;
  const std::uint64_t bits = std::uint64_t{high} << 32 | low;
  if ((high & exponent) == exponent) return fmt::format("0x{:016x}", bits);
  return format_float<double>(bits) + 'l';
}

std::string format_words(std::span<const Word> words, spec::Type type) {
  return joined(words, ", ", [&](Word word) { return format_word(word, type); });
}

std::string format_literal(const Operand& literal, spec::Type type) {
  const auto& words = literal.immediate;
  if (literal.file == RegisterFile::Immediate) {
    return "l(" + format_words(std::span(words).first(literal.components.count), type) + ')';
  }
  std::string text = "d(" + format_double(words[0], words[1]);
  if (literal.components.count > 2) text += ", " + format_double(words[2], words[3]);
  return text + ')';
}

std::string letters(const Components& components) {
  std::string text;
  for (Component c = 0; c < components.count; ++c) text += component_letters[components.pick(c)];
  return text;
}

std::string format_register(const Operand& operand) {
  std::string text = operand.numbered_by_subscript ? std::string(kind_of(operand.file).prefix)
                                                   : spell(operand.file, operand.number);
  for (const Subscript& index : operand.subscripts) {
    text += '[';
    for (const Operand& relative : index.relative) text += format_operand(relative) + " + ";
    text += std::to_string(index.offset) + ']';
  }
  return operand.components.count == 0 ? text : text + '.' + letters(operand.components);
}

std::string format_types(Word types) {
  return '(' +
         joined(std::array{0, 4, 8, 12}, ",",
                [&](int shift) { return name_of(types >> shift & 15, keywords::types); }) +
         ')';
}

std::string format_mnemonic(const Instruction& instruction) {
  std::string text = std::string(instruction.row->name) + format_sync(instruction.sync);
  const auto& [offsets, note] = std::pair(instruction.offsets, instruction.note);
  if (instruction.find(spec::Role::Test) != nullptr) text += instruction.on_nonzero ? "_nz" : "_z";
  if (instruction.result_type != 0) {
    text += name_of(instruction.result_type, keywords::result_types(instruction.row->name));
  }
  if (instruction.saturate) text += "_sat";
  if (offsets) text += "_aoffimmi";
  if (note) text += "_indexable";
  if (instruction.precise != 0) {
    const std::string mask = letters(Components::of_mask(instruction.precise));
    text += mask.size() == 4 ? " [precise]" : " [precise(" + mask + ")]";
  }
  if (offsets) text += fmt::format("({},{},{})", (*offsets)[0], (*offsets)[1], (*offsets)[2]);
  if (note && note->dimension != 0) {
    text += '(' + name_of(note->dimension, keywords::dimensions);
    text += note->stride != 0 ? fmt::format(", stride={})", note->stride) : ")";
  }
  return note && note->types != 0 ? text + format_types(note->types) : text;
}

std::string format_flags(Word flags, Keywords names) {
  std::vector<Word> bits;
  for (; flags != 0; flags &= flags - 1) bits.push_back(flags & ~(flags - 1));
  return joined(bits, " | ", [&](Word bit) { return name_of(bit, names); });
}

std::string format_declared(const Directive& directive) {
  const Operand& operand = *directive.operand;
  std::string text = format_operand(operand);
  if (const auto& range = directive.range) {
    const std::string last = range->last == all_ones ? "*" : std::to_string(range->last);
    text.insert(std::min(text.find_first_of("[ "), text.size()),
                fmt::format("[{}:{}]", range->first, last));
  }
  return text;
}

std::string format_members(std::span<const Word> members, RegisterFile file) {
  return " = {" + joined(members, ", ", [&](Word number) { return spell(file, number); }) + '}';
}

std::string format_rows(std::span<const Word> words) {
  std::string text;
  for (; words.size() >= 4; words = words.subspan(4)) {
    text += text.empty() ? "{ { " : ",\n" + std::string(30, ' ') + "{ ";
    text += format_words(words.first(4), spec::Type::Float) + '}';
  }
  return text + " }";
}

/// Takes the field's words off `words`.
std::string format_field(Field field, const Directive& directive, const DirectiveForm& form,
                         std::span<const Word>& words) {
  const auto take = [&] { return std::exchange(words, words.subspan(1)).front(); };
  switch (field) {
    case Field::None: return "";
    case Field::Register: return format_declared(directive);
    case Field::Keyword: return name_of(directive.controls, form.keywords);
    case Field::Flags: return format_flags(directive.controls, form.keywords);
    case Field::Count: return std::to_string(directive.controls);
    case Field::Number: return std::to_string(take());
    case Field::Literal: return "l(" + format_word(take(), spec::Type::Float) + ')';
    case Field::SystemValue: return name_of(take(), keywords::system_values);
    case Field::Types: return format_types(take());
    case Field::Array: {
      const Word number = take();
      return fmt::format("x{}[{}]", number, take());
    }
    case Field::Body: return spell(RegisterFile::FunctionBody, take());
    case Field::Table:
      return fmt::format("ft{}", words[0]) +
             format_members(words.subspan(2), RegisterFile::FunctionBody);
    case Field::Interface:
      return fmt::format("fp{}[{}][{}]", words[0], words[2] >> 16, words[1]) +
             format_members(words.subspan(3), RegisterFile::FunctionTable);
    case Field::Rows: break;
  }
  return format_rows(words);
}

std::string format_directive_name(const Directive& directive, const DirectiveForm& form) {
  std::string text(form.name);
  if (form.is_typed())
    text += '_' + name_of(directive.controls & control::dimension, keywords::dimensions);
  for (const Keyword& flag : form.suffixes) {
    if ((directive.controls & flag.value) != 0) text += flag.name;
  }
  if (form.file == RegisterFile::Resource && text.find("2dms") != std::string::npos) {
    text += fmt::format("({})", (directive.controls & control::samples) >> control::samples_shift);
  }
  return text;
}

}  // namespace

std::string format_operand(const Operand& operand, spec::Type type) {
  std::string text =
      is_literal(operand.file) ? format_literal(operand, type) : format_register(operand);
  if (operand.absolute) text = '|' + text + '|';
  if (operand.negate) text = '-' + text;
  if (operand.precision != 0) text += " {" + name_of(operand.precision, keywords::precisions) + '}';
  return operand.nonuniform ? text + " { nonuniform }" : text;
}

std::string format_sync(const spec::SyncOptions& sync) {
  constexpr std::array uav = {"", "_ugroup", "_uglobal"};
  return fmt::format("{}{}{}", uav.at(static_cast<std::size_t>(sync.uav)), sync.shared ? "_g" : "",
                     sync.threads ? "_t" : "");
}

std::string format_instruction(const Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  std::string text = format_mnemonic(instruction);
  const char* separator = " ";
  const auto add = [&](const std::string& part) {
    text.append(std::exchange(separator, ", ")).append(part);
  };
  if (row.form == Form::Message) add('"' + instruction.text + '"');
  for (const Operand& operand : instruction.operands) add(format_operand(operand, row.type));
  for (const Operand& argument : instruction.arguments) add(format_operand(argument));
  return text;
}

std::string format_directive(const Directive& directive) {
  const DirectiveForm& form = *find_directive(directive.opcode);
  std::string text = format_directive_name(directive, form);
  std::span<const Word> words = directive.words;
  for (std::size_t i = 0; i < form.fields.size(); ++i) {
    const std::string part = format_field(form.fields.at(i), directive, form, words);
    const bool spaced =
        i == 0 || form.fields.at(i) == Field::Register || form.opcode == dcl::index_range;
    if (!part.empty()) text.append(spaced ? " " : ", ").append(part);
  }
  return directive.range ? text + fmt::format(", space={}", directive.range->space) : text;
}

std::string format_listing(const Shader& shader) {
  std::string text = spell(shader.declarations.profile) + '\n';
  std::size_t depth = 0;
  const auto add_directive = [&](const Directive& directive) {
    text += format_directive(directive) + '\n';
  };
  const auto add_instruction = [&](const Instruction& instruction) {
    const Form form = instruction.row->form;
    const bool closes = form == Form::Else || form == Form::EndIf || form == Form::EndLoop ||
                        form == Form::EndSwitch;
    if (closes && depth != 0) --depth;
    text.append(2 * std::min(depth, spec::max_flow_depth), ' ')
        .append(format_instruction(instruction)) += '\n';
    if (form == Form::If || form == Form::Else || form == Form::Loop || form == Form::Switch)
      ++depth;
  };
  for_each_statement(shader, add_directive, add_instruction);
  return text;
}

}  // namespace shoal
