#include "model/sm5/change.hpp"

#include <algorithm>

namespace shoal {
namespace {

using spec::Form;

/// Whether a sync before it differs from one after it.
bool parts_sites(const Instruction& instruction) {
  const Form form = instruction.row->form;
  const bool is_access =
      instruction.view() != nullptr && instruction.view()->file != RegisterFile::Resource;
  return is_access || (form >= Form::Discard && form < Form::Message);
}

/// Whether nothing may follow it, or nothing that follows it runs.
bool ends_flow(const Instruction& instruction) {
  const Form form = instruction.row->form;
  const bool jumps = form == Form::Break || form == Form::Continue || form == Form::Return;
  return form == Form::Switch || (jumps && instruction.find(spec::Role::Test) == nullptr);
}

void add_sites(const Code& code, std::uint32_t column, std::vector<SyncSite>& sites) {
  int depth = 0;
  bool may_have_returned = false;
  for (std::uint32_t first = 0, end = 0; first <= code.size(); first = ++end) {
    const bool is_always_reached = depth == 0 && !may_have_returned;
    const std::size_t before = sites.size();
    for (; end < code.size() && !parts_sites(code[end]); ++end) {
      if (code[end].row->form == Form::Sync)
        sites.push_back({column, end, true, is_always_reached});
    }
    if (sites.size() == before && (first == 0 || !ends_flow(code[first - 1])))
      sites.push_back({column, first, false, is_always_reached});
    if (end == code.size()) break;
    depth += nesting_of(code[end].row->form);
    may_have_returned |= code[end].row->form == Form::Return;
  }
}

}  // namespace

std::vector<SyncSite> sync_sites(const Test& test) {
  std::vector<SyncSite> sites;
  for (std::uint32_t column = 0; column < std::max<std::size_t>(test.columns.size(), 1); ++column)
    add_sites(code_of(test, column), column, sites);
  return sites;
}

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
