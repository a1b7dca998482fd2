// shoal verify
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command verify_command() {
  const auto given = std::make_shared<commands::VerifyArguments>();
  return {
      .name = "verify",
      .summary = "Judge a log or a memory dump that some driver produced",
      .options = with_batch_options(
          given->batch,
          {
              {"files", "TEST... [LOG]",
               "Tests or folders, and then a log: litmus7's histograms, CSV or JSON",
               Paths{&given->paths}},
              {"--dump", "u0=FILE", "In place of a log: what a UAV ended as; may be repeated",
               Texts{&given->dumps}},
              {"--model", "NAME|FILE",
               "d3d11 or vulkan (the defaults), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->unroll}},
          },
          "Give up on a judgement after this long (20)"),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
