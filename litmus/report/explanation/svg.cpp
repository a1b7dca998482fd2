// Explanations as pictures. What is marked is heavier as well as red, so it reads without colour.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "litmus/report/explanation/layout.hpp"
#include "litmus/report/explanation/parts.hpp"

namespace shoal::explanation {
namespace {

constexpr double margin = 20;
constexpr double least_width = 560;
constexpr const char* ink = "#1b2430";
constexpr const char* faint = "#5f6b7a";
constexpr const char* alarm = "#b3261e";
constexpr const char* fixed_font = R"(font-family="DejaVu Sans Mono,Menlo,Consolas,monospace")";

std::string svg_text(Point at, int size, const char* colour, const std::string& style,
                     std::string_view text) {
  return fmt::format("<text x=\"{:.0f}\" y=\"{:.0f}\" font-size=\"{}\" fill=\"{}\" {}>{}</text>\n",
                     at.x, at.y, size, colour, style, escape_markup(text));
}

std::string svg_box(const Box& box, const std::string& style) {
  return fmt::format("<rect x=\"{:.0f}\" y=\"{:.0f}\" width=\"{:.0f}\" height=\"{:.0f}\" {}/>\n",
                     box.x, box.y, box.width, box.height, style);
}

/// The head is a shape of its own, as a marker would need an id that is unique in the page.
std::string svg_arrow(const Diagram::Edge& edge, std::vector<Point> points) {
  const char* colour = edge.is_marked ? alarm : faint;
  const double length = edge.is_marked ? 11 : 8;
  const Point tip = points.back();
  Point& control = points[points.size() - 2];
  const double span = std::hypot(tip.x - control.x, tip.y - control.y);
  const Point step{(tip.x - control.x) / span * length, (tip.y - control.y) / span * length};
  const Point base{tip.x - step.x, tip.y - step.y};
  points.back() = base;
  control = {control.x - step.x, control.y - step.y};
  std::string path;
  for (std::size_t i = 0; i < points.size(); ++i)
    path += fmt::format("{}{:.0f} {:.0f}",
                        i == 0   ? "M"
                        : i == 1 ? "C"
                                 : " ",
                        points[i].x, points[i].y);
  const bool is_dashed = !edge.is_marked && edge.relation != "po" && edge.relation != "rmw";
  return fmt::format(
      "<path d=\"{0}\" fill=\"none\" stroke=\"{1}\" stroke-width=\"{2}\"{3}/>\n"
      "<path d=\"M{4:.0f} {5:.0f}L{6:.0f} {7:.0f} {8:.0f} {9:.0f}Z\" fill=\"{1}\"/>\n",
      path, colour, edge.is_marked ? 3 : 1.2, is_dashed ? " stroke-dasharray=\"5 3\"" : "", tip.x,
      tip.y, base.x - step.y / 2, base.y + step.x / 2, base.x + step.y / 2, base.y - step.x / 2);
}

std::string svg_event(const Diagram::Event& event, const Box& box) {
  return svg_box(box, fmt::format(R"(rx="6" fill="#fff" stroke="{}" stroke-width="{}")",
                                  event.is_marked ? ink : faint, event.is_marked ? 2 : 1)) +
         svg_text({box.x + 10, box.y + 18}, 13, ink,
                  fixed_font + std::string(R"( font-weight="bold")"), heading(event)) +
         svg_text({box.x + 10, box.y + 35}, 11, faint, fixed_font, source_line(event));
}

std::string svg_diagram(const Diagram& diagram, const Layout& layout) {
  const std::string centred = R"(text-anchor="middle")";
  const std::string bold = centred + R"( font-weight="bold")";
  std::string svg;
  for (const auto& [box, column] : layout.groups) {
    svg += svg_box(box, R"(rx="10" fill="#f3f5f8" stroke="#aab3c0")");
    svg += svg_text({box.x + 12, 19}, 12, faint, "", diagram.columns[column].group);
  }
  for (std::size_t i = 0; i < diagram.columns.size(); ++i)
    svg += svg_text(layout.titles[i], 15, ink, bold, diagram.columns[i].title);
  for (std::size_t i = 0; i < diagram.events.size(); ++i)
    svg += svg_event(diagram.events[i], layout.events[i]);
  for (std::size_t i = diagram.edges.size(); i-- > 0;)
    svg += svg_arrow(diagram.edges[i], layout.arrows[i].points);
  for (std::size_t i = 0; i < diagram.edges.size(); ++i) {
    const Diagram::Edge& edge = diagram.edges[i];
    const Box& box = layout.arrows[i].label;
    svg += svg_box(box, R"(rx="4" fill="#fff")");
    svg += svg_text({box.centre().x, box.y + 12}, 12, edge.is_marked ? alarm : faint,
                    edge.is_marked ? bold : centred, edge.relation);
  }
  return svg;
}

std::string legend_of(const Diagram& diagram) {
  std::string legend;
  for (const auto& [relation, meaning] : {std::pair{"po", "program order"},
                                          {"rf", "is read by"},
                                          {"co", "is overwritten by"},
                                          {"fr", "reads a value overwritten by"},
                                          {"rmw", "one atomic"}}) {
    const std::string_view name = relation;
    if (std::any_of(diagram.edges.begin(), diagram.edges.end(),
                    [&](const Diagram::Edge& edge) { return edge.relation == name; }))
      legend += fmt::format("{}{}: {}", legend.empty() ? "" : "; ", relation, meaning);
  }
  return legend;
}

/// Draws below what `size` covers, and makes that cover it.
std::string svg_explanation(const Explanation& explanation, Point& size) {
  const Layout layout = lay_out(explanation.diagram);
  const double width = std::max(layout.size.x, least_width);
  size.x = std::max(size.x, width + 2 * margin);
  std::string svg;
  const auto write = [&](std::string_view text, int height, const char* colour, bool is_bold) {
    const double pitch = height * (is_bold ? 0.66 : 0.56);
    for (const std::string& line : wrap(text, static_cast<std::size_t>(width / pitch))) {
      size.y += height * 1.45;
      svg +=
          svg_text({margin, size.y}, height, colour, is_bold ? R"(font-weight="bold")" : "", line);
    }
  };
  size.y += margin / 2;
  write(title(explanation), 13, faint, false);
  write(headline(explanation), 16, ink, true);
  write(explanation.caption, 13, ink, false);
  if (!explanation.diagram.events.empty()) {
    size.y += 14;
    svg += fmt::format("<g transform=\"translate({:.0f} {:.0f})\">\n{}</g>\n", margin, size.y,
                       svg_diagram(explanation.diagram, layout));
    size.y += layout.size.y + 4;
    write(legend_of(explanation.diagram), 12, faint, false);
  }
  // With no cycle to look at, the picture needs the reason in words.
  if (explanation.axiom.empty() && explanation.verdict != Explanation::Verdict::Allowed &&
      !explanation.paragraphs.empty()) {
    write(explanation.paragraphs.front().text, 13, ink, false);
    for (const std::string& line : explanation.paragraphs.front().lines)
      write(line, 12, faint, false);
  }
  size.y += margin;
  return svg;
}

std::string svg_document(Point size, std::string_view name, std::string_view body) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" "
      "viewBox=\"0 0 {0:.0f} {1:.0f}\" role=\"img\" font-family=\"Helvetica,Arial,sans-serif\">\n"
      "<title>{2}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{3}</svg>\n",
      size.x, size.y, escape_markup(name), body);
}

}  // namespace

std::string format_svg(std::span<const Explanation> all) {
  Point size;
  std::string body;
  for (const Explanation& one : all) body += svg_explanation(one, size);
  return svg_document(size, all.empty() ? "" : headline(all.front()), body);
}

std::string format_diagram(const Diagram& diagram, std::string_view name) {
  const Layout layout = lay_out(diagram);
  return svg_document(
      {layout.size.x + 4, layout.size.y + 4}, name,
      "<g transform=\"translate(2 2)\">\n" + svg_diagram(diagram, layout) + "</g>\n");
}

}  // namespace shoal::explanation
