#include "litmus/sm5/resolve/dispatch.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "litmus/io/limits.hpp"
#include "litmus/listing.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/shader.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

std::array<Word, 3> grid(const syntax::Dispatch& written) {
  constexpr std::string_view rule =
      "A dispatch has three numbers of groups, each from 1 to 65535 (D3D11.3 18.6.2).";
  std::array<Word, 3> groups{};
  if (written.groups.size() != groups.size()) {
    refuse(written.keyword.position, "this dispatch needs three numbers", rule);
  }
  for (std::size_t axis = 0; axis < groups.size(); ++axis) {
    const Word count = groups.at(axis) = natural(written.groups[axis]);
    if (count == 0 || count > spec::max_groups) {
      refuse(written.groups[axis].position, fmt::format("there cannot be {} groups", count), rule);
    }
  }
  return groups;
}

Source named_file(const Token& path, const Test& test) {
  const auto file = std::filesystem::path(test.source->path).parent_path() / path.text;
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    refuse(path.position, fmt::format("there is no file '{}'", file.string()),
           "A dispatch names the file of a shader, by a path relative to the test.");
  }
  return read_shader_file(file);
}

/// Gives whether the file is one for a front end other than Shader Model 5's.
bool take_kernel(const Source& file, ShaderOptions options, Dispatch& dispatch, Test& test) {
  if (!options.profile && test.declarations.has_profile)
    options.profile = spell(test.declarations.profile);
  std::optional<Shader> kernel = read_kernel(file, options);
  if (!kernel) return false;
  if (!test.declarations.directives.empty()) {
    refuse(test.declarations.directives.front().position, "this test cannot declare anything",
           "A shader in a source language, DXIL or SPIR-V has all of its own declarations.");
  }
  test.declarations = std::move(kernel->declarations);
  test.warnings = std::move(kernel->warnings);
  dispatch.source = std::move(kernel->source);
  dispatch.code = std::move(kernel->code);
  return true;
}

}  // namespace

void dispatch(const syntax::Dispatch& written, const ShaderOptions& options, Test& test) {
  Dispatch result{
      .groups = grid(written), .source = test.source, .position = written.keyword.position};
  if (const auto* path = std::get_if<Token>(&written.shader)) {
    Source file = named_file(*path, test);
    if (take_kernel(file, options, result, test)) {
      test.dispatch = std::move(result);
      return;
    }
    Declarations set_up = test.declarations;
    result.source = listing_in(std::move(file));
    within(*result.source, [&] {
      result.code = shader(grammar::read_listing(result.source->text), test.declarations);
    });
    // Once these pass, any fault of the merged declarations lies in the file.
    set_up.profile = test.declarations.profile;
    validate_declarations(set_up, test.runtime);
  } else {
    result.code = shader(std::get<syntax::Listing>(written.shader), test.declarations);
  }
  test.dispatch = std::move(result);
}

void require_few_invocations(const Test& test) {
  if (!test.dispatch || invocation_count(test) <= max_invocations) return;
  refuse(test.dispatch->position,
         fmt::format("this dispatch has {} invocations", invocation_count(test)),
         fmt::format("A dispatch has at most {} invocations.", max_invocations));
}

}  // namespace shoal::resolve
