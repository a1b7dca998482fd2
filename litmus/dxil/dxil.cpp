#include "litmus/dxil/dxil.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "litmus/dxil/translator.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxil {
namespace {

Shader translate(const std::string& path, std::string_view bytes, bool is_source,
                 const ShaderOptions& options) {
  // A line of the bytes would tell the user nothing, so a message has the offset.
  const Source file{path, ""};
  return within(file, [&] {
    const Modules modules = read_container(bytes);
    const std::optional<Entry> entry = read_entry(modules, options.has_open_inputs);
    if (!entry) {
      throw NoShader(file, {}, "this is a library, and no shader of one stage",
                     "Compile one entry point, as with --profile cs_6_6. Shoal does not model ray "
                     "tracing pipelines or work graphs.");
    }
    const Places places(modules.program, path, is_source);
    return Translator(modules.program, *entry, places).translate();
  });
}

bool sets_optimisation(const std::string& argument) {
  return argument.size() == 3 && (argument[0] == '-' || argument[0] == '/') && argument[1] == 'O';
}

/// So that DXC does not take it for an option. On Windows those may start with a slash.
std::string as_operand(const std::string& path) {
  if (path.starts_with('/')) return std::filesystem::absolute(path).string();
  return path.starts_with('-') ? "./" + path : path;
}

std::vector<std::string> dxc_arguments(const std::string& path, const ShaderOptions& options) {
  std::vector<std::string> arguments = {"-T",  options.profile.value_or("cs_6_0"),
                                        "-E",  options.entry.value_or("main"),
                                        "-Zi", "-Qembed_debug",
                                        "-Fo", std::string(output_argument)};
  for (const std::string& name : options.defines) arguments.insert(arguments.end(), {"-D", name});
  for (const std::string& dir : options.includes)
    arguments.insert(arguments.end(), {"-I", as_operand(dir)});
  arguments.insert(arguments.end(), options.dxc_arguments.begin(), options.dxc_arguments.end());
  arguments.push_back(as_operand(path));
  return arguments;
}

[[noreturn]] void refuse_compilation(const Source& source, const ShaderOptions& options,
                                     const Compilation& result) {
  const Source file{source.path, ""};
  const std::string program = options.dxc.value_or("dxc");
  if (!result.started) {
    throw NoShader(file, {}, fmt::format("HLSL needs DXC, and '{}' cannot be run", program),
                   "Get it from https://github.com/microsoft/DirectXShaderCompiler/releases, the "
                   "Windows SDK or the Vulkan SDK. Put it on PATH, or name it with --dxc or "
                   "SHOAL_DXC.");
  }
  std::string messages = result.messages;
  std::erase(messages, '\r');
  messages.erase(messages.find_last_not_of('\n') + 1);
  if (messages.empty()) {
    throw InputError(
        file, {},
        fmt::format("'{}' wrote no shader, and ended with status {}", program, result.status),
        "--dxc and SHOAL_DXC name Microsoft's DirectX Shader Compiler.");
  }
  const std::string entry = options.entry.value_or("main");
  const std::string profile = options.profile.value_or("cs_6_0");
  const auto lacks = [&](std::string_view word) {
    return source.text.find(word) == std::string::npos;
  };
  const auto says = [&](std::string_view words) {
    return messages.find(words) != std::string::npos;
  };
  // A file that is only ever included need not compile by itself.
  if (says("missing entry point definition") || says("must have a valid numthreads") ||
      lacks(entry) || (profile.starts_with("cs") && lacks("numthreads") && lacks("#include"))) {
    throw NoShader(file, {}, fmt::format("there is no entry point '{}' for {}", entry, profile),
                   "Choose one with --entry and --profile. DXC says:\n" + messages);
  }
  throw InputError(file, {}, "DXC cannot compile this for " + profile,
                   "HLSL must compile as it stands. DXC says:\n" + messages);
}

}  // namespace

Shader read(const Source& container, const ShaderOptions& options) {
  return translate(container.path, container.text, false, options);
}

Shader read_hlsl(const Source& source, const ShaderOptions& options) {
  std::vector<std::string> arguments = dxc_arguments(source.path, options);
  const auto compile = [&] {
    return options.run ? options.run(options.dxc.value_or("dxc"), arguments) : Compilation{};
  };
  const auto is_shader = [](const Compilation& result) {
    return result.started && result.status == 0 && !result.output.empty();
  };
  // The optimiser takes it that there is no race, so it merges, moves and drops accesses. Some
  // shaders are valid only once they are optimised, though.
  if (std::none_of(options.dxc_arguments.begin(), options.dxc_arguments.end(), sets_optimisation)) {
    arguments.insert(arguments.begin(), "-Od");
    const Compilation plain = compile();
    if (is_shader(plain)) return translate(source.path, plain.output, true, options);
    arguments.erase(arguments.begin());
  }
  const Compilation result = compile();
  if (!is_shader(result)) refuse_compilation(source, options, result);
  return translate(source.path, result.output, true, options);
}

}  // namespace shoal::dxil
