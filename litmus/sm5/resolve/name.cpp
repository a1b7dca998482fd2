#include "litmus/sm5/resolve/name.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/address.hpp"
#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

using syntax::Term;
using Address = std::array<Word, 3>;
using Layout = View::Layout;

constexpr std::string_view name_rule =
    "A name is like 1:r0.x, *:r0.x, u0[12], u0[1][4], 0:g0[4] or u0.counter.";
constexpr std::string_view address_rule =
    "A word is named by its byte offset if raw, index and byte offset if structured, coordinates "
    "if typed, and register and component in a cb#.";

std::vector<std::uint32_t> owners(const Token& owner, const Test& test) {
  const std::size_t count = invocation_count(test);
  if (owner.text == "*") {
    std::vector<std::uint32_t> all(count);
    std::iota(all.begin(), all.end(), 0U);
    return all;
  }
  Token number = owner;
  if (number.text.starts_with('P') || number.text.starts_with('p')) number.text.remove_prefix(1);
  if (!is_number(number) || natural(number) >= count) {
    refuse(owner.position, fmt::format("there is no invocation {}", owner.text),
           fmt::format("This test's invocations are numbered from 0 to {}.", count - 1));
  }
  return {natural(number)};
}

std::vector<Referent> registers(const Term& term, std::uint32_t number, const Test& test) {
  const Components letters = components(term.member);
  if (!term.owner || letters.count != 1 || !term.subscripts.empty()) {
    refuse(
        start_of(term),
        fmt::format("a register's name has one invocation and one component; did you mean "
                    "'{}:r{}.{}'?",
                    term.owner ? term.owner.text : "0", number, component_letters[letters.pick(0)]),
        name_rule);
  }
  validate_temp(test.declarations, number, term.head.position);
  std::vector<Referent> result;
  for (const std::uint32_t invocation : owners(term.owner, test)) {
    result.emplace_back(RegisterName{invocation, number, letters.pick(0)});
  }
  return result;
}

/// The invocations through whose groups the term names its view.
std::vector<std::uint32_t> view_owners(const Term& term, const View& view, const Test& test) {
  if (view.file != RegisterFile::Shared) {
    if (!term.owner) return {0};
    refuse(term.owner.position, spell(view) + " belongs to no one invocation", name_rule);
  }
  if (term.owner) return owners(term.owner, test);
  const auto in_first_group = [&](const Column& column) {
    return column.group == test.columns.front().group;
  };
  const bool one_group =
      test.dispatch ? group_count(*test.dispatch) == 1
                    : std::all_of(test.columns.begin(), test.columns.end(), in_first_group);
  if (one_group) return {0};
  refuse(term.head.position,
         fmt::format("each group has its own {0}; did you mean '0:{0}'?", spell(view)), name_rule);
}

std::optional<std::size_t> known_length(const View& view) {
  if (view.contents) return view.contents->words.size();
  if (view.declared_words != 0) return view.declared_words;
  return std::nullopt;
}

std::size_t address_length(const View& view) {
  return view.layout == Layout::Constants ? 2 : view.dimensions();
}

bool in_bounds(const Address& address, const View& view) {
  if (view.layout == Layout::Structured && address[1] >= view.stride) return false;
  if (view.layout == Layout::Constants && address[1] >= 4) return false;
  const std::optional<std::size_t> words = known_length(view);
  if (!words) return true;
  if (view.layout == Layout::Raw) return address[0] / 4 < *words;
  if (view.layout == Layout::Structured) return address[0] < *words * 4 / view.stride;
  if (view.layout == Layout::Constants) return address[0] < *words / 4;
  return address[0] < view.extent[0] && address[1] < view.extent[1] && address[2] < view.extent[2];
}

std::string spell_word(const Address& address, const View& view) {
  std::string text = spell(view);
  for (std::size_t i = 0; i < address_length(view); ++i) {
    text.append("[").append(std::to_string(address.at(i))).append("]");
  }
  return text;
}

[[noreturn]] void refuse_out_of_bounds(const Term& term, const Address& address, const View& view) {
  const std::optional<std::size_t> words = known_length(view);
  std::string reason = "as it is past the end of its element";
  if (words) {
    reason = *words == 0
                 ? "as the view is empty"
                 : "as the last word is " +
                       spell_word(address_of_word(static_cast<Word>(*words - 1), view), view);
  }
  refuse(term.head.position,
         fmt::format("{} is out of bounds, {}", spell_word(address, view), reason), address_rule);
}

/// As the source names it: `Counts[3]` or `Lights[3].radius`.
std::optional<Address> source_address(const Term& term, const View& view) {
  if (!view.type || view.layout != Layout::Structured || term.subscripts.size() != 1 ||
      (!term.member && view.stride != 4))
    return std::nullopt;
  const std::string member = term.member ? "." + std::string(term.member.text) : "";
  const auto offset = offset_of(*view.type, "[0]" + member);
  if (!offset || *offset % 4 != 0 || view.type->stride != view.stride) return std::nullopt;
  return Address{natural(term.subscripts[0]), static_cast<Word>(*offset)};
}

Address written_address(const Term& term, const View& view) {
  if (const std::optional<Address> address = source_address(term, view)) {
    if (!in_bounds(*address, view)) refuse_out_of_bounds(term, *address, view);
    return *address;
  }
  const bool by_letter = view.layout == Layout::Constants && term.member.text.size() == 1;
  if (term.subscripts.size() + (by_letter ? 1 : 0) != address_length(view) ||
      (term.member && !by_letter)) {
    refuse(term.head.position,
           fmt::format("a word of {} is named like {}", spell(view), spell_word({}, view)),
           address_rule);
  }
  Address address{};
  for (std::size_t i = 0; i < term.subscripts.size(); ++i)
    address.at(i) = natural(term.subscripts[i]);
  if (by_letter) address[1] = components(term.member).pick(0);
  const std::size_t last = address_length(view) - 1;
  if ((view.layout == Layout::Raw || view.layout == Layout::Structured) &&
      address.at(last) % 4 != 0) {
    refuse(term.subscripts[last].position,
           fmt::format("the byte offset {} is not a multiple of 4", address.at(last)),
           address_rule);
  }
  if (!in_bounds(address, view)) refuse_out_of_bounds(term, address, view);
  return address;
}

std::vector<Address> all_addresses(const Term& term, const View& view, const Test& test,
                                   std::optional<std::size_t> length) {
  if (const auto known = known_length(view)) length = known;
  if (!length) {
    refuse(term.head.position, spell(view) + " has no contents, and so no last word",
           "Give the view contents in the set-up block, or name its words one by one.");
  }
  require_few_names(*length, test, term.head.position);
  std::vector<Address> addresses(*length);
  for (Word i = 0; i < addresses.size(); ++i) addresses[i] = address_of_word(i, view);
  return addresses;
}

CounterName counter(const Term& term, std::uint32_t index, const View& view) {
  constexpr std::array<std::string_view, 1> members = {"counter"};
  one_of(term.member, members, "part", name_rule);
  if (view.file != RegisterFile::Uav || view.layout != Layout::Structured) {
    refuse(term.member.position, spell(view) + " has no counter",
           "Only a structured UAV has a hidden counter (D3D11.3 22.17.17).");
  }
  return {index};
}

/// Whether the view is a block with no name of its own, and this is all that it holds.
bool is_sole_member(std::string_view name, const View& view) {
  return view.is_anonymous && view.type && view.type->members.size() == 1 &&
         view.type->members[0].name == name;
}

/// A word of a buffer as its source names it: `total`, `points[3].y` or `params.count`.
std::optional<WordName> word_of_source(const Term& term, const Test& test) {
  std::string path;
  for (const Token& subscript : term.subscripts) path += fmt::format("[{}]", natural(subscript));
  if (term.member) path += "." + std::string(term.member.text);
  const std::vector<View>& views = test.declarations.views;
  for (std::uint32_t i = 0; i < views.size() && !term.owner; ++i) {
    const View& view = views[i];
    const bool is_own_name = view.name == term.head.text;
    if (!view.type || view.file == RegisterFile::Shared || (!is_own_name && !view.is_anonymous))
      continue;
    const bool is_address =
        is_own_name && !term.member && term.subscripts.size() == address_length(view);
    if (is_address || (path.empty() && (is_own_name || is_sole_member(term.head.text, view))))
      continue;
    const auto offset =
        offset_of(*view.type, is_own_name ? path : "." + std::string(term.head.text) + path);
    if (!offset || *offset > all_ones) continue;
    const Address address = address_of_word(static_cast<Word>(*offset / 4), view);
    if (!in_bounds(address, view)) refuse_out_of_bounds(term, address, view);
    return WordName{i, 0, address};
  }
  return std::nullopt;
}

}  // namespace

Register register_or_view(const Token& name, const Test& test) {
  std::vector<std::string> names;
  for (const View& view : test.declarations.views) {
    if (view.name == name.text || is_sole_member(name.text, view)) return {view.file, view.number};
    if (!view.name.empty()) names.push_back(view.name);
  }
  if (!test.declarations.is_kernel()) return named_register(name);
  for (const View& view : test.declarations.views) {
    if (is(name, names.emplace_back(spell(view)))) return {view.file, view.number};
  }
  refuse_unknown(name, "resource", names,
                 "A resource goes by its name or its register. A compiler drops those that the "
                 "shader does not use.");
}

Position start_of(const Term& term) { return (term.owner ? term.owner : term.head).position; }

bool is_whole_view(const Term& term) {
  return !is_number(term.head) && term.subscripts.empty() && !term.member;
}

std::vector<Referent> referents(const Term& term, const Test& test,
                                std::optional<std::size_t> length) {
  if (const auto word = test.declarations.is_kernel() ? word_of_source(term, test) : std::nullopt)
    return {*word};
  const Register named = is_number(term.head) ? Register{} : register_or_view(term.head, test);
  if (!is_view(named.file) && named.file != RegisterFile::Temp) {
    refuse(term.head.position, fmt::format("'{}' is not part of a state", term.head.text),
           name_rule);
  }
  if (named.file == RegisterFile::Temp) return registers(term, named.number, test);

  const std::uint32_t index =
      declared_view(test.declarations, named.file, named.number, term.head.position);
  const View& view = test.declarations.views[index];
  const std::vector<std::uint32_t> invocations = view_owners(term, view, test);
  if (term.member && term.subscripts.empty()) return {counter(term, index, view)};

  const std::vector<Address> addresses = is_whole_view(term)
                                             ? all_addresses(term, view, test, length)
                                             : std::vector<Address>{written_address(term, view)};
  require_few_names(invocations.size() * addresses.size(), test, start_of(term));
  std::vector<Referent> result;
  for (const std::uint32_t invocation : invocations) {
    for (const Address& address : addresses)
      result.emplace_back(WordName{index, invocation, address});
  }
  return result;
}

std::string spell(const Referent& referent, const Declarations& declarations) {
  if (const auto* name = std::get_if<RegisterName>(&referent)) {
    return std::to_string(name->invocation) + ":r" + std::to_string(name->number) + '.' +
           component_letters[name->component];
  }
  if (const auto* name = std::get_if<CounterName>(&referent)) {
    return spell(declarations.views[name->view]) + ".counter";
  }
  const auto& name = std::get<WordName>(referent);
  const View& view = declarations.views[name.view];
  const std::string text = spell_word(name.address, view);
  return view.file == RegisterFile::Shared ? std::to_string(name.invocation) + ':' + text : text;
}

void require_few_names(std::size_t count, const Test& test, Position position) {
  const std::uint64_t limit =
      max_name_uses + (test.dispatch ? invocation_count(test) * max_name_uses_per_invocation : 0);
  if (count <= limit) return;
  refuse(position, "these are too many names",
         fmt::format("This test uses names at most {} times, counting all that '*:' or a whole "
                     "view stands for.",
                     limit));
}

}  // namespace shoal::resolve
