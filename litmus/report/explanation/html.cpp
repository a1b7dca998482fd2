// Explanations as one page that needs no other file.
#include <fmt/core.h>

#include "litmus/report/explanation/parts.hpp"

namespace shoal::explanation {
namespace {

constexpr std::string_view page_style =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1b2430;background:#fff;max-width:62rem;"
    "margin:2rem auto;padding:0 1rem}h1{font-size:1.4rem;overflow-wrap:anywhere}"
    "figure{margin:1rem 0;overflow-x:auto}svg{max-width:100%;min-width:22rem;height:auto}"
    "pre{background:#f3f5f8;padding:.75rem "
    "1rem;border-radius:6px;overflow-x:auto;font-size:.85rem}";

/// Names stand between backticks.
std::string with_code(std::string_view text) {
  std::string html;
  bool is_code = false;
  for (const char c : escape_markup(text)) {
    if (c == '`') is_code = !is_code;
    html += c != '`' ? std::string(1, c) : is_code ? "<code>" : "</code>";
  }
  return is_code ? html + "</code>" : html;
}

}  // namespace

std::string format_html(std::span<const Explanation> all) {
  const std::string name = all.empty() ? "" : escape_markup(title(all.front()));
  std::string page = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
      name, page_style);
  for (const Explanation& one : all) {
    page += "<section>\n<figure>\n" + format_svg({&one, 1}) + "</figure>\n";
    for (const auto& [text, lines] : one.paragraphs) {
      page += "<p>" + with_code(text) + "</p>\n";
      if (lines.empty()) continue;
      page += "<pre>";
      for (const std::string& line : lines) page += escape_markup(line) + "\n";
      page += "</pre>\n";
    }
    page += "</section>\n";
  }
  return page + "</body>\n</html>\n";
}

}  // namespace shoal::explanation
