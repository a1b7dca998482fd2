#include "checker/lint/trial.hpp"

#include <bit>

namespace shoal::lint {
namespace {

Word fill_at(const Fill& fill, const Location& word) {
  const auto random = [&] { return static_cast<Word>(mix(HashLocation()(word), 1) >> 32); };
  switch (fill.kind) {
    case Fill::Kind::Same: break;
    case Fill::Kind::Ascending: return word.place[word.memory == arbitrary_memory ? 1 : 0];
    case Fill::Kind::RandomBits: return random() & fill.value;
    case Fill::Kind::RandomFloats:
      return std::bit_cast<Word>(static_cast<float>(random() % 1024) / 128 - 2);
  }
  return fill.value;
}

}  // namespace

Word Input::at(const Subject& subject, const Location& word) const {
  if (!words.empty()) {
    if (const auto found = words.find(word); found != words.end()) return found->second;
  }
  const bool is_constant =
      word.memory != arbitrary_memory && subject.memory(word.memory).holds_constants;
  const Fill& fill = is_constant ? constants : buffers;
  return fill_at(fill, word) ^ fill.flipped;
}

std::vector<Input> guesses() {
  const auto same = [](Word word) { return Fill{Fill::Kind::Same, word}; };
  const auto bits = [](Word mask) { return Fill{Fill::Kind::RandomBits, mask}; };
  const Fill ascending{Fill::Kind::Ascending};
  const Fill floats{Fill::Kind::RandomFloats};
  return {{same(0), same(0)},    {same(64), bits(all_ones)},
          {same(1), same(1)},    {same(3), ascending},
          {same(1000), bits(3)}, {same(4096), ascending},
          {bits(7), bits(0xff)}, {floats, floats},
          {same(100), floats},   {same(all_ones), same(all_ones)}};
}

}  // namespace shoal::lint
