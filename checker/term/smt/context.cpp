#include "checker/term/smt/context.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "checker/term/smt/deadline.hpp"
#include "checker/term/smt/floats.hpp"
#include "checker/term/smt/library.hpp"

namespace shoal::smt {
namespace {

// Roughly, by the time that each takes.
constexpr std::uint64_t deductions_per_query = 100'000;
constexpr std::uint64_t deductions_per_z3_unit = 16;

constexpr std::chrono::milliseconds grace{200};  // For Z3 to notice that its time is up.

Z3_ast raw(Expr expr) { return static_cast<Z3_ast>(expr.ast); }

std::vector<Z3_ast> raw(std::span<const Expr> exprs) {
  std::vector<Z3_ast> asts(exprs.size());
  std::transform(exprs.begin(), exprs.end(), asts.begin(), [](Expr expr) { return raw(expr); });
  return asts;
}

void give_up(Z3_context context, Z3_error_code code) {
  throw Undecided(std::string("Z3 failed: ") + library().get_error_msg(context, code));
}

}  // namespace

struct Context::State {
  const Library& z3 = library();
  Z3_context context = nullptr;
  Z3_solver solver = nullptr;
  Z3_model model = nullptr;
  Z3_sort word = nullptr;
  std::vector<Z3_ast> new_facts;  // To take one in can be as slow as a query, so they wait for one.
  Z3_lbool answer = Z3_L_UNDEF;
  std::atomic<bool> is_abandoned = false;
  bool is_broken = false;

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    forget_model();
    if (solver != nullptr) z3.solver_dec_ref(context, solver);
    if (context != nullptr) z3.del_context(context);
  }

  void solve(const std::vector<Z3_ast>& given) try {
    answer = Z3_L_UNDEF;
    if (is_broken) return;
    for (Z3_ast fact : std::exchange(new_facts, {})) {
      z3.solver_assert(context, solver, fact);
      if (is_abandoned) return;
    }
    answer = z3.solver_check_assumptions(context, solver, static_cast<unsigned>(given.size()),
                                         given.data());
  } catch (const std::exception&) {
    throw;
  } catch (...) {
    is_broken = true;  // Z3 lets an exception of its own out if it meets a limit while it rewrites.
  }

  template <class Setting>
  void set(const char* name, Setting value) const {
    Z3_params params = z3.mk_params(context);
    z3.params_inc_ref(context, params);
    if constexpr (std::is_same_v<Setting, bool>) {
      z3.params_set_bool(context, params, z3.mk_string_symbol(context, name), value);
    } else {
      z3.params_set_uint(context, params, z3.mk_string_symbol(context, name), value);
    }
    z3.solver_set_params(context, solver, params);
    z3.params_dec_ref(context, params);
  }

  void forget_model() {
    if (model != nullptr) z3.model_dec_ref(context, model);
    model = nullptr;
  }
};

Context::Context() : state_(std::make_shared<State>()) {
  State& s = *state_;
  Z3_config config = s.z3.mk_config();
  s.context = s.z3.mk_context(config);
  s.z3.del_config(config);
  if (s.context == nullptr) throw Undecided("Z3 could not start");
  s.z3.set_error_handler(s.context, give_up);
  s.solver = s.z3.mk_simple_solver(s.context);
  s.z3.solver_inc_ref(s.context, s.solver);
  s.set("ctrl_c", false);  // Z3 would swallow the signal.
  s.word = s.z3.mk_bv_sort(s.context, 32);
  true_ = {s.z3.mk_true(s.context)};
  false_ = {s.z3.mk_false(s.context)};
}

Expr Context::word(Word value) {
  return {state_->z3.mk_unsigned_int(state_->context, value, state_->word)};
}

Expr Context::new_bool() {
  return {
      state_->z3.mk_fresh_const(state_->context, "b", state_->z3.mk_bool_sort(state_->context))};
}

Expr Context::new_word() { return {state_->z3.mk_fresh_const(state_->context, "w", state_->word)}; }

Expr Context::new_rank() {
  return {state_->z3.mk_fresh_const(state_->context, "r", state_->z3.mk_int_sort(state_->context))};
}

Expr Context::negate(Expr a) {
  if (a == true_ || a == false_) return truth(a == false_);
  return {state_->z3.mk_not(state_->context, raw(a))};
}

Expr Context::all(std::vector<Expr> parts) {
  if (std::find(parts.begin(), parts.end(), false_) != parts.end()) return false_;
  std::erase(parts, true_);
  if (parts.size() < 2) return parts.empty() ? true_ : parts[0];
  return {
      state_->z3.mk_and(state_->context, static_cast<unsigned>(parts.size()), raw(parts).data())};
}

Expr Context::any(std::vector<Expr> parts) {
  if (std::find(parts.begin(), parts.end(), true_) != parts.end()) return true_;
  std::erase(parts, false_);
  if (parts.size() < 2) return parts.empty() ? false_ : parts[0];
  return {
      state_->z3.mk_or(state_->context, static_cast<unsigned>(parts.size()), raw(parts).data())};
}

Expr Context::equal(Expr a, Expr b) {
  return a == b ? true_ : Expr{state_->z3.mk_eq(state_->context, raw(a), raw(b))};
}

Expr Context::choose(Expr test, Expr a, Expr b) {
  if (test == true_ || a == b) return a;
  return test == false_ ? b : Expr{state_->z3.mk_ite(state_->context, raw(test), raw(a), raw(b))};
}

Expr Context::ranks_below(Expr a, Expr b) {
  return {state_->z3.mk_lt(state_->context, raw(a), raw(b))};
}

Expr Context::compute(Primitive primitive, Expr a, Expr b, Expr c) {
  const Library& z3 = state_->z3;
  Z3_context context = state_->context;
  const auto binary = [&](auto make) { return Expr{make(context, raw(a), raw(b))}; };
  const auto mask = [&](Expr test) { return choose(test, word(all_ones), word(0)); };
  const auto shift = [&](auto make) {
    return Expr{make(context, raw(a), z3.mk_bvand(context, raw(b), raw(word(31))))};
  };
  const auto high = [&](auto extend) {
    return Expr{z3.mk_extract(
        context, 63, 32,
        z3.mk_bvmul(context, extend(context, 32, raw(a)), extend(context, 32, raw(b))))};
  };
  const auto divide = [&](auto make) {
    return choose(equal(b, word(0)), word(all_ones), binary(make));
  };
  switch (primitive) {
    case Primitive::Add: return binary(z3.mk_bvadd);
    case Primitive::Subtract: return binary(z3.mk_bvsub);
    case Primitive::Multiply: return binary(z3.mk_bvmul);
    case Primitive::MultiplyHigh: return high(z3.mk_zero_ext);
    case Primitive::MultiplyHighSigned: return high(z3.mk_sign_ext);
    case Primitive::Divide: return divide(z3.mk_bvudiv);
    case Primitive::Remainder: return divide(z3.mk_bvurem);
    case Primitive::And: return binary(z3.mk_bvand);
    case Primitive::Or: return binary(z3.mk_bvor);
    case Primitive::Xor: return binary(z3.mk_bvxor);
    case Primitive::ShiftLeft: return shift(z3.mk_bvshl);
    case Primitive::ShiftRight: return shift(z3.mk_bvlshr);
    case Primitive::ShiftRightSigned: return shift(z3.mk_bvashr);
    case Primitive::Equal: return mask(equal(a, b));
    case Primitive::Less: return mask(binary(z3.mk_bvult));
    case Primitive::LessSigned: return mask(binary(z3.mk_bvslt));
    case Primitive::Select: return choose(equal(a, word(0)), c, b);
    default: return {float_term(context, primitive, raw(a), raw(b))};
  }
}

void Context::require(Expr fact) {
  if (fact != true_) state_->new_facts.push_back(raw(fact));
}

bool Context::satisfiable(std::span<const Expr> given, const Budget& budget) {
  State& s = *state_;
  budget.check();
  if (std::find(given.begin(), given.end(), false_) != given.end()) return false;
  const auto left = budget.left();
  if (left)
    s.set("timeout",
          static_cast<unsigned>(std::clamp(std::ceil(left->count() * 1000) + 1, 1.0, 4e9)));
  if (const auto effort = budget.effort()) {
    budget.spend(deductions_per_query);
    s.set("rlimit", static_cast<unsigned>(*effort / deductions_per_z3_unit));
  }
  s.forget_model();
  if (!left) {
    s.solve(raw(given));
  } else if (!finishes_within(*left + grace,
                              [state = state_, given = raw(given)] { state->solve(given); })) {
    s.is_abandoned = true;
    s.z3.interrupt(s.context);
    budget.expire();
  }
  if (s.answer == Z3_L_UNDEF) {
    budget.check();
    if (s.is_broken) throw Undecided("Z3 gave up: it met its limit");
    throw Undecided(std::string("Z3 gave up: ") +
                    s.z3.solver_get_reason_unknown(s.context, s.solver));
  }
  return s.answer == Z3_L_TRUE;
}

std::uint64_t Context::work() const {
  const State& s = *state_;
  Z3_stats stats = s.z3.solver_get_statistics(s.context, s.solver);
  s.z3.stats_inc_ref(s.context, stats);
  std::uint64_t units = 0;
  for (unsigned i = 0; i < s.z3.stats_size(s.context, stats); ++i) {
    if (std::string_view(s.z3.stats_get_key(s.context, stats, i)) == "rlimit count" &&
        s.z3.stats_is_uint(s.context, stats, i))
      units = s.z3.stats_get_uint_value(s.context, stats, i);
  }
  s.z3.stats_dec_ref(s.context, stats);
  return units * deductions_per_z3_unit;
}

Expr Context::evaluate(Expr expr) {
  State& s = *state_;
  if (s.model == nullptr) {
    s.model = s.z3.solver_get_model(s.context, s.solver);
    s.z3.model_inc_ref(s.context, s.model);
  }
  Z3_ast result = nullptr;
  if (!s.z3.model_eval(s.context, s.model, raw(expr), true, &result))
    throw Undecided("Z3 gave no value");
  return {result};
}

bool Context::holds(Expr test) { return evaluate(test) == true_; }

Word Context::value(Expr word) {
  unsigned value = 0;
  if (!state_->z3.get_numeral_uint(state_->context, raw(evaluate(word)), &value))
    throw Undecided("Z3 gave no value");
  return value;
}

}  // namespace shoal::smt
