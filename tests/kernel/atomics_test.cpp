// Atomics on 64 bits, and what waves do and do not order.
#include <doctest/doctest.h>

#include <algorithm>

#include "checker/progress/progress.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/checker/lint/shaders.hpp"
#include "tests/kernel/kernels.hpp"

namespace shoal::testing {
namespace {

using spec::Expression;
using spec::Wide;

/// Runs `then` in the invocations where the test holds.
template <class Then>
void only_if(kernel::Builder& out, Expression test, const Then& then) {
  const kernel::Block inside = out.new_block();
  const kernel::Block after = out.new_block();
  out.branch(test, inside, after);
  out.enter(inside);
  then();
  out.jump(after);
  out.enter(after);
}

TEST_CASE("an atomic on 64 bits carries, and compares both words as one") {
  Kernel k(8);
  const Expression id = k.build.id(kernel::Id::Thread, 0);
  k.build.wide_atomic("imm_atomic_iadd", k.word(0), {sign_bit + id, 1});
  k.build.wide_atomic("imm_atomic_umax", k.word(2), {100 - id, id / 8});
  k.build.wide_atomic("imm_atomic_imin", k.word(4), {id, 0 - id / 4});
  const Test test = k.test(2, 6);
  const Finals only = {{120, 24, 92, 1, 12, all_ones - 2}};
  CHECK(simulated(test, 200) == only);
  CHECK(on_threads(test, 200) == only);
  CHECK(allowed(test) == only);
}

TEST_CASE("an exchange of 64 bits is never torn") {
  Kernel k(1);
  const Expression id = k.build.id(kernel::Id::Thread, 0);
  const Wide old = k.build.wide_atomic("imm_atomic_exch", k.word(0), {id + 1, id + 11});
  k.build.store(k.word(2 + 2 * id), std::array{old.low, old.high});
  const Test test = k.test(2, 6);
  const Finals both = {{2, 12, 0, 0, 1, 11}, {1, 11, 2, 12, 0, 0}};
  CHECK(allowed(test) == both);
  CHECK(simulated(test, 2000) == both);
  const Finals seen = on_threads(test, 2000);
  CHECK(std::includes(both.begin(), both.end(), seen.begin(), seen.end()));
}

TEST_CASE("a wave operation orders no memory") {
  const auto handing_on = [](bool is_atomic) {
    Kernel k(2);
    kernel::Builder& out = k.build;
    const Expression id = out.index_in_group();
    out.at({0, 1});
    only_if(out, equal(id, 0), [&] {
      is_atomic ? void(out.atomic("imm_atomic_exch", k.word(0), 1)) : out.store(k.word(0), 1);
    });
    const Expression sum = out.wave("wave_active_iadd", 1);
    out.at({0, 2});
    only_if(out, equal(id, 1), [&] {
      const Expression seen =
          is_atomic ? out.atomic("imm_atomic_or", k.word(0)) : out.load(k.word(0))[0];
      out.store(k.word(1), seen + sum);
    });
    return k.test(1, 2);
  };
  CHECK(brief(lint::lint(handing_on(false), {})) == "error data-race 1 2");
  // Each run gives 3, and the model allows 2 as well. So that must not be called the only state.
  CHECK(allowed(handing_on(true)) != Finals{{1, 3}});
}

TEST_CASE("a fault at some sizes of wave is a warning that names them") {
  Kernel k(32);
  const Expression wave = wave_index(k.build);
  only_if(k.build, is_first_lane(k.build), [&] { k.build.store(k.word(wave % 2), wave); });
  const lint::Result result = lint::lint(k.test(1, 2), {});
  REQUIRE(brief(result) == "warning data-race 1");
  CHECK(result.findings[0].wave_sizes == std::vector<Word>{4, 8});
}

TEST_CASE("a wave that polls for another group needs a scheduler that runs that") {
  const auto polling = [](Word awaited) {
    Kernel k(4);
    kernel::Builder& out = k.build;
    const Expression group = out.id(kernel::Id::Group, 0);
    out.atomic("imm_atomic_or", k.word(group), 1);
    const kernel::Block head = out.new_block();
    const kernel::Block after = out.new_block();
    out.jump(head);
    out.enter(head);
    out.branch(out.wave("wave_active_and", out.atomic("imm_atomic_or", k.word(awaited))), after,
               head);
    return k.test(2, 3);
  };
  CHECK(brief(lint::lint(polling(1), {lint::Triple{2, 1, 1}})) == "warning forward-progress 1");
  CHECK(brief(lint::lint(polling(2), {lint::Triple{2, 1, 1}})) == "error hang 1");
  CHECK(progress::find_hang(lower(polling(2)), default_model(Dialect::Sm5), {}).answer ==
        Termination::Answer::No);
}

}  // namespace
}  // namespace shoal::testing
