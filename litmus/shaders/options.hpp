// How shaders in source languages are compiled and read.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/support/diagnostic.hpp"
#include "spec/primitive.hpp"

namespace shoal {

/// What came of running a compiler.
struct Compilation {
  bool started = false;  // Otherwise there is no such program.
  int status = 0;
  std::string messages{};  // Its standard output and standard error.
  std::string output{};    // The file that it wrote.
};

/// In the arguments of a compiler, the path of a temporary file for it to write.
inline constexpr std::string_view output_argument = "{output}";

/// Runs a program, found on PATH unless it has a folder, with these arguments and no shell.
using RunCompiler =
    std::function<Compilation(const std::string& program, const std::vector<std::string>&)>;

struct ShaderOptions {
  std::optional<std::string> entry{};
  std::optional<std::string> profile{};
  std::vector<std::string> defines{};  // NAME or NAME=VALUE
  std::vector<std::string> includes{};
  std::optional<std::string> dxc{};  // With none, `dxc`.
  std::vector<std::string> dxc_arguments{};
  std::optional<std::string> glslang{};  // With none, `glslangValidator`.
  std::vector<std::string> overrides{};  // NAME=VALUE, for WGSL and specialisation constants.
  std::optional<Word> wave_size{};       // With none, each that the shader allows.
  /// No resource will be given contents. A front end may then lay them out as suits a search for
  /// races, and take those that two constants select to differ.
  bool has_open_inputs = false;
  /// `with_compilers` in checker/commands/compilers.hpp sets it. With none, every compiler is
  /// missing.
  RunCompiler run{};
};

/// The file has no entry point, or its compiler is missing. In a folder, it is passed over.
class NoShader : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace shoal
