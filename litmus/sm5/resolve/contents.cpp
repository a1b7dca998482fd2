#include "litmus/sm5/resolve/contents.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "litmus/source.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {

void require_room(std::uint64_t words, std::size_t room, Position position) {
  if (words <= room) return;
  refuse(position, "these are too many words",
         fmt::format("The contents of a test's views are at most {} words in all.", max_words));
}

Contents contents(const syntax::List& list, std::size_t room) {
  Contents result;
  for (const syntax::Run& run : list.runs) {
    const Word count = run.count ? natural(run.count) : 1;
    const std::size_t start = result.words.size();
    require_room(count, room - start, (run.count ? run.count : run.value).position);
    const bool any = is(run.value, "any");
    result.words.resize(start + count, any ? 0 : word(run.value));
    if (any && count != 0) {
      result.any.resize(start, false);
      result.any.resize(start + count, true);
    }
  }
  if (!result.any.empty()) result.any.resize(result.words.size(), false);
  return result;
}

Contents contents(const syntax::File& file, const std::filesystem::path& folder, std::size_t room) {
  constexpr std::string_view rule =
      "A file of contents holds whole little-endian words, and its path is relative to the test.";
  const std::filesystem::path path = folder / file.path.text;
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    refuse(file.path.position, fmt::format("there is no file '{}'", path.string()), rule);
  }
  std::string bytes;
  try {
    bytes = read_bytes(path, max_words * 4);
  } catch (const InputError& unread) {
    refuse(file.path.position, unread.diagnostic().message, unread.diagnostic().rule);
  }
  if (bytes.size() % 4 != 0) {
    refuse(file.path.position, fmt::format("this file has {} bytes", bytes.size()), rule);
  }
  require_room(bytes.size() / 4, room, file.path.position);
  Contents result;
  result.words.resize(bytes.size() / 4);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    result.words[i / 4] |= Word{static_cast<unsigned char>(bytes[i])} << i % 4 * 8;
  }
  return result;
}

bool has_negative(const syntax::List& list) {
  return std::any_of(list.runs.begin(), list.runs.end(),
                     [](const syntax::Run& run) { return is_negative_integer(run.value); });
}

}  // namespace shoal::resolve
