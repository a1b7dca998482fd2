// Places in a user's file, and what is wrong there.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace shoal {

struct Source {
  std::string path;
  std::string text;
};

using SourcePtr = std::shared_ptr<const Source>;

/// A byte offset into a Source's text.
struct Position {
  std::uint32_t offset = 0;
};

struct Diagnostic {
  enum class Severity : std::uint8_t { Error, Warning };

  Severity severity = Severity::Error;
  std::string path;
  std::uint32_t line = 1;
  std::uint32_t column = 1;
  std::string excerpt;  // The text of that line.
  std::string message;
  std::string rule;  // The rule that is broken, as a sentence.
};

Diagnostic diagnose(const Source& source, Position position, std::string message, std::string rule);
/// The same at a line and column, which the text need not have.
Diagnostic diagnose_at(const Source& source, std::uint32_t line, std::uint32_t column,
                       std::string message, std::string rule);
/// As `diagnose`, but a warning.
Diagnostic warning_at(const Source& source, Position position, std::string message,
                      std::string rule);

/// Counted from 1.
std::uint32_t line_at(const Source& source, Position position);

/// "FILE:LINE:COLUMN: error: ...", the line, a caret and the rule; each ends in a newline.
std::string to_string(const Diagnostic& diagnostic);

class InputError : public std::runtime_error {
 public:
  explicit InputError(Diagnostic diagnostic);
  InputError(const Source& source, Position position, std::string message, std::string rule);

  [[nodiscard]] const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
};

/// "; did you mean 'x'?" for the nearest of `names`, or nothing if none is near.
std::string suggestion(std::string_view misspelt, std::span<const std::string> names);

}  // namespace shoal
