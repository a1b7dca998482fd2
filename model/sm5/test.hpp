// A litmus test in the SM5 dialect, as written.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/ir/question.hpp"
#include "model/sm5/shader.hpp"

namespace shoal {

enum class Runtime : std::uint8_t { Direct3D11_0, Direct3D11_1 };

/// `1:r0.x`
struct RegisterName {
  std::uint32_t invocation = 0;
  std::uint32_t number = 0;
  Component component = 0;
};

/// `u0[1][4]`, `0:g0[4]`, `t0[8]` or `cb0[1][2]`; always aligned and in bounds.
struct WordName {
  std::uint32_t view = 0;        // Index into Declarations::views.
  std::uint32_t invocation = 0;  // Whose group, for a g#.
  /// As an instruction would give it. For a cb#, the register and the component.
  std::array<Word, 3> address{};
};

/// `u0.counter`
struct CounterName {
  std::uint32_t view = 0;
};

using Referent = std::variant<RegisterName, WordName, CounterName>;

struct RegisterSetting {
  RegisterName name;
  Word value = 0;
};

/// One invocation and its code.
struct Column {
  /// As written after `@group`. A column with none gets a number that no other has.
  std::uint32_t group = 0;
  bool helper = false;
  Code code{};
  Position position{};
};

/// One shader, run by every invocation of a dispatch. Its declarations are the test's.
struct Dispatch {
  std::array<Word, 3> groups{1, 1, 1};
  Code code{};
  SourcePtr
      source{};  // What the positions in the code refer to: the test, or the file that it names.
  Position position{};  // In the test.
};

struct Test {
  SourcePtr source;
  std::string name;
  std::string description;
  Runtime runtime = Runtime::Direct3D11_1;
  Declarations declarations;
  std::vector<Column> columns;  // None if there is a dispatch.
  std::optional<Dispatch> dispatch;
  std::vector<RegisterSetting> settings;  // Other registers start at 0.
  Question question;
  std::vector<Referent> referents;  // One for each of question.names.
  std::vector<Diagnostic> warnings;
};

/// The code of a column, or whatever the number, that of the dispatch.
inline const Code& code_of(const Test& test, std::uint32_t column) {
  return test.dispatch ? test.dispatch->code : test.columns[column].code;
}

/// What the positions in the code refer to.
inline const Source& source_of_code(const Test& test) {
  return test.dispatch ? *test.dispatch->source : *test.source;
}

inline std::uint64_t group_count(const Dispatch& dispatch) {
  return std::uint64_t{dispatch.groups[0]} * dispatch.groups[1] * dispatch.groups[2];
}

inline std::uint64_t invocation_count(const Test& test) {
  if (!test.dispatch) return test.columns.size();
  const auto [x, y, z] = test.declarations.group_shape();
  return group_count(*test.dispatch) * x * y * z;
}

}  // namespace shoal
