#include "litmus/export/translate/language.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/support/refusal.hpp"

namespace shoal::translation {

Expression word_index(const Access& access) {
  const auto& [view, address, offset] = access;
  if (view.layout == View::Layout::Raw) return (address[0] >> 2) + offset;
  return address[0] * (view.stride / 4) + ((address[1] >> 2) + offset);
}

std::string coordinates(const Writer& out, const Access& access, std::string_view scalar,
                        std::string_view vector) {
  const std::size_t count = access.view.dimensions();
  std::string list = out.text(access.address[0]);
  for (std::size_t i = 1; i < count; ++i) list += ", " + out.text(access.address.at(i));
  return count == 1 ? fmt::format("{}({})", scalar, list)
                    : fmt::format("{}{}({})", vector, count, list);
}

std::string_view shape_of(const View& view) {
  constexpr auto shapes =
      std::to_array<std::string_view>({"Buffer", "1D", "1DArray", "2D", "2DArray", "3D"});
  const auto index = static_cast<std::size_t>(view.dimension);
  if (index >= shapes.size()) {
    refuse(view.position, "a cube or multisampled texture cannot be translated",
           "Only textures that loads and stores address by their coordinates are.");
  }
  return shapes.at(index);
}

Word rows_of(const View& view) {
  const std::size_t words = view.declared_words != 0 || !view.contents
                                ? view.declared_words
                                : view.contents->words.size();
  return static_cast<Word>(words / 4);
}

std::string constant_rows(const View& view) {
  const std::vector<Word>& words = view.contents.value().words;
  std::string text = "{\n";
  for (std::size_t i = 0; i + 3 < words.size(); i += 4) {
    text += fmt::format("  {{{}u, {}u, {}u, {}u}},\n", words[i], words[i + 1], words[i + 2],
                        words[i + 3]);
  }
  return text + "}";
}

bool is_used(const Code& code, const View& view, spec::Form form, spec::Type type) {
  return std::any_of(code.begin(), code.end(), [&](const Instruction& instruction) {
    return instruction.row->form == form && instruction.row->type == type &&
           instruction.view()->file == view.file && instruction.view()->number == view.number;
  });
}

}  // namespace shoal::translation
