#include "litmus/cat/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <set>
#include <utility>

#include "litmus/cat/parse.hpp"
#include "litmus/source.hpp"
#include "model/cat/elaborate.hpp"
#include "spec/models.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_include_depth = 32;
constexpr std::string_view extension = ".cat";
/// The built-in files that are for including, and are no models.
constexpr auto parts = std::to_array<std::string_view>(
    {"stdlib", "herd-names", "cos", "cos-opt", "cross", "filters", "vulkan-core"});

struct File {
  SourcePtr source;
  /// A canonical path, or for a built-in file its bare name.
  fs::path identity;

  [[nodiscard]] bool is_built_in() const { return !identity.empty() && identity.is_relative(); }
};

std::string_view without_extension(std::string_view name) {
  if (name.ends_with(extension)) name.remove_suffix(extension.size());
  return name;
}

bool is_file(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error) && !fs::is_directory(path, error);
}

/// Empty if there is no such file.
fs::path identity_of(const fs::path& path) {
  std::error_code error;
  return fs::canonical(path, error);
}

std::optional<File> built_in(std::string_view name) {
  for (const spec::ModelFile& file : spec::model_files()) {
    if (file.name != without_extension(name)) continue;
    Source source{fmt::format("{}{}", file.name, extension), std::string(file.text)};
    return File{std::make_shared<const Source>(std::move(source)), file.name};
  }
  return std::nullopt;
}

/// herd7's own files that generate `co`. Shoal chooses it, so the built-in ones stand in for them.
bool generates_coherence(const Source& source) {
  return source.text.find("generate_cos") != std::string::npos ||
         source.text.find("include \"cos-no-opt.cat\"") != std::string::npos;
}

/// Puts the statements of each included file in place of its first `include`.
class Splicer {
 public:
  void add(const File& file, bool is_lazy = false) {
    if (!seen_.insert(file.identity).second) return;
    open_.push_back(file.identity);
    for (cat::Statement& statement : cat::parse_statements(file.source)) {
      if (const auto* include = std::get_if<cat::Include>(&statement.content)) {
        add(find(include->file, file, statement.position));
      } else {
        statement.is_lazy = is_lazy;
        statements_.push_back(std::move(statement));
      }
    }
    open_.pop_back();
  }

  [[nodiscard]] const std::vector<cat::Statement>& statements() const { return statements_; }

 private:
  [[nodiscard]] bool is_open(const fs::path& identity) const {
    return std::find(open_.begin(), open_.end(), identity) != open_.end();
  }

  [[nodiscard]] File find(const std::string& name, const File& from, Position position) const {
    const auto refusal = [&](std::string message, std::string rule) {
      return InputError(*from.source, position, std::move(message), std::move(rule));
    };
    if (open_.size() >= max_include_depth) {
      throw refusal("includes are nested too deeply",
                    fmt::format("Includes nest at most {} deep.", max_include_depth));
    }
    const fs::path beside = fs::path(from.source->path).parent_path() / name;
    const bool exists = !from.is_built_in() && is_file(beside);
    if (exists && !is_open(identity_of(beside))) {
      File own{read_source(beside), identity_of(beside)};
      if (!generates_coherence(*own.source) || !built_in(name)) return own;
    }
    // So a user's own d3d11.cat can extend the built-in one.
    if (std::optional<File> file = built_in(name)) return std::move(*file);
    if (exists) {
      throw refusal(fmt::format("'{}' includes itself", name), "Includes do not form a cycle.");
    }

    std::vector<std::string> known;
    for (const spec::ModelFile& file : spec::model_files()) {
      known.push_back(fmt::format("{}{}", file.name, extension));
    }
    throw refusal(fmt::format("cannot find '{}'{}", name, suggestion(name, known)),
                  "An included file is beside the file that includes it, or is built in.");
  }

  std::vector<cat::Statement> statements_;
  std::vector<fs::path> open_;
  std::set<fs::path> seen_;
};

cat::Model model_of(const File& file) {
  Splicer splicer;
  splicer.add(built_in("stdlib").value());
  // No model that is built in uses these names, and most runs load only such a model.
  if (!file.is_built_in()) splicer.add(built_in("herd-names").value(), true);
  splicer.add(file);
  cat::Model model = cat::elaborate(splicer.statements());
  model.name = fs::path(file.source->path).stem().string();
  return model;
}

}  // namespace

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const spec::ModelFile& file : spec::model_files()) {
    if (std::find(parts.begin(), parts.end(), file.name) == parts.end())
      names.emplace_back(file.name);
  }
  std::sort(names.begin(), names.end());
  return names;
}

cat::Model load_model(std::string_view name_or_path) {
  const std::vector<std::string> names = model_names();
  const std::string_view name = without_extension(name_or_path);
  const bool is_built_in = std::find(names.begin(), names.end(), name) != names.end();
  if ((!is_built_in || name != name_or_path) && is_file(name_or_path)) {
    const SourcePtr source = read_source(name_or_path);
    if (source->text.find_first_not_of(" \t\n") != std::string::npos) return parse_model(source);
    throw InputError(*source, {}, "this file is empty",
                     "A model that allows everything has at least a title.");
  }
  if (is_built_in) return model_of(built_in(name).value());

  std::string list;
  for (const std::string& known : names) list += known + ", ";
  throw InputError(Source{std::string(name_or_path), ""}, {},
                   fmt::format("there is no model '{}'{}", name_or_path, suggestion(name, names)),
                   fmt::format("A model is {}or the path of a .cat file.", list));
}

cat::Model parse_model(const SourcePtr& source) {
  return model_of({source, identity_of(source->path)});
}

}  // namespace shoal
