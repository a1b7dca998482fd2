// Variables of every address space, pointers into them, and loads and stores of any type.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>

#include "litmus/shading/arithmetic.hpp"
#include "litmus/shading/ordering.hpp"

namespace shoal::shading {

/// Where a variable is kept.
struct Storage {
  enum class Kind : std::uint8_t {
    Registers,
    LocalArray,
    Input,  // A value that cannot be changed.
    Buffer,
    Constants,
    Shared,
    Image,
    Opaque,  // A sampler or the like, which has no memory.
  };

  Kind kind = Kind::Opaque;
  std::string name{};
  bool is_writable = true;
  bool is_array = false;  // Of resources.
  kernel::ResourceId resource{};
  Word unit = 0;  // The bytes that the first part of an address counts, or 0 if it has one part.
  /// Its offsets are multiplied by this. If it is not 1, each scalar has whole words to itself.
  Word scale = 1;
  // The low words of the scalars, and then the high ones if any is wide.
  std::vector<std::array<std::optional<kernel::Variable>, 2>> registers{};
  std::vector<kernel::Array> arrays{};
  std::function<Numbers()> input{};
};

struct Pointer {
  struct Subscript {
    Expression index;
    Word stride;   // In bytes,
    Word scalars;  // and in scalars.
    Word count;
  };

  const Storage* storage = nullptr;
  const Type* type = nullptr;  // What it points to, as laid out there.
  Word offset = 0;             // These two are what its members add.
  Word first = 0;
  std::vector<Subscript> subscripts{};
  std::optional<Expression> resource{};  // In an array of them, once that is chosen.
  Tags tags{};                           // Of each access.
};

/// How a resource is bound.
struct Binding {
  std::string name{};
  std::optional<std::uint32_t> number{};
  bool is_writable = true;
  bool is_uniform = false;
  bool is_anonymous = false;
  bool is_array = false;     // The type is an array of resources.
  bool has_aliases = false;  // Other variables see it by other types.
  bool is_coherent = false;  // Across the device.
  Word scale = 1;            // As in Storage.
};

class Variables {
 public:
  /// With `has_open_inputs`, as in ShaderOptions, each scalar of a buffer gets words of its own.
  Variables(Builder& out, Types& types, bool has_open_inputs)
      : out_(out), types_(types), arithmetic_(out), has_open_inputs_(has_open_inputs) {}

  /// It must be stored to before it is loaded. No two with one `identity` are alive at once.
  Pointer local(const Type& type, const void* identity = nullptr);
  Pointer input(const Type& type, std::function<Numbers()> value);
  Pointer shared(const std::string& name, const Type& type, bool starts_zeroed, Word scale = 1);
  /// A buffer, an image or a sampler.
  Pointer resource(const Binding& binding, const Type& type);

  [[nodiscard]] Pointer member(Pointer whole, std::size_t index) const;
  [[nodiscard]] Pointer element(Pointer whole, Expression index) const;
  /// In bytes for memory, and otherwise in scalars.
  [[nodiscard]] static Expression distance(const Pointer& pointer);
  /// The same variable and type, at another distance.
  [[nodiscard]] static Pointer moved(Pointer pointer, Expression distance);

  /// With `keep`, it loads even the words that nothing uses.
  Numbers load(const Pointer& pointer, bool keep = false);
  void store(const Pointer& pointer, const Numbers& value);
  /// As Builder::atomic, with the row "store" besides. `address` is that of a scalar or of a texel.
  Number atomic(std::string_view row, kernel::Address address, const Semantics& semantics,
                const Number& a, const Number& b);
  [[nodiscard]] kernel::Address atomic_address(const Pointer& pointer,
                                               const Numbers& coordinates = {}) const;
  /// What that does to a variable that nobody else can reach.
  Number change_alone(std::string_view row, const Pointer& pointer, const Number& a,
                      const Number& b);
  void barrier(Scope execution, Semantics semantics);
  /// Of an array that takes the rest of its buffer.
  Expression length(const Pointer& array);
  /// An element of a value. An index out of range gives one of them.
  Numbers pick(const Type& type, const Numbers& value, Expression index);

  [[nodiscard]] kernel::Address texel(const Pointer& image, const Numbers& coordinates) const;
  /// Four components.
  Numbers read_texel(const Pointer& image, const Numbers& coordinates, Expression level = 0);
  void write_texel(const Pointer& image, const Numbers& coordinates, const Numbers& value);
  /// Axis 3 is the number of levels.
  Expression extent(const Pointer& image, Component axis, Expression level = 0);

 private:
  Pointer keep(Storage storage, const Type& type);
  void require_writable(const Pointer& pointer) const;
  [[nodiscard]] const Type& image_type(const Pointer& image) const;
  Numbers load_local(const Pointer& pointer, Numbers value);
  void store_local(const Pointer& pointer, const Numbers& value);

  Builder& out_;
  Types& types_;
  Arithmetic arithmetic_;
  bool has_open_inputs_;
  std::deque<Storage> storages_;
  std::optional<Pointer> subgroup_words_;
  std::map<std::pair<const void*, const Type*>, const Storage*> local_arrays_;
  std::map<std::vector<Word>, kernel::ResourceId> tables_;
};

}  // namespace shoal::shading
