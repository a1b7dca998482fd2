// A row holds one value for each of up to 64 instances, which run side by side in lanes.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "model/ir/value.hpp"

namespace shoal::sim {

/// A bit for each lane.
using Mask = std::uint64_t;
using RowId = std::uint32_t;

inline constexpr unsigned max_lanes = 64;
inline constexpr unsigned lanes_per_vector = 8;

inline unsigned first_lane(Mask lanes) { return static_cast<unsigned>(std::countr_zero(lanes)); }
constexpr Mask only(unsigned lane) { return Mask{1} << lane; }
constexpr Mask blend(Mask old, Mask fresh, Mask lanes) { return (old & ~lanes) | (fresh & lanes); }

/// The loops over lanes. Each reads and writes only the vectors that hold some of `lanes`.
struct Kernels {
  void (*copy)(Word* to, const Word* from, Mask lanes);
  void (*fill)(Word* to, Word word, Mask lanes);
  void (*compute)(Primitive, Word* to, const Word* a, const Word* b, const Word* c, Mask lanes);
  Mask (*equal)(const Word* a, const Word* b, Mask lanes);
  Mask (*equal_to)(const Word* a, Word word, Mask lanes);
};

/// The best that the processor has for rows of this width. All give the same results.
const Kernels& kernels_for(unsigned width);

class Rows {
 public:
  explicit Rows(unsigned width) : width_(width), kernels_(kernels_for(width)) {}

  /// The first of `count` new rows, which hold anything.
  RowId add(std::size_t count = 1) {
    const RowId first = size_;
    size_ += static_cast<RowId>(count);
    if (size_ > undefined_.size()) {
      undefined_.resize(size_);
      words_.resize(std::size_t{size_} * width_);
    }
    return first;
  }
  [[nodiscard]] RowId size() const { return size_; }
  void shrink(RowId size) { size_ = size; }

  [[nodiscard]] Value get(RowId row, unsigned lane) const {
    return (undefined_[row] & only(lane)) != 0 ? Value::undefined() : at(row)[lane];
  }
  void set(RowId row, unsigned lane, Value value) {
    at(row)[lane] = value.word();
    mark(row, value.defined() ? 0 : ~Mask{0}, only(lane));
  }

  void copy(RowId to, RowId from, Mask lanes) {
    kernels_.copy(at(to), at(from), lanes);
    mark(to, undefined_[from], lanes);
  }
  void fill(RowId to, Value value, Mask lanes) {
    kernels_.fill(at(to), value.word(), lanes);
    mark(to, value.defined() ? 0 : lanes, lanes);
  }
  void poison(RowId row, Mask lanes) { undefined_[row] |= lanes; }
  void compute(Primitive primitive, RowId to, RowId a, RowId b, RowId c, Mask lanes) {
    const Mask passed_over = primitive == Primitive::Select ? equal_to(a, 0, lanes) : 0;
    mark(to, undefined_[a] | blend(undefined_[b], undefined_[c], passed_over), lanes);
    kernels_.compute(primitive, at(to), at(a), at(b), at(c), lanes);
  }

  [[nodiscard]] Mask undefined(RowId row) const { return undefined_[row]; }
  /// Those of `lanes` that hold this value.
  [[nodiscard]] Mask equal_to(RowId row, Value value, Mask lanes) const {
    if (!value.defined()) return lanes & undefined_[row];
    return kernels_.equal_to(at(row), value.word(), lanes & ~undefined_[row]);
  }
  /// Those of `lanes` that hold two different words.
  [[nodiscard]] Mask differ(RowId a, RowId b, Mask lanes) const {
    lanes &= ~(undefined_[a] | undefined_[b]);
    return lanes & ~kernels_.equal(at(a), at(b), lanes);
  }

 private:
  Word* at(RowId row) { return words_.data() + std::size_t{row} * width_; }
  [[nodiscard]] const Word* at(RowId row) const {
    return words_.data() + std::size_t{row} * width_;
  }
  void mark(RowId row, Mask undefined, Mask lanes) {
    undefined_[row] = blend(undefined_[row], undefined, lanes);
  }

  unsigned width_;
  const Kernels& kernels_;
  RowId size_ = 0;
  std::vector<Word> words_;
  std::vector<Mask> undefined_;
};

}  // namespace shoal::sim
