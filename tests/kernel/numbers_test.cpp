// The arithmetic of model/kernel/numbers.hpp, against the host's.
#include <doctest/doctest.h>

#include <bit>
#include <cmath>
#include <random>

#include "tests/kernel/kernels.hpp"

namespace shoal::testing {
namespace {

using kernel::Binary;
using kernel::Number;
using kernel::NumberType;
using Bits = std::uint64_t;

Bits bits_of(Number number) {
  REQUIRE((number.low.is_constant() && number.high.is_constant()));
  return Bits{number.high.id} << 32 | number.low.id;
}

/// Small, large, negative and in between.
Bits varied(std::mt19937_64& random) {
  const Bits bits = random();
  const Bits shifted = bits >> random() % 64;
  return random() % 3 == 0 ? 0 - shifted : shifted;
}

Bits on_host(Binary operation, Bits a, Bits b, unsigned width) {
  const auto as_signed = [&](Bits bits) {
    return static_cast<std::int64_t>(bits << (64 - width)) >> (64 - width);
  };
  const std::int64_t x = as_signed(a);
  const std::int64_t y = as_signed(b);
  const auto rest = [&] { return y == -1 ? 0 : x % y; };
  switch (operation) {
    case Binary::Add: return a + b;
    case Binary::Subtract: return a - b;
    case Binary::Multiply: return a * b;
    case Binary::Divide: return a / b;
    case Binary::SignedDivide: return y == -1 ? 0 - a : static_cast<Bits>(x / y);
    case Binary::Remainder: return a % b;
    case Binary::SignedRemainder: return static_cast<Bits>(rest());
    case Binary::Modulo:
      return static_cast<Bits>(rest() + (rest() != 0 && (x < 0) != (y < 0) ? y : 0));
    case Binary::And: return a & b;
    case Binary::Or: return a | b;
    case Binary::Xor: return a ^ b;
    case Binary::ShiftLeft: return a << b % width;
    case Binary::ShiftRight: return a >> b % width;
    case Binary::SignedShiftRight: return static_cast<Bits>(x >> b % width);
    case Binary::Min: return std::min(a, b);
    case Binary::SignedMin: return x < y ? a : b;
    case Binary::Max: return std::max(a, b);
    case Binary::SignedMax: return x < y ? b : a;
  }
  return 0;
}

TEST_CASE("integers of each width compute as the host's do") {
  Kernel k(1);
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (int round = 0; round < 600; ++round) {
    const auto width = static_cast<std::uint8_t>(8 << round % 4);
    const NumberType type{NumberType::Kind::Integer, width};
    const Number a = Number::constant(type, varied(random));
    const Number b = Number::constant(type, varied(random));
    if (bits_of(b) == 0) continue;
    INFO(bits_of(a), " and ", bits_of(b), " in ", +width, " bits");
    for (unsigned i = 0; i <= static_cast<unsigned>(Binary::SignedMax); ++i) {
      const auto operation = static_cast<Binary>(i);
      const Bits wanted = on_host(operation, bits_of(a), bits_of(b), width);
      CHECK_MESSAGE(
          bits_of(binary(k.build, operation, a, b)) == bits_of(Number::constant(type, wanted)), i);
    }
    const bool is_less = on_host(Binary::SignedMax, bits_of(a), bits_of(b), width) != bits_of(a);
    CHECK(compare(k.build, kernel::Comparison::SignedLess, a, b).is(all_ones) == is_less);
    CHECK(bits_of(unary(k.build, kernel::Unary::CountBits, b)) == std::popcount(bits_of(b)));
    CHECK(bits_of(unary(k.build, kernel::Unary::LowestBit, b)) == std::countr_zero(bits_of(b)));
    CHECK(bits_of(unary(k.build, kernel::Unary::HighestBit, b)) == std::bit_width(bits_of(b)) - 1);
  }
}

TEST_CASE("integers of 64 bits become floats, and come back, as the host's do") {
  Kernel k(1);
  std::mt19937_64 random(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (int round = 0; round < 2000; ++round) {
    const Bits bits = varied(random);
    const Number integer = Number::constant(kernel::int64_type, bits);
    const auto as_signed = static_cast<float>(static_cast<std::int64_t>(bits));
    INFO(bits);
    CHECK(bits_of(convert(k.build, integer, kernel::float_type, false)) ==
          std::bit_cast<Word>(static_cast<float>(bits)));
    const Number real = convert(k.build, integer, kernel::float_type, true);
    CHECK(bits_of(real) == std::bit_cast<Word>(as_signed));
    if (std::fabs(as_signed) >= 0x1p63F) continue;
    CHECK(bits_of(convert(k.build, real, kernel::int64_type, true)) ==
          static_cast<Bits>(static_cast<std::int64_t>(as_signed)));
  }
}

TEST_CASE("a float becomes the nearest half, and the even one at a tie") {
  Kernel k(1);
  const auto widened = [&](Word half) {
    return std::bit_cast<float>(k.build.compute("f16tof32", half).id);
  };
  const auto narrowed = [&](float real) {
    return bits_of(
        convert(k.build, {kernel::float_type, std::bit_cast<Word>(real)}, kernel::half_type, true));
  };
  for (Word half = 0; half < 0x7bff; half += 7) {
    const float middle = (widened(half) + widened(half + 1)) / 2;
    CHECK(narrowed(-widened(half)) == (half | 0x8000));
    CHECK(narrowed(std::nextafter(middle, 0.0F)) == half);
    CHECK(narrowed(middle) == half + half % 2);
    CHECK(narrowed(std::nextafter(middle, 1e9F)) == half + 1);
  }
  CHECK(narrowed(65519.0F) == 0x7bff);
  CHECK(narrowed(65520.0F) == 0x7c00);
}

}  // namespace
}  // namespace shoal::testing
