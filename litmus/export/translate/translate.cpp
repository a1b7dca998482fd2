// Instructions become statements one by one. Arithmetic comes from the effects in spec/.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/export/translate/registers.hpp"
#include "litmus/sm5/assembly.hpp"
#include "model/support/refusal.hpp"
#include "spec/effects.hpp"

namespace shoal::translation {
namespace {

using spec::Form;
using spec::Role;

std::string_view operation_of(std::string_view mnemonic) {
  constexpr auto operations =
      std::to_array<std::array<std::string_view, 2>>({{"cmp_", "CompareExchange"},
                                                      {"exch", "Exchange"},
                                                      {"iadd", "Add"},
                                                      {"_and", "And"},
                                                      {"_xor", "Xor"},
                                                      {"_or", "Or"},
                                                      {"min", "Min"},
                                                      {"max", "Max"}});
  for (const auto& [part, operation] : operations) {
    if (mnemonic.find(part) != std::string_view::npos) return operation;
  }
  return {};
}

class Translator {
 public:
  Translator(const Shader& shader, Language& language)
      : shader_(shader), language_(language), registers_(shader.declarations, out_) {}

  std::string run() {
    std::string prototypes;
    out_.open("void run()");
    for (const Instruction& instruction : shader_.code) {
      if (instruction.row->form == Form::Subroutine) {
        prototypes += "void " + callee(instruction) + ";\n";
      }
      statement(instruction);
    }
    out_.close();
    const bool has_floats = out_.lines().find("to_") != std::string::npos;
    return fmt::format("{}\n{}{}\n{}\n{}", language_.head(has_floats),
                       registers_.declarations(language_), prototypes, out_.lines(),
                       language_.entry(registers_.ports()));
  }

 private:
  struct Write {
    const Operand& result;
    Component component;
    Expression value;
  };

  static std::string callee(const Instruction& instruction) {
    return fmt::format("l{}()", instruction.find(Role::Label)->number);
  }

  void statement(const Instruction& instruction) {
    switch (instruction.row->form) {
      case Form::If: return out_.open("if (" + out_.condition(test(instruction)) + ")");
      case Form::Else: out_.close(); return out_.open("else");
      case Form::Loop: return out_.open("while (true)");
      case Form::EndSwitch: out_.line("break;"); [[fallthrough]];
      case Form::EndIf:
      case Form::EndLoop: return out_.close();
      case Form::Switch: return out_.open("switch (" + first_text(instruction) + ")");
      case Form::Case: return out_.line("case " + first_text(instruction) + ":");
      case Form::Default: return out_.line("default:");
      case Form::Break: return out_.line_if(test(instruction), "break;");
      case Form::Continue: return out_.line_if(test(instruction), "continue;");
      case Form::Return: return out_.line_if(test(instruction), "return;");
      case Form::Call: return out_.line_if(test(instruction), callee(instruction) + ";");
      case Form::Subroutine: out_.close(); return out_.open("void " + callee(instruction));
      case Form::Message:
      case Form::Nothing: return;
      default: out_.line("// " + format_instruction(instruction)); return action(instruction);
    }
  }

  void action(const Instruction& instruction) {
    switch (instruction.row->form) {
      case Form::Compute: return compute(instruction);
      case Form::Dot: return dot(instruction);
      case Form::Approximate: return approximate(instruction);
      case Form::Load: return load(instruction);
      case Form::Store: return store(instruction);
      case Form::Atomic: return atomic(instruction);
      case Form::Counter:
        return give(instruction,
                    language_.count(out_, view(instruction), !instruction.row->returns_new_value));
      case Form::Size: return give(instruction, language_.size(out_, view(instruction)));
      case Form::Sync: return language_.sync(out_, instruction.sync);
      case Form::Discard: return language_.discard(out_, test(instruction));
      default: untranslated(instruction);
    }
  }

  [[noreturn]] static void untranslated(const Instruction& instruction) {
    refuse(instruction.position, fmt::format("{} cannot be translated", instruction.row->name),
           "Sampling, tiled resources, doubles and interfaces are not; asm and dxbc keep them.");
  }

  std::string first_text(const Instruction& instruction) {
    return out_.text(registers_.read(instruction.operands[0], 0));
  }

  Expression test(const Instruction& instruction) {
    const Operand* operand = instruction.find(Role::Test);
    if (operand == nullptr) return all_ones;
    const Expression value = registers_.read(*operand, 0);
    return instruction.on_nonzero ? value : equal(value, 0);
  }

  const View& view(const Instruction& instruction) {
    return registers_.view_of(*instruction.view());
  }

  /// All at once, as one may overwrite a source of another.
  void assign(const Instruction& instruction, std::vector<Write> all) {
    for (Write& write : all) {
      if (instruction.saturate) write.value = spec::saturate(write.value);
      if (all.size() > 1 && !write.value.is_constant())
        write.value = out_.keep(out_.text(write.value));
    }
    for (const auto& [result, component, value] : all)
      out_.line(fmt::format("{} = {};", registers_.place(result, component), out_.text(value)));
  }

  /// One value for each component of the result, if there is one.
  void give(const Instruction& instruction, Expression value) {
    if (!is_result(instruction.row->operands[0])) return;
    std::vector<Write> all;
    for (Component c = 0; c < 4; ++c) {
      if (writes(instruction.operands[0], c)) all.push_back({instruction.operands[0], c, value});
    }
    assign(instruction, all);
  }

  void compute(const Instruction& instruction) {
    const std::vector<Operand>& operands = instruction.operands;
    const std::size_t results = instruction.row->operands[1] == Role::Result ? 2 : 1;
    std::vector<Write> all;
    for (Component c = 0; c < 4; ++c) {
      const bool first = writes(operands[0], c);
      const bool second = results == 2 && writes(operands[1], c);
      if (!first && !second) continue;
      spec::Sources sources;
      for (std::size_t i = results; i < operands.size(); ++i)
        sources.at(i - results) = registers_.read(operands[i], c, instruction.row->type);
      const spec::Results effect = instruction.row->effect(sources);
      if (first) all.push_back({operands[0], c, effect.first});
      if (second) all.push_back({operands[1], c, effect.second.value()});
    }
    assign(instruction, all);
  }

  void dot(const Instruction& instruction) {
    const auto product = [&](Component c) {
      const Expression a = registers_.read(instruction.operands[1], c, spec::Type::Float);
      return apply(Primitive::FloatMultiply, a,
                   registers_.read(instruction.operands[2], c, spec::Type::Float));
    };
    Expression sum = product(0);
    for (Component c = 1; c < instruction.row->width; ++c)
      sum = apply(Primitive::FloatAdd, sum, product(c));
    give(instruction, sum);
  }

  void approximate(const Instruction& instruction) {
    const auto* found = std::find(approximates.begin(), approximates.end(), instruction.row->name);
    std::vector<std::string_view> functions = {"sin", "cos"};
    if (found != approximates.end())
      functions = {language_.function(static_cast<std::size_t>(found - approximates.begin()))};
    std::vector<Write> all;
    for (std::size_t i = 0; i < functions.size(); ++i) {
      for (Component c = 0; c < 4; ++c) {
        if (!writes(instruction.operands[i], c)) continue;
        const Expression source =
            registers_.read(instruction.operands.back(), c, spec::Type::Float);
        all.push_back(
            {instruction.operands[i], c,
             out_.keep(fmt::format("to_bits({}(to_float({})))", functions[i], out_.text(source)))});
      }
    }
    assign(instruction, all);
  }

  Access access_of(const Instruction& instruction) {
    Access access{view(instruction)};
    std::size_t next = 0;
    for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
      const Role role = instruction.row->operands[i];
      if (role == Role::Index)
        access.address.at(next++) = registers_.read(instruction.operands[i], 0);
      for (Component c = 0; role == Role::Address && c < access.view.dimensions(); ++c)
        access.address.at(c) = registers_.read(instruction.operands[i], c);
    }
    const std::size_t moved =
        access.view.dimensions() -
        (instruction.offsets && shape_of(access.view).ends_with("Array") ? 1 : 0);
    for (std::size_t i = 0; instruction.offsets && i < moved; ++i)
      access.address.at(i) = access.address.at(i) + static_cast<Word>(instruction.offsets->at(i));
    return access;
  }

  /// 19.1.3.3 and 22.4.6: a typed view has one component and one mip level.
  Expression load_word(const Instruction& instruction, const Access& access) {
    const View& view = access.view;
    if (view.layout != View::Layout::Typed) return language_.load(out_, access);
    if (access.offset != 0) return access.offset != 3 ? 0 : is_integer(view) ? 1 : float_one;
    const Expression value = language_.load(out_, access);
    if (view.file != RegisterFile::Resource || view.dimension == View::Dimension::Buffer)
      return value;
    return select(registers_.read(*instruction.find(Role::Address), 3), 0, value);
  }

  void load(const Instruction& instruction) {
    if (instruction.find(Role::ScalarResult) != nullptr) untranslated(instruction);
    Access access = access_of(instruction);
    std::array<std::optional<Expression>, 4> words;
    std::vector<Write> all;
    for (Component c = 0; c < 4; ++c) {
      if (!writes(instruction.operands[0], c)) continue;
      access.offset = instruction.view()->components.pick(c);
      std::optional<Expression>& word = words.at(access.offset);
      if (!word) word = load_word(instruction, access);
      all.push_back({instruction.operands[0], c, *word});
    }
    assign(instruction, all);
  }

  void store(const Instruction& instruction) {
    Access access = access_of(instruction);
    const Component most = access.view.layout == View::Layout::Typed ? 1 : 4;
    for (Component c = 0; c < most && instruction.view()->components.has(c); ++c) {
      access.offset = c;
      language_.store(out_, access, registers_.read(*instruction.find(Role::Source), c));
    }
  }

  void atomic(const Instruction& instruction) {
    const spec::Instruction& row = *instruction.row;
    Atomic atomic{operation_of(row.name), row.type, {}, instruction.position};
    for (std::size_t i = 0; i < row.operands.size(); ++i) {
      if (row.operands[i] == Role::Scalar)
        atomic.operands.push_back(registers_.read(instruction.operands[i], 0));
    }
    const Access access = access_of(instruction);
    if (access.view.layout == View::Layout::Typed && row.type != spec::Type::Bits &&
        (row.type == spec::Type::Signed) != (access.view.format == View::Format::Sint)) {
      refuse(instruction.position, fmt::format("{} cannot be translated on this view", row.name),
             "In GLSL and HLSL, the format of a typed view gives a minimum or maximum its sign.");
    }
    give(instruction, language_.atomic(out_, access, atomic));
  }

  const Shader& shader_;
  Language& language_;
  Writer out_;
  Registers registers_;
};

}  // namespace

std::string translate(const Shader& shader, Language& language) {
  return within(*shader.source, [&] {
    const Stage stage = shader.declarations.profile.stage;
    if (stage != Stage::Compute && stage != Stage::Pixel && stage != Stage::Vertex) {
      refuse({}, "a shader of this stage cannot be translated",
             "Compute, pixel and vertex shaders can.");
    }
    return Translator(shader, language).run();
  });
}

}  // namespace shoal::translation
