// The text form, as spirv-dis writes it and spirv-as reads it.
#include <fmt/core.h>

#include <bit>
#include <deque>
#include <optional>
#include <utility>

#include "litmus/shading/literals.hpp"
#include "litmus/spirv/module.hpp"
#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

constexpr std::string_view instruction_form =
    "An instruction is written as spirv-dis writes it: %result = OpName operands.";

struct Lexeme {
  std::string_view text{};  // Empty at the end.
  Position position{};
};

class Assembler {
 public:
  explicit Assembler(std::string_view text) : text_(text) {
    module_.is_text = true;
    constexpr std::string_view mark = "; Version: 1.";
    if (const std::size_t at = text.find(mark);
        at != std::string_view::npos && at + mark.size() < text.size())
      module_.version = 0x10000 | (static_cast<Word>(text[at + mark.size()]) & 7) << 8;
    advance();
    advance();
  }

  Module run() {
    while (!next_.text.empty()) {
      if (module_.instructions.size() == max_instructions) {
        refuse(next_.position, "this module is too long",
               "A module has at most 1,048,576 instructions.");
      }
      module_.instructions.push_back(instruction());
    }
    return std::move(module_);
  }

 private:
  struct NumberType {
    bool is_float = false;
    Word bits = 32;
  };

  static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  Lexeme scan() {
    while (at_ < text_.size() && (is_blank(text_[at_]) || text_[at_] == ';'))
      at_ = text_[at_] == ';' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
    const std::size_t start = at_;
    const Position position{static_cast<std::uint32_t>(start)};
    if (at_ == text_.size()) return {{}, position};
    if (text_[at_++] == '"') {
      while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2U : 1U;
      if (at_++ >= text_.size())
        refuse(position, "this string is never closed", "A string stands between double quotes.");
    } else if (text_[start] != '=') {
      while (at_ < text_.size() && !is_blank(text_[at_]) && text_[at_] != ';' && text_[at_] != '=')
        ++at_;
    }
    return {text_.substr(start, at_ - start), position};
  }

  Lexeme advance() { return std::exchange(next_, std::exchange(after_, scan())); }

  [[nodiscard]] bool at_instruction() const {
    const std::string_view word = next_.text;
    return word.empty() || after_.text == "=" ||
           (word.starts_with("Op") && word.size() > 2 && word[2] >= 'A' && word[2] <= 'Z');
  }

  Id id(const Lexeme& lexeme) {
    if (!lexeme.text.starts_with('%') || lexeme.text.size() == 1) {
      refuse(lexeme.position, fmt::format("expected an ID, but found '{}'", lexeme.text),
             instruction_form);
    }
    const auto fresh = static_cast<Id>(module_.spellings.size() + 1);
    return module_.spellings.emplace(lexeme.text.substr(1), fresh).first->second;
  }

  Instruction instruction() {
    Instruction made;
    made.position = next_.position;
    if (after_.text == "=") {
      made.result = id(advance());
      advance();
    }
    const Lexeme name = advance();
    const Term* term = find_instruction(name.text);
    if (term == nullptr) {
      refuse(name.position, fmt::format("'{}' is not an instruction that Shoal knows", name.text),
             instruction_form);
    }
    if (term->has_result != (made.result != 0)) {
      refuse(made.position,
             fmt::format("{} has {} result", name.text, term->has_result ? "a" : "no"),
             instruction_form);
    }
    made.opcode = static_cast<Op>(term->value);
    if (term->has_type) made.type = id(advance());
    expected_.assign(term->enumerations.begin(), term->enumerations.end());
    while (!at_instruction()) operand(made, advance());
    remember(made);
    return made;
  }

  /// What later literals and names depend on.
  void remember(const Instruction& made) {
    if (made.opcode == Op::OpTypeInt || made.opcode == Op::OpTypeFloat) {
      numbers_[made.result] = {made.opcode == Op::OpTypeFloat, made[0]};
    } else if (made.opcode == Op::OpExtInstImport) {
      sets_[made.result] = instruction_set_named(made.string(0));
    } else if (const auto type = numbers_.find(made.type); type != numbers_.end()) {
      numbers_[made.result] = type->second;
    }
  }

  void operand(Instruction& made, const Lexeme& lexeme) {
    const char first = lexeme.text[0];
    const bool is_numeric = (first >= '0' && first <= '9') || first == '-' || first == '+';
    const bool is_dimension = !expected_.empty() && expected_.front() == "Dim";  // "2D"
    if (first == '%') {
      made.operands.push_back(id(lexeme));
    } else if (first == '"') {
      string(made, lexeme.text.substr(1, lexeme.text.size() - 2));
    } else if (first == '!') {
      number(made, {lexeme.text.substr(1), lexeme.position}, {});
      if (!expected_.empty()) expected_.pop_front();
    } else if (is_numeric && !is_dimension) {
      number(made, lexeme, type_of_literal(made));
    } else {
      made.operands.push_back(named(made, lexeme));
    }
  }

  NumberType type_of_literal(const Instruction& made) {
    if (made.opcode == Op::OpConstant || made.opcode == Op::OpSpecConstant)
      return numbers_[made.type];
    return made.opcode == Op::OpSwitch ? numbers_[made[0]] : NumberType{};
  }

  static void string(Instruction& made, std::string_view text) {
    std::size_t count = 0;
    const auto add = [&](char byte) {
      if (count % 4 == 0) made.operands.push_back(0);
      made.operands.back() |= Word{static_cast<unsigned char>(byte)} << (8 * (count++ % 4));
    };
    for (std::size_t i = 0; i < text.size(); ++i) add(text[i] == '\\' ? text[++i] : text[i]);
    add('\0');
  }

  static void number(Instruction& made, const Lexeme& lexeme, NumberType type) {
    std::string_view digits = lexeme.text;
    const bool is_negative = digits.starts_with('-');
    if (is_negative || digits.starts_with('+')) digits.remove_prefix(1);
    std::optional<std::uint64_t> bits;
    if (!type.is_float) {
      bits = shading::parse_integer(digits);
      if (bits && is_negative) bits = 0 - *bits;
    } else if (const std::optional<double> value = shading::parse_real(digits)) {
      bits = float_bits(*value, digits, type.bits);
      if (is_negative) *bits |= std::uint64_t{1} << ((type.bits - 1) & 63);
    }
    if (!bits) {
      refuse(lexeme.position, fmt::format("'{}' is not a number of this type", lexeme.text),
             "A number is decimal or hexadecimal, and has at most 64 bits.");
    }
    made.operands.push_back(static_cast<Word>(*bits));
    if (type.bits > 32) made.operands.push_back(static_cast<Word>(*bits >> 32));
  }

  /// spirv-dis writes an infinity or a NaN with the exponent past the greatest: 0x1.8p+128.
  static std::uint64_t float_bits(double value, std::string_view digits, Word bits) {
    const auto exact = std::bit_cast<std::uint64_t>(value);
    if (bits == 64) return exact;
    const unsigned fraction = bits == 16 ? 10 : 23;
    if (digits.starts_with("0x") && exact >> 52 == (bits == 16 ? 1023U + 16 : 1023U + 128)) {
      return (bits == 16 ? 0x7c00U : float_infinity) |
             (exact >> (52 - fraction) & ((1U << fraction) - 1));
    }
    return bits == 16 ? shading::half_bits(value) : shading::float_bits(value);
  }

  Word named(const Instruction& made, const Lexeme& lexeme) {
    if (made.opcode == Op::OpExtInst && made.size() == 1) {
      const auto set = sets_.find(made[0]);
      const InstructionSet which = set == sets_.end() ? InstructionSet::Unknown : set->second;
      if (const Term* term = find_extended(which, lexeme.text)) return term->value;
      if (which != InstructionSet::Glsl && which != InstructionSet::Unknown) return 0;
    } else if (made.opcode == Op::OpExtInst) {
      if (sets_[made[0]] == InstructionSet::NonSemantic) return 0;
    } else if (made.opcode == Op::OpSpecConstantOp && made.size() == 0) {
      if (const Term* term = find_instruction("Op" + std::string(lexeme.text))) return term->value;
    } else if (!expected_.empty()) {
      return enumerants(lexeme);
    }
    refuse(lexeme.position,
           fmt::format("'{}' cannot be an operand of this {}", lexeme.text, name_of(made.opcode)),
           instruction_form);
  }

  /// One name, or a mask of several with '|' between them.
  Word enumerants(const Lexeme& lexeme) {
    const std::string_view enumeration = expected_.front();
    expected_.pop_front();
    Word value = 0;
    for (std::size_t at = 0; at <= lexeme.text.size();) {
      const std::string_view name = lexeme.text.substr(at, lexeme.text.find('|', at) - at);
      at += name.size() + 1;
      const Term* term = find_enumerant(enumeration, name);
      // These two change the meaning of nothing, and newer ones keep coming.
      if (term == nullptr && (enumeration == "Capability" || enumeration == "SourceLanguage"))
        continue;
      if (term == nullptr) {
        refuse(lexeme.position, fmt::format("'{}' is no {} that Shoal knows", name, enumeration),
               instruction_form);
      }
      value |= term->value;
      expected_.insert(expected_.begin(), term->enumerations.begin(), term->enumerations.end());
    }
    return value;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  Lexeme next_;
  Lexeme after_;
  Module module_;
  std::deque<std::string_view> expected_;  // The enumerations that the instruction has yet to name.
  std::map<Id, NumberType> numbers_;       // Of types, and of values.
  std::map<Id, InstructionSet> sets_;
};

}  // namespace

Module assemble(std::string_view text) { return Assembler(text).run(); }

}  // namespace shoal::spirv
