#include "litmus/generate/cycle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "litmus/generate/naming.hpp"
#include "litmus/sm5/assembly.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::generate {
namespace {

constexpr std::size_t max_edges = 64;

char letter(Direction direction) { return direction == Direction::Write ? 'W' : 'R'; }

std::string spell_edge(const Edge& edge) {
  constexpr std::array kinds = {"Po", "Rf", "Fr", "Ws"};
  constexpr std::array dependencies = {"", "DpAddr", "DpData", "DpCtrl"};
  constexpr std::array scopes = {"", "UGroup", "UGlobal"};
  std::string text = kinds.at(static_cast<std::size_t>(edge.kind));
  if (edge.kind != Edge::Kind::Program) return text + (edge.is_external ? 'e' : 'i');
  const char word = edge.changes_word ? 'd' : 's';
  const auto& [sync, dependency] = edge.link;
  if (dependency != Dependency::None)
    return fmt::format("{}{}{}", dependencies.at(static_cast<std::size_t>(dependency)), word,
                       letter(edge.to));
  if (edge.link != Link{}) {
    text = fmt::format("{}{}{}", scopes.at(static_cast<std::size_t>(sync.uav)),
                       sync.shared ? "G" : "", sync.threads ? "T" : "");
  }
  return fmt::format("{}{}{}{}", text, word, letter(edge.from), letter(edge.to));
}

std::vector<Edge> every_edge() {
  using enum Direction;
  using Uav = spec::SyncOptions::Uav;
  std::vector<Link> links = {{}};
  for (const Uav uav : {Uav::None, Uav::Group, Uav::Global}) {
    for (const bool threads : {false, true}) {
      links.push_back({{uav, true, threads}});
      if (uav != Uav::None) links.push_back({{uav, false, threads}});
    }
  }
  std::vector<Edge> edges;
  for (const auto& [from, to] :
       {std::pair(Write, Write), {Write, Read}, {Read, Write}, {Read, Read}}) {
    for (const bool either : {false, true}) {
      if (from == Write || to == Write) edges.push_back(communication(from, to, either));
      const auto add = [&, from = from, to = to](const Link& link) {
        edges.push_back({Edge::Kind::Program, from, to, false, either, link});
      };
      std::for_each(links.begin(), links.end(), add);
      if (from == Write) continue;
      add({{}, Dependency::Address});
      add({{}, Dependency::Control});
      if (to == Write) add({{}, Dependency::Data});
    }
  }
  return edges;
}

/// `sync_uglobal_g.dWW`, `Coe` and diy7's `SyncdWW`, `DpdR` and `CtrldW` all have a plain spelling.
std::string plain_spelling(std::string_view written) {
  std::string text = resolve::lowered(written);
  std::erase_if(text, [](char c) { return c == '_' || c == '.'; });
  for (const std::string_view fence : {"sync", "fence"}) {
    if (text.starts_with(fence))
      text.replace(0, fence.size(), text.size() == fence.size() + 3 ? "uglobal" : "");
  }
  if (text.size() == 4 && text.starts_with("dp")) text.insert(2, "addr");
  if (text.starts_with("ctrl")) text.insert(0, "dp");
  return text == "coe" || text == "coi" ? "ws" + text.substr(2) : text;
}

Edge parse_edge(std::string_view text) {
  std::vector<std::string> names;
  for (const Edge& edge : every_edge()) {
    names.push_back(spell_edge(edge));
    if (resolve::lowered(names.back()) == plain_spelling(text)) return edge;
  }
  throw std::invalid_argument(
      fmt::format("--cycle: unknown edge '{}'{}", text, suggestion(text, names)));
}

void check_cycle(const Cycle& cycle) {
  const auto require = [](bool holds, const std::string& otherwise) {
    if (!holds) throw std::invalid_argument("--cycle: " + otherwise);
  };
  const auto count = [&](bool Edge::*member) {
    return std::count_if(cycle.begin(), cycle.end(),
                         [&](const Edge& edge) { return edge.*member; });
  };
  require(cycle.size() >= 2 && cycle.size() <= max_edges,
          fmt::format("a cycle has 2 to {} edges", max_edges));
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    const Edge& next = cycle[(i + 1) % cycle.size()];
    require(cycle[i].to == next.from,
            fmt::format("{} ends at {}, but {} starts at {}", spell_edge(cycle[i]),
                        letter(cycle[i].to), spell_edge(next), letter(next.from)));
  }
  require(std::any_of(cycle.begin(), cycle.end(),
                      [](const Edge& edge) { return edge.kind != Edge::Kind::Program; }),
          "program order alone makes no cycle");
  require(count(&Edge::is_external) != 1,
          "one external edge cannot lead back to the first invocation");
  require(count(&Edge::changes_word) != 1, "one change of word cannot lead back to the first word");
}

}  // namespace

Edge communication(Direction from, Direction to, bool is_external) {
  using enum Edge::Kind;
  return {from == Direction::Read ? FromRead
          : to == Direction::Read ? ReadsFrom
                                  : Coherence,
          from, to, is_external};
}

std::size_t invocations_in(const Cycle& cycle) {
  const auto count =
      std::count_if(cycle.begin(), cycle.end(), [](const Edge& edge) { return edge.is_external; });
  return std::max<std::size_t>(static_cast<std::size_t>(count), 1);
}

Cycle parse_cycle(std::string_view text) {
  constexpr std::string_view separators = " ,;\t\n";
  Cycle cycle;
  for (std::size_t at = 0;
       (at = text.find_first_not_of(separators, at)) != std::string_view::npos;) {
    const std::string_view word = text.substr(at, text.find_first_of(separators, at) - at);
    cycle.push_back(parse_edge(word));
    at += word.size();
  }
  check_cycle(cycle);
  return customary_turn(std::move(cycle));
}

Sketch parse_sketch(std::string_view cycle, std::string_view groups, Storage storage,
                    bool atomics) {
  Sketch sketch{parse_cycle(cycle), {}, storage, atomics};
  const auto is_barrier = [](const Edge& edge) { return edge.link.sync.threads; };
  if (groups.empty() && (storage == Storage::Tgsm ||
                         std::any_of(sketch.cycle.begin(), sketch.cycle.end(), is_barrier)))
    sketch.groups.resize(invocations_in(sketch.cycle));
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (i % 2 == 0 ? groups[i] < '0' || groups[i] > '9' : groups[i] != ',')
      throw std::invalid_argument("--groups: expected digits between commas, such as 0,0,1");
    if (i % 2 == 0) sketch.groups.push_back(static_cast<std::uint32_t>(groups[i] - '0'));
  }
  return sketch;
}

std::string spell(const Cycle& cycle) {
  std::string text;
  for (const Edge& edge : cycle) text += (text.empty() ? "" : " ") + spell_edge(edge);
  return text;
}

std::string spell(const Link& link) {
  constexpr std::array dependencies = {"po", "addr", "data", "ctrl"};
  if (link.sync != spec::SyncOptions{}) return format_sync(link.sync).substr(1);
  return dependencies.at(static_cast<std::size_t>(link.dependency));
}

}  // namespace shoal::generate
