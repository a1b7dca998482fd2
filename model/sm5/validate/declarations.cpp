#include "model/sm5/validate/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

namespace rules = spec::rules;

[[noreturn]] void refuse_view(const View& view, std::string_view fault, const spec::Rule& rule) {
  refuse(view.position, fmt::format("{} {}", spell(view), fault), cite(rule));
}

std::uint32_t slots(RegisterFile file, const Profile& profile, Runtime runtime) {
  // With ranges, the number only tells one declaration from another.
  if (file == RegisterFile::Shared || profile.has_ranges()) return spec::shared_slots;
  if (file == RegisterFile::Resource) return spec::resource_slots;
  if (file == RegisterFile::ConstantBuffer) return spec::constant_buffer_slots;
  return runtime == Runtime::Direct3D11_0 ? spec::uav_slots_11_0 : spec::uav_slots;
}

void validate_stage(const View& view, const Profile& profile, Runtime runtime) {
  const bool compute = profile.stage == Stage::Compute;
  const auto refuse_here = [&](const spec::Rule& rule) {
    refuse_view(view, "cannot be declared like this in " + spell(profile), rule);
  };
  if (view.file == RegisterFile::Shared && !compute) refuse_here(rules::shared_stage);
  if (view.file != RegisterFile::Uav) return;
  if (profile.major < 5 && (!compute || view.number != 0 || view.layout == View::Layout::Typed)) {
    refuse_here(rules::downlevel_uav);
  }
  if (runtime == Runtime::Direct3D11_0 && !compute && profile.stage != Stage::Pixel) {
    refuse_view(view, fmt::format("cannot be declared in {} on runtime 11.0", spell(profile)),
                rules::uav_stages);
  }
}

void validate_stride(const View& view) {
  if (view.layout != View::Layout::Structured) return;
  const bool too_long = view.file != RegisterFile::Shared && view.stride > spec::max_stride;
  if (view.stride == 0 || view.stride % 4 != 0 || too_long) {
    refuse_view(view, fmt::format("cannot have a stride of {}", view.stride), rules::stride);
  }
}

void validate_group_size(const Declarations& declarations) {
  if (!declarations.group_size) return;
  const auto [x, y, z] = *declarations.group_size;
  const spec::GroupLimits limits = group_limits(declarations.profile);
  const bool fits = std::max(x, y) <= limits.invocations && z <= limits.depth && x * y * z != 0 &&
                    x * y * z <= limits.invocations;
  if (fits && declarations.profile.stage == Stage::Compute) return;
  refuse(declarations.group_size_position,
         fmt::format("{} cannot have groups of {} x {} x {}", spell(declarations.profile), x, y, z),
         cite(rules::group_size));
}

}  // namespace

spec::GroupLimits group_limits(const Profile& profile) {
  return profile.major < 5 ? spec::group_limits_4 : spec::group_limits_5;
}

void validate_declarations(const Declarations& declarations, Runtime runtime) {
  std::uint64_t shared_bytes = 0;
  for (std::uint32_t index = 0; index < declarations.views.size(); ++index) {
    const View& view = declarations.views[index];
    if (view.number >= slots(view.file, declarations.profile, runtime)) {
      refuse_view(view, "is past the last slot", rules::slots);
    }
    if (declarations.find_view(view.file, view.number) != index) {
      refuse_view(view, "is declared twice", rules::declared);
    }
    validate_stage(view, declarations.profile, runtime);
    validate_stride(view);
    if (view.file != RegisterFile::Shared) continue;
    if (view.declared_words == 0) refuse_view(view, "is empty", rules::shared_size);
    shared_bytes += std::uint64_t{view.declared_words} * 4;
    if (shared_bytes > group_limits(declarations.profile).shared_bytes) {
      refuse_view(view, fmt::format("brings shared memory to {} bytes", shared_bytes),
                  rules::shared_size);
    }
  }
  validate_group_size(declarations);
  for (const Directive& directive : declarations.directives) {
    if (!directive.range || declarations.profile.has_ranges()) continue;
    refuse(directive.position, spell(declarations.profile) + " has no ranges or spaces",
           "Those came with Shader Model 5.1.");
  }
}

std::uint32_t declared_view(const Declarations& declarations, RegisterFile file,
                            std::uint32_t number, Position position) {
  if (const auto index = declarations.find_view(file, number)) return *index;
  std::vector<std::string> names;
  names.reserve(declarations.views.size());
  for (const View& view : declarations.views) names.push_back(spell(view));
  const std::string name = spell(file, number);
  refuse(position, fmt::format("{} is not declared{}", name, suggestion(name, names)),
         cite(rules::declared));
}

void validate_temp(const Declarations& declarations, std::uint32_t number, Position position) {
  const std::uint32_t count = declarations.temps.value_or(spec::max_temps);
  if (number < count) return;
  refuse(position, fmt::format("there is no r{}, as the number of registers is {}", number, count),
         cite(rules::temps));
}

}  // namespace shoal
