// Results as JUnit XML, which CI systems read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace shoal {

class JunitLog {
 public:
  enum class Ending : std::uint8_t { Passed, Failed, Refused, Undecided, NotRun, NotJudged };

  explicit JunitLog(std::string_view suite) : suite_(suite) {}

  /// `details` is kept unless the file passed.
  void add(std::string_view file, Ending ending, std::string_view details);
  [[nodiscard]] std::string text() const;

 private:
  std::string suite_;
  std::string cases_;
  std::size_t tests_ = 0;
  std::size_t failures_ = 0;
  std::size_t errors_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace shoal
