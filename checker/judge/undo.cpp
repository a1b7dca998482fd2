#include "checker/judge/undo.hpp"

#include <bit>
#include <cmath>

namespace shoal::judging {
namespace {

constexpr float first_inexact = 1 << 24;

Bits undo_conversion(Bits result) {
  const auto number = std::bit_cast<float>(result.value);
  if (result.known != all_ones || std::fabs(number) >= first_inexact) return {};
  return {compute(Primitive::FloatToSigned, result.value, 0), all_ones};
}

Bits undo_one(const Link& link, Bits result) {
  const auto [value, known] = result;
  const Word low = known & ~(known + 1);  // Carries poison all that is above an unknown bit.
  const Word count = link.other & 31;
  switch (link.primitive) {
    case Primitive::Add: return {value - link.other, low};
    case Primitive::Subtract:
      return {link.is_second ? link.other - value : value + link.other, low};
    case Primitive::Multiply: {
      if (link.other == 0) return {};
      const int twos = std::countr_zero(link.other);
      return {(value >> twos) * inverse_of(link.other >> twos), low >> twos};
    }
    case Primitive::Xor: return {value ^ link.other, known};
    case Primitive::And: return {value, known & link.other};
    case Primitive::Or: return {value, known & ~link.other};
    case Primitive::ShiftLeft:
      return link.is_second ? Bits{} : Bits{value >> count, known >> count};
    case Primitive::ShiftRight:
    case Primitive::ShiftRightSigned:
      return link.is_second ? Bits{} : Bits{value << count, known << count};
    case Primitive::SignedToFloat:
    case Primitive::UnsignedToFloat: return undo_conversion(result);
    default: return {};
  }
}

}  // namespace

// Newton's method.
Word inverse_of(Word odd) {
  Word inverse = odd;
  for (int i = 0; i < 4; ++i) inverse *= 2 - odd * inverse;
  return inverse;
}

Bits undo(std::span<const Link> links, std::uint32_t last, Word result) {
  if (last == no_link) return {};
  Bits bits{result, all_ones};
  for (; last != ticket_link; last = links[last].previous) {
    bits = undo_one(links[last], bits);
    bits.value &= bits.known;
  }
  return bits;
}

}  // namespace shoal::judging
