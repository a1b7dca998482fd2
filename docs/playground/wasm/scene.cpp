#include "docs/playground/wasm/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "docs/playground/wasm/stepper.hpp"
#include "litmus/log.hpp"
#include "litmus/program.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "model/results/states.hpp"
#include "model/sm5/address.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal::playground {
namespace {

using nlohmann::json;

constexpr std::size_t max_invocations = 16;
constexpr Word words_shown = 16;  // Of each memory, besides those that are used.

/// Gives every temporary register a name and a probe, after those that a state lists.
void probe_all_registers(Program& program) {
  Test& test = *program.sm5;
  std::set<std::string> known;
  for (const Name& name : test.question.names) known.insert(name.text);
  for (std::uint32_t id = 0; id < program.system.invocations.size(); ++id) {
    for_each_operand(code_of(test, id), [&](const Operand& operand) {
      for (Component c = 0; c < 4 && operand.file == RegisterFile::Temp; ++c) {
        const RegisterName name{id, operand.number, c};
        const std::string text = resolve::spell(name, test.declarations);
        if (!operand.components.has(c) || !known.insert(text).second) continue;
        test.question.names.push_back({text});
        test.referents.emplace_back(name);
      }
    });
  }
  program.system = lower(test);
}

class Scene {
 public:
  explicit Scene(const Program& program)
      : program_(program), system_(program.system), stepper_(system_) {
    for (std::size_t i = 0; i < system_.probes.size(); ++i) {
      if (const auto* word = std::get_if<WordProbe>(&system_.probes[i])) {
        cells_[{word->memory, word->group, word->place}] = system_.question.names[i];
      } else if (program.sm5) {
        show_setting(std::get<RegisterName>(program.sm5->referents[i]), system_.probes[i]);
      }
    }
    const std::size_t views =
        program.sm5 ? program.sm5->declarations.views.size() : system_.memories.size();
    for (MemoryId id = 0; id < views; ++id) {
      const Memory& memory = system_.memories[id];
      for (const Invocation& invocation : system_.invocations) {
        for (Word index = 0; index < std::min(memory.size.value_or(0), words_shown); ++index)
          show({id, memory.per_group ? invocation.group : 0, {index}});
      }
    }
  }

  json after(std::span<const std::uint32_t> schedule) {
    json turns = json::array();
    for (const std::uint32_t id : schedule) {
      if (!stepper_.can_run(id)) break;
      json turn{{"invocation", id}, {"instruction", *stepper_.next_instruction(id)}};
      turn["effects"] = json::array();
      for (const Effect& effect : stepper_.run(id)) turn["effects"].push_back(describe(effect));
      turns.push_back(std::move(turn));
    }
    json invocations = json::array();
    bool has_ended = true;
    for (std::uint32_t id = 0; id < system_.invocations.size(); ++id) {
      invocations.push_back(invocation(id));
      has_ended = has_ended && !stepper_.next_instruction(id);
    }
    json memory = json::array();
    for (const auto& [cell, name] : cells_) memory.push_back(entry(name, stepper_.value_at(cell)));
    return {{"turns", turns},
            {"invocations", invocations},
            {"memory", memory},
            {"end", has_ended ? end() : json()}};
  }

 private:
  /// The code sets such a register only as part of its first instruction.
  void show_setting(const RegisterName& name, const Probe& probe) {
    for (const auto& [set, value] : program_.sm5->settings) {
      if (set.invocation == name.invocation && set.number == name.number &&
          set.component == name.component)
        stepper_.set(std::get<RegisterProbe>(probe), value);
    }
  }

  [[nodiscard]] Name name_of(const Cell& cell) const {
    const auto& [memory, group, place] = cell;
    if (!program_.sm5 || memory >= program_.sm5->declarations.views.size())
      return {system_.memories[memory].name, !program_.sm5};
    const Declarations& declarations = program_.sm5->declarations;
    const View& view = declarations.views[memory];
    WordName word{.view = memory, .address = address_of_place(place, view)};
    while (system_.invocations[word.invocation].group != group) ++word.invocation;
    return {resolve::spell(word, declarations), view.format == View::Format::Sint};
  }

  const Name& show(const Cell& cell) {
    return cells_.try_emplace(cell, name_of(cell)).first->second;
  }

  static json entry(const Name& name, Value value) {
    return {{"name", name.text}, {"value", format_value(value, name.is_signed)}};
  }

  std::string describe(const Effect& effect) {
    switch (effect.kind) {
      case Effect::Kind::Guess: return "takes 0 where any value could stand";
      case Effect::Kind::Wait: return "waits at the barrier";
      case Effect::Kind::Release: return "opens the barrier";
      case Effect::Kind::Diverge:
        return "goes on although an invocation ended without coming to the barrier, which is a "
               "fault";
      case Effect::Kind::Havoc:
        return fmt::format("makes {} undefined", system_.memories[std::get<0>(effect.cell)].name);
      case Effect::Kind::Read:
      case Effect::Kind::Write: break;
    }
    const Name& name = show(effect.cell);
    return fmt::format("{} {} = {}", effect.kind == Effect::Kind::Read ? "reads" : "writes",
                       name.text, format_value(effect.value, name.is_signed));
  }

  [[nodiscard]] json code_of(std::uint32_t routine) const {
    const std::optional<Test>& test = program_.sm5;
    const std::size_t count =
        test ? shoal::code_of(*test, routine).size() : program_.listings[routine].size();
    json code = json::array();
    for (std::uint32_t i = 0; i < count; ++i) code.push_back(quote(program_, routine, i).text);
    return code;
  }

  [[nodiscard]] json invocation(std::uint32_t id) const {
    json registers = json::array();
    for (std::size_t i = 0; i < system_.probes.size(); ++i) {
      const auto* probe = std::get_if<RegisterProbe>(&system_.probes[i]);
      if (probe != nullptr && probe->invocation == id)
        registers.push_back(entry(system_.question.names[i], stepper_.value_of(*probe)));
    }
    const std::optional<std::uint32_t> next = stepper_.next_instruction(id);
    return {{"group", system_.invocations[id].group_id},
            {"code", code_of(system_.invocations[id].routine)},
            {"next", next ? json(*next) : json()},
            {"canRun", stepper_.can_run(id)},
            {"registers", registers}};
  }

  [[nodiscard]] json end() const {
    const Question& question = system_.question;
    std::vector<Value> state;
    for (const Probe& probe : system_.probes) state.push_back(stepper_.value_of(probe));
    return {{"state", format_state(question, state)},
            {"meets", question.met_by(state)},
            {"isFiltered", question.filter && !evaluate(*question.filter, state).may_hold}};
  }

  const Program& program_;
  const System& system_;
  Stepper stepper_;
  std::map<Cell, Name> cells_;  // Those that are shown.
};

}  // namespace

json scene_after(Program program, std::span<const std::uint32_t> schedule) {
  if (program.system.invocations.size() > max_invocations) {
    throw InputError(*program.source, program.position,
                     fmt::format("this test has {} invocations", program.system.invocations.size()),
                     fmt::format("The stepper shows at most {}.", max_invocations));
  }
  if (program.sm5) probe_all_registers(program);
  return Scene(program).after(schedule);
}

}  // namespace shoal::playground
