// shoal spec
#include <memory>
#include <stdexcept>

#include "cli/command.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/report/reference.hpp"

namespace shoal::cli {
namespace {

struct SpecArguments {
  std::vector<std::string> names;
  bool markdown = false;
  bool json = false;
};

Status run(const SpecArguments& arguments) {
  if (arguments.json && arguments.markdown)
    throw std::invalid_argument("spec takes --json or --markdown, not both");
  const ReferenceFormat format = arguments.json       ? ReferenceFormat::Json
                                 : arguments.markdown ? ReferenceFormat::Markdown
                                                      : ReferenceFormat::Text;
  write_standard_output(format_reference(arguments.names, format));
  return Status::Done;
}

}  // namespace

Command spec_command() {
  const auto given = std::make_shared<SpecArguments>();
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
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
