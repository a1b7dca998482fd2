// The comments that make a module's text one of Dartagnan's tests:
//   ; @Input: %flag = 0, %data = {{1, 2}}
//   ; @Output: forall (%data[0][1] == 2 or %flag != 0)
//   ; @Config: 2, 1, 1
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "litmus/spirv/module.hpp"
#include "model/ir/question.hpp"

namespace shoal::spirv {

/// A number, or a list between braces.
struct Initial {
  std::optional<std::uint64_t> number{};
  std::vector<Initial> parts{};
  Position position{};
};

/// A number, or a scalar of a variable.
struct Mention {
  Id variable = 0;
  std::vector<Word> path{};
  std::uint64_t number = 0;
  std::string text{};
  Position position{};
};

/// As a Formula, on scalars of any width.
struct Assertion {
  Formula::Kind kind = Formula::Kind::All;
  Comparison comparison = Comparison::Equal;  // One that is not signed.
  std::vector<Mention> sides{};
  std::vector<Assertion> parts{};
};

struct Header {
  Word subgroup_size = 1;
  Word subgroups = 1;  // In a workgroup.
  Word groups = 1;
  std::map<Id, Initial> inputs{};
  Quantifier quantifier = Quantifier::Forall;
  Assertion condition{};
  std::optional<Assertion> filter{};
  std::string text = "forall (true)";
};

/// Throws Refusal.
Header read_header(std::string_view text, const Module& module);

}  // namespace shoal::spirv
