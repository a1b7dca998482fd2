// What the names in a condition or a setting stand for.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "litmus/sm5/resolve/token.hpp"
#include "litmus/sm5/syntax.hpp"
#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// A view may also go by its name in the source.
Register register_or_view(const Token& name, const Test& test);

Position start_of(const syntax::Term& term);

/// Whether the term is a view with no address, such as `u0`.
bool is_whole_view(const syntax::Term& term);

/// One referent; or one for each invocation, for `*:`; or one for each word of a whole view, in
/// order. `length` says how many words a view with no contents has. Throws Refusal.
std::vector<Referent> referents(const syntax::Term& term, const Test& test,
                                std::optional<std::size_t> length = {});

/// As a state prints it.
std::string spell(const Referent& referent, const Declarations& declarations);

/// Throws Refusal if `count` is more than limits.hpp allows this test.
void require_few_names(std::size_t count, const Test& test, Position position);

}  // namespace shoal::resolve
