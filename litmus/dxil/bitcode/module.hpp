// A module of LLVM 3.7, which is what DXIL is: only as much of it as DXIL may use.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shoal::dxil {

using TypeId = std::uint32_t;
using ValueId = std::uint32_t;
using BlockId = std::uint32_t;
/// An index in Module::nodes. Zero is the null node.
using NodeId = std::uint64_t;

struct Type {
  enum class Kind : std::uint8_t {
    Void,
    Integer,
    Float,
    Pointer,
    Array,
    Vector,
    Struct,
    Function,
    Other,  // A label, metadata or an opaque structure.
  };

  Kind kind = Kind::Other;
  std::uint64_t count = 0;      // Bits of a number, elements of an array, or an address space.
  std::vector<TypeId> parts{};  // Elements, members, a pointee, or a result and then parameters.
  std::string name{};
  std::uint64_t scalars = 1;  // When it is flattened; at most max_scalars + 1.
  std::size_t depth = 0;

  [[nodiscard]] bool is_number() const { return kind == Kind::Integer || kind == Kind::Float; }
  [[nodiscard]] bool is_sequence() const { return kind == Kind::Array || kind == Kind::Vector; }
};

struct Value {
  enum class Kind : std::uint8_t {
    Variable,  // A global. Its operand, if it has one, is its first value.
    Function,  // `bits` is its index in Module::functions.
    Undefined,
    Zero,
    Number,
    Aggregate,
    Data,     // An array of numbers.
    Cast,     // A constant one, of its operand.
    Address,  // A constant getelementptr.
    Argument,
    Result,
  };

  Kind kind = Kind::Undefined;
  TypeId type = 0;
  std::uint64_t bits = 0;  // Of a Number, with no sign extension. Of a Variable, if it is constant.
  std::vector<ValueId> operands{};
  std::vector<std::uint64_t> data{};
  std::string name{};
};

enum class Op : std::uint8_t {
  Binary,
  Cast,
  Compare,
  Select,
  Address,
  ExtractValue,
  InsertValue,
  ExtractElement,
  InsertElement,
  Shuffle,
  Phi,
  Alloca,
  Load,
  Store,  // The address, and then the value.
  Atomic,
  CompareExchange,
  Fence,
  Call,  // The function, and then its arguments but for metadata.
  Branch,
  Switch,  // The selector, and then a value for each block but the first, which is the default.
  Return,
  Unreachable,
};

// As the bitcode numbers them.
// clang-format off
enum class BinaryOp : std::uint8_t {
  Add, Sub, Mul, UDiv, SDiv, URem, SRem, Shl, LShr, AShr, And, Or, Xor };
enum class CastOp : std::uint8_t {
  Trunc, ZExt, SExt, FpToUi, FpToSi, UiToFp, SiToFp, FpTrunc, FpExt, PtrToInt, IntToPtr, Bitcast,
  AddressSpace };
enum class AtomicOp : std::uint8_t {
  Exchange, Add, Sub, And, Nand, Or, Xor, Max, Min, UMax, UMin };
/// Below these are the predicates on floats, with a bit for each of =, >, < and unordered.
enum class Predicate : std::uint8_t { Eq = 32, Ne, Ugt, Uge, Ult, Ule, Sgt, Sge, Slt, Sle };
// clang-format on

struct DebugLocation {
  std::uint32_t line = 0;  // Zero if there is none.
  std::uint32_t column = 0;
  NodeId scope = 0;
  NodeId inlined_at = 0;
};

struct Instruction {
  Op op = Op::Unreachable;
  std::uint8_t code = 0;  // A BinaryOp, CastOp, AtomicOp or Predicate.
  std::optional<ValueId> result{};
  std::vector<ValueId> operands{};
  std::vector<std::uint32_t> indices{};  // Blocks, or the path to a member.
  DebugLocation location{};

  [[nodiscard]] bool ends_block() const { return op >= Op::Branch; }
};

struct BasicBlock {
  std::vector<Instruction> code;  // The last, and only the last, ends it.
  std::string name;
};

struct Function {
  ValueId value = 0;
  TypeId type = 0;
  std::vector<ValueId> arguments{};
  std::vector<BasicBlock> blocks{};  // None, if it is only declared.
};

/// A node of metadata.
struct Node {
  /// The codes of their records.
  enum Kind : std::uint8_t {
    Null = 0,
    String = 1,
    Constant = 2,
    Tuple = 3,
    Location = 7,
    Subrange = 13,
    BasicType = 15,
    File = 16,
    DerivedType = 17,
    CompositeType = 18,
    Subprogram = 21,
    LexicalBlock = 22,
    LexicalBlockFile = 23,
    TemplateType = 25,
    TemplateValue = 26,
    GlobalVariable = 27,
  };

  std::uint64_t kind = Null;
  std::vector<std::uint64_t> fields{};
  std::string text{};

  /// Zero, which is also the null node, if there is no such field.
  [[nodiscard]] std::uint64_t operator[](std::size_t index) const {
    return index < fields.size() ? fields[index] : 0;
  }
};

/// Every TypeId, ValueId and BlockId in it is in range. Nothing else is known to be right.
struct Module {
  std::vector<Type> types;
  std::vector<Value> values;  // Those of the module, and then those of each function.
  std::vector<Function> functions;
  std::vector<Node> nodes{Node{}};
  std::map<std::string, std::vector<NodeId>, std::less<>> named;

  [[nodiscard]] const Type& type_of(ValueId value) const { return types[values[value].type]; }
  /// The value, if it is a constant number.
  [[nodiscard]] std::optional<std::uint64_t> constant(ValueId value) const;

  /// Metadata is read leniently: what is missing, or of another kind, is null or empty.
  [[nodiscard]] const Node& node(NodeId id) const { return nodes[id < nodes.size() ? id : 0]; }
  [[nodiscard]] std::span<const NodeId> list(NodeId id) const;
  [[nodiscard]] std::span<const NodeId> list(std::string_view name) const;
  [[nodiscard]] const std::string& text(NodeId id) const { return node(id).text; }
  [[nodiscard]] std::optional<ValueId> value(NodeId id) const;
  [[nodiscard]] std::optional<std::uint64_t> number(NodeId id) const;
  /// In a list of numbered tags that each have a node after them, the node of this tag.
  [[nodiscard]] NodeId tagged(NodeId pairs, std::uint64_t tag) const;
};

/// `offset` is where the bitcode starts in its file. Throws Refusal.
Module read_module(std::string_view bitcode, std::size_t offset);

}  // namespace shoal::dxil
