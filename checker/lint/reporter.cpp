#include "checker/lint/reporter.hpp"

#include "checker/lint/certainty.hpp"
#include "checker/lint/describe.hpp"
#include "checker/lint/dispatch.hpp"
#include "checker/lint/premises.hpp"

namespace shoal::lint {
namespace {

class Reporter {
 public:
  Reporter(Search& search, bool chose_dispatch)
      : search_(search),
        subject_(search.subject),
        chose_dispatch_(chose_dispatch),
        prover_(search),
        shrinker_(search),
        premises_(search) {}

  /// Whether another fault is the cause of this one, or makes it not worth a mention.
  bool is_overshadowed(const Sighting& sighting) {
    const Fault& fault = sighting.fault;
    const std::uint32_t load = fault.first.instruction;
    if (has_two_parties(fault.rule)) return false;
    // A word that was only added to is reported where it is loaded.
    if (fault.harmless && subject_.code()[load].is_atomic()) return true;
    if (!fault.harmless && fault.rule != Rule::UninitializedShared) return false;
    return std::any_of(search_.sightings.begin(), search_.sightings.end(), [&](const auto& entry) {
      const auto& [key, other] = entry;
      if (other.fault.harmless) return false;
      // Of two undefined operands only one is followed, so the other may be used as well.
      if (key.rule == fault.rule) return fault.harmless;
      if (fault.rule != Rule::UninitializedShared || !is_race(key.rule) ||
          (key.first != load && key.second != load))
        return false;
      if (other.hidden) return sighting.hidden.has_value();
      return weigh(other).certainty.always || !weigh(sighting).certainty.always;
    });
  }

  [[nodiscard]] Finding bare_finding_of(const Sighting& found) const {
    Finding finding = describe(subject_, found.fault);
    finding.severity = found.fault.harmless ? Severity::Note : Severity::Warning;
    return finding;
  }

  /// None if it only repeats what the program must ensure.
  std::optional<Finding> finding_of(const Sighting& found) {
    std::string premise = premises_.premise_of(found).value_or("");
    if (!premise.empty() &&
        stated_.contains({found.fault.rule, found.fault.word.memory, premise}) &&
        (found.hidden || !found.guessed))
      return std::nullopt;
    auto [sighting, need, certainty] = weigh(found);
    if (certainty.always) premise.clear();
    const bool may_be_meant = need.avoidable || sighting.fault.masked ||
                              (certainty.always && premises_.is_tolerable_load(sighting.fault));
    const Inputs inputs = shrinker_.shrink(sighting);
    Finding finding = describe(subject_, sighting.fault);
    finding.input = settings_of(inputs);
    finding.avoiding = settings_of(certainty.avoiding);
    finding.needs_input = !certainty.always;
    finding.needs_unlike_values = certainty.unless_alike;
    finding.needs_dispatch = need.grid;
    finding.severity = sighting.fault.harmless || !premise.empty() ? Severity::Note
                       : certainty.always && !may_be_meant         ? Severity::Error
                                                                   : Severity::Warning;
    if (premise.empty()) return finding;
    stated_.emplace(found.fault.rule, found.fault.word.memory, premise);
    if (!sighting.fault.harmless) finding.mend = "The program must ensure that " + premise + ".";
    finding.premise = std::move(premise);
    return finding;
  }

 private:
  struct Weighed {
    Sighting sighting;
    DispatchNeed need{};
    Certainty certainty{};
  };

  const Weighed& weigh(const Sighting& found) {
    const auto [entry, is_new] = weighed_.try_emplace(found.fault.key(), Weighed{found});
    Weighed& weighed = entry->second;
    if (!is_new) return weighed;
    const Fault& fault = found.fault;
    if (chose_dispatch_ && subject_.is_compute()) {
      const bool is_spread = is_race(fault.rule) && !subject_.memory(fault.word.memory).per_group &&
                             (premises_.address_depends_on_group(fault.first.instruction) ||
                              premises_.address_depends_on_group(fault.second->instruction));
      weighed.need = find_dispatch_need(search_, weighed.sighting, is_spread);
    }
    if (fault.rule == Rule::AtomicOrder) {
      const Influence by =
          subject_.steering[fault.first.instruction] | subject_.steering[fault.second->instruction];
      weighed.need.avoidable = true;
      weighed.certainty.always = (by & by_input) == 0 && !found.hidden;
      return weighed;
    }
    weighed.certainty = prover_.certainty_of(weighed.sighting);
    return weighed;
  }

  [[nodiscard]] std::vector<Setting> settings_of(const Inputs& inputs) const {
    std::vector<Setting> settings;
    settings.reserve(inputs.size());
    for (const auto& [word, value] : inputs) settings.push_back({name_of(subject_, word), value});
    return settings;
  }

  Search& search_;
  const Subject& subject_;
  bool chose_dispatch_;
  Prover prover_;
  Shrinker shrinker_;
  Premises premises_;
  std::set<std::tuple<Rule, MemoryId, std::string>> stated_;
  std::map<FaultKey, Weighed> weighed_;
};

/// The rule and the two places in the source.
auto cause_in_source(const Subject& subject, const FaultKey& key) {
  const auto place_of = [&](std::uint32_t instruction) {
    const SourceInstruction& each = subject.code()[instruction];
    return std::array{each.file, each.line, each.column, each.line == 0 ? instruction : 0};
  };
  const auto [one, other] = std::minmax({place_of(key.first), place_of(key.second)});
  return std::tuple(key.rule, one, other);
}

}  // namespace

void add_findings(Search& search, const Options& options, Result& result) {
  constexpr unsigned max_weighed_copies = 3;
  Reporter reporter(search, !options.dispatch);
  // A compiler's copies of one line are worth weighing only until one of them is an error.
  std::map<decltype(cause_in_source(search.subject, {})), unsigned> copies;
  // Each finding costs some runs, so there is a limit to those of one sort.
  constexpr unsigned max_of_a_sort = 40;
  std::map<std::tuple<Rule, MemoryId, Form, Form, bool>, unsigned> sorts;
  for (const auto& [key, sighting] : search.sightings) {
    search.budget.check();
    const std::vector<SourceInstruction>& code = search.subject.code();
    unsigned& alike = sorts[{key.rule, sighting.fault.word.memory, code[key.first].kind,
                             code[key.second].kind, sighting.fault.harmless}];
    if (alike == max_of_a_sort && options.weighs_findings) {
      if (std::count(result.limits.begin(), result.limits.end(), too_many_faults) == 0)
        result.limits.emplace_back(too_many_faults);
      continue;
    }
    unsigned& weighed = copies[cause_in_source(search.subject, key)];
    if (weighed >= max_weighed_copies || reporter.is_overshadowed(sighting)) continue;
    const bool is_settled = search.carried.warnings.contains(key) && !sighting.fault.harmless;
    std::optional<Finding> finding = options.weighs_findings && !is_settled
                                         ? reporter.finding_of(sighting)
                                         : reporter.bare_finding_of(sighting);
    if (!finding) continue;
    ++alike;
    if (finding->severity != Severity::Note) {
      ++weighed;
      search.carried.trials.try_emplace(key, sighting.trial);
    }
    if (finding->severity == Severity::Warning) search.carried.warnings.insert(key);
    if (finding->severity == Severity::Error) weighed = max_weighed_copies;
    result.findings.push_back(std::move(*finding));
  }
}

}  // namespace shoal::lint
