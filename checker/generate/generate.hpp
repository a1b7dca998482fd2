// New tests, each with the result that a model gives it.
#pragma once

#include <filesystem>
#include <functional>

#include "litmus/generate/cycle.hpp"
#include "litmus/generate/draft.hpp"
#include "model/cat/model.hpp"
#include "model/sm5/test.hpp"

namespace shoal::generate {

struct Generated {
  std::string name;
  std::string text;
  std::string observation;  // As `check` words it.
};

Test test_of(const Draft& draft);
/// `0:r0.x=1 /\ ~defined(u0[4])`
std::string formula_of(const Question& question, std::span<const Value> state);

Generated from_sketch(const Sketch& sketch, const cat::Model& model);

struct Request {
  std::uint32_t threads = 2;
  std::size_t limit = 20'000;  // With more tests than this, an even spread of them is taken.
  unsigned jobs = 0;
};

using Receiver = std::function<void(const Generated&)>;

/// Gives how many tests there are before the limit.
std::size_t generate_cycles(const Request& request, const cat::Model& model,
                            const Receiver& receive);

/// A suite for a driver: each memory instruction on each view, and the forbidden cycles of up to
/// `request.threads` invocations that any one weakening makes allowed.
void generate_conformance(const Request& request, const cat::Model& model, const Receiver& receive);

/// Writes NAME.litmus, and gives its path. Throws std::runtime_error, and leaves the file alone, if
/// one with other contents is there and `may_overwrite` is not set.
std::filesystem::path save(const Generated& test, const std::filesystem::path& folder,
                           bool may_overwrite);

}  // namespace shoal::generate
