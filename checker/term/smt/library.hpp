// The functions of Z3's C interface that Shoal calls.
#pragma once

#include <z3.h>

// clang-format off
#define SHOAL_Z3_FUNCTIONS(X) \
  X(mk_config) X(del_config) X(mk_context) X(del_context) X(set_error_handler) X(get_error_msg) \
  X(interrupt) \
  X(mk_bool_sort) X(mk_int_sort) X(mk_bv_sort) X(mk_fresh_const) X(mk_string_symbol) \
  X(mk_true) X(mk_false) X(mk_not) X(mk_and) X(mk_or) X(mk_eq) X(mk_ite) X(mk_lt) \
  X(mk_unsigned_int) X(mk_bvadd) X(mk_bvsub) X(mk_bvmul) X(mk_bvudiv) X(mk_bvurem) \
  X(mk_bvand) X(mk_bvor) X(mk_bvxor) X(mk_bvshl) X(mk_bvlshr) X(mk_bvashr) X(mk_bvult) X(mk_bvslt) \
  X(mk_zero_ext) X(mk_sign_ext) X(mk_extract) \
  X(mk_fpa_sort_32) X(mk_fpa_rne) X(mk_fpa_rtn) X(mk_fpa_rtp) X(mk_fpa_rtz) X(mk_fpa_is_nan) \
  X(mk_fpa_add) X(mk_fpa_mul) X(mk_fpa_div) X(mk_fpa_sqrt) X(mk_fpa_eq) X(mk_fpa_lt) \
  X(mk_fpa_round_to_integral) X(mk_fpa_to_ieee_bv) X(mk_fpa_to_sbv) X(mk_fpa_to_ubv) \
  X(mk_fpa_to_fp_bv) X(mk_fpa_to_fp_signed) X(mk_fpa_to_fp_unsigned) \
  X(mk_simple_solver) X(solver_inc_ref) X(solver_dec_ref) X(solver_assert) X(solver_set_params) \
  X(solver_check_assumptions) X(solver_get_model) X(solver_get_reason_unknown) \
  X(mk_params) X(params_inc_ref) X(params_dec_ref) X(params_set_uint) X(params_set_bool) \
  X(solver_get_statistics) X(stats_inc_ref) X(stats_dec_ref) X(stats_size) X(stats_get_key) \
  X(stats_is_uint) X(stats_get_uint_value) \
  X(model_inc_ref) X(model_dec_ref) X(model_eval) X(get_numeral_uint)
// clang-format on

namespace shoal::smt {

struct Library {
#define SHOAL_DECLARE(name) decltype(&Z3_##name) name;  // NOLINT(bugprone-macro-parentheses)
  SHOAL_Z3_FUNCTIONS(SHOAL_DECLARE)
#undef SHOAL_DECLARE
};

/// Throws Undecided if Z3 is not installed.
const Library& library();

}  // namespace shoal::smt
