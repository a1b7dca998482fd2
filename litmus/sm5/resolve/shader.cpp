#include "litmus/sm5/resolve/shader.hpp"

#include <fmt/core.h>

#include "litmus/sm5/resolve/declaration.hpp"
#include "litmus/sm5/resolve/instruction.hpp"
#include "litmus/sm5/resolve/resource_names.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

void set_profile(const Profile& named, Position position, bool is_first,
                 Declarations& declarations) {
  if (!is_first) {
    refuse(position, "a profile cannot stand here",
           "A shader names its profile once, at its start.");
  }
  require_shader_model_5(named, position);
  if (declarations.has_profile && declarations.profile != named) {
    refuse(position,
           fmt::format("this is {}, but the set-up block says {}", spell(named),
                       spell(declarations.profile)),
           "The shader and the set-up block of a test have one profile.");
  }
  declarations.profile = named;
  declarations.has_profile = true;
}

}  // namespace

void require_shader_model_5(const Profile& profile, Position position) {
  if (profile.major <= 5) return;
  refuse(position, fmt::format("assembly cannot be {}", spell(profile)),
         "Shader Model 6 has no listings. Its profile goes with a dispatch of an HLSL file.");
}

Code shader(syntax::Listing listing, Declarations& declarations) {
  replace_resource_names(listing);
  Code code;
  for (const syntax::Statement& statement : listing) {
    if (is_declaration(statement)) {
      declare(statement, declarations);
      declarations.directives.back().before = code.size();
    } else if (const std::optional<Profile> named = profile(statement)) {
      set_profile(*named, statement.mnemonic.position, &statement == listing.data(), declarations);
    } else {
      code.push_back(instruction(statement));
    }
  }
  return code;
}

}  // namespace shoal::resolve
