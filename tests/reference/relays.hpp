// Random dispatches in which one word is handed from invocation to invocation, by flags and
// barriers. Most syncs are just strong enough, so that a single rule of scope decides the outcome.
#pragma once

#include <cstdint>
#include <string>

namespace shoal::reference {

struct Relay {
  std::string text;  // Its `exists` is that the two accesses to the word act in the wrong order.
  std::string word;  // "u0[0]"
  bool starts_with_load;
};

/// `d3d11`, with the flags `word-race`, `word-incoherent` and `word-store-atomic` for that word.
/// The first access to it is known by a load just before, of a word that nobody writes.
inline constexpr const char* relay_model = R"cat(include "d3d11.cat"
let Mark = R \ range([W \ IW] ; loc)
let Word = range([Mark] ; (po \ (po ; po)) ; loc) \ IW
let conflict = ((W & Word) * Word) & loc & ext
flag ~empty conflict \ (hb | hb^-1) as word-race
flag ~empty [Word] ; incoherent as word-incoherent
flag ~empty [Word] ; store-atomic-race as word-store-atomic
)cat";

/// The same seed gives the same relay everywhere. With `varies_by_order`, the last invocation may
/// look only once and give up, and a bystander may update the word.
Relay generate_relay(std::uint32_t seed, bool varies_by_order = false);

}  // namespace shoal::reference
