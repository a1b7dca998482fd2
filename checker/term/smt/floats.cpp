#include "checker/term/smt/floats.hpp"

namespace shoal::smt {
namespace {

class Floats {
 public:
  explicit Floats(Z3_context context) : context_(context) {}

  [[nodiscard]] Z3_ast compute(Primitive primitive, Z3_ast a, Z3_ast b) const {
    Z3_ast nearest = z3_.mk_fpa_rne(context_);
    const auto arithmetic = [&](auto make) {
      return bits(make(context_, nearest, value(a), value(b)));
    };
    const auto compare = [&](auto make) {
      return choose(make(context_, value(a), value(b)), word(all_ones), word(0));
    };
    const auto round = [&](auto mode) {
      return bits(z3_.mk_fpa_round_to_integral(context_, mode(context_), value(a)));
    };
    const auto convert = [&](auto make) { return bits(make(context_, nearest, a, sort_)); };
    switch (primitive) {
      case Primitive::FloatAdd: return arithmetic(z3_.mk_fpa_add);
      case Primitive::FloatMultiply: return arithmetic(z3_.mk_fpa_mul);
      case Primitive::FloatDivide: return arithmetic(z3_.mk_fpa_div);
      case Primitive::FloatEqual: return compare(z3_.mk_fpa_eq);
      case Primitive::FloatLess: return compare(z3_.mk_fpa_lt);
      case Primitive::SquareRoot: return bits(z3_.mk_fpa_sqrt(context_, nearest, value(a)));
      case Primitive::RoundNearest: return round(z3_.mk_fpa_rne);
      case Primitive::RoundDown: return round(z3_.mk_fpa_rtn);
      case Primitive::RoundUp: return round(z3_.mk_fpa_rtp);
      case Primitive::RoundToZero: return round(z3_.mk_fpa_rtz);
      case Primitive::FloatToSigned: return truncated(z3_.mk_fpa_to_sbv, a, sign_bit, ~sign_bit);
      case Primitive::FloatToUnsigned: return truncated(z3_.mk_fpa_to_ubv, a, 0, all_ones);
      case Primitive::SignedToFloat: return convert(z3_.mk_fpa_to_fp_signed);
      default: return convert(z3_.mk_fpa_to_fp_unsigned);
    }
  }

 private:
  [[nodiscard]] Z3_ast word(Word constant) const {
    return z3_.mk_unsigned_int(context_, constant, z3_.mk_bv_sort(context_, 32));
  }

  [[nodiscard]] Z3_ast choose(Z3_ast test, Z3_ast a, Z3_ast b) const {
    return z3_.mk_ite(context_, test, a, b);
  }

  [[nodiscard]] Z3_ast flushed(Z3_ast a) const {
    Z3_ast exponent = z3_.mk_bvand(context_, a, word(float_infinity));
    return choose(z3_.mk_eq(context_, exponent, word(0)), z3_.mk_bvand(context_, a, word(sign_bit)),
                  a);
  }

  [[nodiscard]] Z3_ast value(Z3_ast a) const {
    return z3_.mk_fpa_to_fp_bv(context_, flushed(a), sort_);
  }

  /// Z3 leaves the bits of a NaN open.
  [[nodiscard]] Z3_ast bits(Z3_ast x) const {
    return choose(z3_.mk_fpa_is_nan(context_, x), word(float_nan),
                  flushed(z3_.mk_fpa_to_ieee_bv(context_, x)));
  }

  /// It leaves a conversion that is out of range open too.
  [[nodiscard]] Z3_ast truncated(decltype(Library::mk_fpa_to_sbv) make, Z3_ast a, Word least,
                                 Word most) const {
    Z3_ast x = value(a);
    Z3_ast low = value(word(compute_float(Primitive::SignedToFloat, least, 0)));
    Z3_ast high = value(word(compute_float(Primitive::UnsignedToFloat, most, 0)));
    Z3_ast result = make(context_, z3_.mk_fpa_rtz(context_), x, 32);
    result = choose(z3_.mk_fpa_lt(context_, low, x), result, word(least));
    result = choose(z3_.mk_fpa_lt(context_, x, high), result, word(most));
    return choose(z3_.mk_fpa_is_nan(context_, x), word(0), result);
  }

  const Library& z3_ = library();
  Z3_context context_;
  Z3_sort sort_ = z3_.mk_fpa_sort_32(context_);
};

}  // namespace

Z3_ast float_term(Z3_context context, Primitive primitive, Z3_ast a, Z3_ast b) {
  return Floats(context).compute(primitive, a, b);
}

}  // namespace shoal::smt
