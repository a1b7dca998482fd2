#include "litmus/results/dump.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/io/limits.hpp"
#include "litmus/source.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal {
namespace {

Dump dump_named(const std::string& name, const Test& test) {
  std::vector<std::string> names;
  for (std::uint32_t i = 0; i < test.declarations.views.size(); ++i) {
    const View& view = test.declarations.views[i];
    if (view.file != RegisterFile::Uav) continue;
    names.push_back(spell(view));
    if (name == spell(view)) return {i, false};
    if (name == spell(view) + ".counter" && view.layout == View::Layout::Structured)
      return {i, true};
  }
  throw std::invalid_argument(
      fmt::format("--dump: {} has no UAV '{}'{}", test.name, name, suggestion(name, names)));
}

/// What is wrong with a dump of this length, if anything.
std::string misfit(const Dump& dump, const View& view, std::size_t bytes) {
  const auto unless = [&](bool fits, const std::string& wanted) {
    return fits ? "" : fmt::format("this file has {} bytes, but {}", bytes, wanted);
  };
  if (dump.is_counter) return unless(bytes == 4, "a counter has 4");
  if (view.contents) {
    const std::size_t wanted = 4 * view.contents->words.size();
    return unless(bytes == wanted, fmt::format("the test gives {} {}", spell(view), wanted));
  }
  if (view.layout == View::Layout::Typed && view.dimensions() > 1)
    return unless(false, fmt::format("the test gives {} no size", spell(view)));
  const Word element = view.layout == View::Layout::Structured ? view.stride : 4;
  return unless(bytes != 0 && bytes % element == 0,
                fmt::format("each element of {} has {}", spell(view), element));
}

}  // namespace

std::vector<Dump> load_dumps(std::span<const std::string> arguments, const Test& test) {
  std::vector<Dump> dumps;
  for (const std::string& argument : arguments) {
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos || equals + 1 == argument.size())
      throw std::invalid_argument(fmt::format("--dump: '{}' is not like u0=FILE", argument));
    const std::string name = argument.substr(0, equals);
    Dump dump = dump_named(name, test);
    const auto is_same = [&](const Dump& other) {
      return other.view == dump.view && other.is_counter == dump.is_counter;
    };
    if (std::any_of(dumps.begin(), dumps.end(), is_same))
      throw std::invalid_argument(fmt::format("--dump: {} is given twice", name));
    const std::string path = argument.substr(equals + 1);
    const std::string bytes = read_bytes(path, 4 * max_words);
    const std::string fault = misfit(dump, test.declarations.views[dump.view], bytes.size());
    if (!fault.empty()) {
      throw InputError({path, ""}, {}, fault,
                       "A dump holds the whole of one view, as little-endian 32-bit words.");
    }
    dump.words.resize(bytes.size() / 4);
    for (std::size_t i = 0; i < bytes.size(); ++i)
      dump.words[i / 4] |= Word{static_cast<unsigned char>(bytes[i])} << (8 * (i % 4));
    dumps.push_back(std::move(dump));
  }
  return dumps;
}

}  // namespace shoal
