// What some device saw: litmus7's histograms, CSV or JSON, told apart by their content.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "model/ir/program.hpp"
#include "model/results/histogram.hpp"
#include "model/sm5/test.hpp"

namespace shoal::results {

inline constexpr std::size_t max_log_bytes = std::size_t{1} << 28;

struct Heading {
  std::string name;
  Position position;
};

/// The part of a log that is about one test.
struct Section {
  std::string test;  // Empty if the log does not say.
  std::vector<Heading> headings{};
  Histogram histogram{};  // A value for each heading.
  std::string error{};    // Why a runner has no histogram, such as "failed: the device was lost".
  std::vector<Heading> remarks{};  // The columns of a CSV file that were passed over.
};

struct Log {
  SourcePtr source;
  std::vector<Section> sections;
};

/// Throws InputError.
Log parse_log(SourcePtr source);
Log load_log(const std::filesystem::path& path);

/// The test with the section's names as its listed ones. Throws InputError.
Test with_headings(const Test& test, const Log& log, const Section& section);

/// The same for any dialect. The log of a Vulkan test may use only the names that the test does.
Program with_headings(Program program, const Log& log, const Section& section);

}  // namespace shoal::results
