// Invariants of Shoal's own code. They are checked in each build that has the tests.
#pragma once

#include <stdexcept>
#include <string>

namespace shoal {

#ifdef SHOAL_ASSERTIONS
inline constexpr bool checks_invariants = true;
#else
inline constexpr bool checks_invariants = false;
#endif

/// A fault in Shoal, and not in its input.
class BrokenInvariant : public std::logic_error {
 public:
  BrokenInvariant(const char* condition, const char* file, int line)
      : std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + condition) {}
};

[[noreturn, gnu::cold, gnu::noinline]] inline void break_invariant(const char* condition,
                                                                   const char* file, int line) {
  throw BrokenInvariant(condition, file, line);
}

}  // namespace shoal

#define SHOAL_ASSERT(...)                     \
  (!shoal::checks_invariants || (__VA_ARGS__) \
       ? void()                               \
       : shoal::break_invariant(#__VA_ARGS__, __FILE__, __LINE__))
