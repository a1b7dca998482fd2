#include "litmus/report/explanation/layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "litmus/report/explanation/parts.hpp"

namespace shoal::explanation {
namespace {

// The widths of a character in the fonts of svg.cpp.
constexpr double heading_pitch = 7.9;
constexpr double source_pitch = 6.7;
constexpr double label_pitch = 7.4;

constexpr double box_height = 44;
constexpr double row_gap = 40;
constexpr double frame_padding = 16;
constexpr double first_row = 52;
constexpr double arc_room = 64;

double width_of(const std::string& text, double pitch) {
  return static_cast<double>(text.size()) * pitch;
}

bool overlap(const Box& a, const Box& b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

Point along(const std::vector<Point>& points, double share) {
  const std::size_t curves = points.size() / 3;
  const double scaled = share * static_cast<double>(curves);
  const std::size_t curve = std::min(static_cast<std::size_t>(scaled), curves - 1);
  const double t = scaled - static_cast<double>(curve);
  const double u = 1 - t;
  const std::array weights = {u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t};
  Point sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum.x += weights[i] * points[3 * curve + i].x;
    sum.y += weights[i] * points[3 * curve + i].y;
  }
  return sum;
}

class Planner {
 public:
  explicit Planner(const Diagram& diagram) : diagram_(diagram) {
    for (std::size_t i = 0; i < diagram.edges.size(); ++i) choose_sides(i);
    place_events();
    for (std::size_t i = 0; i < diagram.edges.size(); ++i) layout.arrows.push_back({route(i)});
    std::vector<Box> taken = layout.events;
    for (std::size_t i = 0; i < diagram.edges.size(); ++i) taken.push_back(place_label(i, taken));
  }

  Layout layout;

 private:
  /// An event, and -1 for its left side or 1 for its right.
  using Side = std::pair<std::uint32_t, int>;
  /// An edge, and whether this is its head.
  using End = std::pair<std::size_t, bool>;

  [[nodiscard]] const Diagram::Event& at(End end) const {
    const Diagram::Edge& edge = diagram_.edges[end.first];
    return diagram_.events[end.second ? edge.to : edge.from];
  }

  /// The first edge to the next event down goes straight. Others in a column go round its side.
  void choose_sides(std::size_t index) {
    const Diagram::Edge& edge = diagram_.edges[index];
    const std::uint32_t from = at({index, false}).column;
    const std::uint32_t to = at({index, true}).column;
    int side = from < to ? 1 : -1;
    if (from == to) {
      const bool is_straight =
          edge.to == edge.from + 1 && straight_.emplace(edge.from, index).second;
      side = is_straight ? 0 : from == 0 ? -1 : 1;
      if (side == -1) left_room_ = arc_room;
      if (side == 1 && from + 1 == diagram_.columns.size()) right_room_ = arc_room;
    }
    sides_.push_back(side);
    if (side == 0) return;
    ends_[{edge.from, side}].emplace_back(index, false);
    ends_[{edge.to, from == to ? side : -side}].emplace_back(index, true);
  }

  void place_events() {
    std::vector<double> widths(diagram_.columns.size(), 120);
    std::uint32_t rows = 0;
    for (const Diagram::Event& event : diagram_.events) {
      widths[event.column] =
          std::max({widths[event.column], width_of(heading(event), heading_pitch) + 20,
                    width_of(source_line(event), source_pitch) + 20});
      rows = std::max(rows, event.row + 1);
    }
    double gap = 120;
    for (const Diagram::Edge& edge : diagram_.edges)
      gap = std::max(gap, width_of(edge.relation, label_pitch) + 60);
    const double height = first_row + rows * (box_height + row_gap) - row_gap + frame_padding;
    double x = frame_padding + left_room_;
    for (std::size_t i = 0; i < widths.size(); ++i) {
      if (i == 0 || diagram_.columns[i].group != diagram_.columns[i - 1].group)
        layout.groups.push_back({{i == 0 ? 0 : x - frame_padding, 0, 0, height}, i});
      layout.titles.push_back({x + widths[i] / 2, first_row - 12});
      x += widths[i];
      layout.size = {x + frame_padding + (i + 1 == widths.size() ? right_room_ : 0), height};
      layout.groups.back().box.width = layout.size.x - layout.groups.back().box.x;
      x += gap;
    }
    for (const Diagram::Event& event : diagram_.events) {
      const double width = widths[event.column];
      layout.events.push_back({layout.titles[event.column].x - width / 2,
                               first_row + event.row * (box_height + row_gap), width, box_height});
    }
    gap_ = gap;
  }

  /// The ends on one side are spread along it, in the order of the rows that they lead to.
  Point port(Side side, End end) {
    std::vector<End>& ends = ends_[side];
    std::stable_sort(ends.begin(), ends.end(), [&](End a, End b) {
      return at({a.first, !a.second}).row < at({b.first, !b.second}).row;
    });
    const auto place = static_cast<double>(std::find(ends.begin(), ends.end(), end) - ends.begin());
    const Box& box = layout.events[side.first];
    return {side.second < 0 ? box.x : box.x + box.width,
            box.y + box.height * (place + 0.5) / static_cast<double>(ends.size())};
  }

  std::vector<Point> route(std::size_t index) {
    const Diagram::Edge& edge = diagram_.edges[index];
    const int side = sides_[index];
    if (side == 0) {
      const Box& box = layout.events[edge.from];
      const Point a{box.centre().x, box.y + box.height};
      const Point b{a.x, layout.events[edge.to].y};
      return {a, {a.x, a.y + 1}, {b.x, b.y - 1}, b};
    }
    const Diagram::Event& from = at({index, false});
    const Diagram::Event& to = at({index, true});
    const bool is_arc = from.column == to.column;
    const Point a = port({edge.from, side}, {index, false});
    const Point b = port({edge.to, is_arc ? side : -side}, {index, true});
    if (is_arc) {
      const double bulge = side * std::min(38 + std::abs(a.y - b.y) / 8, arc_room + 8);
      return {a, {a.x + bulge, a.y}, {b.x + bulge, b.y}, b};
    }
    const double half = side * gap_ / 2;
    if (from.column + 1 == to.column || to.column + 1 == from.column)
      return {a, {a.x + half, a.y}, {b.x - half, b.y}, b};
    // Past other columns, it runs in the gap between two rows.
    const std::uint32_t row = std::min(from.row, to.row);
    const std::array lanes = {8.0, 33.0, 14.0, 27.0};
    const double y =
        first_row + row * (box_height + row_gap) + box_height + lanes[lanes_[row]++ % lanes.size()];
    const Point in{a.x + 2 * half, y};
    const Point out{b.x - 2 * half, y};
    return {a,   {a.x + half, a.y}, {a.x + half, y},   in, in, out,
            out, {b.x - half, y},   {b.x - half, b.y}, b};
  }

  Box place_label(std::size_t index, const std::vector<Box>& taken) {
    Arrow& arrow = layout.arrows[index];
    const double width = width_of(diagram_.edges[index].relation, label_pitch) + 8;
    const bool is_long = arrow.points.size() > 4;
    const auto box_at = [&](double share) {
      const Point point = along(arrow.points, is_long ? share / 3 : share);
      return Box{sides_[index] == 0 ? point.x + 8 : point.x - width / 2, point.y - 8, width, 16};
    };
    // Edges that cross tend to do so half way, so a label starts off that point.
    const bool is_slanted = at({index, false}).column != at({index, true}).column &&
                            at({index, false}).row != at({index, true}).row;
    for (const double share : {is_slanted ? 0.3 : 0.5, 0.7, 0.4, 0.6, 0.3, 0.2, 0.8, 0.5}) {
      arrow.label = box_at(share);
      if (std::none_of(taken.begin(), taken.end(),
                       [&](const Box& other) { return overlap(arrow.label, other); }))
        break;
    }
    return arrow.label;
  }

  const Diagram& diagram_;
  std::vector<int> sides_;  // By which each edge leaves; 0 if straight down.
  std::map<Side, std::vector<End>> ends_;
  std::map<std::uint32_t, std::size_t> straight_;
  std::map<std::uint32_t, std::size_t> lanes_;
  double left_room_ = 0;
  double right_room_ = 0;
  double gap_ = 0;
};

}  // namespace

Layout lay_out(const Diagram& diagram) { return Planner(diagram).layout; }

}  // namespace shoal::explanation
