#include "litmus/sm5/resolve/dispatch.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "litmus/io/limits.hpp"
#include "litmus/listing.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/shader.hpp"
#include "litmus/sm5/resolve/token.hpp"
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

SourcePtr named_source(const Token& path, const Test& test) {
  const auto file = std::filesystem::path(test.source->path).parent_path() / path.text;
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    refuse(path.position, fmt::format("there is no file '{}'", file.string()),
           "A dispatch names a listing or a DXBC file, by a path relative to the test.");
  }
  return read_shader_source(file);
}

}  // namespace

void dispatch(const syntax::Dispatch& written, Test& test) {
  Dispatch result{
      .groups = grid(written), .source = test.source, .position = written.keyword.position};
  if (const auto* path = std::get_if<Token>(&written.shader)) {
    Declarations set_up = test.declarations;
    result.source = named_source(*path, test);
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
