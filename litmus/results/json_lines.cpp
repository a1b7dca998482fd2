// Objects, one after another or in one array. Each is a state, with its names at the top or under
// "state"; or a whole histogram, as `shoal run --json` prints it.
#include <nlohmann/json.hpp>

#include "litmus/results/reader.hpp"
#include "model/support/refusal.hpp"

namespace shoal::results {
namespace {

using Json = nlohmann::json;

constexpr std::string_view json_rule =
    R"(A JSON log is an array of objects, or has one on each line, such as {"0:r0.x": 1, "1:r0.x": 0, "count": 43}.)";
constexpr int max_json_depth = 8;

/// JSON keeps no positions, so each fault is shown at the start of its object.
class RecordReader {
 public:
  RecordReader(Position line, std::vector<Section>& sections) : line_(line), sections_(sections) {}

  void read(const Json& record) {
    if (!record.is_object()) refuse(line_, "this line is not a JSON object", json_rule);
    Section& section = section_for(record.value("test", ""), sections_);
    if (record.contains("device_error")) return read_failure(record.at("device_error"), section);
    if (!record.contains("histogram")) return add(section, record, record);
    for (const Json& row : record.at("histogram")) add(section, row, record);
    section.histogram.abandoned += count_in(record, "abandoned", 0);
  }

 private:
  static void read_failure(const Json& error, Section& section) {
    section.error = text_of(error.at("kind")) + ": " + text_of(error.at("message"));
  }

  static std::string text_of(const Json& json) {
    if (json.is_null()) return "?";
    return json.is_string() ? json.get<std::string>() : json.dump();
  }

  [[nodiscard]] std::uint64_t count_in(const Json& row, const char* key,
                                       std::uint64_t otherwise) const {
    return row.contains(key) ? count_of({text_of(row.at(key)), line_}) : otherwise;
  }

  void add(Section& section, const Json& row, const Json& record) const {
    const Json& state = row.contains("state") ? row.at("state") : row;
    Pairs pairs;
    const auto add_pair = [&](const std::string& name, const Json& value) {
      pairs.emplace_back(Piece{name, line_}, value_of({text_of(value), line_}));
    };
    if (state.is_string()) {
      pairs = pairs_of({state.get_ref<const std::string&>(), line_});
    } else if (state.is_array()) {
      for (std::size_t i = 0; i < std::max(state.size(), record.at("names").size()); ++i)
        add_pair(record.at("names").at(i).get_ref<const std::string&>(), state.at(i));
    } else {
      for (const auto& [name, value] : state.get_ref<const Json::object_t&>()) {
        if (name != "count" && name != "test") add_pair(name, value);
      }
    }
    for (auto& pair : pairs) pair.first.position = line_;
    add_state(section, pairs, count_in(row, "count", 1), line_);
  }

  Position line_;
  std::vector<Section>& sections_;
};

/// Takes off the object that `log` starts with, or else the rest of the line.
Piece take_object(Piece& log) {
  const std::string_view text = log.text;
  int depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; text.starts_with('{') && at < text.size(); ++at) {
    if (text[at] == '"') in_string = !in_string;
    if (in_string && text[at] == '\\') ++at;
    if (in_string) continue;
    if (text[at] == '{') ++depth;
    if (text[at] == '}' && --depth == 0) {
      const Piece object = log.part(0, at + 1);
      log = log.part(at + 1).trimmed();
      return object;
    }
  }
  return log.take_until('\n').trimmed();
}

void read_object(Piece object, std::vector<Section>& sections) {
  const auto check_depth = [&](int depth, Json::parse_event_t, const Json&) {
    if (depth > max_json_depth) refuse(object.position, "this object nests too deeply", json_rule);
    return true;
  };
  try {
    RecordReader(object.position, sections).read(Json::parse(object.text, check_depth));
  } catch (const Json::parse_error& error) {
    refuse(object.part(std::min(error.byte, object.text.size()) - 1).position, "this is not JSON",
           json_rule);
  } catch (const Json::exception&) {
    refuse(object.position, "this object is not a state", json_rule);
  }
}

}  // namespace

bool is_json(Piece log) {
  log = log.trimmed();
  if (log.text.starts_with('[')) log = log.part(1).trimmed();
  return log.text.starts_with('{');
}

std::vector<Section> read_json_lines(Piece log) {
  log = log.trimmed();
  const bool is_array = log.text.starts_with('[');
  if (is_array) {
    if (!log.text.ends_with(']')) refuse(log.position, "this array does not end", json_rule);
    log = log.part(1, log.text.size() - 2).trimmed();
  }
  std::vector<Section> sections;
  while (!log.text.empty()) {
    read_object(take_object(log), sections);
    if (!is_array || log.text.empty()) continue;
    if (!log.text.starts_with(',')) refuse(log.position, "expected ',' or ']'", json_rule);
    log = log.part(1).trimmed();
  }
  return sections;
}

}  // namespace shoal::results
