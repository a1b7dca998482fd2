// Takes the place of the parts that need Z3: checker/axiomatic/smt/, checker/lint/query.cpp and
// checker/explore/reduce/shapes.cpp.
#include "checker/axiomatic/smt/solver.hpp"
#include "checker/explore/reduce/shapes.hpp"
#include "checker/lint/query.hpp"

namespace shoal {
namespace {

[[noreturn]] void lack_z3() {
  throw smt::NoSolver("this needs Z3, which the playground lacks and the `shoal` command has");
}

}  // namespace

std::unique_ptr<Solver> smt::make_solver(const symbolic::Problem&, const CheckOptions&,
                                         const Budget&) {
  lack_z3();
}

bool explore::commute_in_z3(const std::vector<ShapeFamily>& /*families*/,
                            const std::set<Meeting>& /*meetings*/, Word /*greatest*/,
                            const Budget& /*budget*/) {
  lack_z3();
}

smt::Context::Context() { lack_z3(); }

// No Query is ever made, as it has a Context.
// NOLINTBEGIN(readability-convert-member-functions-to-static)
lint::Query::Query(const Subject& subject, Terms& terms, std::uint32_t max_weight,
                   const Budget& budget)
    : subject_(subject), terms_(terms), max_weight_(max_weight), budget_(budget), assumed_(0) {}
lint::Answer lint::Query::ask(std::span<const TermId> /*masks*/) { lack_z3(); }
lint::TermId lint::Query::small_inputs(Terms& /*terms*/) const { lack_z3(); }
bool lint::Query::is_too_large() const { lack_z3(); }
Word lint::Query::value(TermId /*term*/) { lack_z3(); }
lint::Words lint::Query::inputs() { lack_z3(); }
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace shoal
