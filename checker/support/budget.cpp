#include "checker/support/budget.hpp"

#include <fmt/core.h>

namespace shoal {

Budget::Budget(const CheckOptions& options) : limit_(options.timeout) {}

std::optional<std::chrono::duration<double>> Budget::left() const {
  if (!limit_) return std::nullopt;
  return *limit_ - (std::chrono::steady_clock::now() - start_);
}

void Budget::spend(std::uint64_t deductions) const {
  if (effort_ && (spent_ += deductions) > *effort_)
    throw Undecided("there is more to try than Shoal tries without --timeout");
}

bool Budget::is_spent() const {
  const auto time = left();
  return (effort_ && spent_ > *effort_) || (time && time->count() <= 0);
}

void Budget::check() const {
  if (const auto time = left(); time && time->count() <= 0) expire();
}

void Budget::expire() const {
  throw Undecided(fmt::format("the time limit of {:g} s was reached", limit_.value().count()));
}

}  // namespace shoal
