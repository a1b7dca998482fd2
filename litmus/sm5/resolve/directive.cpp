#include "litmus/sm5/resolve/directive.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/sm5/directives.hpp"
#include "litmus/sm5/resolve/operand.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

/// The suffixes of a UAV, as RenderDoc writes them after the declaration.
constexpr auto trailing_flags = std::to_array<Keyword>({
    {"globallyCoherant", control::globally_coherent},
    {"globallyCoherent", control::globally_coherent},
    {"rasterizerOrderedAccess", control::rasterizer_ordered},
    {"hasOrderPreservingCounter", control::ordered_counter},
});

/// The kinds of view that have no types are declared by rows of their own.
constexpr Keywords typed_dimensions = Keywords(keywords::dimensions).first(10);

/// The controls that the mnemonic gives, if it is of this form.
std::optional<Word> match(std::string_view name, const DirectiveForm& form) {
  if (!is({name.substr(0, form.name.size()), {}}, form.name)) return std::nullopt;
  name.remove_prefix(form.name.size());
  const auto next_suffix = [&] {
    const std::string_view suffix = name.substr(0, name.find('_', 1));
    name.remove_prefix(suffix.size());
    return suffix;
  };
  Word controls = 0;
  if (form.is_typed()) {
    if (!name.starts_with('_')) return std::nullopt;
    const Keyword* dimension = find_keyword({next_suffix().substr(1), {}}, typed_dimensions);
    if (dimension == nullptr) return std::nullopt;
    controls = dimension->value;
  }
  while (!name.empty()) {
    const Keyword* flag = find_keyword({next_suffix(), {}}, form.suffixes);
    if (flag == nullptr) return std::nullopt;
    controls |= flag->value;
  }
  return controls;
}

std::vector<std::string> statement_names() {
  std::vector<std::string> names = {"runtime", "cs_5_0", "ps_5_0", "vs_5_0"};
  for (const DirectiveForm& form : directive_forms()) {
    for (const Keyword& dimension :
         typed_dimensions.first(form.is_typed() ? typed_dimensions.size() : 1)) {
      std::string name(form.name);
      if (form.is_typed()) name.append("_").append(dimension.name);
      names.push_back(name);
      for (const Keyword& flag : form.suffixes) names.push_back(name + std::string(flag.name));
    }
  }
  return names;
}

bool is_bare(const syntax::Operand& operand) {
  return !operand.minus && !operand.absolute && operand.values.empty() &&
         operand.subscripts.empty() && !operand.components && !operand.setting &&
         operand.tags.empty();
}

Word range_end(const Token& last) {
  return last.text == "*" || is(last, "unbound") ? all_ones : natural(last);
}

bool suits(RegisterFile file, RegisterFile wanted) {
  if (wanted == RegisterFile::Null) return is_input(file) || is_output(file);
  if (wanted == RegisterFile::Input) return is_input(file);
  return wanted == RegisterFile::Output ? is_output(file) : file == wanted;
}

class Reader {
 public:
  Reader(const syntax::Statement& statement, const DirectiveForm& form, Word controls)
      : statement_(statement),
        form_(form),
        result_{
            .opcode = form.opcode, .controls = controls, .position = statement.mnemonic.position} {}

  Directive read() && {
    require(form_.is_typed() || statement_.annotations.empty());
    require(form_.fields[0] == Field::Rows || statement_.rows.empty());
    for (const Field field : form_.fields) {
      read(field);
      while (result_.operand && next_ < statement_.operands.size() && take_option()) ++next_;
    }
    if (next_ < statement_.operands.size() && form_.fields[1] == Field::Keyword) {
      keyword(take_bare(), form_.keywords, "keyword");
      require(false);
    }
    require(next_ == statement_.operands.size());
    require(!result_.range || result_.range->first <= result_.range->last);
    return std::move(result_);
  }

 private:
  void require(bool holds) const {
    if (holds) return;
    refuse(result_.position, fmt::format("this {} is not well formed", statement_.mnemonic.text),
           fmt::format("It is written like '{}{}'.", form_.name, form_.example));
  }

  const syntax::Operand& take() {
    require(next_ < statement_.operands.size());
    return statement_.operands[next_++];
  }

  const Token& take_bare() {
    const syntax::Operand& written = take();
    require(is_bare(written));
    return written.name;
  }

  void read(Field field) {
    std::vector<Word>& words = result_.words;
    switch (field) {
      case Field::None: return;
      case Field::Register: return read_register();
      case Field::Keyword: return read_keyword();
      case Field::Flags:
        while (next_ < statement_.operands.size()) {
          result_.controls |= keyword(take_bare(), form_.keywords, "flag");
        }
        return;
      case Field::Count:
        result_.controls = natural(take_bare());
        return require(result_.controls <= 32);
      case Field::Number: return words.push_back(natural(take_bare()));
      case Field::Literal: {
        const Operand literal = operand(take());
        require(literal.file == RegisterFile::Immediate && literal.components.count == 1);
        return words.push_back(literal.immediate[0]);
      }
      case Field::SystemValue:
        return words.push_back(keyword(take_bare(), keywords::system_values, "system value"));
      case Field::Types: return read_types();
      case Field::Array: return read_numbered(take(), RegisterFile::IndexableTemp, 1);
      case Field::Body: return read_numbered(take(), RegisterFile::FunctionBody, 0);
      case Field::Table: return read_table();
      case Field::Interface: return read_interface();
      case Field::Rows:
        for (const Token& value : statement_.rows) words.push_back(literal_word(value));
        return require(!words.empty() && words.size() % 4 == 0);
    }
  }

  void read_register() {
    syntax::Operand written = take();
    require(!is_number(written.name) && !written.minus && !written.absolute);
    if (is_bindable(form_.file) && !written.subscripts.empty() && written.subscripts[0].last) {
      const syntax::Subscript& range = written.subscripts[0];
      result_.range = {fixed_index(range), range_end(range.last)};
      written.subscripts.erase(written.subscripts.begin());
    }
    for (const syntax::Subscript& size : written.subscripts) fixed_index(size);
    const Operand& declared = result_.operand.emplace(operand(written));
    require(suits(declared.file, form_.file));
    if (is_input(declared.file) || is_output(declared.file)) {
      return require(declared.subscripts.size() <= 2);
    }
    require(!declared.numbered_by_subscript &&
            declared.subscripts.size() == (declared.file == RegisterFile::ConstantBuffer ? 1 : 0));
    result_.operand->components = {};
  }

  /// Takes as many words as make a keyword.
  void read_keyword() {
    const auto& operands = statement_.operands;
    const Keyword* found = find_keyword({}, form_.keywords);
    std::string words;
    for (std::size_t i = next_; i < operands.size() && is_bare(operands[i]); ++i) {
      words.append(words.empty() ? "" : " ").append(operands[i].name.text);
      const Keyword* longer = find_keyword({words, {}}, form_.keywords);
      if (longer == nullptr) break;
      found = longer;
      next_ = i + 1;
    }
    result_.controls =
        found != nullptr ? found->value : keyword(take_bare(), form_.keywords, "keyword");
  }

  /// `(uint,uint,uint,uint)`, after the `(4)` of a multisampled texture.
  void read_types() {
    const auto& annotations = statement_.annotations;
    const bool counted = form_.file == RegisterFile::Resource && annotations.size() == 2;
    require(counted || annotations.size() == 1);
    if (counted) {
      const Word samples = natural(annotations[0].items[0]);
      require(samples <= control::samples >> control::samples_shift);
      result_.controls |= samples << control::samples_shift;
    }
    result_.words.push_back(types(annotations.back()));
  }

  void add_number(const Token& name, RegisterFile file) {
    require(!is_number(name) && named_register(name).file == file);
    result_.words.push_back(named_register(name).number);
  }

  void read_numbered(const syntax::Operand& written, RegisterFile file, std::size_t sizes) {
    require(written.subscripts.size() == sizes);
    add_number(written.name, file);
    for (const syntax::Subscript& size : written.subscripts)
      result_.words.push_back(fixed_index(size));
  }

  void read_table() {
    const syntax::Operand& table = take();
    read_numbered(table, RegisterFile::FunctionTable, 0);
    result_.words.push_back(static_cast<Word>(table.tags.size()));
    for (const Token& body : table.tags) add_number(body, RegisterFile::FunctionBody);
  }

  void read_interface() {
    const syntax::Operand& written = take();
    read_numbered(written, RegisterFile::Interface, 2);
    std::vector<Word>& words = result_.words;
    const Word elements = words[1];
    require(elements <= 0xffff && written.tags.size() <= 0xffff);
    words = {words[0], words[2], elements << 16 | static_cast<Word>(written.tags.size())};
    for (const Token& table : written.tags) add_number(table, RegisterFile::FunctionTable);
  }

  /// `space=1`, and what RenderDoc adds: `reg=3`, `regs=3:5` and the flags.
  bool take_option() {
    const syntax::Operand& option = statement_.operands[next_];
    if (const Keyword* flag = find_keyword(option.name, trailing_flags)) {
      require(std::any_of(form_.suffixes.begin(), form_.suffixes.end(),
                          [&](const Keyword& suffix) { return suffix.value == flag->value; }));
      result_.controls |= flag->value;
      return true;
    }
    if (!option.setting || !is_bindable(form_.file)) return false;
    const Word number = result_.operand->number;
    Range& range = result_.range ? *result_.range : result_.range.emplace(Range{number, number});
    const auto [text, position] = option.setting;
    if (is(option.name, "space")) {
      range.space = natural(option.setting);
    } else {
      require(is(option.name, "reg") || is(option.name, "regs"));
      range.first = natural({text.substr(0, text.find(':')), position});
      range.last = range_end({text.substr(text.find(':') + 1), position});
    }
    return true;
  }

  const syntax::Statement& statement_;
  const DirectiveForm& form_;
  Directive result_;
  std::size_t next_ = 0;
};

}  // namespace

Directive directive(const syntax::Statement& statement) {
  for (const DirectiveForm& form : directive_forms()) {
    if (const std::optional<Word> controls = match(statement.mnemonic.text, form)) {
      return Reader(statement, form, *controls).read();
    }
  }
  refuse_unknown(
      statement.mnemonic, "statement", statement_names(),
      "Declarations are spelled as fxc prints them. A set-up block also holds a profile, "
      "a runtime and settings with '='.");
}

}  // namespace shoal::resolve
