#include "model/sm5/address.hpp"

#include "model/sm5/lower/addressing.hpp"

namespace shoal {

std::array<Word, 3> address_of_word(Word index, const View& view) {
  switch (view.layout) {
    case View::Layout::Raw: return {index * 4};
    case View::Layout::Structured:
      return {index / (view.stride / 4), index % (view.stride / 4) * 4};
    case View::Layout::Constants: return {index / 4, index % 4};
    case View::Layout::Typed: break;
  }
  if (!view.contents || view.dimensions() == 1) return {index};
  const auto [width, height, depth] = view.extent;
  return {index % width, index / width % height, index / width / height};
}

std::array<Word, 3> address_of_place(const std::array<Word, 3>& place, const View& view) {
  if (!lowering::size_of(view)) {
    if (view.layout == View::Layout::Structured) return {place[0], place[1] * 4};
    if (view.layout == View::Layout::Typed) return place;
  }
  return address_of_word(place[0], view);
}

}  // namespace shoal
