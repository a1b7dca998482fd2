// Judgements, as `shoal run` and `shoal verify` print them.
#pragma once

#include <string>
#include <string_view>

#include "litmus/json.hpp"
#include "model/results/judgement.hpp"

namespace shoal::results {

/// litmus7's log, and then the rulings. `device` is empty if it is not known.
std::string judgement_text(const Subject& subject, std::string_view device,
                           const Question& question, const Judgement& judgement);
std::string judgement_json(const Subject& subject, std::string_view device,
                           const Question& question, const Judgement& judgement);

/// On the dumps of one dispatch.
std::string ruling_text(const Subject& subject, const Ruling& ruling);
std::string ruling_json(const Subject& subject, const Ruling& ruling);

/// For a test that a device did not run.
std::string failure_json(const Subject& subject, std::string_view kind, std::string_view message);

}  // namespace shoal::results
