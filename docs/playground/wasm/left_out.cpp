// Takes the place of the parts that need Z3: checker/axiomatic/smt/, and checker/explain/large.cpp.
#include "checker/axiomatic/smt/solver.hpp"
#include "checker/explain/narrate.hpp"

namespace shoal {

std::unique_ptr<Solver> smt::make_solver(const symbolic::Problem&, const CheckOptions&,
                                         const Budget&) {
  throw Undecided("this needs Z3, which the playground lacks and the `shoal` command has");
}

Explanation explaining::narrate_large(const Program&, const cat::Model&, const CheckOptions&,
                                      const std::string& obstacle) {
  Explanation out;
  out.paragraphs.push_back({"An explanation is out of the playground's reach (" + obstacle +
                            "). `shoal explain` goes further, with Z3."});
  return out;
}

}  // namespace shoal
