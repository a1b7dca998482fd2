// The built-in functions on scalars, vectors and matrices. They go by their names in WGSL.
#pragma once

#include <string_view>

#include "litmus/shading/arithmetic.hpp"

namespace shoal::shading {

struct Builtin {
  /// What it gives.
  enum class Shape : std::uint8_t {
    Each,    // A component for each of its operands'. A lone scalar goes with each.
    Same,    // The type of its first operand.
    One,     // One scalar of that type.
    Packed,  // 32 bits.
    Floats,  // A vector of 32-bit floats.
    Bytes,   // Four integers of 32 bits.
  };
  struct Call;

  std::string_view name;
  std::size_t operands;
  Shape shape;
  bool takes_integers;  // Otherwise it is for floats alone.
  Numbers (*compute)(const Call&);
};

/// Null if there is none.
const Builtin* find_builtin(std::string_view name);
Numbers call(const Arithmetic& arithmetic, const Builtin& builtin,
             const std::vector<Numbers>& operands, bool is_signed);
Numbers call(const Arithmetic& arithmetic, std::string_view name,
             const std::vector<Numbers>& operands, bool is_signed = false);

/// A matrix is its columns, one after another. A vector is one row on the left, and one column on
/// the right. `inner` is the number of columns of `a`, and of rows of `b`.
Numbers product(const Arithmetic& arithmetic, const Numbers& a, const Numbers& b,
                std::size_t inner);
Numbers transposed(const Numbers& matrix, std::size_t columns);

}  // namespace shoal::shading
