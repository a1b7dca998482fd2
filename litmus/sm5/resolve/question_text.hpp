// A condition on one line and in one spelling, as the log prints it.
#pragma once

#include <string>
#include <string_view>

#include "litmus/sm5/syntax.hpp"
#include "model/ir/question.hpp"

namespace shoal::resolve {

std::string question_text(Quantifier quantifier, const syntax::Formula& condition);

/// `=` for `==`, and `!=` for `<>`.
std::string_view usual_relation(const syntax::Token& relation);

}  // namespace shoal::resolve
