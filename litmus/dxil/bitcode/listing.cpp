#include "litmus/dxil/bitcode/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>

#include "litmus/dxil/bitcode/bitstream.hpp"

namespace shoal::dxil {
namespace {

constexpr std::size_t max_listing_bytes = std::size_t{1} << 27;
/// A type or a constant is cut short at this depth, and at this many parts.
constexpr int shown_depth = 3;
constexpr std::size_t shown_parts = 8;

using Names = std::array<std::string_view, 16>;
constexpr Names integer_names = {"add", "sub",  "mul",  "udiv", "sdiv", "urem", "srem",
                                 "shl", "lshr", "ashr", "and",  "or",   "xor"};
constexpr Names float_names = {"fadd", "fsub", "fmul", "", "fdiv", "", "frem"};
constexpr Names cast_names = {"trunc",    "zext",    "sext",         "fptoui", "fptosi",
                              "uitofp",   "sitofp",  "fptrunc",      "fpext",  "ptrtoint",
                              "inttoptr", "bitcast", "addrspacecast"};
constexpr Names atomic_names = {"xchg", "add", "sub", "and",  "nand", "or",
                                "xor",  "max", "min", "umax", "umin"};
constexpr Names float_predicates = {"false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord",
                                    "uno",   "ueq", "ugt", "uge", "ult", "ule", "une", "true"};
constexpr Names integer_predicates = {"eq",  "ne",  "ugt", "uge", "ult",
                                      "ule", "sgt", "sge", "slt", "sle"};

class Lister {
 public:
  explicit Lister(const Module& module) : module_(module), numbers_(module.values.size()) {}

  Listing list() && {
    for (ValueId id = 0; id < module_.values.size(); ++id) {
      if (module_.values[id].kind != Value::Kind::Variable) continue;
      listing_.globals[id] = line_;
      const Type& pointer = module_.type_of(id);
      add(fmt::format("{} = {}{} {}\n", value(id),
                      pointer.count != 0 ? fmt::format("addrspace({}) ", pointer.count) : "",
                      module_.values[id].bits != 0 ? "constant" : "global",
                      type(pointer.parts[0])));
    }
    for (const Function& function : module_.functions) {
      if (!function.blocks.empty()) list_function(function);
    }
    return std::move(listing_);
  }

 private:
  void add(std::string_view text) {
    listing_.text += text;
    line_ += static_cast<std::uint32_t>(std::count(text.begin(), text.end(), '\n'));
    if (listing_.text.size() > max_listing_bytes) refuse_size("bytes as text", max_listing_bytes);
  }

  template <class Spell>
  static std::string joined(std::size_t first, std::size_t end, std::size_t most,
                            const Spell& spell) {
    std::string text;
    for (std::size_t i = first; i < end; ++i) {
      if (i != first) text += ", ";
      if (i - first == most) return text + "...";
      text += spell(i);
    }
    return text;
  }

  [[nodiscard]] std::string type(TypeId id, int depth = shown_depth) const {
    const Type& shown = module_.types[id];
    const auto part = [&](std::size_t i) { return type(shown.parts[i], depth - 1); };
    if (shown.kind == Type::Kind::Integer) return fmt::format("i{}", shown.count);
    if (shown.kind == Type::Kind::Float) {
      return shown.count == 16 ? "half" : shown.count == 32 ? "float" : "double";
    }
    if (shown.kind == Type::Kind::Void) return "void";
    if (!shown.name.empty()) return '%' + printable(shown.name);
    if (depth == 0) return "...";
    switch (shown.kind) {
      case Type::Kind::Pointer:
        return part(0) + (shown.count != 0 ? fmt::format(" addrspace({})*", shown.count) : "*");
      case Type::Kind::Array: return fmt::format("[{} x {}]", shown.count, part(0));
      case Type::Kind::Vector: return fmt::format("<{} x {}>", shown.count, part(0));
      default: return "{ " + joined(0, shown.parts.size(), shown_parts, part) + " }";
    }
  }

  static std::string number(const Type& type, std::uint64_t bits) {
    if (type.kind == Type::Kind::Integer) {
      if (type.count == 1) return bits != 0 ? "true" : "false";
      const std::uint64_t sign = std::uint64_t{1} << (type.count - 1);
      return std::to_string(static_cast<std::int64_t>((bits ^ sign) - sign));
    }
    if (type.count == 16) return fmt::format("0xH{:04X}", bits);
    const auto low = static_cast<std::uint32_t>(bits);
    float single = 0;
    double wide = 0;
    std::memcpy(&single, &low, sizeof single);
    std::memcpy(&wide, &bits, sizeof wide);
    return fmt::format("{:e}", type.count == 32 ? single : wide);
  }

  [[nodiscard]] std::string value(ValueId id, int depth = 2) const {
    const Value& shown = module_.values[id];
    if (const auto bits = module_.constant(id)) return number(module_.type_of(id), *bits);
    const auto operands = [&] {
      return joined(0, shown.operands.size(), depth == 0 ? 0 : shown_parts,
                    [&](std::size_t i) { return typed(shown.operands[i], depth - 1); });
    };
    switch (shown.kind) {
      case Value::Kind::Variable:
      case Value::Kind::Function: return '@' + printable(shown.name);
      case Value::Kind::Undefined: return "undef";
      case Value::Kind::Zero: return "zeroinitializer";
      case Value::Kind::Aggregate: return "{ " + operands() + " }";
      case Value::Kind::Data: return "[...]";
      case Value::Kind::Address: return "getelementptr (" + operands() + ")";
      case Value::Kind::Cast:
        return fmt::format("{} ({} to {})", cast_names[shown.bits % 16], operands(),
                           type(shown.type));
      default: return '%' + local(shown.name, numbers_[id]);
    }
  }

  [[nodiscard]] std::string typed(ValueId id, int depth = 2) const {
    return type(module_.values[id].type) + ' ' + value(id, depth);
  }

  static std::string local(const std::string& name, std::uint32_t number) {
    return name.empty() ? std::to_string(number) : printable(name);
  }

  [[nodiscard]] std::string operands(const Instruction& in) const {
    constexpr std::size_t most = 64;
    const std::vector<ValueId>& given = in.operands;
    const auto all = [&](std::size_t first = 0) {
      return joined(first, given.size(), most, [&](std::size_t i) { return typed(given[i]); });
    };
    const auto label = [&](std::size_t i) { return "label %" + labels_[in.indices[i]]; };
    const std::string result = in.result ? type(module_.values[*in.result].type) : "void";
    switch (in.op) {
      case Op::Binary: return typed(given[0]) + ", " + value(given[1]);
      case Op::Compare:
        return fmt::format("{} {}, {}",
                           (in.code < 16 ? float_predicates : integer_predicates)[in.code % 16],
                           typed(given[0]), value(given[1]));
      case Op::Cast: return all() + " to " + result;
      case Op::Select: return typed(given[2]) + ", " + typed(given[0]) + ", " + typed(given[1]);
      case Op::ExtractValue:
      case Op::InsertValue:
        return all() + ", " + joined(0, in.indices.size(), most, [&](std::size_t i) {
                 return std::to_string(in.indices[i]);
               });
      case Op::Phi:
        return result + ' ' + joined(0, given.size(), most, [&](std::size_t i) {
                 return fmt::format("[ {}, %{} ]", value(given[i]), labels_[in.indices[i]]);
               });
      case Op::Alloca: return type(module_.type_of(*in.result).parts[0]);
      case Op::Load: return result + ", " + all();
      case Op::Store: return typed(given[1]) + ", " + typed(given[0]);
      case Op::Atomic: return fmt::format("{} {}", atomic_names[in.code], all());
      case Op::Call: return fmt::format("{} {}({})", result, value(given[0]), all(1));
      case Op::Branch: return given.empty() ? label(0) : all() + ", " + label(0) + ", " + label(1);
      case Op::Switch:
        return joined(0, given.size(), most,
                      [&](std::size_t i) { return typed(given[i]) + ", " + label(i); });
      case Op::Return: return given.empty() ? "void" : all();
      default: return all();
    }
  }

  /// What has no name is numbered in order, values and blocks together.
  void number_locals(const Function& function) {
    std::uint32_t next = 0;
    const auto count = [&](ValueId id) {
      if (module_.values[id].name.empty()) numbers_[id] = next++;
    };
    for (const ValueId argument : function.arguments) count(argument);
    labels_.clear();
    for (const BasicBlock& block : function.blocks) {
      labels_.push_back(local(block.name, block.name.empty() ? next++ : 0));
      for (const Instruction& instruction : block.code) {
        if (instruction.result) count(*instruction.result);
      }
    }
  }

  void list_function(const Function& function) {
    number_locals(function);
    add("\n");
    listing_.globals[function.value] = line_;
    add(fmt::format("define {} {}({}) {{\n", type(module_.types[function.type].parts[0]),
                    value(function.value),
                    joined(0, function.arguments.size(), shown_parts,
                           [&](std::size_t i) { return typed(function.arguments[i]); })));
    for (std::size_t b = 0; b < function.blocks.size(); ++b) {
      if (b != 0) add(labels_[b] + ":\n");
      for (const Instruction& in : function.blocks[b].code) {
        if (in.op == Op::Call && module_.values[in.operands[0]].name.starts_with("llvm.dbg.")) {
          continue;
        }
        add("  ");
        listing_.instructions[&in] = line_;
        if (in.result) add(value(*in.result) + " = ");
        add(mnemonic(module_, in));
        const std::string rest = operands(in);
        add(rest.empty() ? "\n" : ' ' + rest + '\n');
      }
    }
    add("}\n");
  }

  const Module& module_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::string> labels_;
  Listing listing_;
  std::uint32_t line_ = 1;
};

}  // namespace

std::string printable(std::string_view name) {
  std::string text;
  bool plain = true;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    const bool shown = byte >= ' ' && byte < 127 && c != '"' && c != '\\';
    text += shown ? std::string(1, c) : fmt::format("\\{:02X}", byte);
    plain = plain && shown && (std::isalnum(byte) != 0 || c == '.' || c == '_' || c == '-');
  }
  return plain ? text : '"' + text + '"';
}

std::string_view mnemonic(const Module& module, const Instruction& instruction) {
  // In the order of Op.
  static constexpr std::array<std::string_view, 22> names = {"",
                                                             "",
                                                             "",
                                                             "select",
                                                             "getelementptr",
                                                             "extractvalue",
                                                             "insertvalue",
                                                             "extractelement",
                                                             "insertelement",
                                                             "shufflevector",
                                                             "phi",
                                                             "alloca",
                                                             "load",
                                                             "store",
                                                             "atomicrmw",
                                                             "cmpxchg",
                                                             "fence",
                                                             "call",
                                                             "br",
                                                             "switch",
                                                             "ret",
                                                             "unreachable"};
  switch (instruction.op) {
    case Op::Binary: {
      const Type* type = &module.type_of(instruction.operands[0]);
      if (type->is_sequence()) type = &module.types[type->parts[0]];
      return (type->kind == Type::Kind::Float ? float_names : integer_names)[instruction.code];
    }
    case Op::Cast: return cast_names[instruction.code];
    case Op::Compare: return instruction.code < 16 ? "fcmp" : "icmp";
    default: return names[static_cast<std::size_t>(instruction.op)];
  }
}

Listing list_module(const Module& module) { return Lister(module).list(); }

}  // namespace shoal::dxil
