#include "litmus/sm5/resolve/declaration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>

#include "litmus/sm5/directives.hpp"
#include "litmus/sm5/resolve/directive.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal::resolve {
namespace {

namespace rules = spec::rules;
using syntax::Statement;
using Layout = View::Layout;

void require_first(bool given_before, const Directive& directive) {
  if (!given_before) return;
  refuse(directive.position,
         fmt::format("{} is given twice", find_directive(directive.opcode)->name),
         "A shader makes this declaration at most once.");
}

View::Dimension dimension(Word controls) {
  using enum View::Dimension;
  // In the order of keywords::dimensions.
  constexpr std::array all = {Buffer,           Texture1D,       Texture2D,      Texture2DMs,
                              Texture3D,        TextureCube,     Texture1DArray, Texture2DArray,
                              Texture2DMsArray, TextureCubeArray};
  return all.at((controls & control::dimension) - 1);
}

View::Format format(const Directive& directive) {
  using enum View::Format;
  const Word first = directive.words[0] & 15;
  const std::string name = name_of(first, keywords::types);
  if (name == "double") return Double;
  // In the order of keywords::types.
  constexpr std::array all = {Unorm, Snorm, Sint, Uint, Float};
  if (first <= all.size() && directive.words[0] == first * 0x1111) return all.at(first - 1);
  refuse(directive.position, "this view cannot have these types",
         "A typed view lists one of uint, sint, float, unorm and snorm, the same for each "
         "component, or doubles.");
}

Word shared_words(const Directive& directive, const View& view) {
  const std::uint64_t bytes =
      std::uint64_t{directive.words.back()} * (view.layout == Layout::Raw ? 1 : view.stride);
  if ((view.layout == Layout::Raw && bytes % 4 != 0) || bytes > std::numeric_limits<Word>::max()) {
    refuse(view.position, fmt::format("{} cannot have {} bytes", spell(view), bytes),
           cite(rules::shared_size));
  }
  return static_cast<Word>(bytes / 4);
}

Word constant_words(std::size_t registers, Position position) {
  if (registers > spec::max_constant_registers) {
    refuse(position, "this constant buffer is too large", cite(rules::constants));
  }
  return static_cast<Word>(registers * 4);
}

View view_of(const Directive& directive, const DirectiveForm& form) {
  const Operand& named = *directive.operand;
  View view{.file = named.file, .number = named.number, .position = directive.position};
  view.is_array = directive.range && directive.range->first != directive.range->last;
  if (view.file == RegisterFile::ConstantBuffer) {
    view.layout = Layout::Constants;
    view.declared_words = constant_words(named.subscripts[0].offset, view.position);
  } else if (form.is_typed()) {
    view.layout = Layout::Typed;
    view.dimension = dimension(directive.controls);
    view.format = format(directive);
  } else if (form.name.ends_with("_structured")) {
    view.layout = Layout::Structured;
    view.stride = directive.words[0];
  }
  if (view.file == RegisterFile::Shared) view.declared_words = shared_words(directive, view);
  if (view.file == RegisterFile::Uav) {
    view.globally_coherent = (directive.controls & control::globally_coherent) != 0;
    view.ordered_counter = (directive.controls & control::ordered_counter) != 0;
    view.rasterizer_ordered = (directive.controls & control::rasterizer_ordered) != 0;
  }
  return view;
}

View immediate_constants(const Directive& directive) {
  return {.file = RegisterFile::ImmediateConstants,
          .layout = Layout::Constants,
          .declared_words = constant_words(directive.words.size() / 4, directive.position),
          .position = directive.position,
          .contents = Contents{directive.words, {}}};
}

/// Each phase of a hull shader declares its own registers, so the most that any has is kept.
bool has_phases(const Declarations& declarations) {
  return declarations.profile.stage == Stage::Hull;
}

void declare_temps(const Directive& directive, Declarations& declarations) {
  require_first(declarations.temps && !has_phases(declarations), directive);
  if (directive.words[0] > spec::max_temps) {
    refuse(directive.position, "these are too many registers", cite(rules::temps));
  }
  declarations.temps = std::max(declarations.temps.value_or(0), directive.words[0]);
}

void declare_array(const Directive& directive, Declarations& declarations) {
  const std::vector<Word>& words = directive.words;
  const auto refuse_array = [&](std::string_view fault) {
    refuse(directive.position, fmt::format("x{} {}", words[0], fault), cite(rules::arrays));
  };
  Word& length = declarations.arrays[words[0]];
  if (length != 0 && !has_phases(declarations)) refuse_array("is declared twice");
  if (words[1] == 0 || words[2] == 0 || words[2] > 4) refuse_array("cannot have this shape");
  length = std::max(length, words[1]);
  std::uint64_t registers = 0;
  for (const auto& array : declarations.arrays) registers += array.second;
  if (registers > spec::max_temps) refuse_array("makes too many registers");
}

void declare_group_size(const Directive& directive, Declarations& declarations) {
  require_first(declarations.group_size.has_value(), directive);
  declarations.group_size = {directive.words[0], directive.words[1], directive.words[2]};
  declarations.group_size_position = directive.position;
}

}  // namespace

std::optional<Profile> profile(const Statement& statement) {
  const std::string name = lowered(statement.mnemonic.text);
  const auto* prefix = std::find(stage_prefixes.begin(), stage_prefixes.end(), name.substr(0, 2));
  if (prefix == stage_prefixes.end() || name.find('_') != 2 ||
      !is_number({std::string_view(name).substr(3), {}}))
    return std::nullopt;
  if (!statement.operands.empty() || !statement.annotations.empty()) {
    refuse(statement.mnemonic.position, "a profile takes no operands", cite(rules::profile));
  }
  const auto stage = static_cast<Stage>(prefix - stage_prefixes.begin());
  const bool tessellates = stage == Stage::Hull || stage == Stage::Domain;
  std::vector<std::string> names;
  for (const Profile known :
       {Profile{stage, 5, 0}, Profile{stage, 5, 1}, Profile{stage, 4, 0}, Profile{stage, 4, 1}}) {
    if (tessellates && known.major < 5) continue;
    if (names.emplace_back(spell(known)) == name) return known;
  }
  for (Profile later{stage, 6, 0}; later.minor <= 9; ++later.minor) {
    if (spell(later) == name) return later;
  }
  refuse_unknown(statement.mnemonic, "profile", names, cite(rules::profile));
}

void declare(const Statement& statement, Declarations& declarations) {
  const Directive& made = declarations.directives.emplace_back(directive(statement));
  const DirectiveForm& form = *find_directive(made.opcode);
  if (is_view(form.file)) declarations.views.push_back(view_of(made, form));
  // The other declarations bear on neither values nor memory ordering.
  switch (made.opcode) {
    case dcl::immediate_constants: return declarations.views.push_back(immediate_constants(made));
    case dcl::temps: return declare_temps(made, declarations);
    case dcl::indexable_temp: return declare_array(made, declarations);
    case dcl::thread_group: return declare_group_size(made, declarations);
    default: return;
  }
}

}  // namespace shoal::resolve
