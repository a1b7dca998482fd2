// shoal generate
#include "checker/generate/generate.hpp"

#include <fmt/core.h>

#include <memory>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/program.hpp"
#include "litmus/report/json_record.hpp"

namespace shoal::cli {
namespace {

struct GenerateArguments {
  std::string folder;
  std::string cycle;
  std::string groups;
  std::string memory = "glc";
  std::string model = "d3d11";
  std::optional<std::uint32_t> threads;
  std::optional<std::uint32_t> limit;
  std::optional<std::uint32_t> jobs;
  bool atomics = false;
  bool conformance = false;
  bool force = false;
  bool json = false;
};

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

}  // namespace

Command generate_command() {
  const auto given = std::make_shared<GenerateArguments>();
  return {
      .name = "generate",
      .summary = "Build tests from critical cycles, or a suite for a driver",
      .options =
          {
              {"--threads", "N", "Every test with this many invocations",
               Count{&given->threads, 1, generate::max_threads}},
              {"--limit", "N", "With more tests than this, take an even spread (20000)",
               Count{&given->limit, 1}},
              {"--conformance", "", "A compact suite for a driver, of up to --threads (3)",
               Switch{&given->conformance}},
              {"--cycle", "EDGES", "One test, such as 'UGlobaldWW Rfe DpAddrdR Fre'",
               Text{&given->cycle}},
              {"--memory", "NAME", "For --cycle: glc (the default), uav or tgsm",
               Text{&given->memory,
                    {generate::storage_names.begin(), generate::storage_names.end()}}},
              {"--groups", "N,N,...", "For --cycle: the group of each invocation (its own)",
               Text{&given->groups}},
              {"--atomics", "", "For --cycle: every access is an atomic", Switch{&given->atomics}},
              {"-o,--output", "DIR", "Where the tests go (standard output, for --cycle)",
               Text{&given->folder}},
              {"--force", "", "Overwrite files that differ", Switch{&given->force}},
              {"--model", "NAME|FILE", "The model of the expected results (d3d11)",
               Text{&given->model}},
              {"--json", "", "Print JSON Lines, one for each test", Switch{&given->json}},
              {"-j,--jobs", "N", "The cores to use (all)", Count{&given->jobs, 1, max_jobs}},
          },
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
