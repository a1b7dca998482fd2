#include "litmus/sm5/edit/source_editor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "model/sm5/spelling.hpp"
#include "spec/intrinsics.hpp"

namespace shoal::edit {
namespace {

using Scope = spec::SyncOptions::Uav;

bool is_same(Origin a, Origin b) {
  return a.file == b.file && a.line == b.line && a.column == b.column;
}

/// Whether a barrier before it may differ from one after it.
bool matters(const Instruction& instruction) {
  const spec::Form form = instruction.row->form;
  if (const Operand* view = instruction.view())
    return view->file == RegisterFile::Uav || view->file == RegisterFile::Shared;
  if (form == spec::Form::Branch) return instruction.operands[0].file != RegisterFile::Immediate;
  return form == spec::Form::Loop || form == spec::Form::Sync;
}

/// As the front ends for Vulkan's languages tag such a barrier.
Tags vulkan_tags_of(const spec::SyncOptions& options) {
  Tags tags{Tag::Acquire, Tag::Release, Tag::MakeVisible, Tag::MakeAvailable,
            options.uav == Scope::Global ? Tag::DeviceScope : Tag::WorkgroupScope};
  if (options.uav != Scope::None) tags = tags | Tags{Tag::Orders0, Tag::Orders2};
  if (options.shared) tags.add(Tag::Orders1);
  if (options.threads) tags.add(Tag::ControlBarrier);
  return tags;
}

void make_accesses_coherent(Code& code, const View& view) {
  for (Instruction& each : code) {
    const Operand* const named = each.view();
    if (named == nullptr || named->file != view.file || named->number != view.number) continue;
    if (each.row->form == spec::Form::Load || each.row->form == spec::Form::Store)
      each.tags = each.tags | Tags{Tag::NonPrivate, Tag::Available, Tag::Visible, Tag::DeviceScope};
  }
}

}  // namespace

SourceEditor::SourceEditor(const Test& test) : test_(test), language_(test.declarations.language) {
  // A disassembly has no `;`, and no statements.
  for (const SourcePtr& file : test.declarations.files)
    files_.emplace_back(file->text.find(';') == std::string::npos ? std::string_view()
                                                                  : file->text);
  find_places();
}

const Statement* SourceEditor::statement_of(const Instruction& instruction) const {
  return files_[instruction.origin.file].at(instruction.origin);
}

// The head of a compiled loop may have the line of any statement in it. What comes just before sets
// its counter.
std::size_t SourceEditor::starter_of_loop(std::size_t index) const {
  for (std::size_t at = index; at-- > 0 && !matters(code()[at]);) {
    if (code()[at].row->form == spec::Form::EndLoop) break;
    if (code()[at].row->form == spec::Form::Target) continue;
    const Statement* const before = statement_of(code()[at]);
    return before != nullptr && before->is_loop ? at : index;
  }
  return index;
}

// In `s[i] = neighbour(i)`, the first access on the line comes after those of the function.
bool SourceEditor::follows_its_call(const Instruction& first, const Instruction& before) const {
  const Statement* const own = statement_of(first);
  const Statement* const other = statement_of(before);
  if (own == nullptr || other == nullptr) return false;
  if (first.origin.file == before.origin.file && own->function == other->function) return false;
  return std::any_of(files_.begin(), files_.end(), [&](const Statements& file) {
    return files_[first.origin.file].calls(*own, file);
  });
}

SourceEditor::Place SourceEditor::place_of(const Instruction& first, bool is_sync) const {
  const Statement* const statement = statement_of(first);
  if (statement == nullptr) return {first.origin, std::nullopt};
  Origin origin = is_sync ? first.origin : files_[first.origin.file].origin_of(statement->start);
  origin.file = first.origin.file;
  return {origin, statement->start};
}

void SourceEditor::find_places() {
  using Key = std::tuple<std::uint32_t, std::size_t, bool>;
  std::map<Key, std::pair<std::uint32_t, Origin>> firsts;
  std::set<Key> refused;
  std::vector<Key> open_loops;
  std::optional<Key> last;
  const Instruction* before = nullptr;
  for (std::uint32_t index = 0; index < code().size(); ++index) {
    const spec::Form form = code()[index].row->form;
    if (form == spec::Form::EndLoop && !open_loops.empty()) open_loops.pop_back();
    if (!matters(code()[index])) continue;
    const Instruction& here = code()[form == spec::Form::Loop ? starter_of_loop(index) : index];
    const Statement* const statement = statement_of(here);
    const bool is_sync = form == spec::Form::Sync && language_ == Language::Hlsl;
    const Key key{here.origin.file, statement != nullptr ? statement->start : here.origin.line,
                  is_sync};
    const bool is_open = std::count(open_loops.begin(), open_loops.end(), key) != 0;
    const bool is_misplaced =
        form == spec::Form::Loop && statement != nullptr && !statement->is_loop;
    const auto known = firsts.find(key);
    // An unrolled loop of one statement comes back to where that began.
    const bool is_again = known != firsts.end() && is_same(known->second.second, here.origin) &&
                          !is_same(before->origin, here.origin);
    const bool is_start = is_sync || ((key != last || is_again) && !is_open && !is_misplaced);
    if (form == spec::Form::Loop) open_loops.push_back(is_misplaced ? Key{} : key);
    if (is_start && !is_sync && statement != nullptr &&
        (!statement->can_follow ||
         (before != nullptr && !firsts.contains(key) && follows_its_call(here, *before)))) {
      refused.insert(key);
    }
    last = is_misplaced ? std::nullopt : std::optional(key);
    before = &here;
    if (!is_start || refused.contains(key)) continue;
    const auto [first, origin] = firsts.try_emplace(key, index, here.origin).first->second;
    if (first == index) places_[index] = place_of(here, is_sync);
    // A copy starts as the first did. Otherwise this is the rest of the statement.
    if (is_same(origin, here.origin)) places_[first].copies.push_back({0, index, is_sync});
  }
}

std::vector<SyncSite> SourceEditor::sites() const {
  std::vector<SyncSite> sites;
  for (const auto& entry : places_) sites.push_back(entry.second.copies.front());
  return sites;
}

Change SourceEditor::expressible(Change change) const {
  if (language_ == Language::Wgsl) change.flipped.clear();
  for (auto& [site, options] : change.syncs) {
    if (language_ == Language::Wgsl) {
      options = options.threads
                    ? spec::SyncOptions{std::min(options.uav, Scope::Group), options.shared, true}
                    : spec::SyncOptions{};
    } else if (language_ == Language::Glsl) {
      options.shared = options.shared || options.threads || options.uav != Scope::None;
    } else if (options.uav == Scope::Group) {
      options.uav = Scope::Global;
    }
  }
  std::erase_if(change.syncs, [&](const SyncChange& each) {
    return each.options == (each.site.is_sync ? code()[each.site.index].sync : spec::SyncOptions{});
  });
  return change;
}

Test SourceEditor::changed(const Change& change) const {
  Change whole = expressible(change);
  std::vector<SyncChange> copies;
  for (const SyncChange& each : whole.syncs) {
    for (const SyncSite& copy : places_.at(each.site.index).copies)
      copies.push_back({copy, each.options});
  }
  std::sort(copies.begin(), copies.end(),
            [](const SyncChange& a, const SyncChange& b) { return a.site.index < b.site.index; });
  whole.syncs = std::move(copies);
  Test result = shoal::changed(test_, whole);
  if (language_ == Language::Hlsl) return result;
  for (Instruction& each : result.dispatch->code) {
    if (each.row->form == spec::Form::Sync && each.tags == Tags{})
      each.tags = vulkan_tags_of(each.sync);
  }
  for (const std::uint32_t view : whole.flipped)
    make_accesses_coherent(result.dispatch->code, result.declarations.views[view]);
  return result;
}

std::string SourceEditor::statements_for(const spec::SyncOptions& options) const {
  if (options == spec::SyncOptions{}) return "";
  std::string fence;
  std::string barrier;
  if (language_ == Language::Wgsl) {
    if (options.uav != Scope::None) fence = "storageBarrier();";
    if (options.shared) barrier = "workgroupBarrier();";
  } else if (language_ == Language::Glsl) {
    if (options.uav != Scope::None)
      fence = options.uav == Scope::Global ? "memoryBarrier();" : "groupMemoryBarrier();";
    if (options.threads || fence.empty())
      barrier = options.threads ? "barrier();" : "memoryBarrierShared();";
  } else {
    barrier = spec::barrier_call(options) + ';';
  }
  return fence + (fence.empty() || barrier.empty() ? "" : " ") + barrier;
}

std::vector<std::string> SourceEditor::describe(const Change& change) const {
  const Change made = expressible(change);
  std::vector<std::string> sentences;
  const std::string_view flag = language_ == Language::Hlsl ? "globallycoherent" : "coherent";
  for (const std::uint32_t index : made.flipped) {
    const View& view = test_.declarations.views[index];
    const std::string name = view.name.empty() ? spell(view) : view.name;
    sentences.push_back(view.globally_coherent ? fmt::format("Remove {} from {}.", flag, name)
                                               : fmt::format("Declare {} {}.", name, flag));
  }
  for (const auto& [site, options] : made.syncs) {
    const Origin origin = places_.at(site.index).origin;
    const std::string where = fmt::format("{}:{}:{}: ", test_.declarations.files[origin.file]->path,
                                          origin.line, origin.column);
    const std::string fresh = statements_for(options);
    const std::string old = statements_for(code()[site.index].sync);
    sentences.push_back(where +
                        (!site.is_sync ? fmt::format("Add {} before line {}.", fresh, origin.line)
                         : fresh.empty()
                             ? fmt::format("Remove {} from line {}.", old, origin.line)
                             : fmt::format("Change {} on line {} to {}", old, origin.line, fresh)));
  }
  return sentences;
}

std::optional<std::string> SourceEditor::rewritten(const Change& change) const {
  const std::vector<SourcePtr>& files = test_.declarations.files;
  std::string text = files.front()->text;
  if (test_.source != test_.dispatch->source || text.find(';') == std::string::npos)
    return std::nullopt;
  const Change made = expressible(change);
  std::map<std::pair<std::size_t, std::size_t>, std::string> splices;  // By offset and length.
  for (const std::uint32_t index : made.flipped) {
    constexpr std::string_view flag = "globallycoherent ";
    const View& view = test_.declarations.views[index];
    const Statement* const declared =
        files_[0].declaration(view.name, view.globally_coherent ? flag : "RW");
    if (declared == nullptr) return std::nullopt;
    splices[{declared->start, view.globally_coherent ? flag.size() : 0}] =
        view.globally_coherent ? "" : flag;
  }
  for (const auto& [site, options] : made.syncs) {
    const Place& place = places_.at(site.index);
    if (files[place.origin.file]->text != text || !place.offset) return std::nullopt;
    const std::size_t at = *place.offset;
    const std::size_t line = text.rfind('\n', at) + 1;
    const bool starts_line = text.find_first_not_of(" \t", line) == at;
    const std::string fresh = statements_for(options);
    if (!site.is_sync) {
      splices[{at, 0}] = fresh + (starts_line ? '\n' + text.substr(line, at - line) : " ");
      continue;
    }
    const std::string old = statements_for(code()[site.index].sync);
    if (text.compare(at, old.size(), old) != 0) return std::nullopt;
    if (fresh.empty() && starts_line && text[at + old.size()] == '\n') {
      splices[{line, at + old.size() + 1 - line}] = "";
    } else {
      splices[{at, old.size()}] = fresh;
    }
  }
  for (auto splice = splices.rbegin(); splice != splices.rend(); ++splice)
    text.replace(splice->first.first, splice->first.second, splice->second);
  return text;
}

}  // namespace shoal::edit
