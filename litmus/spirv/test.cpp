// One of Dartagnan's tests. Its header gives the dispatch, the contents and the question. Every
// variable that is not private is memory, and what nobody gives may be anything.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "litmus/io/limits.hpp"
#include "litmus/spirv/translator.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

constexpr std::size_t max_test_words = std::size_t{1} << 16;  // In one variable.
constexpr Word open_length = 32;

/// A variable's memory. Scalars of less than a word have one each.
class TestMemory {
 public:
  TestMemory(Word scale, Contents& contents) : scale_(scale), contents_(contents) {}

  [[nodiscard]] std::size_t word_at(std::uint64_t offset) const {
    return static_cast<std::size_t>(std::min<std::uint64_t>(offset * scale_ / 4, max_test_words));
  }

  void put(const Type& scalar, std::uint64_t offset, std::optional<std::uint64_t> value,
           Position position) {
    const std::size_t first = word_at(offset);
    const std::size_t end = first + (scalar.number.is_wide() ? 2 : 1);
    if (end > max_test_words)
      refuse(position, "this variable is too large", "A variable of a test has at most 256 KiB.");
    contents_.words.resize(std::max(end, contents_.words.size()));
    contents_.any.resize(contents_.words.size());
    const Number number = Number::constant(scalar.number, value.value_or(0));
    for (std::size_t i = first; i < end; ++i) {
      contents_.words[i] = scalar.number.is_bool() ? (value == 0U ? 0 : 1)
                                                   : (i == first ? number.low : number.high).id;
      contents_.any[i] = !value;
    }
  }

  /// With no `given`, it takes scalars from `next`, and once those run out it may be anything.
  void fill(const Type& type, std::uint64_t offset, const Initial* given,
            std::span<const Number>& next, Position position) {
    const std::size_t count = type.has_elements() ? type.count : type.members.size();
    const bool is_open = type.has_elements() && count == 0;
    if (given != nullptr && !is_open && given->parts.size() != count)
      refuse(given->position, "this does not have the shape of the variable",
             "An input has a value for each part.");
    if (type.is(Type::Kind::Scalar)) {
      put(type, offset,
          given != nullptr ? given->number
          : next.empty()   ? std::nullopt
                           : shading::bits_of(next[0]),
          position);
      next = next.subspan(next.empty() ? 0 : 1);
    }
    if (given == nullptr && type.scalars == 0) return;
    for (std::size_t i = 0; i < (given != nullptr ? given->parts.size() : count); ++i) {
      const Initial* part = given != nullptr ? &given->parts[i] : nullptr;
      if (type.has_elements()) {
        fill(*type.element, offset + std::uint64_t{type.stride} * i, part, next, position);
      } else {
        fill(*type.members[i].type, offset + type.members[i].offset, part, next, position);
      }
    }
  }

 private:
  Word scale_;
  Contents& contents_;
};

class Questioner {
 public:
  Questioner(const std::map<Id, Pointer>& variables, System& system)
      : variables_(variables), system_(system) {}

  Formula formula_of(const Assertion& assertion) {
    if (assertion.kind == Formula::Kind::Compare) return compared(assertion);
    Formula made{assertion.kind};
    for (const Assertion& part : assertion.parts) made.parts.push_back(formula_of(part));
    return made.kind != Formula::Kind::Not && made.parts.size() == 1 ? Formula(made.parts[0])
                                                                     : made;
  }

 private:
  struct Scalar {
    const Type* type = nullptr;  // Null for a number.
    std::array<Formula::Side, 2> words{Word{0}, Word{0}};
  };

  Scalar scalar_at(const Mention& mention) {
    if (mention.variable == 0) return {};
    const auto require = [&](bool holds) {
      if (holds) return;
      refuse(mention.position, fmt::format("{} is no scalar in memory", mention.text),
             "A condition names the scalars of buffers and outputs, with an index for each level.");
    };
    require(variables_.contains(mention.variable));
    const Pointer& root = variables_.at(mention.variable);
    Scalar found{root.type};
    std::uint64_t offset = 0;
    for (const Word index : mention.path) {
      const Type& type = *found.type;
      require(type.has_elements() ? index < type.count || type.count == 0
                                  : index < type.members.size());
      offset +=
          type.has_elements() ? std::uint64_t{index} * type.stride : type.members[index].offset;
      found.type = type.has_elements() ? type.element : type.members[index].type;
    }
    require(found.type->is(Type::Kind::Scalar));
    const auto memory = static_cast<MemoryId>(root.storage->resource);
    for (Word half = 0; half < (found.type->number.is_wide() ? 2U : 1U); ++half) {
      const std::uint64_t word = offset * root.storage->scale / 4 + half;
      require(word < system_.memories[memory].size.value_or(0));
      const Name name{mention.text + (half == 0 ? "" : ".high"), found.type->is_signed};
      const auto [entry, is_new] =
          names_.emplace(name.text, NameId{static_cast<std::uint32_t>(names_.size())});
      if (is_new) {
        system_.question.names.push_back(name);
        system_.probes.emplace_back(WordProbe{memory, 0, {static_cast<Word>(word)}});
      }
      found.words[half] = entry->second;
    }
    return found;
  }

  Formula compared(const Assertion& assertion) {
    using enum Comparison;
    std::array sides{scalar_at(assertion.sides[0]), scalar_at(assertion.sides[1])};
    const Type* type = sides[sides[0].type != nullptr ? 0 : 1].type;
    const NumberType number = type != nullptr ? type->number : kernel::int64_type;
    for (std::size_t i = 0; i < 2; ++i) {
      const Number literal =
          Number::constant({NumberType::Kind::Integer, number.bits}, assertion.sides[i].number);
      if (sides[i].type == nullptr) sides[i].words = {literal.low.id, literal.high.id};
    }
    const Comparison asked = assertion.comparison;
    const bool is_signed = type == nullptr || (type->is_signed && number.bits % 32 == 0);
    const auto compare = [&](std::size_t half, Comparison how, bool by_sign) {
      const int step =
          by_sign && how >= Less ? static_cast<int>(LessSigned) - static_cast<int>(Less) : 0;
      return Formula{Formula::Kind::Compare,
                     static_cast<Comparison>(static_cast<int>(how) + step),
                     {sides[0].words[half], sides[1].words[half]}};
    };
    if (!number.is_wide()) return compare(0, asked, is_signed);
    const Formula by_low{.kind = Formula::Kind::All,
                         .parts = {compare(1, Equal, false), compare(0, asked, false)}};
    const Formula by_high{.kind = Formula::Kind::All,
                          .parts = {compare(1, NotEqual, false), compare(1, asked, is_signed)}};
    return {.kind = Formula::Kind::Some, .parts = {by_low, by_high}};
  }

  const std::map<Id, Pointer>& variables_;
  System& system_;
  std::map<std::string, NameId> names_;
};

/// What nothing reads need not be left open, which would call for Z3.
void drop_unseen_inputs(System& system) {
  std::vector<bool> is_seen(system.memories.size());
  for (const Probe& probe : system.probes) is_seen[std::get<WordProbe>(probe).memory] = true;
  for (const Step& step : system.routines.front().steps) {
    if (const auto* read = std::get_if<step::Read>(&step.action)) is_seen[read->memory] = true;
    if (const auto* fetch = std::get_if<step::Fetch>(&step.action)) is_seen[fetch->memory] = true;
  }
  for (MemoryId id = 0; id < is_seen.size(); ++id) {
    if (!is_seen[id]) system.memories[id].contents.any.clear();
  }
}

}  // namespace

void Translator::declare_test_variable(const Instruction& instruction) {
  const auto [space, pointee] = pointer_type(instruction.type);
  const Type& held = type(pointee);
  const Id id = instruction.result;
  const Word scale = std::max<Word>(4 / held.smallest, 1);
  Pointer place = variables_.resource({.name = "%" + outline_.spelling(id),
                                       .is_writable = space != spv::StorageClass::PushConstant,
                                       .has_aliases = true,
                                       .scale = scale},
                                      held);
  const bool is_shared = space == spv::StorageClass::Workgroup;
  place.tags = is_shared && !outline_.has_vulkan_model
                   ? shading::coherent_at(shading::Scope::Workgroup)
                   : coherence_of(id);
  if (is_shared) test_shared_.push_back(static_cast<MemoryId>(place.storage->resource));
  define(id, {instruction.type, {}, place});
  test_variables_[id] = place;

  Contents& contents = test_contents_[id];
  TestMemory memory(scale, contents);
  const auto given = header_->inputs.find(id);
  // clspv leaves the length of a shared array to the host, and writes 1 in its place.
  const bool is_open =
      is_shared && given == header_->inputs.end() && held.is(Type::Kind::Array) && held.count == 1;
  const Type& whole = is_open ? types_.array(*held.element, open_length, held.stride) : held;
  std::span<const Number> first;
  if (instruction.size() > 1) first = value(instruction[1]);
  memory.fill(whole, 0, given != header_->inputs.end() ? &given->second : nullptr, first,
              instruction.position);
  types_.spend(contents.words.size());
  if (space != spv::StorageClass::PushConstant) return;

  // clspv says where it expects the shape of the dispatch.
  for (const Instruction& note : outline_.module.instructions) {
    if (note.opcode != Op::OpExtInst || outline_.set_of(note) != InstructionSet::Clspv) continue;
    const Word size = header_->subgroup_size * header_->subgroups;
    for (const auto& [name, along_x] :
         {std::pair<std::string_view, Word>{"PushConstantGlobalOffset", 0},
          {"PushConstantRegionOffset", 0},
          {"PushConstantRegionGroupOffset", 0},
          {"PushConstantEnqueuedLocalSize", size},
          {"PushConstantGlobalSize", size * header_->groups},
          {"PushConstantNumWorkgroups", header_->groups}}) {
      const Term* term = find_extended(InstructionSet::Clspv, name);
      for (Word axis = 0; term != nullptr && term->value == note[1] && axis < 3; ++axis) {
        memory.put(types_.scalar(kernel::int32_type, false),
                   std::uint64_t{constant(note[2])} + std::uint64_t{4} * axis,
                   axis == 0 ? along_x : std::min<Word>(along_x, 1), note.position);
      }
    }
  }
}

Program Translator::translate_test(const EntryPoint& entry, const Header& header) {
  header_ = &header;
  Shader shader = translate(entry);
  const SourcePtr& source = places_.files[0];
  Test test;
  test.source = source;
  test.declarations = std::move(shader.declarations);
  test.dispatch = Dispatch{{header.groups, 1, 1}, std::move(shader.code), source};
  for (auto& [id, contents] : test_contents_) {
    const shading::Storage& storage = *test_variables_[id].storage;
    if (std::find(contents.any.begin(), contents.any.end(), true) == contents.any.end())
      contents.any.clear();
    if (storage.kind == shading::Storage::Kind::Buffer && !contents.words.empty())
      test.declarations.views[static_cast<std::size_t>(storage.resource)].contents =
          std::move(contents);
  }

  Program program{.dialect = Dialect::Vulkan,
                  .source = source,
                  .name = std::filesystem::path(source->path).stem().string(),
                  .position = entry.instruction->position,
                  .system = lower(test),
                  .warnings = std::move(shader.warnings)};
  for (const MemoryId id : test_shared_) {
    Memory& memory = program.system.memories[id];
    memory.tags = {shared_class};
    memory.per_group = true;
  }
  Question& question = program.system.question;
  Questioner questioner(test_variables_, program.system);
  question.quantifier = header.quantifier;
  question.text = header.text;
  question.condition = questioner.formula_of(header.condition);
  question.listed = question.names.size();
  if (header.filter) question.filter = questioner.formula_of(*header.filter);
  drop_unseen_inputs(program.system);
  program.system = with_vulkan_tags_alone(std::move(program.system), header.subgroup_size);
  return program;
}

Numbers Translator::unset(const Type& shape) {
  const Numbers zeros = types_.zero(shape);
  return header_ != nullptr ? arithmetic_.arbitrary(zeros, {}) : zeros;
}

std::optional<Expression> Translator::built_in_of_test(spv::BuiltIn which) {
  if (header_ == nullptr) return std::nullopt;
  switch (which) {
    case spv::BuiltIn::SubgroupSize: return header_->subgroup_size;
    case spv::BuiltIn::NumSubgroups: return header_->subgroups;
    case spv::BuiltIn::SubgroupId: return out_.index_in_group() / header_->subgroup_size;
    case spv::BuiltIn::SubgroupLocalInvocationId:
      return out_.index_in_group() % header_->subgroup_size;
    default: return std::nullopt;
  }
}

}  // namespace shoal::spirv
