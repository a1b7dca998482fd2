#include "litmus/report/explanation/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "litmus/io/encoding.hpp"
#include "litmus/report/explanation/parts.hpp"

namespace shoal {
namespace explanation {
namespace {

constexpr std::size_t text_width = 96;

std::string format_events(const Diagram& diagram) {
  std::size_t width = 0;
  for (const Diagram::Event& event : diagram.events) width = std::max(width, heading(event).size());
  std::string text;
  for (std::size_t i = 0; i < diagram.events.size(); ++i) {
    const Diagram::Event& event = diagram.events[i];
    const Diagram::Column& column = diagram.columns[event.column];
    if (i == 0 || event.column != diagram.events[i - 1].column)
      text += fmt::format("  {}, {}\n", column.title, column.group);
    text += event.line == 0
                ? fmt::format("    {}\n", heading(event))
                : fmt::format("    {:{}}  line {}\n", heading(event), width, source_line(event));
  }
  return text;
}

std::string format_text(const Explanation& explanation) {
  std::string text = title(explanation) + "\n";
  const auto add = [&](std::string_view sentences) {
    for (const std::string& line : wrap(sentences, text_width)) text += line + "\n";
  };
  add(headline(explanation));
  if (!explanation.caption.empty()) {
    text += "\n";
    add(explanation.caption);
    text += format_events(explanation.diagram);
  }
  for (const auto& [sentences, lines] : explanation.paragraphs) {
    text += "\n";
    add(sentences);
    for (const std::string& line : lines) text += "  " + line + "\n";
  }
  return text;
}

}  // namespace

std::string headline(const Explanation& explanation) {
  return fmt::format("{}{}{}: {}", name_of(explanation.verdict),
                     explanation.axiom.empty() ? "" : " by " + explanation.axiom,
                     explanation.is_bounded ? ", up to the loop bound" : "", explanation.subject);
}

std::string title(const Explanation& explanation) {
  return fmt::format("Test {}, model {}", explanation.test, explanation.model);
}

std::string heading(const Diagram::Event& event) {
  return event.label + ": " + event.effect +
         (event.origin.empty() ? "" : " (" + event.origin + ")");
}

std::string source_line(const Diagram::Event& event) {
  return event.line == 0 ? "" : fmt::format("{}: {}", event.line, event.instruction);
}

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::size_t end = text.size() <= width ? text.size() : text.rfind(' ', width);
    if (end == std::string_view::npos) end = std::min(text.find(' '), text.size());
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : without_noncharacters(std::string(text))) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
    }
  }
  return escaped;
}

}  // namespace explanation

ExplanationFormat explanation_format_of(const std::filesystem::path& file) {
  using enum ExplanationFormat;
  const std::string extension = file.extension().string();
  if (extension == ".svg") return Svg;
  if (extension == ".dot" || extension == ".gv") return Dot;
  if (extension == ".html" || extension == ".htm") return Html;
  if (extension == ".txt") return Text;
  if (extension == ".json" || extension == ".jsonl") return Json;
  throw std::invalid_argument(fmt::format(
      "the name '{}' gives no format: end it in .svg, .dot, .html, .txt or .json", file.string()));
}

std::string format_explanations(std::span<const Explanation> all, ExplanationFormat format) {
  using enum ExplanationFormat;
  if (format == Svg) return explanation::format_svg(all);
  if (format == Html) return explanation::format_html(all);
  std::string text;
  for (const Explanation& one : all) {
    if (format == Text) text += (text.empty() ? "" : "\n") + explanation::format_text(one);
    if (format == Dot) text += explanation::format_dot(one);
    if (format == Json) text += explanation::format_json(one);
  }
  return text;
}

}  // namespace shoal
