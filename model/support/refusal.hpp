// How code that knows positions, but not their file, reports bad input.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "model/support/diagnostic.hpp"

namespace shoal {

struct Refusal : std::runtime_error {
  Refusal(Position where, const std::string& message, std::string_view broken_rule)
      : std::runtime_error(message), position(where), rule(broken_rule) {}

  Position position;
  std::string rule;
};

[[noreturn]] inline void refuse(Position position, const std::string& message,
                                std::string_view rule) {
  throw Refusal(position, message, rule);
}

/// Does the work, and turns a Refusal into an InputError that shows the place in `source`.
template <typename Work>
auto within(const Source& source, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Refusal& refusal) {
    throw InputError(source, refusal.position, refusal.what(), refusal.rule);
  }
}

}  // namespace shoal
