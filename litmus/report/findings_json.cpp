// The two JSON forms of findings: Shoal's own, and SARIF.
#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "litmus/report/findings.hpp"

namespace shoal::lint {
namespace {

using Json = nlohmann::ordered_json;

/// A path need not be valid UTF-8.
std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json describe(const Finding& finding) {
  Json record = {{"rule", text_of(finding.rule).id},
                 {"severity", name_of(finding.severity)},
                 {"message", finding.message}};
  if (!finding.word.empty()) record["word"] = finding.word;
  for (const Site& site : finding.sites) {
    record["sites"].push_back({{"line", site.line},
                               {"column", site.column},
                               {"text", site.text},
                               {"action", site.action},
                               {"group", site.group},
                               {"thread", site.thread}});
    if (!site.file.empty()) record["sites"].back()["file"] = site.file;
  }
  Json& input = record["input"] = Json::array();
  for (const auto& [name, value] : finding.input)
    input.push_back({{"name", name}, {"value", value}});
  for (const auto& [name, value] : finding.avoiding)
    record["avoiding"].push_back({{"name", name}, {"value", value}});
  record["needs_input"] = finding.needs_input;
  if (finding.needs_unlike_values) record["needs_unlike_values"] = true;
  if (finding.needs_dispatch) record["needs_dispatch"] = *finding.needs_dispatch;
  if (!finding.wave_sizes.empty()) record["wave_sizes"] = finding.wave_sizes;
  record["mend"] = finding.mend;
  if (!finding.premise.empty()) record["premise"] = finding.premise;
  if (!finding.copies.empty()) record["copies"] = finding.copies;
  if (!finding.fingerprint.empty()) record["fingerprint"] = finding.fingerprint;
  return record;
}

std::string uri_of(const std::string& path) {
  std::string uri = std::filesystem::path(path).is_absolute() ? "file://" : "";
  for (const char c : path) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
                          (c >= '0' && c <= '9') ||
                          std::string_view("/-._~").find(c) != std::string_view::npos;
    uri += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return uri;
}

/// Square brackets make links in a SARIF message, and braces make placeholders.
Json message_of(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '{' || c == '}') plain += c;
    if (c == '(' && i != 0 && text[i - 1] == ']') plain += ' ';
    plain += c;
  }
  return {{"text", plain}};
}

Json location_of(const std::string& path, std::uint32_t line = 0, std::uint32_t column = 0) {
  Json physical = {{"artifactLocation", {{"uri", uri_of(path)}}}};
  if (line != 0) physical["region"] = {{"startLine", line}, {"startColumn", column}};
  return {{"physicalLocation", std::move(physical)}};
}

Json sarif_result(const Result& result, const Finding& finding) {
  std::string text = finding.message + ":";
  Json related = Json::array();
  for (const Site& site : finding.sites) {
    text += fmt::format("{} {} at line {}", related.empty() ? "" : ",", deed_of(site, result),
                        site.line);
    Json location = location_of(file_of(site, result), site.line, site.column);
    location["id"] = related.size();
    location["message"] = message_of(deed_of(site, result));
    related.push_back(std::move(location));
  }
  const Site& first = finding.sites[0];
  return {
      {"ruleId", text_of(finding.rule).id},
      {"ruleIndex", static_cast<unsigned>(finding.rule)},
      {"level", name_of(finding.severity)},
      {"message",
       message_of(fmt::format("{}. {} Mend: {}", text, conditions_of(finding), finding.mend))},
      {"locations", Json::array({location_of(file_of(first, result), first.line, first.column)})},
      {"relatedLocations", std::move(related)},
      {"partialFingerprints", {{"shoal/v1", finding.fingerprint}}},
      {"properties", {{"shader", result.path}}}};
}

struct RuleHelp {
  std::string_view id;
  std::string_view description;
  std::string_view help;
};

constexpr auto rule_helps = std::to_array<RuleHelp>({
    {"data-race",
     "Two invocations access one word with nothing to order them. At least one writes, and they "
     "are "
     "not both atomics, so the result depends on timing.",
     "Put a barrier between the accesses, make both atomic, or give each invocation its own word."},
    {"tgsm-store-atomic-race",
     "A store and an atomic on one word of shared memory are not ordered, which makes the word "
     "undefined.",
     "Put GroupMemoryBarrierWithGroupSync between the store and the atomic."},
    {"incoherent-load",
     "An invocation loads a word that another group writes, from a UAV that is not globally "
     "coherent. The value is undefined.",
     "Declare the UAV globallycoherent, or read the word with an atomic."},
    {"divergent-barrier",
     "Some invocations of a group wait at a barrier that others of the group do not reach.",
     "Move the barrier out of the branch or the loop, or make its condition the same for the whole "
     "group."},
    {"uninitialized-shared",
     "Shared memory starts undefined, and an invocation reads a word of it that nothing has "
     "written.",
     "Write the word first, and put a barrier between the write and the read."},
    {"out-of-bounds-write",
     "A store or an atomic has an address that is unaligned, past the stride of a structure or "
     "outside shared memory. That makes other words undefined too.",
     "Test the index before the write, or declare more memory."},
    {"out-of-bounds-load",
     "A load has an address that is unaligned, past the stride of a structure or outside shared "
     "memory. Its value is undefined.",
     "Test or clamp the index before the load, or declare more memory."},
    {"same-value-stores",
     "Two invocations store the same value to one word with nothing to order them. The word ends "
     "the same in either order.",
     "No change is needed. To save the stores, let one invocation write the word."},
    {"hang",
     "Some invocation goes round a loop for ever, though every invocation is given steps. The "
     "driver then resets the GPU.",
     "See that what the loop waits for is always written, take locks in one order, or bound the "
     "loop."},
    {"forward-progress",
     "A group waits for another group. Direct3D does not promise that the other one runs while the "
     "first is waiting.",
     "Wait only for groups that have started, by numbering them with an atomic counter, or use two "
     "dispatches."},
    {"divergent-wait",
     "An invocation waits in a loop for another of its group that is not in the loop. If the two "
     "are lanes of one wave, the other is masked until the loop ends.",
     "Do the work and the release inside the loop, or put a barrier in place of the wait."},
    {"atomic-order",
     "Two atomics that do not commute, such as a clearing exchange and an or, meet at one word "
     "with "
     "nothing to order them, and what they leave reaches the output.",
     "Put a barrier between the two, or clear the word in an earlier dispatch."},
});

Json sarif_rule(const RuleText& rule) {
  Json json = {{"id", rule.id}, {"shortDescription", message_of(rule.summary)}};
  for (const RuleHelp& each : rule_helps) {
    if (each.id != rule.id) continue;
    json["fullDescription"] = message_of(each.description);
    json["help"] = message_of(each.help);
  }
  return json;
}

Json notification(std::string_view level, std::string_view text, Json location) {
  return {{"level", level},
          {"message", message_of(text)},
          {"locations", Json::array({std::move(location)})}};
}

}  // namespace

std::string format_json(const Result& result) {
  Json record = {{"file", result.path}};
  if (!result.entry.empty()) record["entry"] = result.entry;
  if (result.dispatch) record["dispatch"] = *result.dispatch;
  Json& findings = record["findings"] = Json::array();
  for (const Finding& finding : result.findings) findings.push_back(describe(finding));
  if (result.silenced != 0) record["silenced"] = result.silenced;
  record["limits"] = result.limits;
  if (result.undecided) record["undecided"] = *result.undecided;
  return dump(record, -1);
}

std::string format_sarif(std::span<const Result> results, std::span<const Diagnostic> errors) {
  Json rules = Json::array();
  for (const RuleText& rule : rule_texts) rules.push_back(sarif_rule(rule));
  Json found = Json::array();
  Json notifications = Json::array();
  bool successful = errors.empty();
  for (const Diagnostic& error : errors)
    notifications.push_back(
        notification("error", error.message, location_of(error.path, error.line, error.column)));
  for (const Result& result : results) {
    for (const Finding& finding : result.findings) found.push_back(sarif_result(result, finding));
    for (const std::string& limit : result.limits)
      notifications.push_back(notification("note", limit, location_of(result.path)));
    if (!result.undecided) continue;
    successful = false;
    notifications.push_back(
        notification("error", "Undecided: " + *result.undecided, location_of(result.path)));
  }
  const Json invocation = {{"executionSuccessful", successful},
                           {"toolExecutionNotifications", std::move(notifications)}};
  const Json driver = {{"name", "Shoal"},
                       {"version", SHOAL_VERSION},
                       {"semanticVersion", SHOAL_VERSION},
                       {"rules", std::move(rules)}};
  const Json run = {{"tool", {{"driver", driver}}},
                    {"invocations", Json::array({invocation})},
                    {"results", std::move(found)}};
  return dump({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
               {"version", "2.1.0"},
               {"runs", Json::array({run})}},
              2);
}

}  // namespace shoal::lint
