// A list of final states, each a row of values.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "model/ir/value.hpp"

namespace shoal {

class States {
 public:
  explicit States(std::size_t width = 0) : width_(width) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t width() const { return width_; }
  std::span<const Value> operator[](std::size_t row) const {
    return {values_.data() + row * width_, width_};
  }

  void reserve(std::size_t rows) { values_.reserve(rows * width_); }
  void add(std::span<const Value> state) {
    values_.insert(values_.end(), state.begin(), state.end());
    ++size_;
  }

  bool operator==(const States&) const = default;

 private:
  std::size_t width_;
  std::size_t size_ = 0;
  std::vector<Value> values_;
};

/// Those of `seen` that no state of `allowed` permits.
States states_beyond(const States& allowed, const States& seen);

/// As a state prints it: in decimal, or `?`.
std::string format_value(Value value, bool is_signed);

}  // namespace shoal
