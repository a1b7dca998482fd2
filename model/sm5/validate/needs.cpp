#include "model/sm5/validate/needs.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>

#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

using spec::Need;

constexpr std::size_t max_warnings = 20;

bool is_about_view(Need need) {
  return need != Need::ShaderModel5 && need != Need::ShaderModel5OrCompute &&
         need != Need::PixelStage && need != Need::SyncOptions;
}

bool profile_meets(Need need, const Profile& profile) {
  if (need == Need::PixelStage) return profile.stage == Stage::Pixel;
  return profile.major >= 5 ||
         (need == Need::ShaderModel5OrCompute && profile.stage == Stage::Compute);
}

std::string sync_fault(const spec::SyncOptions& options, const Profile& profile) {
  using Uav = spec::SyncOptions::Uav;
  if (options.uav == Uav::None && !options.shared) return "this sync has no memory option";
  if (profile.stage == Stage::Compute || options == spec::SyncOptions{.uav = Uav::Global})
    return "";
  return spell(profile) + " has no sync but sync_uglobal";
}

bool view_meets(Need need, const View& view, spec::Type type) {
  const bool typed = view.layout == View::Layout::Typed;
  switch (need) {
    case Need::WritableView: return view.file != RegisterFile::Resource;
    case Need::UavView: return view.file == RegisterFile::Uav;
    case Need::ResourceView: return view.file == RegisterFile::Resource;
    case Need::BufferView:
      return view.file != RegisterFile::Shared && view.dimension == View::Dimension::Buffer;
    case Need::RawView: return view.layout == View::Layout::Raw;
    case Need::StructuredView: return view.layout == View::Layout::Structured;
    case Need::IntegerView: return !typed || view.format <= View::Format::Sint;
    case Need::MatchingSign:
      return !typed || (view.format == View::Format::Sint) == (type == spec::Type::Signed);
    default: return typed;
  }
}

/// "a typed UAV of sint"
std::string describe(const View& view) {
  constexpr std::array formats = {"uint", "sint", "float", "unorm", "snorm", "double"};
  const char* kind = view.file == RegisterFile::Uav ? "UAV" : "resource";
  const char* layout = view.layout == View::Layout::Raw ? "raw" : "structured";
  if (view.file == RegisterFile::Shared) return fmt::format("{} shared memory", layout);
  if (view.layout != View::Layout::Typed) return fmt::format("a {} {}", layout, kind);
  return fmt::format("a typed {} {} of {}",
                     view.dimension == View::Dimension::Buffer ? "buffer" : "texture", kind,
                     formats.at(static_cast<std::size_t>(view.format)));
}

bool mask_meets(Need need, const Components& mask) {
  if (mask.count == 0) return true;
  return need == Need::FullMask ? mask.count == 4 : mask.pick(3) + 1 == mask.count;
}

}  // namespace

void NeedChecker::check(const Instruction& instruction) {
  for (const Operand& operand : instruction.operands) warn_of_view(operand);
  // What an interface chooses is not known here.
  if (instruction.view() != nullptr && instruction.view()->numbered_by_subscript) return;
  for (const Need need : instruction.row->needs) {
    std::string message = fault(need, instruction);
    if (message.empty()) continue;
    const Position position =
        is_about_view(need) ? instruction.view()->position : instruction.position;
    std::string rule = cite(spec::rule(need), *instruction.row);
    if (need != Need::MatchingSign) refuse(position, message, rule);
    warn(position, std::move(message), std::move(rule));
  }
}

void NeedChecker::warn(Position position, std::string message, std::string rule) {
  if (warnings_.size() == max_warnings) return;
  warnings_.push_back(warning_at(*source_, position, std::move(message), std::move(rule)));
}

void NeedChecker::warn_of_view(const Operand& operand) {
  if (!is_view(operand.file) || operand.numbered_by_subscript) return;
  const std::uint32_t index = declarations_->find_view(operand.file, operand.number).value();
  const View& view = declarations_->views[index];
  const bool unknown = view.is_array && view.file != RegisterFile::Uav;
  if ((!unknown && !view.rasterizer_ordered) || !warned_views_.insert(index).second) return;
  if (unknown) {
    warn(operand.position, spell(view) + " is an array of views, so what it holds is arbitrary",
         "A test gives contents to one view, and cannot say which element that is.");
  } else {
    warn(operand.position, spell(view) + " is rasterizer ordered, but is taken as a plain UAV",
         "Shoal does not know which pixels overlap, so it may allow more than a device does.");
  }
}

std::string NeedChecker::fault(Need need, const Instruction& instruction) {
  const std::string_view name = instruction.row->name;
  const Profile& profile = declarations_->profile;
  if (need == Need::SyncOptions) return sync_fault(instruction.sync, profile);
  if (!is_about_view(need)) {
    return profile_meets(need, profile) ? "" : fmt::format("{} has no {}", spell(profile), name);
  }
  const Operand& operand = *instruction.view();
  if (need == Need::ContiguousMask || need == Need::FullMask) {
    return mask_meets(need, operand.components) ? ""
                                                : fmt::format("{} cannot have this mask", name);
  }
  const View& view =
      declarations_
          ->views[declared_view(*declarations_, operand.file, operand.number, operand.position)];
  if (need == Need::OneCounterUse) return counter_fault(instruction, view);
  if (view_meets(need, view, instruction.row->type)) return "";
  return fmt::format("{} is not meant for {}, which is {}", name, spell(view), describe(view));
}

std::string NeedChecker::counter_fault(const Instruction& instruction, const View& view) {
  const spec::Instruction* first =
      counter_users_.try_emplace(view.number, instruction.row).first->second;
  if (first == instruction.row) return "";
  return fmt::format("{} already takes {}", spell(view), first->name);
}

}  // namespace shoal
