// Repairs a test or a shader by syncs and flags, or finds those that it does not need.
#pragma once

#include <filesystem>

#include "checker/lint/lint.hpp"
#include "checker/suite.hpp"

namespace shoal::repair {

struct Options {
  bool relax = false;
  std::chrono::duration<double> timeout{20};  // After this, the best fix so far is given.
  std::optional<std::uint32_t> unroll{};
  std::optional<lint::Triple> dispatch{};  // For a shader, as are the settings.
  std::vector<std::string> settings{};
  ShaderOptions shaders{};
};

struct Mend {
  std::optional<std::string> text{};   // None if there is no fix, or no one file that takes it.
  std::vector<std::string> changes{};  // A sentence each.
  std::string conclusion{};
  Status status = Status::Done;
};

/// Its aim is that an `exists` or `~exists` outcome is forbidden, or that a `forall` holds.
Mend mend_test(const Test& given, const cat::Model& model, const Options& options = {});

/// Its aim is that `lint` finds only what no sync or flag can fix.
Mend mend_shader(const SourcePtr& listing, const Options& options = {});

/// Either, by the file's content. Throws InputError.
Mend mend_file(const std::filesystem::path& file, const cat::Model& model, const Options& options);

}  // namespace shoal::repair
