// What every front end for a source language builds its Shader with. A value is a word, as a
// spec::Expression, so `a + b`, `select(t, a, b)` and the like add code to the current block. A
// truth value is all ones or zero. model/kernel/numbers.hpp has the other types.
//
// A value may be used wherever the place that made it dominates. Whatever must flow round a loop or
// out of a branch goes through a Variable.
#pragma once

#include <array>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/ir/data_type.hpp"
#include "model/ir/origin.hpp"
#include "model/ir/tags.hpp"
#include "model/sm5/shader.hpp"
#include "spec/expression.hpp"
#include "spec/wide.hpp"

namespace shoal::kernel {

using spec::Expression;
using spec::Wide;

/// Builder refuses more than these.
inline constexpr std::size_t max_operations = 2'000'000;
inline constexpr std::size_t max_loop_depth = 64;
inline constexpr std::size_t max_resources = 1024;
inline constexpr Word max_array_words = 65'536;   // Of all the local arrays together.
inline constexpr Word max_shared_words = 65'536;  // Likewise, of shared memory.
inline constexpr Word max_group_size = 1024;

enum class Block : std::uint32_t {};
enum class Variable : std::uint32_t {};
enum class Array : std::uint32_t {};
enum class ResourceId : std::uint32_t {};

struct Resource {
  /// Uav, Resource (read only), ConstantBuffer, Shared, or ImmediateConstants for a constant table.
  RegisterFile file = RegisterFile::Uav;
  /// Its register or binding. If there is none, or it is taken, it gets the least free one.
  std::optional<std::uint32_t> number{};
  std::string name{};  // In the source. With none, it goes by its register.
  /// Raw, Structured or Typed. It is ignored for constants. Structured is the best for shared
  /// memory, as its addresses are then aligned by construction. No access runs past a stride.
  View::Layout layout = View::Layout::Raw;
  Word stride = 0;                                      // In bytes, a multiple of 4, if structured.
  View::Dimension dimension = View::Dimension::Buffer;  // These two if typed.
  View::Format format = View::Format::Uint;
  Word words = 0;             // The size of shared memory and of a constant buffer.
  std::vector<Word> table{};  // The contents of a constant table.
  DataTypePtr type{};         // Of the whole, so an array for a structured buffer. It gives names.
  /// The members of `type` go by their own names alone, as those of a cbuffer do.
  bool is_anonymous = false;
  bool globally_coherent = false;
  bool rasterizer_ordered = false;
  bool starts_zeroed = false;  // Of shared memory.
  bool is_array = false;       // Of resources, or a heap: Address::element picks one.
  Tags tags{};                 // Of each access, beside those of Direct3D.
};

struct Address {
  ResourceId resource{};
  /// Raw: {byte offset}. Structured: {index, byte offset}. Typed: the coordinates, with the layer
  /// last. Constants: {register of 16 bytes, byte offset from that}.
  std::array<Expression, 3> parts{};
  Expression mip{};      // Of a read-only texture.
  Expression element{};  // Of an array of resources.
  Tags tags{};           // Of this access.
};

enum class Id : std::uint8_t { Thread, Group, ThreadInGroup, GroupCount };

struct Graph;  // model/kernel/graph.hpp

/// Each member throws InputError, at the current origin, if a limit is passed.
class Builder final : public spec::Builder {
 public:
  /// `main` is file 0, which gives the shader its path. It starts in an entry block.
  Builder(SourcePtr main, Language language, Profile profile = {Stage::Compute, 6, 0});
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder() override;

  /// Another file that origins may refer to. Its text may be empty, and findings then quote none.
  std::uint32_t add_file(SourcePtr file);
  /// Where the operations that follow come from.
  void at(Origin origin);
  [[noreturn]] void refuse(const std::string& message, std::string_view rule) const;
  void warn(const std::string& message, std::string_view rule);

  void set_group_size(const std::array<Word, 3>& size);
  /// The powers of two from `least` to `most`. Without this, they are 4 to 128.
  void set_wave_sizes(Word least, Word most);
  ResourceId declare(Resource resource);
  [[nodiscard]] const View& view(ResourceId resource) const;

  // Control flow. It must be reducible. Blocks may be filled in any order in which values are made
  // before they are used. A block that is left open ends the invocation, and what comes after the
  // end of a block and before the next `enter` is never run.
  Block new_block();
  void enter(Block block);
  [[nodiscard]] Block current() const;
  void jump(Block target);
  void branch(Expression test, Block if_nonzero, Block if_zero);
  void leave();  // Ends the invocation.
  /// The blocks that are entered between these two calls are the body of a loop in the source.
  /// Lanes that leave it in different rounds then stay apart in those blocks, too, that end in a
  /// `break`.
  void begin_loop(Block head);
  void end_loop();

  /// It must be set before it is read. For a phi, set one in each predecessor and get it once.
  Variable new_variable();
  Expression get(Variable variable);
  void set(Variable variable, Expression value);
  /// Words that start as 0. An index out of range reads undefined, or makes them all undefined.
  Array new_array(Word count);
  Expression get(Array array, Expression index);
  void set(Array array, Expression index, Expression value);

  Expression build(Primitive primitive, Expression a, Expression b, Expression c) override;
  /// The first result of the row of spec/ with this name, such as "countbits", "mad" or "frc". That
  /// of an approximate row, such as "exp", is arbitrary.
  Expression compute(std::string_view row, Expression a, Expression b = {}, Expression c = {},
                     Expression d = {});
  /// Some word that depends on these, for what is not modelled.
  Expression arbitrary(std::span<const Expression> sources = {});
  Expression arbitrary(std::initializer_list<Expression> sources);
  Expression id(Id which, Component axis);
  Expression index_in_group();
  Expression input(std::uint32_t number, Component component);  // Of a graphics stage.

  /// Up to four words from an address on, or the components of a texel. A word that nothing uses is
  /// not loaded, unless `keep` is set.
  std::array<Expression, 4> load(const Address& address, Component count = 1, bool keep = false);
  /// Up to four words. A texel takes 0 for those that it is not given.
  void store(const Address& address, std::span<const Expression> words);
  void store(const Address& address, Expression word);
  /// One or two bytes of a buffer, at an offset that is a multiple of their number.
  Expression load_bytes(const Address& address, Word count);
  void store_bytes(const Address& address, Word count, Expression value);
  /// The old word. `row` is one of imm_atomic_{iadd, and, or, xor, imin, imax, umin, umax, exch,
  /// cmp_exch, fadd, fmin, fmax, load}. In a compare-exchange, `a` is compared and `b` is stored.
  Expression atomic(std::string_view row, const Address& address, Expression a = {},
                    Expression b = {});
  /// The same on 64 bits, for the integer rows. The low word is first in memory.
  Wide wide_atomic(std::string_view row, const Address& address, Wide a = {}, Wide b = {});
  /// On the hidden counter: the old value of an increment, or the new one of a decrement.
  Expression count(const Address& of, bool increments);
  /// Bytes of a raw buffer, elements of another, or texels along an axis; axis 3 is the mip count.
  Expression size(const Address& of, Component axis = 0);
  void sync(spec::SyncOptions options, Tags tags = {});
  void discard(Expression test);

  // model/kernel/waves.hpp has the operations that are made of these.
  Expression wave_size();
  /// `row` is a row of spec/shader_model_6.cpp. `key` is a lane to read, or else parts the lanes.
  Expression wave(std::string_view row, Expression value, Expression key = {});

  /// Throws InputError if the control flow is not reducible.
  Shader finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace shoal::kernel
