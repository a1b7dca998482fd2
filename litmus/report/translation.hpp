// What a mapping does to a test, as a log. litmus/json.hpp has the same as JSON.
#pragma once

#include <string>
#include <string_view>

#include "model/ir/program.hpp"
#include "model/results/translation.hpp"

namespace shoal {

/// Ok if the mapping adds nothing, No if it does, or Undecided.
std::string_view verdict(const Translation& translation);

/// One test's part of the log, with the blank line that ends it.
std::string format_log(const Program& program, std::string_view model, std::string_view mapping,
                       const Translation& translation);

}  // namespace shoal
