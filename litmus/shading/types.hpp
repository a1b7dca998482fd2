// The types that SPIR-V and WGSL share, with their layout in memory. A value of any type is the
// list of its scalars.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "model/kernel/numbers.hpp"

namespace shoal::shading {

using kernel::Builder;
using kernel::Number;
using kernel::NumberType;
using spec::Expression;

using Numbers = std::vector<Number>;

inline constexpr std::size_t max_type_depth = 64;
/// In one value, or one variable of a function.
inline constexpr std::uint64_t max_scalars = 65'536;
/// Operations and scalars that a translation may go through, with each call expanded.
inline constexpr std::uint64_t max_work = 4'000'000;
inline constexpr std::size_t max_call_depth = 64;

struct ImageShape {
  View::Dimension dimension = View::Dimension::Texture2D;
  View::Format format = View::Format::Float;
  bool is_storage = false;
  bool is_depth = false;

  /// The coordinates of a texel, with the layer.
  [[nodiscard]] std::size_t axes() const;
  bool operator==(const ImageShape&) const = default;
};

/// Sizes, strides and offsets are in bytes.
struct Type {
  enum class Kind : std::uint8_t { Void, Scalar, Vector, Matrix, Array, Structure, Image, Opaque };

  struct Member {
    std::string name{};
    const Type* type = nullptr;
    Word offset = 0;
    Tags tags{};              // Of each access to it.
    std::uint64_t first = 0;  // Among the scalars of the structure.
  };

  Kind kind = Kind::Void;
  NumberType number{};  // This and the next three are those of its scalars, unless it has members.
  bool is_signed = false;
  bool is_abstract = false;  // WGSL's numbers of 64 bits, which only constants have.
  bool is_atomic = false;
  const Type* element = nullptr;  // A matrix has columns. An image has the scalar of its texels.
  Word count = 0;                 // 0 for an array whose length is that of its buffer.
  Word stride = 0;
  std::vector<Member> members{};
  std::string name{};
  ImageShape image{};

  Word size = 0;
  Word alignment = 1;
  std::uint64_t scalars = 0;
  std::size_t depth = 0;
  Word smallest = 8;  // These two are the sizes of its scalars.
  Word largest = 1;
  bool has_array = false;
  DataTypePtr names{};

  [[nodiscard]] bool is(Kind which) const { return kind == which; }
  [[nodiscard]] bool has_elements() const { return kind >= Kind::Vector && kind <= Kind::Array; }
  [[nodiscard]] bool is_scalar_or_vector() const { return is(Kind::Scalar) || is(Kind::Vector); }
};

/// Makes and owns types. Two that are made alike are one, unless they are structures. A stride of 0
/// asks for the natural one, which is that of WGSL and of std430.
class Types {
 public:
  explicit Types(Builder& out) : out_(out) {}

  const Type& nothing() { return keep({}); }
  const Type& scalar(NumberType number, bool is_signed, bool is_abstract = false);
  const Type& atomic(const Type& scalar);
  const Type& vector(const Type& scalar, Word count, Word stride = 0);
  const Type& matrix(const Type& column, Word count, Word stride = 0);
  const Type& array(const Type& element, Word count, Word stride = 0);
  /// `end` is where its last member ends, if that is further than the member's type says.
  const Type& structure(std::string name, std::vector<Type::Member> members, Word alignment = 1,
                        std::uint64_t end = 0);
  const Type& image(const Type& scalar, ImageShape shape);
  const Type& opaque();

  /// Refuses a type that is too large to be a value.
  Numbers zero(const Type& type);
  /// Counts towards `max_work`.
  void spend(std::uint64_t work);
  /// Refuses one that needs more than 32 bits.
  [[nodiscard]] Word checked_size(std::uint64_t bytes) const;

 private:
  const Type& sequence(Type::Kind kind, const Type& element, Word count, Word stride);
  const Type& keep(Type type);

  Builder& out_;
  std::deque<Type> all_;
  std::map<std::tuple<unsigned, const Type*, Word, Word>, const Type*> alike_;
  std::uint64_t work_ = 0;
};

constexpr std::uint64_t round_up(std::uint64_t value, std::uint64_t unit) {
  return (value + unit - 1) / unit * unit;
}

}  // namespace shoal::shading
