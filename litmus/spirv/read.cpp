#include "litmus/spirv/read.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "litmus/io/ending.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/translator.hpp"
#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

bool is_binary(std::string_view bytes) {
  return bytes.starts_with("\x03\x02\x23\x07") || bytes.starts_with("\x07\x23\x02\x03");
}

/// Calls `work(outline, file)`, where a text has been decoded.
template <class Work>
auto with_outline(const Source& given, const Work& work) {
  if (!is_binary(given.text) && (is_module(given.text) || ending_of(given.path) != ".spv")) {
    const SourcePtr text = make_source(given.path, given.text);
    return within(*text, [&] {
      const Module module = assemble(text->text);
      return work(Outline(module), *text);
    });
  }
  try {
    const Module module = decode(given.text);
    return work(Outline(module), given);
  } catch (const Refusal& refusal) {
    throw InputError(Source{given.path, ""}, {},
                     fmt::format("at byte {}: {}", refusal.position.offset, refusal.what()),
                     refusal.rule);
  }
}

std::vector<std::string> names_of_entry_points(const Outline& outline) {
  std::vector<std::string> names;
  for (const EntryPoint& entry : outline.entry_points) names.push_back(entry.name);
  return names;
}

const EntryPoint& choose_entry(const Outline& outline, const std::string& path,
                               const std::optional<std::string>& name) {
  const std::vector<std::string> names = names_of_entry_points(outline);
  const auto found = std::find(names.begin(), names.end(), name.value_or("main"));
  if (found != names.end())
    return outline.entry_points[static_cast<std::size_t>(found - names.begin())];
  if (!name && names.size() == 1) return outline.entry_points[0];
  const Source file{path, ""};
  if (!name && names.size() > 1) {
    throw InputError(file, {}, "this module has several compute entry points",
                     fmt::format("Choose one, as with --entry {}.", names[0]));
  }
  throw NoShader(file, {},
                 name ? fmt::format("this module has no compute entry point '{}'{}", *name,
                                    suggestion(*name, names))
                      : "this module has no compute entry point",
                 "Of SPIR-V, Shoal reads entry points of the model GLCompute.");
}

Shader translate(const Source& module, const ShaderOptions& options, const Source* compiled_from) {
  return with_outline(module, [&](const Outline& outline, const Source& file) {
    const EntryPoint& entry =
        choose_entry(outline, file.path, compiled_from != nullptr ? std::nullopt : options.entry);
    const Places places = find_places(outline, compiled_from != nullptr ? *compiled_from : file,
                                      compiled_from != nullptr);
    return Translator(outline, places, options).translate(entry);
  });
}

/// glslang writes "ERROR: path:line: message".
[[noreturn]] void refuse_as_glslang_did(const Source& file, std::string_view messages) {
  constexpr std::string_view rule =
      "GLSL must compile with glslang, as a compute shader for Vulkan.";
  const std::size_t mark = messages.find("ERROR: ");
  std::string_view first = mark == std::string_view::npos ? messages : messages.substr(mark + 7);
  first = first.substr(0, first.find_first_of("\r\n"));
  Position position;
  if (first.starts_with(file.path + ":")) {
    first.remove_prefix(file.path.size() + 1);
    std::uint32_t line = 0;
    std::from_chars(first.data(), first.data() + first.size(), line);
    first.remove_prefix(std::min(first.find_first_not_of("0123456789: "), first.size()));
    for (; line > 1 && position.offset < file.text.size(); ++position.offset) {
      if (file.text[position.offset] == '\n') --line;
    }
  }
  const std::string message = fmt::format("glslang: {}", first);
  // A header, or a shader of another stage, has no size for its workgroup.
  if (ending_of(file.path) == ".glsl" && (file.text.find("local_size") == std::string::npos ||
                                          file.text.find("main") == std::string::npos))
    throw NoShader(file, position, message, std::string(rule));
  throw InputError(file, position, message, std::string(rule));
}

}  // namespace

bool is_module(std::string_view bytes) {
  if (is_binary(bytes)) return true;
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  for (;;) {
    bytes.remove_prefix(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
    if (!bytes.starts_with(';')) return bytes.starts_with("OpCapability");
    bytes.remove_prefix(std::min(bytes.find('\n'), bytes.size()));
  }
}

Shader read(const Source& file, const ShaderOptions& options) {
  return translate(file, options, nullptr);
}

std::vector<std::string> entry_points(const Source& file, const ShaderOptions& /*options*/) {
  return with_outline(
      file, [](const Outline& outline, const Source&) { return names_of_entry_points(outline); });
}

Program read_test(const SourcePtr& source, const ShaderOptions& options) {
  return with_outline(*source, [&](const Outline& outline, const Source& file) {
    const Header header = read_header(file.text, outline.module);
    const Places places = find_places(outline, file, false);
    return Translator(outline, places, options)
        .translate_test(choose_entry(outline, file.path, options.entry), header);
  });
}

Runnable prepare_to_run(const Source& file, const ShaderOptions& options) {
  const bool is_source = !is_module(file.text);
  return with_outline(is_source ? Source{file.path, compile_glsl(file, options)} : file,
                      [&](const Outline& outline, const Source& module) {
                        const Places places = find_places(outline, module, false);
                        return Translator(outline, places, options)
                            .prepare_to_run(choose_entry(outline, file.path,
                                                         is_source ? std::nullopt : options.entry));
                      });
}

Shader read_with_registers(const Source& file, const std::vector<Register>& wanted) {
  return with_outline(file, [&](const Outline& outline, const Source& module) {
    const Places places = find_places(outline, module, false);
    return Translator(outline, places, {})
        .translate_with_registers(choose_entry(outline, file.path, {}), wanted);
  });
}

std::string compile_glsl(const Source& file, const ShaderOptions& options) {
  const std::string program = options.glslang.value_or("glslangValidator");
  std::vector<std::string> arguments{"-V", "--target-env", "vulkan1.2",          "-g",
                                     "-S", "comp",         "--auto-map-bindings"};
  for (const std::string& define : options.defines) arguments.push_back("-D" + define);
  for (const std::string& folder : options.includes) arguments.push_back("-I" + folder);
  const Source named{file.path.starts_with('-') ? "./" + file.path : file.path,
                     make_source(file.path, file.text)->text};
  arguments.insert(arguments.end(), {"-o", std::string(output_argument), named.path});
  Compilation compiled = options.run ? options.run(program, arguments) : Compilation();
  if (!compiled.started) {
    throw NoShader(Source{file.path, ""}, {},
                   fmt::format("cannot run {}, which compiles GLSL", program),
                   "Install glslang (on Debian, glslang-tools), name it with --glslang, or give "
                   "Shoal the SPIR-V.");
  }
  if (compiled.status != 0 && compiled.messages.find("GLSL for Vulkan") != std::string::npos) {
    // It was written for OpenGL. This puts loose uniforms and atomic counters into blocks.
    arguments.insert(arguments.begin(), {"-R", "--auto-map-locations"});
    compiled = options.run(program, arguments);
  }
  if (compiled.status != 0 || compiled.output.empty())
    refuse_as_glslang_did(named, compiled.messages);
  return std::move(compiled.output);
}

Shader read_glsl(const Source& file, const ShaderOptions& options) {
  return translate({file.path, compile_glsl(file, options)}, options,
                   make_source(file.path, file.text).get());
}

}  // namespace shoal::spirv
