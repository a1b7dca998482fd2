// shoal generate
#include "checker/generate/generate.hpp"

#include <fmt/core.h>

#include "checker/commands/commands.hpp"
#include "checker/commands/console.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/program.hpp"
#include "litmus/report/json_record.hpp"

namespace shoal::commands {

Status run(const GenerateArguments& given) {
  if (given.cycle.empty() == (!given.threads && !given.conformance))
    throw std::invalid_argument(
        "generate takes --threads N or --conformance, or else --cycle EDGES");
  if (given.cycle.empty() && given.folder.empty())
    throw std::invalid_argument("generate needs -o DIR for its tests");
  if (given.cycle.empty() && (given.atomics || !given.groups.empty() || given.memory != "glc"))
    throw std::invalid_argument("--memory, --groups and --atomics go with --cycle");
  const cat::Model model = load_sm5_model(given.model);
  generate::Request request{.threads = given.threads.value_or(3), .jobs = given.jobs.value_or(0)};
  request.limit = given.limit.value_or(request.limit);
  Console console(1);
  std::size_t count = 0;
  const auto receive = [&](const generate::Generated& test) {
    ++count;
    JsonRecord record;
    record.add("test", test.name).add("observation", test.observation);
    if (given.folder.empty())
      return console.print({given.json ? record.add("text", test.text).line() : test.text, ""});
    record.add("file", generate::save(test, given.folder, given.force).string());
    if (given.json) console.print({record.line(), ""});
  };
  std::size_t all = 0;
  if (!given.cycle.empty()) {
    const auto storage =
        static_cast<generate::Storage>(index_of(given.memory, generate::storage_names));
    receive(generate::from_sketch(
        generate::parse_sketch(given.cycle, given.groups, storage, given.atomics), model));
  } else if (given.conformance) {
    generate::generate_conformance(request, model, receive);
  } else {
    all = generate::generate_cycles(request, model, receive);
  }
  const std::string rest =
      all > count ? fmt::format(", an even spread of {}; --limit gives more", all) : "";
  if (!given.json && !given.folder.empty())
    console.print(
        {fmt::format("Wrote {} test{} to {}{}\n", count, count == 1 ? "" : "s", given.folder, rest),
         ""});
  return Status::Done;
}

}  // namespace shoal::commands
