// From a word of a view back to the address that names it. model/sm5/lower/addressing.hpp goes the
// other way.
#pragma once

#include <array>

#include "model/sm5/shader.hpp"

namespace shoal {

/// The address of the word that is this far into a view.
std::array<Word, 3> address_of_word(Word index, const View& view);

/// The same for a Place of the System, whose form depends on whether the view has a size.
std::array<Word, 3> address_of_place(const std::array<Word, 3>& place, const View& view);

}  // namespace shoal
