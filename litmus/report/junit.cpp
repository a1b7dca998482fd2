#include "litmus/report/junit.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "litmus/io/encoding.hpp"

namespace shoal {
namespace {

constexpr std::size_t longest_details = 16'384;

/// XML has no way to write most control characters, nor bytes that are not UTF-8.
std::string as_xml(std::string_view given) {
  std::string xml;
  for (const char c : without_noncharacters(decode_text(" " + std::string(given)).substr(1))) {
    const bool is_control = static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t';
    if (std::string_view("<>&\"").find(c) != std::string_view::npos) {
      xml += fmt::format("&#{};", int{c});
    } else {
      xml += is_control ? '?' : c;
    }
  }
  return xml;
}

}  // namespace

void JunitLog::add(std::string_view file, Ending ending, std::string_view details) {
  ++tests_;
  cases_ +=
      fmt::format(R"(    <testcase classname="{}" name="{}" file="{}")", suite_,
                  as_xml(std::filesystem::path(file).replace_extension().string()), as_xml(file));
  if (details.size() > longest_details)
    details = details.substr(0, details.rfind('\n', longest_details) + 1);
  const auto close_with = [&](std::string_view element, std::string_view message,
                              std::size_t& count) {
    ++count;
    cases_ += fmt::format(">\n      <{0} message=\"{1}\">{2}</{0}>\n    </testcase>\n", element,
                          message, as_xml(details));
  };
  switch (ending) {
    case Ending::Passed: cases_ += "/>\n"; return;
    case Ending::Failed: return close_with("failure", "Failed", failures_);
    case Ending::Refused: return close_with("error", "Bad input", errors_);
    case Ending::Undecided: return close_with("error", "Undecided", errors_);
    case Ending::NotRun: return close_with("skipped", "Interrupted", skipped_);
    case Ending::NotJudged: return close_with("skipped", "Not in the log", skipped_);
  }
}

std::string JunitLog::text() const {
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {1}>\n  <testsuite name=\"{0}\" "
      "{1}>\n{2}"
      "  </testsuite>\n</testsuites>\n",
      suite_,
      fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")", tests_, failures_,
                  errors_, skipped_),
      cases_);
}

}  // namespace shoal
