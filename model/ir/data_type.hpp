// How a source language lays out a variable, which gives each of its bytes a name.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spec/primitive.hpp"

namespace shoal {

struct DataType;
using DataTypePtr = std::shared_ptr<const DataType>;

/// Sizes and offsets are in bytes.
struct DataType {
  enum class Kind : std::uint8_t { Scalar, Vector, Array, Structure };

  struct Member {
    std::string name;
    Word offset = 0;
    DataTypePtr type{};
  };

  static DataTypePtr scalar();
  static DataTypePtr vector(Word count, Word stride = 4);
  /// A count of 0 leaves the length open. A matrix is an array of vectors.
  static DataTypePtr array(DataTypePtr element, Word count, Word stride);
  static DataTypePtr structure(std::vector<Member> members);

  Kind kind = Kind::Scalar;
  Word count = 0;
  Word stride = 0;
  DataTypePtr element{};
  std::vector<Member> members{};  // By ascending offset.
};

/// What follows a variable's name to select the scalar at this offset, such as "[3].position.y".
std::string path_to(const DataType& type, std::uint64_t offset);

/// The offset that such a path selects, or that of its first scalar. None if it selects nothing.
std::optional<std::uint64_t> offset_of(const DataType& type, std::string_view path);

}  // namespace shoal
