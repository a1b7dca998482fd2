#include "model/support/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace shoal {
namespace {

constexpr std::size_t excerpt_width = 160;  // In characters.
constexpr std::size_t message_width = 400;  // A message may quote a name of any length.

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }

std::size_t count_characters(std::string_view text) {
  return text.size() -
         static_cast<std::size_t>(std::count_if(text.begin(), text.end(), continues_character));
}

/// The byte at which the character with this index starts.
std::size_t offset_of(std::string_view text, std::size_t index) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (!continues_character(text[offset]) && index-- == 0) return offset;
  }
  return text.size();
}

/// One character for each of `text`, none of which a terminal would act on.
std::string harmless(std::string_view text) {
  std::string shown;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool c1_control =
        byte == 0xc2 && i + 1 < text.size() && static_cast<unsigned char>(text[i + 1]) < 0xa0;
    if (c1_control) ++i;
    if (byte == '\t') {
      shown += ' ';
    } else {
      shown += c1_control || byte < ' ' || byte == 0x7f ? '?' : text[i];
    }
  }
  return shown;
}

std::string shortened(std::string_view text) {
  const std::size_t length = count_characters(text);
  if (length <= message_width) return harmless(text);
  return harmless(text.substr(0, offset_of(text, message_width / 2))) + "..." +
         harmless(text.substr(offset_of(text, length - message_width / 2)));
}

/// The line, or the part of it around the column, with a caret below.
std::string pointed_line(std::string_view line, std::size_t column) {
  const std::size_t length = count_characters(line);
  const std::size_t caret = std::min(column - 1, length);
  const bool cut_start = length > excerpt_width && caret > excerpt_width / 2;
  const std::size_t first = cut_start ? caret - excerpt_width / 2 : 0;
  const std::size_t begin = offset_of(line, first);
  const std::size_t end = offset_of(line, first + excerpt_width);
  const std::string_view lead = cut_start ? "..." : "";
  return fmt::format("  {}{}{}\n  {}^\n", lead, harmless(line.substr(begin, end - begin)),
                     end < line.size() ? "..." : "", std::string(lead.size() + caret - first, ' '));
}

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Insertions, deletions, changes and swaps of neighbours. Letter case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(old.begin(), old.end(), std::size_t{0});
  const auto same = [&](std::size_t i, std::size_t j) {
    return lower(a[i - 1]) == lower(b[j - 1]);
  };
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    older.swap(old);
    old.swap(row);
  }
  return old.back();
}

}  // namespace

Diagnostic diagnose(const Source& source, Position position, std::string message,
                    std::string rule) {
  const std::string_view text = source.text;
  std::size_t offset = std::min<std::size_t>(position.offset, text.size());
  // The end of the file is shown on the last line that has something to see.
  if (offset == text.size()) offset = text.find_last_not_of(" \t\n") + 1;
  const std::string_view before = text.substr(0, offset);
  const std::size_t start = before.rfind('\n') + 1;
  return {
      .path = source.path,
      .line = static_cast<std::uint32_t>(1 + std::count(before.begin(), before.end(), '\n')),
      .column = static_cast<std::uint32_t>(1 + count_characters(before.substr(start))),
      .excerpt = std::string(text.substr(start, text.find('\n', offset) - start)),
      .message = std::move(message),
      .rule = std::move(rule),
  };
}

Diagnostic diagnose_at(const Source& source, std::uint32_t line, std::uint32_t column,
                       std::string message, std::string rule) {
  std::size_t start = 0;
  for (std::uint32_t passed = 1; passed < line && start < source.text.size(); ++passed)
    start = std::min(source.text.find('\n', start), source.text.size() - 1) + 1;
  Diagnostic diagnostic =
      diagnose(source, {static_cast<std::uint32_t>(start)}, std::move(message), std::move(rule));
  if (diagnostic.line != line) diagnostic.excerpt.clear();
  diagnostic.line = line;
  diagnostic.column = std::min(column, static_cast<std::uint32_t>(diagnostic.excerpt.size()) + 1);
  return diagnostic;
}

Diagnostic warning_at(const Source& source, Position position, std::string message,
                      std::string rule) {
  Diagnostic warning = diagnose(source, position, std::move(message), std::move(rule));
  warning.severity = Diagnostic::Severity::Warning;
  return warning;
}

std::uint32_t line_at(const Source& source, Position position) {
  return diagnose(source, position, "", "").line;
}

std::string to_string(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == Diagnostic::Severity::Error;
  std::string text =
      fmt::format("{}:{}:{}: {}: {}\n", harmless(diagnostic.path), diagnostic.line,
                  diagnostic.column, is_error ? "error" : "warning", shortened(diagnostic.message));
  if (!diagnostic.excerpt.empty()) text += pointed_line(diagnostic.excerpt, diagnostic.column);
  // The lines after the first are a compiler's own.
  for (std::string_view rest = diagnostic.rule; !rest.empty();) {
    const std::size_t end = std::min(rest.find('\n'), rest.size());
    text += fmt::format("{}{}\n", rest.size() == diagnostic.rule.size() ? "  rule: " : "",
                        harmless(rest.substr(0, end)));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  return text;
}

InputError::InputError(Diagnostic diagnostic)
    : std::runtime_error(to_string(diagnostic)), diagnostic_(std::move(diagnostic)) {}

InputError::InputError(const Source& source, Position position, std::string message,
                       std::string rule)
    : InputError(diagnose(source, position, std::move(message), std::move(rule))) {}

std::string suggestion(std::string_view misspelt, std::span<const std::string> names) {
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(1, (misspelt.size() + 1) / 3) + 1;
  for (const std::string& name : names) {
    if (name == misspelt || misspelt.size() > name.size() + least) continue;
    const std::size_t distance = edit_distance(misspelt, name);
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  return nearest == nullptr ? "" : fmt::format("; did you mean '{}'?", *nearest);
}

}  // namespace shoal
