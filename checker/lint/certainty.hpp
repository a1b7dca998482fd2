// Whether a fault shows with every input, or which input avoids it. Each input that Z3 offers is
// run, and refines the next query (Clarke, Grumberg, Jha, Lu and Veith, CAV 2000).
#pragma once

#include <map>
#include <tuple>

#include "checker/lint/uses.hpp"
#include "checker/lint/witness.hpp"

namespace shoal::lint {

struct Certainty {
  bool always = false;        // It is known to show with every input,
  bool unless_alike = false;  // but for the few that may make two stores agree.
  /// Otherwise, perhaps words with which the whole dispatch ran without it, all others being 0.
  Inputs avoiding{};
};

/// Works within one allowance for all of a shader's faults.
class Prover {
 public:
  explicit Prover(Search& search) : search_(search), subject_(search.subject) {}

  /// May give the sighting an input that hides it.
  Certainty certainty_of(Sighting& sighting);

 private:
  [[nodiscard]] bool is_fixed(const Fault& fault, Influence by) const;
  [[nodiscard]] bool is_use_gated(const Fault& fault) const;
  Trace& trace() { return search_.traced(); }
  TermId race_condition(const Fault& fault, bool with_values);
  TermId load_condition(const Fault& fault);
  TermId condition(const Fault& fault);
  Certainty refute(Sighting& sighting);
  std::optional<Run> rerun(const Input& input, const Groups& groups, const Fault& fault);
  bool values_always_differ(const Fault& fault);
  bool values_mostly_differ(Sighting& sighting);

  Search& search_;
  const Subject& subject_;
  std::map<FaultKey, Uses> uses_;
  std::map<std::tuple<std::size_t, Groups, Schedule>, Run> plain_runs_;
  std::uint64_t steps_ = 0;
};

}  // namespace shoal::lint
