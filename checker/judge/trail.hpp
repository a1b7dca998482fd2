// Each atomic takes its word from one value to another, so an order of them all is a trail that
// uses every edge of a graph once. Hierholzer's method (1873) finds one in about linear time.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "model/results/judgement.hpp"

namespace shoal::judging {

struct Hop {
  std::uint32_t word;
  Word found;
  Word left;
  std::uint32_t invocation;
};

struct Trail {
  Ruling ruling;
  Word last = 0;  // What the word ends as, if there is a trail.
};

using WordNamer = std::function<std::string()>;

/// `hops` are those of one word. It sorts them.
Trail find_trail(std::span<Hop> hops, Word first, std::optional<Word> last, const WordNamer& name);

}  // namespace shoal::judging
