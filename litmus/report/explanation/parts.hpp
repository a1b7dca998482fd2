// What the formats of an explanation share.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/results/explanation.hpp"

namespace shoal::explanation {

/// "Forbidden by causality: (1:r0.x=1 /\ 1:r1.x=0)"
std::string headline(const Explanation& explanation);
/// "Test MP, model d3d11"
std::string title(const Explanation& explanation);
/// "a: R u0[4] = 1 (from c)"
std::string heading(const Diagram::Event& event);
/// "7: ld_raw r0.x, l(4), u0.xxxx"
std::string source_line(const Diagram::Event& event);

/// Breaks at spaces.
std::vector<std::string> wrap(std::string_view text, std::size_t width);
/// For the text and the attributes of XML and HTML.
std::string escape_markup(std::string_view text);

std::string format_svg(std::span<const Explanation> all);
/// In SVG, with no words around it.
std::string format_diagram(const Diagram& diagram, std::string_view name);
std::string format_dot(const Explanation& explanation);
std::string format_html(std::span<const Explanation> all);
std::string format_json(const Explanation& explanation);

}  // namespace shoal::explanation
