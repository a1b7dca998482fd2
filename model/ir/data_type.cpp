#include "model/ir/data_type.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace shoal {
namespace {

constexpr std::string_view vector_letters = "xyzw";

/// Takes "[3]" or ".y" from the front of a path.
std::optional<std::uint64_t> take_index(const DataType& type, std::string_view& path) {
  if (type.kind == DataType::Kind::Vector && path.size() >= 2 && path[0] == '.') {
    const std::size_t index = vector_letters.find(path[1]);
    path.remove_prefix(2);
    return index == std::string_view::npos ? std::nullopt : std::optional<std::uint64_t>(index);
  }
  Word index = 0;
  const char* last = path.data() + path.size();
  const auto [end, error] = std::from_chars(path.data() + 1, last, index);
  if (path[0] != '[' || error != std::errc() || end == last || *end != ']') return std::nullopt;
  path.remove_prefix(static_cast<std::size_t>(end - path.data()) + 1);
  return index;
}

}  // namespace

DataTypePtr DataType::scalar() {
  static const auto only = std::make_shared<const DataType>();
  return only;
}

DataTypePtr DataType::vector(Word count, Word stride) {
  return std::make_shared<const DataType>(DataType{Kind::Vector, count, stride, scalar()});
}

DataTypePtr DataType::array(DataTypePtr element, Word count, Word stride) {
  return std::make_shared<const DataType>(DataType{Kind::Array, count, stride, std::move(element)});
}

DataTypePtr DataType::structure(std::vector<Member> members) {
  std::stable_sort(members.begin(), members.end(),
                   [](const Member& a, const Member& b) { return a.offset < b.offset; });
  return std::make_shared<const DataType>(
      DataType{.kind = Kind::Structure, .members = std::move(members)});
}

std::string path_to(const DataType& type, std::uint64_t offset) {
  std::string path;
  for (const DataType* at = &type; at != nullptr && at->kind != DataType::Kind::Scalar;) {
    if (at->kind == DataType::Kind::Structure) {
      const auto member = std::find_if(at->members.rbegin(), at->members.rend(),
                                       [&](const auto& each) { return each.offset <= offset; });
      if (member == at->members.rend()) break;
      if (!member->name.empty()) path += "." + member->name;
      offset -= member->offset;
      at = member->type.get();
      continue;
    }
    const std::uint64_t index = offset / std::max<Word>(at->stride, 1);
    const bool has_letter = at->kind == DataType::Kind::Vector && index < vector_letters.size();
    path += has_letter ? fmt::format(".{}", vector_letters[index]) : fmt::format("[{}]", index);
    offset -= index * at->stride;
    at = at->element.get();
  }
  return path;
}

std::optional<std::uint64_t> offset_of(const DataType& type, std::string_view path) {
  if (path.empty()) return 0;
  if (type.kind == DataType::Kind::Scalar) return std::nullopt;
  const auto inside = [](const DataTypePtr& part, std::uint64_t start, std::string_view rest) {
    const std::optional<std::uint64_t> offset = offset_of(part ? *part : *DataType::scalar(), rest);
    return offset ? std::optional(start + *offset) : std::nullopt;
  };
  if (type.kind != DataType::Kind::Structure) {
    const std::optional<std::uint64_t> index = take_index(type, path);
    if (!index || (type.count != 0 && *index >= type.count)) return std::nullopt;
    return inside(type.element, *index * type.stride, path);
  }
  const std::string_view name = path.substr(0, path.find_first_of(".[", 1));
  for (const DataType::Member& member : type.members) {
    if (name == "." + member.name)
      return inside(member.type, member.offset, path.substr(name.size()));
    if (!member.name.empty()) continue;
    if (const auto offset = inside(member.type, member.offset, path)) return offset;
  }
  return std::nullopt;
}

}  // namespace shoal
