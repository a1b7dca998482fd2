// The words that a list or a file stands for.
#pragma once

#include <cstddef>
#include <filesystem>

#include "litmus/sm5/syntax.hpp"
#include "model/ir/contents.hpp"

namespace shoal::resolve {

/// Throws Refusal if `words` is more than `room`, which is what `max_words` still allows.
void require_room(std::uint64_t words, std::size_t room, Position position);

/// Throws Refusal.
Contents contents(const syntax::List& list, std::size_t room);

/// The path is relative to `folder`. Throws Refusal.
Contents contents(const syntax::File& file, const std::filesystem::path& folder, std::size_t room);

bool has_negative(const syntax::List& list);

}  // namespace shoal::resolve
