#include "litmus/wgsl/read.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/source.hpp"
#include "litmus/wgsl/translator.hpp"

namespace shoal::wgsl {
namespace {

std::vector<std::string> compute_functions(const Unit& unit) {
  std::vector<std::string> names;
  for (const Function& function : unit.functions) {
    if (find_attribute(function.attributes, "compute") != nullptr)
      names.emplace_back(function.name);
  }
  return names;
}

const Function& choose_function(const Unit& unit, const Source& source,
                                const std::optional<std::string>& given) {
  const std::vector<std::string> names = compute_functions(unit);
  const std::string name = given.value_or(names.size() == 1 ? names[0] : "main");
  if (std::find(names.begin(), names.end(), name) != names.end()) {
    return *std::find_if(unit.functions.begin(), unit.functions.end(),
                         [&](const Function& function) { return function.name == name; });
  }
  if (!given && !names.empty()) {
    refuse({}, "this module has several compute entry points",
           fmt::format("Choose one, as with --entry {}.", names[0]));
  }
  throw NoShader(source, {},
                 given ? fmt::format("this module has no compute entry point '{}'{}", name,
                                     suggestion(name, names))
                       : "this module has no compute entry point",
                 "Of WGSL, Shoal reads the functions that are marked @compute.");
}

}  // namespace

Shader read(const Source& file, const ShaderOptions& options) {
  const SourcePtr source = make_source(file.path, file.text);
  return within(*source, [&] {
    const Unit unit = parse(source->text);
    const Function& entry = choose_function(unit, *source, options.entry);
    return Translator(unit, source, options).translate(entry);
  });
}

std::vector<std::string> entry_points(const Source& file, const ShaderOptions& /*options*/) {
  const SourcePtr source = make_source(file.path, file.text);
  return within(*source, [&] { return compute_functions(parse(source->text)); });
}

}  // namespace shoal::wgsl
