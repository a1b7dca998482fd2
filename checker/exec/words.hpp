// The plainest value domain: words, and undefined.
#pragma once

#include <optional>

#include "model/ir/system.hpp"

namespace shoal::exec {

/// `Choices` says what the open words are: `Word word(const step::Arbitrary&)`, and
/// `Word address(const step::Freeze&)` for an undefined address.
template <class Choices>
struct Words {
  using Value = shoal::Value;

  static Value constant(Value value) { return value; }
  static Value compute(Primitive primitive, Value a, Value b, Value c) {
    return shoal::compute(primitive, a, b, c);
  }
  static std::optional<Word> word(Value value) {
    return value.defined() ? std::optional(value.word()) : std::nullopt;
  }
  Value arbitrary(const step::Arbitrary& step) { return choices.word(step); }
  Value freeze(const step::Freeze& step, Value /*value*/, Value /*address*/) {
    return choices.address(step);
  }

  Choices choices;
};

inline Place<Word> words_of(const Place<Value>& place) {
  return {place[0].word(), place[1].word(), place[2].word()};
}

}  // namespace shoal::exec
