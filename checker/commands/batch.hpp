// What the commands that take many files have in common: their options, and where reports go.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/suite.hpp"

namespace shoal::commands {

struct Batch {
  using Files = std::span<const std::filesystem::path>;
  using Deliver = std::function<void(const Report&)>;
  /// It delivers a report for each file, in order, and then any others.
  using Work = std::function<Status(Files files, SuiteOptions options, const Deliver& deliver)>;

  /// Does the work on this shard's files. Ctrl-C keeps what has been delivered.
  [[nodiscard]] Status run(std::string_view command, std::vector<std::filesystem::path> files,
                           const Work& work) const;

  /// Which of so many files `run` takes.
  [[nodiscard]] std::vector<std::size_t> indices_in_shard(std::size_t files) const;

  bool json = false;
  std::optional<std::uint32_t> jobs;
  std::optional<double> timeout;
  std::string max_memory;
  std::string shard;
  std::string junit;
  ShaderOptions shaders;
};

}  // namespace shoal::commands
