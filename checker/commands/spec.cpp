// shoal spec
#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/report/reference.hpp"

namespace shoal::commands {

Status run(const SpecArguments& arguments) {
  if (arguments.json && arguments.markdown)
    throw std::invalid_argument("spec takes --json or --markdown, not both");
  const ReferenceFormat format = arguments.json       ? ReferenceFormat::Json
                                 : arguments.markdown ? ReferenceFormat::Markdown
                                                      : ReferenceFormat::Text;
  write_standard_output(format_reference(arguments.names, format));
  return Status::Done;
}

}  // namespace shoal::commands
