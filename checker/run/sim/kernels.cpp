// The loops over the lanes of a row, in plain C++ and in AVX2.
#include "checker/run/sim/rows.hpp"

// GCC for Windows cannot align these vectors on its stack.
#if defined(__x86_64__) && !defined(_WIN32)
#define SHOAL_SIM_AVX2
#include <immintrin.h>
#endif

namespace shoal::sim {
namespace {

namespace plain {

void copy(Word* to, const Word* from, Mask lanes) {
  for (; lanes != 0; lanes &= lanes - 1) to[first_lane(lanes)] = from[first_lane(lanes)];
}

void fill(Word* to, Word word, Mask lanes) {
  for (; lanes != 0; lanes &= lanes - 1) to[first_lane(lanes)] = word;
}

void compute(Primitive primitive, Word* to, const Word* a, const Word* b, const Word* c,
             Mask lanes) {
  for (; lanes != 0; lanes &= lanes - 1) {
    const unsigned lane = first_lane(lanes);
    to[lane] = shoal::compute(primitive, a[lane], b[lane], c[lane]);
  }
}

Mask equal(const Word* a, const Word* b, Mask lanes) {
  for (Mask rest = lanes; rest != 0; rest &= rest - 1) {
    if (a[first_lane(rest)] != b[first_lane(rest)]) lanes &= ~only(first_lane(rest));
  }
  return lanes;
}

Mask equal_to(const Word* a, Word word, Mask lanes) {
  for (Mask rest = lanes; rest != 0; rest &= rest - 1) {
    if (a[first_lane(rest)] != word) lanes &= ~only(first_lane(rest));
  }
  return lanes;
}

constexpr Kernels kernels = {copy, fill, compute, equal, equal_to};

}  // namespace plain

#ifdef SHOAL_SIM_AVX2
namespace avx2 {

using Vector = Word __attribute__((vector_size(32), aligned(4), may_alias));
using Signed = std::int32_t __attribute__((vector_size(32)));

unsigned end_of(Mask lanes) { return static_cast<unsigned>(std::bit_width(lanes)); }

[[gnu::target("avx2")]] Vector load(const Word* from) {
  return *reinterpret_cast<const Vector*>(from);
}

/// To the lanes that the low bits of `lanes` name.
[[gnu::target("avx2")]] void store(Word* to, Vector vector, Mask lanes) {
  const Vector bits = {1, 2, 4, 8, 16, 32, 64, 128};
  *reinterpret_cast<Vector*>(to) = (bits & static_cast<Word>(lanes)) == 0 ? load(to) : vector;
}

[[gnu::target("avx2")]] Mask bits_of(Signed holds) {
  return static_cast<Mask>(_mm256_movemask_ps(reinterpret_cast<__m256>(holds)));
}

[[gnu::target("avx2")]] void copy(Word* to, const Word* from, Mask lanes) {
  for (unsigned i = 0; i < end_of(lanes); i += lanes_per_vector)
    store(to + i, load(from + i), lanes >> i);
}

[[gnu::target("avx2")]] void fill(Word* to, Word word, Mask lanes) {
  for (unsigned i = 0; i < end_of(lanes); i += lanes_per_vector)
    store(to + i, Vector{} + word, lanes >> i);
}

[[gnu::target("avx2")]] void compute(Primitive primitive, Word* to, const Word* a, const Word* b,
                                     const Word* c, Mask lanes) {
  for (unsigned i = 0; i < end_of(lanes); i += lanes_per_vector) {
    const Vector x = load(a + i);
    const Vector y = load(b + i);
    Vector result{};
    switch (primitive) {
      case Primitive::Add: result = x + y; break;
      case Primitive::Subtract: result = x - y; break;
      case Primitive::Multiply: result = x * y; break;
      case Primitive::And: result = x & y; break;
      case Primitive::Or: result = x | y; break;
      case Primitive::Xor: result = x ^ y; break;
      case Primitive::ShiftLeft: result = x << (y & 31); break;
      case Primitive::ShiftRight: result = x >> (y & 31); break;
      case Primitive::Equal: result = Vector(x == y); break;
      case Primitive::Less: result = Vector(x < y); break;
      case Primitive::LessSigned: result = Vector(Signed(x) < Signed(y)); break;
      case Primitive::Select: result = x == 0 ? load(c + i) : y; break;
      default: return plain::compute(primitive, to, a, b, c, lanes);
    }
    store(to + i, result, lanes >> i);
  }
}

[[gnu::target("avx2")]] Mask equal(const Word* a, const Word* b, Mask lanes) {
  Mask same = 0;
  for (unsigned i = 0; i < end_of(lanes); i += lanes_per_vector)
    same |= bits_of(load(a + i) == load(b + i)) << i;
  return same & lanes;
}

[[gnu::target("avx2")]] Mask equal_to(const Word* a, Word word, Mask lanes) {
  Mask same = 0;
  for (unsigned i = 0; i < end_of(lanes); i += lanes_per_vector)
    same |= bits_of(load(a + i) == word) << i;
  return same & lanes;
}

constexpr Kernels kernels = {copy, fill, compute, equal, equal_to};

}  // namespace avx2
#endif

}  // namespace

const Kernels& kernels_for([[maybe_unused]] unsigned width) {
#ifdef SHOAL_SIM_AVX2
  if (width % lanes_per_vector == 0 && __builtin_cpu_supports("avx2")) return avx2::kernels;
#endif
  return plain::kernels;
}

}  // namespace shoal::sim
