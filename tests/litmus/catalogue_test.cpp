// Each test of the catalogue gives the output that stands beside it.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cstdio>
#include <filesystem>
#include <string>

#include "litmus/source.hpp"
#include "tests/support/answers.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

const fs::path root = SHOAL_SOURCE_DIR;

/// Both streams. It runs in the test's folder, so that no message has a path in it.
std::string output_of(const fs::path& test, const std::string& engine) {
  const std::string command =
      fmt::format("cd '{}' && '{}' check --engine {} '{}' 2>&1", test.parent_path().string(),
                  SHOAL_BINARY, engine, test.filename().string());
  std::FILE* pipe = popen(command.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::string output;
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) output += static_cast<char>(c);
  pclose(pipe);
  return output;
}

TEST_SUITE_BEGIN("catalogue");

TEST_CASE("the catalogue gives its expected results") {
  int count = 0;
  for (const auto& entry : fs::recursive_directory_iterator(root / "litmus/catalogue")) {
    const fs::path& test = entry.path();
    if (test.extension() != ".litmus" && test.extension() != ".refused" &&
        test.extension() != ".test")
      continue;
    ++count;
    INFO(test.string());
    const std::string text = read_source(test)->text;
    const char* dialect = test.parent_path().filename() == "vulkan" ? "Vulkan" : "SM5";
    const std::string start = test.extension() == ".test"
                                  ? "// "
                                  : fmt::format("{} {}\n\"", dialect, test.stem().string());
    CHECK_MESSAGE(text.starts_with(start), "a test starts with its name and its description");

    // A process with sanitizers is slow to start, and `explain` covers the same tests in one.
    if (!testing::optimised && count % 8 != 0) continue;
    const std::string expected = read_source(fs::path(test).replace_extension(".expected"))->text;
    const bool has_inputs = expected.find("States not listed") != std::string::npos;
    CHECK(output_of(test, has_inputs ? "auto" : "enumerate") == expected);
    CHECK(output_of(test, "smt") == expected);
  }
  CHECK(count > 100);
}

TEST_CASE("the manual links to the test of each reading") {
  const std::string manual = read_source(root / "docs/model.md")->text;
  for (const auto& entry : fs::directory_iterator(root / "litmus/catalogue/readings")) {
    const fs::path& test = entry.path();
    if (test.extension() != ".litmus") continue;
    const std::string link = "(../litmus/catalogue/readings/" + test.filename().string() + ")";
    CHECK_MESSAGE(manual.find(link) != std::string::npos, link);
  }
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal
