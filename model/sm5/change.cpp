#include "model/sm5/change.hpp"

#include <algorithm>

namespace shoal {

Position position_of(const SyncSite& site, const Test& test) {
  const Code& code = code_of(test, site.column);
  if (code.empty())
    return test.dispatch ? test.dispatch->position : test.columns[site.column].position;
  return code[std::min<std::size_t>(site.index, code.size() - 1)].position;
}

Test changed(Test test, const Change& change) {
  for (std::size_t i = change.syncs.size(); i-- > 0;) {
    const auto& [site, options] = change.syncs[i];
    const Instruction sync{.row = spec::find_instruction("sync"),
                           .sync = options,
                           .position = position_of(site, test)};
    Code& code = test.dispatch ? test.dispatch->code : test.columns[site.column].code;
    auto at = code.begin() + site.index;
    if (site.is_sync) at = code.erase(at);
    if (options != spec::SyncOptions{}) code.insert(at, sync);
  }
  for (const std::uint32_t view : change.flipped) {
    bool& flag = test.declarations.views[view].globally_coherent;
    flag = !flag;
  }
  return test;
}

}  // namespace shoal
