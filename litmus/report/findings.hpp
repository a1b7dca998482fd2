// What `lint` found, for people and for programs. Each function's text has its line end.
#pragma once

#include <span>
#include <string>

#include "model/results/finding.hpp"

namespace shoal::lint {

/// "group 1,0,0 thread 3,0,0 loads"; a graphics stage has only invocations.
std::string deed_of(const Site& site, const Result& result);

/// What it takes for the fault to show, as a sentence.
std::string conditions_of(const Finding& finding);

std::string format_text(const Result& result);

/// One line.
std::string format_json(const Result& result);

/// A SARIF 2.1.0 log of one run. `errors` are for the files that could not be read.
std::string format_sarif(std::span<const Result> results, std::span<const Diagnostic> errors);

struct TextStyle {
  bool shows_premises = false;  // Otherwise those notes are only counted.
  bool is_for_msvc = false;     // FILE(LINE,COLUMN): error RULE: MESSAGE, as MSBuild reads it.
};
std::string format_text_with(const Result& result, const TextStyle& style);

const std::string& file_of(const Site& site, const Result& result);

}  // namespace shoal::lint
