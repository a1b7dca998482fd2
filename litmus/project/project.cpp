#include "litmus/project/project.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "litmus/source.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal::lint {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::size_t max_baseline_bytes = std::size_t{256} << 20;
constexpr int max_json_depth = 32;
constexpr std::string_view project_rule =
    "A project is a JSON object with \"shaders\", each a path or an object with a \"file\".";
constexpr std::string_view baseline_rule =
    "A baseline is what lint --json or lint --sarif printed.";

/// `text` is a part of the source.
Json json_in(const Source& source, std::string_view text, std::string_view rule) {
  const auto start = static_cast<std::uint32_t>(text.data() - source.text.data());
  const auto keep_shallow = [&](int depth, Json::parse_event_t, const Json&) {
    if (depth > max_json_depth) refuse({start}, "this nests too deeply", rule);
    return true;
  };
  try {
    return Json::parse(text, keep_shallow, true, true);
  } catch (const Json::parse_error& error) {
    const std::size_t at = std::min(std::max<std::size_t>(error.byte, 1) - 1, text.size());
    refuse({start + static_cast<std::uint32_t>(at)}, "this is not JSON", rule);
  } catch (const Json::exception&) {
    refuse({start}, "this is not JSON", rule);
  }
}

class ProjectReader {
 public:
  explicit ProjectReader(const Source& source)
      : source_(source), folder_(fs::path(source.path).parent_path()) {}

  Project read() {
    const Json top = json_in(source_, source_.text, project_rule);
    if (!top.is_object() || !top.contains("shaders") || !top["shaders"].is_array())
      refuse({}, "this has no list of shaders", project_rule);
    Project project;
    for (const auto& item : top.items()) {
      key_ = item.key();
      if (key_ == "fail-on") {
        const std::string level = text(item.value());
        if (level != "error" && level != "warning") fail("is \"error\" or \"warning\"");
        project.fail_on = level == "error" ? Severity::Error : Severity::Warning;
      } else if (key_ == "baseline") {
        project.baseline = folder_ / text(item.value());
      } else if (key_ != "shaders") {
        set(item.value(), project.common);
      }
    }
    for (const Json& each : top["shaders"]) project.shaders.push_back(shader(each, project.common));
    return project;
  }

 private:
  Project::Shader shader(const Json& given, Project::Shader made) {
    key_ = "shaders";
    if (given.is_string()) made.file = folder_ / text(given);
    for (auto item = given.begin(); given.is_object() && item != given.end(); ++item) {
      key_ = item.key();
      if (key_ == "file") {
        made.file = folder_ / text(item.value());
      } else {
        set(item.value(), made);
      }
    }
    key_ = "shaders";
    if (made.file.empty()) fail("has an entry with no file");
    return made;
  }

  void set(const Json& value, Project::Shader& shader) {
    ShaderOptions& options = shader.options;
    const std::map<std::string, std::vector<std::string>*> lists = {
        {"set", &shader.settings},        {"assume", &shader.assumptions},
        {"define", &options.defines},     {"include", &options.includes},
        {"override", &options.overrides}, {"dxc-arg", &options.dxc_arguments}};
    if (const auto list = lists.find(key_); list != lists.end()) {
      for (const Json& each : value.is_array() ? value : Json::array({value}))
        list->second->push_back(key_ == "include" ? (folder_ / text(each)).string() : text(each));
    } else if (key_ == "entry" || key_ == "profile") {
      (key_ == "entry" ? options.entry : options.profile) = text(value);
    } else if (key_ == "wave-size") {
      options.wave_size = count(value, 128);
    } else if (key_ == "dispatch") {
      if (!value.is_array() || value.empty() || value.size() > 3) fail("is like [4, 4, 1]");
      Triple& groups = shader.dispatch.emplace(Triple{1, 1, 1});
      for (std::size_t i = 0; i < value.size(); ++i)
        groups.at(i) = count(value[i], spec::max_groups);
    } else {
      std::vector<std::string> keys = {"entry",    "profile", "dispatch", "wave-size",
                                       "baseline", "fail-on", "file",     "shaders"};
      for (const auto& entry : lists) keys.push_back(entry.first);
      fail("is no key here" + suggestion(key_, keys));
    }
  }

  [[nodiscard]] std::string text(const Json& value) const {
    if (!value.is_string()) fail("takes text");
    return value.get<std::string>();
  }
  [[nodiscard]] Word count(const Json& value, Word most) const {
    if (!value.is_number_unsigned() || value == 0 || value > most)
      fail(fmt::format("takes whole numbers from 1 to {}", most));
    return value.get<Word>();
  }
  /// A value does not know its place, so this points at the first key of that name.
  [[noreturn]] void fail(const std::string& what) const {
    const std::size_t at = source_.text.find('"' + key_ + '"');
    refuse({at == std::string::npos ? 0 : static_cast<std::uint32_t>(at)},
           fmt::format("\"{}\" {}", key_, what), project_rule);
  }

  const Source& source_;
  fs::path folder_;
  std::string key_;
};

void add_known(const Json& file, const Json& fingerprint, const Json& level, Baseline& baseline) {
  const Severity severity = level == "error"     ? Severity::Error
                            : level == "warning" ? Severity::Warning
                                                 : Severity::Note;
  const auto path = file.get<std::string>();
  baseline[{path.substr(path.find_last_of("/\\") + 1), fingerprint.get<std::string>()}] = severity;
}

void add_report(const Json& report, Baseline& baseline) {
  for (const Json& run : report.value("runs", Json::array())) {
    for (const Json& result : run.at("results")) {
      add_known(result.at("properties").at("shader"),
                result.at("partialFingerprints").at("shoal/v1"), result.at("level"), baseline);
    }
  }
  if (report.contains("runs")) return;
  const Json& file = report.at("file");
  for (const Json& finding : report.value("findings", Json::array()))
    add_known(file, finding.at("fingerprint"), finding.at("severity"), baseline);
}

}  // namespace

Project load_project(const fs::path& path) {
  const SourcePtr source = read_source(path);
  return within(*source, [&] { return ProjectReader(*source).read(); });
}

Baseline load_baseline(const fs::path& path) {
  const SourcePtr source = read_source(path, max_baseline_bytes);
  const std::string_view text = source->text;
  const bool has_lines = !text.starts_with("{\n");
  Baseline baseline;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = has_lines ? std::min(text.find('\n', start), text.size()) : text.size();
    const std::string_view part = text.substr(start, end - start);
    if (part.find_first_not_of(" \t") == std::string_view::npos) continue;
    try {
      within(*source, [&] { add_report(json_in(*source, part, baseline_rule), baseline); });
    } catch (const Json::exception&) {
      throw InputError(*source, {static_cast<std::uint32_t>(start)},
                       "this is no report with fingerprints", std::string(baseline_rule));
    }
  }
  return baseline;
}

}  // namespace shoal::lint
