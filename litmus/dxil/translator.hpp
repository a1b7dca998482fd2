// Gives a module to kernel::Builder. Each group of members below has a file of its own.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "litmus/dxil/entry.hpp"
#include "litmus/dxil/places.hpp"
#include "model/kernel/numbers.hpp"

namespace shoal::dxil {

using kernel::Expression;
using kernel::Number;
using kernel::NumberType;

class Translator {
 public:
  Translator(const Module& module, const Entry& entry, const Places& places);

  /// Throws InputError.
  Shader translate() &&;

 private:
  /// What a value is while the shader runs. Aggregates and vectors are flattened.
  struct Item {
    /// A pointer has the index of a scalar in its object, and a handle that of a descriptor.
    std::vector<Number> scalars{};
    /// Of a pointer, an index in `objects_`. Of a handle, one in `bindings_`, or `heap`.
    std::optional<std::size_t> target{};
  };
  static constexpr std::size_t heap = ~std::size_t{0};

  /// An Item that has a value from each of several blocks.
  struct Meeting {
    std::vector<std::pair<kernel::Variable, kernel::Variable>> words{};
    std::vector<NumberType> types{};
    std::optional<std::size_t> target{};
  };

  /// One call of a function, which is inlined.
  struct Frame {
    const Function* function = nullptr;
    std::unordered_map<ValueId, Item> values{};
    std::vector<kernel::Block> blocks{};
    std::unordered_map<ValueId, Meeting> phis{};
    std::optional<kernel::Block> after{};  // None for the entry point.
    Meeting result{};
  };

  /// A global variable, or what an alloca makes.
  struct Object {
    enum class Kind : std::uint8_t { Local, Table, Shared, Unknown };
    Kind kind = Kind::Local;
    Word slot = 1;                  // The words that each scalar takes.
    std::vector<Word> constants{};  // Of a Table.
    std::optional<kernel::ResourceId> resource{};
    kernel::Array array{};
    Word words = 0;
    std::set<std::uint8_t> widths{};  // Of its scalars, in bits.
  };

  struct Bound {
    Binding binding;
    kernel::ResourceId id{};
    std::vector<kernel::ResourceId> elements{};  // Of an array. If it has more, `id` has them.
  };

  /// A call of a dx.op function.
  struct Call {
    const Instruction& instruction;
    Word opcode = 0;
    Word element = 0;  // Which of Bound::elements it is on, or their number for the rest.
  };

  // values.cpp
  [[noreturn]] void malformed(std::string_view fault) const;
  void spend(std::size_t work);
  [[nodiscard]] NumberType number_type(TypeId type) const;
  void add_scalar_types(TypeId type, std::vector<NumberType>& types);
  std::vector<NumberType> scalar_types(TypeId type);
  Item item(ValueId value, std::size_t depth = 0);
  Item constant_item(const Value& value, std::size_t depth);
  Number number(ValueId value);
  Item arbitrary_item(TypeId type, std::span<const Number> sources);
  void define(const Instruction& instruction, Item result);
  Meeting new_meeting(TypeId type);
  void merge_target(std::optional<std::size_t>& known, std::optional<std::size_t> other) const;
  void arrive(Meeting& meeting, const Item& value);
  Item gather(const Meeting& meeting);

  // translator.cpp
  void survey();
  Item run(const Function& function, std::vector<Item> arguments, bool returns);
  void take(const Instruction& instruction);
  void end_block(BlockId block);
  void set_phis(BlockId from, BlockId to);
  Item call(const Instruction& instruction);

  // instructions.cpp
  Item compute(const Instruction& instruction);
  Number binary(BinaryOp operation, Number a, Number b);
  Number cast(CastOp operation, Number a, NumberType to);
  Expression compare(std::uint8_t predicate, Number a, Number b);
  Item cast_item(const Instruction& instruction);
  Item select(const Instruction& instruction);
  Item rearrange(const Instruction& instruction);
  Item shuffle(const Instruction& instruction);

  // memory.cpp
  void declare_globals();
  void declare_global(ValueId id);
  Object new_object(TypeId type);
  Item allocate(const Instruction& instruction);
  Item address(std::span<const ValueId> operands, std::size_t depth);
  Object& object_of(const Item& pointer, NumberType accessed);
  Number load_scalar(const Item& pointer, Word offset, NumberType type);
  void store_scalar(const Item& pointer, Word offset, Number value);
  Item load(const Instruction& instruction);
  void store(const Item& pointer, const Item& value);
  Item atomic(const Instruction& instruction);

  // operations.cpp
  /// None unless it calls a dx.op function.
  [[nodiscard]] std::optional<Word> opcode_of(const Instruction& instruction) const;
  Item operate(const Instruction& instruction);
  [[nodiscard]] ValueId operand(const Call& call, std::size_t index) const;
  Number argument(const Call& call, std::size_t index);
  Expression word(const Call& call, std::size_t index);
  [[nodiscard]] Word literal(const Call& call, std::size_t index, Word most = all_ones) const;
  std::vector<NumberType> result_types(const Call& call);
  Item unmodelled(const Call& call, bool differs_by_invocation);
  std::optional<Item> identify(const Call& call);
  Expression id_in_group(Component axis);
  Item load_input(const Call& call);
  void barrier(const Call& call);

  // arithmetic.cpp
  std::optional<Item> arithmetic(const Call& call);
  std::optional<Number> float_arithmetic(const Call& call);
  std::optional<Number> integer_arithmetic(const Call& call);
  std::optional<Item> packed_arithmetic(const Call& call);

  // waves.cpp
  std::optional<Item> wave(const Call& call);

  // handles.cpp
  void declare_bindings();
  std::size_t bind(Binding binding);
  Item create_handle(const Call& call);
  std::size_t part_of_array(std::size_t whole, ValueId index);
  Item annotate_handle(const Call& call);
  std::set<std::vector<std::uint64_t>> sources_of(ValueId index);

  // views.cpp
  std::optional<Item> access(const Call& call);
  Item access_element(const Call& call);
  const Bound& bound(const Call& call);
  kernel::Address view_address(const Call& call, std::size_t first, std::size_t count);
  kernel::Address writable_address(const Call& call, std::size_t first, std::size_t count);
  [[nodiscard]] NumberType stored_type(NumberType type, const Binding& binding) const;
  [[nodiscard]] bool is_used(const Call& call, std::size_t member) const;
  Item load_constants(const Call& call);
  Item load_view(const Call& call);
  void store_view(const Call& call);
  Item atomic_view(const Call& call);
  Item dimensions(const Call& call);

  const Module& module_;
  const Entry& entry_;
  const Places& places_;
  kernel::Builder out_;
  Origin origin_;
  std::size_t work_ = 0;
  std::size_t depth_ = 0;
  Frame* frame_ = nullptr;
  std::vector<const Instruction*> definitions_;  // Of each value, if it has one.
  std::vector<std::uint8_t> extracted_;          // Of each value, a bit for each member in use.
  bool has_square_quads_ = false;
  bool has_outputs_ = false;
  std::vector<Object> objects_;
  std::map<ValueId, std::size_t> globals_;
  std::vector<Bound> bindings_;
  /// The views in the heap and in long arrays, by their properties and by what their index is
  /// loaded from.
  std::map<std::set<std::vector<std::uint64_t>>, std::size_t> heap_views_;
};

}  // namespace shoal::dxil
