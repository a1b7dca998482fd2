// An explanation's diagram, for Graphviz.
#include <fmt/core.h>

#include "litmus/report/explanation/parts.hpp"

namespace shoal::explanation {
namespace {

std::string dot_string(std::string_view text) {
  std::string escaped = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c == '\n' ? "\\n" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return escaped + '"';
}

std::string dot_column(const Diagram& diagram, std::uint32_t column) {
  std::string text =
      fmt::format("    subgraph cluster_column{} {{\n      label={}; peripheries=0;\n", column,
                  dot_string(diagram.columns[column].title));
  for (std::size_t i = 0; i < diagram.events.size(); ++i) {
    const Diagram::Event& event = diagram.events[i];
    if (event.column != column) continue;
    text += fmt::format("      e{} [label={}{}];\n", i,
                        dot_string(heading(event) + "\n" + source_line(event)),
                        event.is_marked ? ", penwidth=2" : "");
    if (i != 0 && diagram.events[i - 1].column == column)
      text +=
          fmt::format("      e{} -> e{} [style=invis, constraint=true, weight=100];\n", i - 1, i);
  }
  return text + "    }\n";
}

}  // namespace

std::string format_dot(const Explanation& explanation) {
  const Diagram& diagram = explanation.diagram;
  std::string text = fmt::format(
      "digraph {} {{\n  label={};\n  labelloc=t; newrank=true; nodesep=0.6; fontname=Helvetica;\n"
      "  node [shape=box, style=rounded, fontname=Courier, fontsize=11];\n"
      "  edge [fontname=Helvetica, fontsize=11, constraint=false];\n",
      dot_string(explanation.test), dot_string(title(explanation) + "\n" + headline(explanation)));
  for (std::uint32_t column = 0; column < diagram.columns.size();) {
    const std::string& group = diagram.columns[column].group;
    text += fmt::format("  subgraph cluster_group{} {{\n    label={}; style=rounded;\n", column,
                        dot_string(group));
    while (column < diagram.columns.size() && diagram.columns[column].group == group)
      text += dot_column(diagram, column++);
    text += "  }\n";
  }
  for (const Diagram::Edge& edge : diagram.edges) {
    text += fmt::format("  e{} -> e{} [xlabel={}, {}];\n", edge.from, edge.to,
                        dot_string(edge.relation),
                        edge.is_marked ? "penwidth=3, color=\"#b3261e\"" : "color=\"#5f6b7a\"");
  }
  return text + "}\n";
}

}  // namespace shoal::explanation
