#include "checker/run/gpu/sheet.hpp"

#include <algorithm>

#include "model/sm5/spelling.hpp"

namespace shoal::gpu {

void Sheet::add(std::string_view lines) {
  for (std::size_t at = lines.find('$'); at != std::string_view::npos; at = lines.find('$')) {
    const std::size_t end = std::min(
        lines.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789", at + 1), lines.size());
    const Word index =
        names_.emplace(lines.substr(at, end - at), static_cast<Word>(names_.size())).first->second;
    text_ += fmt::format("{}r{}.{}", lines.substr(0, at), first_free_ + 1 + index / 4,
                         component_letters[index % 4]);
    lines.remove_prefix(end);
  }
  text_.append(lines) += '\n';
}

std::string Sheet::finish() const {
  std::string zeros;
  for (std::size_t i = 0; i < first_free_ + 1 + (names_.size() + 3) / 4; ++i)
    zeros += fmt::format("mov r{}.xyzw, l(0, 0, 0, 0)\n", i);
  return zeros + text_ + "ret\n";
}

}  // namespace shoal::gpu
