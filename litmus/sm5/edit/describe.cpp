#include "litmus/sm5/edit/describe.hpp"

#include <fmt/core.h>

#include "litmus/sm5/assembly.hpp"
#include "model/sm5/spelling.hpp"
#include "spec/intrinsics.hpp"

namespace shoal::edit {
namespace {

std::string describe_sync(const Test& test, const SyncChange& change) {
  const auto& [site, options] = change;
  const Code& code = code_of(test, site.column);
  const std::string fresh = "sync" + format_sync(options);
  const std::string place = fmt::format("line {}{}", line_at(*test.source, position_of(site, test)),
                                        test.dispatch ? "" : fmt::format(" of P{}", site.column));
  if (!site.is_sync) {
    return fmt::format("Add {} {} {}. In HLSL, call {}.", fresh,
                       site.index < code.size() ? "before" : "after", place, barrier_call(options));
  }
  const spec::SyncOptions& old = code[site.index].sync;
  if (options == spec::SyncOptions{})
    return fmt::format("Remove sync{} from {}. In HLSL, drop {}.", format_sync(old), place,
                       barrier_call(old));
  return fmt::format(
      "Change sync{} on {} to {}. In HLSL, {}.", format_sync(old), place, fresh,
      barrier_call(old) == barrier_call(options)
          ? barrier_call(old) + " reaches other groups only if some UAV is globallycoherent"
          : "call " + barrier_call(options));
}

}  // namespace

std::vector<std::string> describe_change(const Test& test, const Change& change) {
  std::vector<std::string> sentences;
  for (const std::uint32_t index : change.flipped) {
    const View& view = test.declarations.views[index];
    sentences.push_back(
        fmt::format(fmt::runtime(view.globally_coherent
                                     ? "Remove _glc from {}. In HLSL, drop its globallycoherent."
                                     : "Add _glc to {}. In HLSL, declare it globallycoherent."),
                    spell(view)));
  }
  for (const SyncChange& sync : change.syncs) sentences.push_back(describe_sync(test, sync));
  return sentences;
}

}  // namespace shoal::edit
