#include "litmus/shading/types.hpp"

#include <algorithm>
#include <bit>

namespace shoal::shading {
namespace {

void add_zeros(const Type& type, Numbers& into) {
  if (type.scalars == 0) return;
  if (type.is(Type::Kind::Scalar)) into.push_back({type.number});
  for (Word i = 0; type.has_elements() && i < type.count; ++i) add_zeros(*type.element, into);
  for (const Type::Member& member : type.members) add_zeros(*member.type, into);
}

constexpr std::uint64_t too_many_scalars = std::uint64_t{1} << 31;

}  // namespace

std::size_t ImageShape::axes() const {
  View view;
  view.layout = View::Layout::Typed;
  view.dimension = dimension;
  return view.dimensions();
}

const Type& Types::keep(Type type) {
  if (type.depth > max_type_depth)
    out_.refuse("this type is nested too deeply", "Types nest to at most 64 levels.");
  if (!type.names) type.names = DataType::scalar();
  if (type.is(Type::Kind::Structure)) return all_.emplace_back(std::move(type));
  unsigned traits = 0;
  for (const unsigned trait :
       {static_cast<unsigned>(type.kind), static_cast<unsigned>(type.number.kind),
        static_cast<unsigned>(type.image.dimension), static_cast<unsigned>(type.image.format)})
    traits = traits << 4 | trait;
  for (const bool trait : {type.is_signed, type.is_abstract, type.is_atomic, type.image.is_storage,
                           type.image.is_depth})
    traits = traits << 1 | (trait ? 1U : 0U);
  const Type*& kept =
      alike_[{traits << 8 | type.number.bits, type.element, type.count, type.stride}];
  if (kept == nullptr) kept = &all_.emplace_back(std::move(type));
  return *kept;
}

const Type& Types::scalar(NumberType number, bool is_signed, bool is_abstract) {
  const Word size = number.is_bool() ? 4 : std::bit_ceil((Word{number.bits} + 7) / 8);
  return keep({.kind = Type::Kind::Scalar,
               .number = number,
               .is_signed = is_signed,
               .is_abstract = is_abstract,
               .size = size,
               .alignment = size,
               .scalars = 1,
               .smallest = size,
               .largest = size});
}

const Type& Types::atomic(const Type& scalar) {
  Type made = scalar;
  made.is_atomic = true;
  return keep(std::move(made));
}

const Type& Types::sequence(Type::Kind kind, const Type& element, Word count, Word stride) {
  if (stride == 0) stride = checked_size(round_up(element.size, element.alignment));
  return keep(
      {.kind = kind,
       .number = element.number,
       .is_signed = element.is_signed,
       .is_abstract = element.is_abstract,
       .is_atomic = element.is_atomic,
       .element = &element,
       .count = count,
       .stride = stride,
       .size = checked_size(std::uint64_t{count} * stride),
       .alignment = element.alignment * (kind == Type::Kind::Vector ? std::bit_ceil(count) : 1),
       .scalars = std::min(element.scalars * count, too_many_scalars),
       .depth = element.depth + 1,
       .smallest = element.smallest,
       .largest = element.largest,
       .has_array = kind == Type::Kind::Array || element.has_array,
       .names = kind == Type::Kind::Vector && count <= 4
                    ? DataType::vector(count, stride)
                    : DataType::array(element.names, count, std::max<Word>(stride, 1))});
}

const Type& Types::vector(const Type& scalar, Word count, Word stride) {
  if (!scalar.is(Type::Kind::Scalar) || count == 0 || count > 64)
    out_.refuse("there is no such vector type", "A vector has up to 64 scalars.");
  return sequence(Type::Kind::Vector, scalar, count, stride);
}

const Type& Types::matrix(const Type& column, Word count, Word stride) {
  if (!column.is(Type::Kind::Vector) || !column.number.is_float() || column.count > 4 ||
      count < 2 || count > 4)
    out_.refuse("there is no such matrix type", "A matrix has two to four vectors of floats.");
  return sequence(Type::Kind::Matrix, column, count, stride);
}

const Type& Types::array(const Type& element, Word count, Word stride) {
  return sequence(Type::Kind::Array, element, count, stride);
}

const Type& Types::structure(std::string name, std::vector<Type::Member> members, Word alignment,
                             std::uint64_t end) {
  Type made{.kind = Type::Kind::Structure, .name = std::move(name), .alignment = alignment};
  std::vector<DataType::Member> named;
  for (Type::Member& member : members) {
    member.first = made.scalars;
    made.scalars = std::min(made.scalars + member.type->scalars, too_many_scalars);
    made.alignment = std::max(made.alignment, member.type->alignment);
    made.depth = std::max(made.depth, member.type->depth + 1);
    made.smallest = std::min(made.smallest, member.type->smallest);
    made.largest = std::max(made.largest, member.type->largest);
    made.has_array |= member.type->has_array;
    end = std::max(end, std::uint64_t{member.offset} + member.type->size);
    named.push_back({member.name, member.offset, member.type->names});
  }
  std::stable_sort(named.begin(), named.end(),
                   [](const auto& a, const auto& b) { return a.offset < b.offset; });
  made.size = checked_size(round_up(end, made.alignment));
  made.members = std::move(members);
  made.names = DataType::structure(std::move(named));
  return keep(std::move(made));
}

const Type& Types::image(const Type& scalar, ImageShape shape) {
  return keep(
      {.kind = Type::Kind::Image, .number = scalar.number, .element = &scalar, .image = shape});
}

const Type& Types::opaque() { return keep({.kind = Type::Kind::Opaque}); }

Numbers Types::zero(const Type& type) {
  if (type.scalars > max_scalars) {
    out_.refuse("this value is too large",
                "A value, or a variable of a function, has at most 65,536 scalars.");
  }
  spend(type.scalars);
  Numbers zeros;
  zeros.reserve(static_cast<std::size_t>(type.scalars));
  add_zeros(type, zeros);
  return zeros;
}

void Types::spend(std::uint64_t work) {
  work_ += work;
  if (work_ > max_work) {
    out_.refuse("this shader is too large once its calls are expanded",
                "A shader has at most 4,000,000 operations and scalars, with each call expanded.");
  }
}

Word Types::checked_size(std::uint64_t bytes) const {
  if (bytes > all_ones) out_.refuse("this type is too large", "A type has less than 4 GiB.");
  return static_cast<Word>(bytes);
}

}  // namespace shoal::shading
