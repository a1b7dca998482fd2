// A kernel while it is built: operations on numbered values, in basic blocks.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "model/kernel/builder.hpp"

namespace shoal::kernel {

/// A constant, or the number of a value.
struct Input {
  static Input of(Expression expression) { return {!expression.is_constant(), expression.id}; }
  static Input value(std::uint32_t number) { return {true, number}; }

  bool is_value = false;
  std::uint32_t id = 0;

  auto operator<=>(const Input&) const = default;
};

inline constexpr std::uint32_t no_value = all_ones;

struct Operation {
  enum class Kind : std::uint8_t {
    Compute,   // `detail` is the Primitive.
    Register,  // Reads `file`, register `subject`, component `detail`.
    Get,       // These two have a variable as their subject, which is numbered as a value.
    Set,
    Pick,  // These two have an array.
    Put,
    Row,     // The inputs are the row's other operands.
    Access,  // The subject is a view. The first `address_inputs` inputs are an Address.
  };
  static constexpr std::size_t address_inputs = 5;

  Kind kind = Kind::Compute;
  std::uint8_t detail = 0;
  RegisterFile file = RegisterFile::Null;
  bool has_effect = false;  // It stays though nothing uses its results.
  std::uint32_t subject = 0;
  const spec::Instruction* row = nullptr;
  std::vector<Input> inputs{};
  std::array<std::uint32_t, 4> results{no_value, no_value, no_value, no_value};
  spec::SyncOptions sync{};
  Tags tags{};
  Origin origin{};
};

struct BasicBlock {
  std::vector<Operation> operations{};
  /// None ends the invocation. With two, the first is taken if `test` is not zero.
  std::vector<std::uint32_t> successors{};
  Input test{};
  Origin end{};
  std::vector<std::uint32_t> source_loops{};  // The heads that `begin_loop` had given.
};

struct Graph {
  std::vector<BasicBlock> blocks{1};  // The first is the entry.
  std::uint32_t values = 0;
};

}  // namespace shoal::kernel
