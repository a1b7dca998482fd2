// Outcomes and errors as JSON Lines. Each function gives one line, with its line end.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/ir/program.hpp"
#include "model/results/outcome.hpp"
#include "model/results/termination.hpp"
#include "model/results/translation.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal {

/// What was checked.
struct Subject {
  std::string_view file;
  std::string_view test;
  std::string_view model;
};

std::string format_json(const Subject& subject, const Question& question, const Outcome& outcome,
                        std::span<const Diagnostic> warnings);

std::string format_json(const Subject& subject, const System& system, const Outcome& outcome,
                        const ProgressReport& progress, std::span<const Diagnostic> warnings);
std::string format_json(const Program& program, std::string_view model,
                        std::span<const Decision> decisions);

std::string format_json(const Program& program, std::string_view model, std::string_view mapping,
                        const Translation& translation);

std::string format_json(const Diagnostic& error);

}  // namespace shoal
