#include "litmus/vulkan/mapping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "litmus/sm5/resolve/token.hpp"
#include "litmus/source.hpp"
#include "litmus/vulkan/cursor.hpp"
#include "litmus/vulkan/opcode.hpp"
#include "model/support/refusal.hpp"
#include "spec/models.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::string_view mapping_rule =
    "A line is like 'load glc = ld.vis.dv.sc0', 'sync_g_t = cbar.acq_rel.wg.semsc1' or, first, "
    "'like relaxed'.";
constexpr auto access_names =
    std::to_array<std::string_view>({"load", "store", "atomic"});  // As Opcode::Kind.

class MappingReader {
 public:
  Mapping read(std::string_view text) {
    Cursor file(text);
    const bool has_base = file.take("like");
    if (has_base) read_base(file.line());
    while (file.peek()) {
      Cursor line = file.line();
      read_row(line);
      line.expect_end(mapping_rule);
    }
    if (!has_base) require_every_row(file.peek().position);
    return mapping_;
  }

 private:
  void read_base(Cursor line) {
    const Cursor start = line;
    while (line.peek()) line.next();
    const std::string name = line.since(start).text;
    const std::vector<std::string> names = mapping_names();
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      refuse(start.peek().position,
             fmt::format("no mapping '{}' is built in{}", name, suggestion(name, names)),
             mapping_rule);
    }
    mapping_ = load_mapping(name);
  }

  void read_row(Cursor& line) {
    const Cursor start = line;
    const Token first = line.name("an access or a sync", mapping_rule);
    const bool is_sync = first.text.starts_with("sync");
    const std::size_t kind = is_sync
                                 ? resolve::one_of(first, Mapping::sync_names, "sync", mapping_rule)
                                 : resolve::one_of(first, access_names, "access", mapping_rule);
    const std::size_t memory =
        is_sync
            ? 0
            : resolve::one_of(line.name("glc, uav or shared", mapping_rule), Mapping::memory_names,
                              "memory", "The memories are glc, uav and shared.");
    if (const std::string row = resolve::lowered(line.since(start).text); !rows_.insert(row).second)
      refuse(first.position, fmt::format("'{}' is mapped twice", row),
             "Each access and sync has one line.");
    line.expect("=", mapping_rule);
    if (is_sync) {
      mapping_.syncs[kind] = read_fences(line);
    } else {
      read_access(line, static_cast<Opcode::Kind>(kind), mapping_.memories[memory]);
    }
  }

  static Opcode read_kind(Cursor& line, Opcode::Kind kind) {
    const Token word = line.name("an opcode", mapping_rule);
    const Opcode opcode = read_opcode(word);
    if (opcode.kind == kind && !opcode.arithmetic) return opcode;
    refuse(word.position, fmt::format("'{}' is the wrong kind of instruction here", word.text),
           "A load becomes ld, a store st, an atomic rmw with no arithmetic, and a sync barriers "
           "or 'nothing'.");
  }

  static void read_access(Cursor& line, Opcode::Kind kind, Mapping::Accesses& accesses) {
    const Opcode opcode = read_kind(line, kind);
    if (kind == Opcode::Kind::Load) accesses.load = opcode.of_read();
    if (kind == Opcode::Kind::Store) accesses.store = opcode.of_write();
    if (kind != Opcode::Kind::ReadModifyWrite) return;
    accesses.atomic_read = opcode.of_read();
    accesses.atomic_write = opcode.of_write();
  }

  static std::vector<Tags> read_fences(Cursor& line) {
    std::vector<Tags> fences;
    if (line.take("nothing")) return fences;
    do {
      if (fences.size() == Mapping::max_fences) {
        refuse(line.peek().position, "this sync has too many barriers",
               fmt::format("A sync becomes at most {} barriers.", Mapping::max_fences));
      }
      fences.push_back(read_kind(line, Opcode::Kind::Fence).tags);
    } while (line.take(";") && line.peek());
    return fences;
  }

  void require_every_row(Position end) const {
    const auto require = [&](const std::string& row) {
      if (rows_.contains(row)) return;
      refuse(end, fmt::format("this mapping has no line for '{}'", row),
             "A mapping has a line for each access and sync, or starts with 'like NAME'.");
    };
    for (const std::string_view memory : Mapping::memory_names) {
      for (const std::string_view access : access_names)
        require(fmt::format("{} {}", access, memory));
    }
    for (const std::string_view sync : Mapping::sync_names) require(std::string(sync));
  }

  Mapping mapping_;
  std::set<std::string> rows_;
};

}  // namespace
}  // namespace shoal::vulkan

namespace shoal {

std::vector<std::string> mapping_names() {
  std::vector<std::string> names;
  for (const spec::ModelFile& file : spec::mapping_files()) names.emplace_back(file.name);
  std::sort(names.begin(), names.end());
  return names;
}

Mapping load_mapping(std::string_view name_or_path) {
  for (const spec::ModelFile& file : spec::mapping_files()) {
    if (file.name == name_or_path)
      return parse_mapping({fmt::format("{}.map", file.name), std::string(file.text)});
  }
  if (std::error_code error; std::filesystem::exists(name_or_path, error))
    return parse_mapping(*read_source(name_or_path));
  const std::vector<std::string> names = mapping_names();
  std::string list;
  for (const std::string& known : names) list += known + ", ";
  throw InputError(
      Source{std::string(name_or_path), ""}, {},
      fmt::format("there is no mapping '{}'{}", name_or_path, suggestion(name_or_path, names)),
      fmt::format("A mapping is {}or the path of a file.", list));
}

Mapping parse_mapping(const Source& source) {
  Mapping mapping = within(source, [&] { return vulkan::MappingReader().read(source.text); });
  mapping.name = std::filesystem::path(source.path).stem().string();
  return mapping;
}

}  // namespace shoal
