// An explanation as one line of JSON.
#include <nlohmann/json.hpp>

#include "litmus/report/explanation/parts.hpp"

namespace shoal::explanation {

std::string format_json(const Explanation& explanation) {
  using Json = nlohmann::ordered_json;
  const Diagram& diagram = explanation.diagram;
  Json line;
  line["test"] = explanation.test;
  line["model"] = explanation.model;
  line["outcome"] = explanation.subject;
  line["verdict"] = std::string(name_of(explanation.verdict));
  line["bounded"] = explanation.is_bounded;
  line["axiom"] = explanation.axiom.empty() ? Json() : Json(explanation.axiom);
  line["caption"] = explanation.caption;
  for (const char* list : {"events", "edges", "paragraphs"}) line[list] = Json::array();
  for (const Diagram::Event& event : diagram.events) {
    line["events"].push_back({{"label", event.label},
                              {"invocation", diagram.columns[event.column].title},
                              {"group", diagram.columns[event.column].group},
                              {"effect", event.effect},
                              {"origin", event.origin},
                              {"instruction", event.instruction},
                              {"line", event.line}});
  }
  for (const auto& [from, to, relation, is_marked] : diagram.edges) {
    line["edges"].push_back(
        {{"from", from}, {"to", to}, {"relation", relation}, {"marked", is_marked}});
  }
  for (const auto& [text, lines] : explanation.paragraphs)
    line["paragraphs"].push_back({{"text", text}, {"lines", lines}});
  return line.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace shoal::explanation
