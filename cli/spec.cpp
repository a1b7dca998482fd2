// shoal spec
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command spec_command() {
  const auto given = std::make_shared<commands::SpecArguments>();
  return {
      .name = "spec",
      .summary = "Print an instruction's preconditions and effects",
      .options =
          {
              {"instruction", "[INSTRUCTION]", "A mnemonic or an HLSL intrinsic (list them all)",
               Paths{&given->names, Paths::Need::Optional}},
              {"--markdown", "", "Print the manual's reference", Switch{&given->markdown}},
              {"--json", "", "Print JSON Lines, one for each instruction", Switch{&given->json}},
          },
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
