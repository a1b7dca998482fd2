// The reference enumerator: it builds every candidate execution and asks the model about each. It
// shares no code with the engines, and is meant to be plainly right, not fast.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/cat/model.hpp"
#include "model/ir/system.hpp"

namespace shoal::reference {

struct Answer {
  std::set<std::vector<Value>> states;
  std::set<std::string> flags;

  bool operator==(const Answer&) const = default;
};

/// Gives nothing if there are more than about `limit` candidates. The system has no `any` words,
/// and its loops end whatever they read.
std::optional<Answer> enumerate(const System& system, const cat::Model& model, std::size_t limit);

}  // namespace shoal::reference
