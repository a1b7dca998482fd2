#include "checker/commands/compilers.hpp"

#include <cstdlib>
#include <random>

#include "checker/platform/process.hpp"
#include "litmus/source.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds compiler_patience{120};
constexpr std::size_t max_message_bytes = std::size_t{1} << 20;
constexpr std::size_t max_output_bytes = std::size_t{64} << 20;

/// A folder that nothing else uses, and that goes with this object.
class Scratch {
 public:
  Scratch() {
    std::random_device entropy;
    do {
      path_ = fs::temp_directory_path() / ("shoal-" + std::to_string(entropy()));
    } while (!fs::create_directory(path_));
    fs::permissions(path_, fs::perms::owner_all);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

Compilation run_compiler(const std::string& program, const std::vector<std::string>& arguments) {
  const Scratch scratch;
  const fs::path output = scratch.path() / "shader.out";
  platform::Launch launch{{program}};
  for (const std::string& argument : arguments)
    launch.words.push_back(argument == output_argument ? output.string() : argument);
  Compilation done;
  try {
    platform::Process process(launch);
    done.started = true;
    while (const std::optional<std::string> line = process.next_line(compiler_patience)) {
      if (done.messages.size() < max_message_bytes) done.messages += *line + '\n';
    }
    done.status = process.has_succeeded() ? 0 : 1;
    if (done.status != 0 && done.messages.empty())
      done.messages = program + " " + process.ending() + '\n';
  } catch (const platform::ProcessError& error) {
    done.status = 1;
    done.messages += std::string(error.what()) + '\n';
  }
  if (fs::is_regular_file(output)) done.output = read_bytes(output, max_output_bytes);
  return done;
}

void take_from_environment(std::optional<std::string>& program, const char* variable) {
  const char* named = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): nothing sets any.
  if (!program && named != nullptr && *named != '\0') program = named;
}

}  // namespace

ShaderOptions with_compilers(ShaderOptions options) {
  if (!options.run) options.run = run_compiler;
  take_from_environment(options.dxc, "SHOAL_DXC");
  take_from_environment(options.glslang, "SHOAL_GLSLANG");
  return options;
}

}  // namespace shoal
