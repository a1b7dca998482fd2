#include "model/sm5/spelling.hpp"

#include <fmt/core.h>

namespace shoal {

static_assert([] {
  for (const RegisterKind& kind : register_kinds) {
    if (&kind_of(kind.file) != &kind) return false;
  }
  return true;
}());

std::string spell(RegisterFile file, std::uint32_t number) {
  const std::string prefix(kind_of(file).prefix);
  return is_numbered(file) ? prefix + std::to_string(number) : prefix;
}

std::string spell(const View& view) { return spell(view.file, view.number); }

std::string spell(const Profile& profile) {
  return fmt::format("{}_{}_{}", stage_prefixes.at(static_cast<std::size_t>(profile.stage)),
                     profile.major, profile.minor);
}

}  // namespace shoal
