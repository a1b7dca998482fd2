// Why an outcome is allowed or forbidden, ready to be printed or drawn.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shoal {

/// An execution, or the part of one that matters.
struct Diagram {
  struct Column {
    std::string title;  // "P0"
    std::string group;  // "group 0". The columns of a group stand together.
  };

  struct Event {
    std::string label;  // "a"
    std::uint32_t column = 0;
    std::uint32_t row = 0;
    std::string effect{};  // "W u0[4] = 1"
    std::string origin{};  // For a read: "from b", or "initial".
    std::string instruction{};
    std::uint32_t line = 0;  // 0 if it has no instruction.
    bool is_marked = false;
  };

  struct Edge {
    std::uint32_t from;
    std::uint32_t to;
    std::string relation;
    bool is_marked = false;  // It is part of the cycle, or of the fault.
  };

  std::vector<Column> columns{};
  std::vector<Event> events{};  // Column by column, in program order.
  std::vector<Edge> edges{};
};

struct Explanation {
  /// Undefined is allowed, with an undefined value in the state.
  enum class Verdict : std::uint8_t { Allowed, Forbidden, Undefined, Undecided };

  /// Sentences, and then lines whose layout matters.
  struct Paragraph {
    std::string text;
    std::vector<std::string> lines{};
  };

  std::string test{};
  std::string model{};
  std::string subject{};  // The outcome that was asked about.
  Verdict verdict = Verdict::Undecided;
  bool is_bounded = false;  // It is forbidden only as far as loops were followed.
  std::string axiom{};      // The one that forbids it, if one was found.
  std::string caption{};    // What the diagram shows.
  Diagram diagram{};
  std::vector<Paragraph> paragraphs{};
};

constexpr std::string_view name_of(Explanation::Verdict verdict) {
  constexpr auto names =
      std::to_array<std::string_view>({"Allowed", "Forbidden", "Undefined", "Undecided"});
  return names[static_cast<std::size_t>(verdict)];
}

}  // namespace shoal
