// What a UAV held when a real dispatch ended, as a file of little-endian words.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/sm5/test.hpp"

namespace shoal {

struct Dump {
  std::uint32_t view = 0;
  bool is_counter = false;
  std::vector<Word> words{};
};

/// Each argument is `u0=FILE`, or `u0.counter=FILE`. Throws InputError, or std::invalid_argument
/// for a bad argument.
std::vector<Dump> load_dumps(std::span<const std::string> arguments, const Test& test);

}  // namespace shoal
