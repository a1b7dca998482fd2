// Where the parts of a diagram go, in pixels. Events stand on a grid, and edges keep to the gaps.
#pragma once

#include <vector>

#include "model/results/explanation.hpp"

namespace shoal::explanation {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] Point centre() const { return {x + width / 2, y + height / 2}; }
};

struct Arrow {
  std::vector<Point> points;  // A start, and then three for each cubic curve.
  Box label{};
};

struct Layout {
  struct Frame {
    Box box;
    std::size_t first_column;
  };

  std::vector<Frame> groups{};
  std::vector<Point> titles{};  // One for each column, as the next two are for events and edges.
  std::vector<Box> events{};
  std::vector<Arrow> arrows{};
  Point size{};
};

Layout lay_out(const Diagram& diagram);

}  // namespace shoal::explanation
