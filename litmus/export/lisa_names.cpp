#include "litmus/export/lisa_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/export/implied.hpp"
#include "model/sm5/lower/addressing.hpp"
#include "model/support/refusal.hpp"

namespace shoal::lisa {

std::string_view kind_of(const View& view) {
  return view.file == RegisterFile::Shared ? "tgsm" : view.globally_coherent ? "glc" : "uav";
}

Names::Names(const Test& test) : test_(test) {
  for (const Column& column : test.columns) temps_ = std::max(temps_, temps_used(column.code));
  for (const RegisterSetting& setting : test.settings)
    temps_ = std::max(temps_, setting.name.number + 1);
  for (const Referent& referent : test.referents) {
    if (const auto* name = std::get_if<RegisterName>(&referent))
      temps_ = std::max(temps_, name->number + 1);
  }
}

std::string Names::of_register(std::uint32_t number, Component component) {
  if (component == 0) return fmt::format("r{}", number);
  return fmt::format(
      "r{}", others_.try_emplace({number, component}, temps_ + 1 + others_.size()).first->second);
}

std::string Names::of_word(const View& view, std::uint32_t invocation,
                           const std::array<Word, 3>& address, Word offset, Position position) {
  const lowering::Address parts = {address[0], address[1], address[2]};
  const auto [place, in_bounds] = lowering::locate(view, parts, offset);
  if (view.file != RegisterFile::Uav && view.file != RegisterFile::Shared)
    refuse(position, "LISA has no read-only views", "Only u# and g# become variables.");
  if (in_bounds.is(0) || !lowering::malformed(view, parts, offset).is(0))
    refuse(position, "LISA has no access out of bounds",
           "Each word becomes a variable of its own.");
  if (view.contents && view.contents->is_any(place[0].id))
    refuse(view.position, "LISA has no `any`", "Each variable starts with one value.");

  std::string name = fmt::format("{}{}", kind_of(view), place[0].id);
  if (place[1].id != 0 || place[2].id != 0) name += fmt::format("y{}z{}", place[1].id, place[2].id);
  const std::vector<View>& views = test_.declarations.views;
  const auto first = std::find_if(views.begin(), views.end(), [&](const View& other) {
    return other.file == view.file && kind_of(other) == kind_of(view);
  });
  if (&*first != &view) name += fmt::format("v{}", view.number);
  if (view.file == RegisterFile::Shared)
    name += fmt::format("g{}", test_.columns[invocation].group);
  if (view.contents && view.contents->words.at(place[0].id) != 0)
    first_values_[name] = view.contents->words[place[0].id];
  return name;
}

std::string Names::of_counter(const View& view) {
  std::string name = fmt::format("counter{}", view.number);
  if (view.counter != 0) first_values_[name] = view.counter;
  return name;
}

}  // namespace shoal::lisa
