#include "litmus/generate/build.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "litmus/generate/naming.hpp"
#include "litmus/sm5/assembly.hpp"

namespace shoal::generate {
namespace {

/// The access that an edge leaves.
struct Access {
  std::size_t word = 0;
  std::size_t value = 0;  // That it writes, or must read.
};

/// Where a walk through the accesses of one word starts: at the earliest in coherence order.
std::size_t start_of_walk(const Cycle& cycle) {
  const auto after = [&](std::size_t i) { return (i + 1) % cycle.size(); };
  for (std::size_t i = cycle.size(); i-- > 0;) {
    if (cycle[i].changes_word) return after(i);
  }
  for (const Edge::Kind kind : {Edge::Kind::FromRead, Edge::Kind::Coherence}) {
    for (std::size_t i = cycle.size(); i-- > 0;) {
      if (cycle[i].kind == kind) return i;
    }
  }
  return static_cast<std::size_t>(
      std::find_if(cycle.begin(), cycle.end(),
                   [](const Edge& edge) { return edge.kind == Edge::Kind::ReadsFrom; }) -
      cycle.begin());
}

class Builder {
 public:
  explicit Builder(const Sketch& sketch)
      : sketch_(sketch),
        view_(sketch.storage == Storage::Tgsm ? "g0" : "u0"),
        accesses_(sketch.cycle.size()) {}

  Draft run() {
    const Cycle& cycle = sketch_.cycle;
    assign_values();
    draft_.name = name_of(sketch_);
    draft_.remarks.push_back("Cycle=" + spell(cycle));
    declare();
    for (std::size_t i = 0; i < cycle.size(); ++i) {
      const bool starts_column = i == 0 || cycle[i - 1].is_external;
      if (starts_column) add_column();
      add_access(i, starts_column ? Link{} : cycle[i - 1].link);
    }
    match_barriers();
    for (std::size_t word = 0; word < writes_.size(); ++word) {
      if (writes_[word] < 2) continue;
      terms_.push_back(
          fmt::format("{}{}[{}]={}", view_ == "g0" ? "0:" : "", view_, 4 * word, writes_[word]));
    }
    draft_.condition = "exists (" + (terms_.empty() ? "true" : joined(terms_, " /\\ ")) + ")";
    return std::move(draft_);
  }

 private:
  void assign_values() {
    const Cycle& cycle = sketch_.cycle;
    const std::size_t start = start_of_walk(cycle);
    const Edge::Kind closing = cycle[(start + cycle.size() - 1) % cycle.size()].kind;
    if (closing == Edge::Kind::Coherence && sketch_.atomics) overwriter_ = start;
    if (closing != Edge::Kind::Program && !overwriter_)
      throw std::invalid_argument("--cycle: no final state can show this cycle on one word");
    writes_ = {0};
    for (std::size_t step = 0; step < cycle.size(); ++step) {
      const std::size_t i = (start + step) % cycle.size();
      if (cycle[i].from == Direction::Write && ++writes_.back() > 2)
        throw std::invalid_argument(
            "--cycle: a final value cannot show the order of three writes to one word");
      accesses_[i] = {writes_.size() - 1, writes_.back()};
      if (cycle[i].changes_word && step + 1 < cycle.size()) writes_.push_back(0);
    }
  }

  void declare() {
    const std::size_t words = writes_.size();
    constexpr std::array declarations = {"dcl_uav_raw_glc u0", "dcl_uav_raw u0",
                                         "dcl_tgsm_raw g0, "};
    draft_.setup = {declarations.at(static_cast<std::size_t>(sketch_.storage)) +
                        (view_ == "g0" ? std::to_string(4 * words) : ""),
                    view_ + " = [" + joined(std::vector<std::string>(words, "0"), ", ") + "]"};
  }

  [[nodiscard]] std::size_t group_of(std::size_t column) const {
    return sketch_.groups.empty() ? column : sketch_.groups[column];
  }

  void add_column() {
    const std::size_t column = draft_.columns.size();
    draft_.columns.push_back({fmt::format("P{}@group {}", column, group_of(column))});
    barriers_.emplace_back();
    registers_ = 0;
  }

  void add_access(std::size_t index, const Link& link) {
    std::vector<std::string>& code = draft_.columns.back().code;
    const std::string source = fmt::format("r{}.x", registers_ - 1);  // Of a dependency.
    std::string address = fmt::format("l({})", 4 * accesses_[index].word);
    std::string value = fmt::format("l({})", accesses_[index].value);
    if (link.sync != spec::SyncOptions{}) code.push_back("sync" + format_sync(link.sync));
    if (link.sync.threads) barriers_.back().push_back(code.back());
    if (link.dependency == Dependency::Control) {
      code.push_back(fmt::format("ieq r9.x, {0}, {0}", source));
      code.emplace_back("if_nz r9.x");
    } else if (link.dependency != Dependency::None) {
      std::string& operand = link.dependency == Dependency::Address ? address : value;
      code.push_back(fmt::format("xor r9.x, {0}, {0}", source));
      code.push_back("iadd r9.x, r9.x, " + operand);
      operand = "r9.x";
    }
    const bool is_write = sketch_.cycle[index].from == Direction::Write;
    const std::string result = fmt::format("r{}.x", registers_);
    if (sketch_.atomics) {
      code.push_back(fmt::format("imm_atomic_{} {}, {}, {}, {}", is_write ? "exch" : "or", result,
                                 view_, address, is_write ? value : "l(0)"));
    } else {
      code.push_back(is_write ? fmt::format("store_raw {}.x, {}, {}", view_, address, value)
                              : fmt::format("ld_raw {}, {}, {}.xxxx", result, address, view_));
    }
    if (link.dependency == Dependency::Control) code.emplace_back("endif");
    if (sketch_.atomics || !is_write) ++registers_;
    const std::string name = fmt::format("{}:{}", draft_.columns.size() - 1, result);
    if (!is_write) terms_.push_back(fmt::format("{}={}", name, accesses_[index].value));
    if (index == overwriter_) terms_.push_back(fmt::format("{}={}", name, writes_[0]));
    // What an exchange finds shows whether it was atomic.
    if (is_write && sketch_.atomics) draft_.locations.push_back(name);
  }

  /// Each invocation of a group must reach each of its barriers, if only at its end.
  void match_barriers() {
    for (std::size_t column = 0; column < barriers_.size(); ++column) {
      for (std::size_t other = 0; other < barriers_.size(); ++other) {
        while (group_of(other) == group_of(column) &&
               barriers_[column].size() < barriers_[other].size()) {
          barriers_[column].push_back(barriers_[other][barriers_[column].size()]);
          draft_.columns[column].code.push_back(barriers_[column].back());
        }
      }
    }
  }

  const Sketch& sketch_;
  std::string view_;
  std::vector<Access> accesses_;
  std::vector<std::size_t> writes_;        // To each word.
  std::optional<std::size_t> overwriter_;  // The first write, if it must also find the last.
  Draft draft_;
  std::vector<std::vector<std::string>> barriers_;
  std::vector<std::string> terms_;
  int registers_ = 0;
};

}  // namespace

Draft build(const Sketch& sketch) {
  const std::size_t count = invocations_in(sketch.cycle);
  if (!sketch.groups.empty() && sketch.groups.size() != count)
    throw std::invalid_argument(fmt::format("--groups: this cycle has {} invocations", count));
  const auto in_first_group = std::count(sketch.groups.begin(), sketch.groups.end(), 0);
  if (sketch.storage == Storage::Tgsm && count > 1 &&
      static_cast<std::size_t>(in_first_group) != count)
    throw std::invalid_argument("--groups: shared memory needs every invocation in group 0");
  return Builder(sketch).run();
}

}  // namespace shoal::generate
