// Keeps the search to the inputs that the user's assumption allows.
#pragma once

#include "checker/lint/trial.hpp"
#include "checker/term/terms.hpp"

namespace shoal::lint {

bool is_assumed(const Subject& subject, const Input& input);

/// The same as a mask, on the terms that a trace has for the inputs.
term::TermId assumed_term(const Subject& subject, term::Terms& terms);

/// `guesses()`, with the words that the assumption names changed where they break it. Throws
/// Undecided if no input was found that it allows.
std::vector<Input> assumed_guesses(const Subject& subject, const Budget& budget);

}  // namespace shoal::lint
