#include "litmus/spirv/translator.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shoal::spirv {

Translator::Translator(const Outline& outline, const Places& places, const ShaderOptions& options)
    : outline_(outline),
      places_(places),
      options_(options),
      out_(places.files[0], places.language) {
  for (std::size_t i = 1; i < places.files.size(); ++i) out_.add_file(places.files[i]);
}

void Translator::begin(const EntryPoint& entry) {
  declare_globals(entry);
  set_group_size(entry);
  find_lone_fences();
  move_to(*entry.instruction);
}

Shader Translator::translate(const EntryPoint& entry) {
  begin(entry);
  call(entry.function, {});
  return out_.finish();
}

void Translator::move_to(const Instruction& instruction) {
  out_.at(
      places_
          .origins[static_cast<std::size_t>(&instruction - outline_.module.instructions.data())]);
}

void Translator::refuse_unknown(const Instruction& instruction) const {
  out_.refuse(fmt::format("Shoal cannot model {}", name_of(instruction.opcode)),
              "Shoal reads compute shaders with logical addressing.");
}

const Entity& Translator::entity(Id id) const {
  if (!frames_.empty()) {
    const auto& own = frames_.back()->entities;
    if (const auto found = own.find(id); found != own.end()) return found->second;
  }
  if (const auto found = globals_.find(id); found != globals_.end()) return found->second;
  out_.refuse(fmt::format("%{} has no value here", outline_.spelling(id)),
              "A value is defined before it is used.");
}

const Type& Translator::type(Id id) const {
  const auto found = declared_types_.find(id);
  if (found == declared_types_.end())
    out_.refuse("this needs a type, and is given none", "A type is declared before it is used.");
  return *found->second;
}

const Numbers& Translator::value(Id id) const {
  const Entity& found = entity(id);
  arithmetic_.require(!found.pointer);
  return found.numbers;
}

const Number& Translator::scalar(Id id) const {
  const Numbers& numbers = value(id);
  arithmetic_.require(numbers.size() == 1);
  return numbers[0];
}

Expression Translator::truth(Id id) const {
  arithmetic_.require(scalar(id).type.is_bool());
  return scalar(id).low;
}

Word Translator::constant(Id id) const {
  const Expression word = arithmetic_.index(scalar(id), false);
  if (!word.is_constant()) {
    out_.refuse("this needs a constant",
                "Sizes, members, scopes and semantics are given by constants.");
  }
  return word.id;
}

const Pointer& Translator::pointer(Id id) const {
  const Entity& found = entity(id);
  if (!found.pointer) {
    out_.refuse(
        "this pointer does not come from a variable",
        "Shoal reads logical addressing, and no buffer references or pointers kept in memory.");
  }
  return *found.pointer;
}

void Translator::define(Id id, Entity made) {
  if (made.pointer) types_.spend(made.pointer->subscripts.size() + 4);
  if (!(frames_.empty() ? globals_ : frames_.back()->entities).emplace(id, std::move(made)).second)
    out_.refuse("this ID has been defined before", "Each ID is the result of one instruction.");
}

void Translator::define(const Instruction& instruction, Numbers numbers) {
  const Numbers shape = types_.zero(type(instruction.type));
  arithmetic_.require(
      std::equal(shape.begin(), shape.end(), numbers.begin(), numbers.end(),
                 [](const Number& a, const Number& b) { return a.type == b.type; }));
  define(instruction.result, {instruction.type, std::move(numbers)});
}

void Translator::perform(const Instruction& instruction) {
  switch (instruction.opcode) {
    case Op::OpLoopMerge:
    case Op::OpSelectionMerge:
    case Op::OpLifetimeStart:
    case Op::OpLifetimeStop:
    case Op::OpAssumeTrueKHR: return;
    case Op::OpPhi: return take_phi(instruction);
    case Op::OpVariable: return declare_variable(instruction);
    case Op::OpControlBarrier:
    case Op::OpMemoryBarrier: return synchronize(instruction);
    case Op::OpFunctionCall: {
      std::vector<Entity> arguments;
      for (std::size_t i = 1; i < instruction.size(); ++i) {
        arguments.push_back(entity(instruction[i]));
        types_.spend(arguments.back().numbers.size() + 1);
      }
      return define(instruction.result, call(instruction[0], std::move(arguments)));
    }
    default: break;
  }
  if (access(instruction) || access_image(instruction) || access_atomically(instruction)) return;
  std::optional<Numbers> result = compute(instruction);
  if (!result) result = compute_in_subgroup(instruction);
  if (result) return define(instruction, std::move(*result));
  if (!declare_constant(instruction)) refuse_unknown(instruction);
}

}  // namespace shoal::spirv
