// Where two models differ.
//
// It is a bounded search for a distinguishing test, as in Mador-Haim, Alur and Martin, "Generating
// Litmus Tests for Contrasting Memory Consistency Models" (CAV 2010).
#pragma once

#include "checker/generate/generate.hpp"
#include "checker/suite.hpp"

namespace shoal::generate {

struct Difference {
  bool first_allows;  // And the second forbids; or the reverse.
  std::string name;
  std::string text;  // A test whose condition is a state that only one of them allows.
};

struct Comparison {
  std::vector<Difference> differences{};
  std::size_t searched = 0;
  std::optional<std::string> undecided{};  // Why the search stopped early.
};

/// Searches generated tests by invocations and then by instructions, and stops at the first size
/// with a difference. It gives one test of each family and direction, up to `request.limit`.
Comparison find_differences(const cat::Model& first, const cat::Model& second,
                            const Request& request,
                            std::optional<std::chrono::duration<double>> timeout = {});

/// As `shoal compare` prints it.
Report report_on(const Comparison& comparison, const cat::Model& first, const cat::Model& second,
                 const Request& request, bool json);

/// A row of the table for each file.
Status compare_on(std::span<const std::filesystem::path> files, const cat::Model& first,
                  const cat::Model& second, const SuiteOptions& options,
                  const std::function<void(const Report&)>& deliver);

}  // namespace shoal::generate
