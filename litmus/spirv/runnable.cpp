// A module for a driver. Its code stays as it is, and only what a pipeline would say is written in.
#include <algorithm>

#include "litmus/spirv/translator.hpp"

namespace shoal::spirv {
namespace {

constexpr Word version_1_3 = 0x10300;

bool is_of_one_word(spv::ImageFormat format) {
  using enum spv::ImageFormat;
  return format == Unknown || format == R32f || format == R32i || format == R32ui;
}

std::string encode(const Module& module) {
  std::vector<Word> words{spv::MagicNumber, module.version != 0 ? module.version : version_1_3, 0,
                          1, 0};
  for (const Instruction& instruction : module.instructions) {
    const std::size_t head = words.size();
    words.push_back(static_cast<Word>(instruction.opcode));
    for (const Id id : {instruction.type, instruction.result}) {
      if (id != 0) words.push_back(id);
    }
    words.insert(words.end(), instruction.operands.begin(), instruction.operands.end());
    words[head] |= static_cast<Word>(words.size() - head) << 16;
    words[3] = std::max(words[3], instruction.result + 1);
  }
  std::string bytes;
  for (const Word word : words) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

}  // namespace

void Translator::specialise(Instruction& instruction, const EntryPoint& entry) const {
  const Op opcode = instruction.opcode;
  std::vector<Word>& operands = instruction.operands;
  if (opcode == Op::OpDecorate && operands.size() > 2 && globals_.contains(operands[0])) {
    const std::optional<Pointer>& place = globals_.at(operands[0]).pointer;
    const auto which = static_cast<spv::Decoration>(operands[1]);
    if (which == spv::Decoration::DescriptorSet) operands[2] = 0;
    if (which == spv::Decoration::Binding && place)
      operands[2] = static_cast<Word>(place->storage->resource);
  } else if (opcode == Op::OpEntryPoint) {
    std::size_t end = 2;
    const bool is_main = instruction.string_at(end) == "main";
    const bool is_chosen = instruction.position.offset == entry.instruction->position.offset;
    if (is_main == is_chosen) return;
    operands.erase(operands.begin() + 2, operands.begin() + static_cast<std::ptrdiff_t>(end));
    operands.insert(operands.begin() + 2, {0x6e69616d, is_chosen ? 0 : Word{'_'}});  // "main"
  } else if (opcode >= Op::OpSpecConstantTrue && opcode <= Op::OpSpecConstant &&
             globals_.contains(instruction.result)) {
    const Number& number = scalar(instruction.result);
    if (opcode != Op::OpSpecConstant) {
      instruction.opcode = number.low.is(0) ? Op::OpSpecConstantFalse : Op::OpSpecConstantTrue;
      return;
    }
    operands[0] = number.type.is_wide() || number.type.is_float()
                      ? number.low.id
                      : arithmetic_.index(number, type(instruction.type).is_signed).id;
    if (number.type.is_wide()) operands[1] = number.high.id;
  }
}

Runnable Translator::prepare_to_run(const EntryPoint& entry) {
  translate(entry);
  Runnable made;
  const std::set<Id> used = outline_.reach_of(entry.function);
  for (const Instruction* global : outline_.globals) {
    if (global->opcode == Op::OpTypeSampledImage) made.obstacle = "it samples a texture";
    if (global->opcode == Op::OpTypeImage &&
        !is_of_one_word(static_cast<spv::ImageFormat>((*global)[6])))
      made.obstacle = "it has an image whose texels are not one word each";
    if (global->opcode != Op::OpVariable || !used.contains(global->result)) continue;
    const shading::Storage& storage = *pointer(global->result).storage;
    if (storage.is_array || storage.kind == shading::Storage::Kind::Opaque)
      made.obstacle = "it has a sampler or an array of resources";
    if (pointer_type(global->type).space == spv::StorageClass::PushConstant)
      made.push_constants = static_cast<std::uint32_t>(storage.resource);
  }
  Module module = outline_.module;
  for (Instruction& instruction : module.instructions) specialise(instruction, entry);
  made.module = encode(module);
  return made;
}

// vkd3d keeps each r# in a variable of that name.
Shader Translator::translate_with_registers(const EntryPoint& entry,
                                            const std::vector<Register>& wanted) {
  begin(entry);
  const Type& words = types_.array(types_.scalar(kernel::int32_type, false), 0);
  const Pointer results =
      variables_.resource({.name = "registers", .number = all_ones, .has_aliases = true}, words);
  call(entry.function, {});
  const auto groups = [&](Component axis) { return out_.id(kernel::Id::GroupCount, axis); };
  const auto group = [&](Component axis) { return out_.id(kernel::Id::Group, axis); };
  const Expression invocation = ((group(2) * groups(1) + group(1)) * groups(0) + group(0)) *
                                    (group_size_[0] * group_size_[1] * group_size_[2]) +
                                out_.index_in_group();
  for (Word i = 0; i < wanted.size(); ++i) {
    const auto found = named_locals_.find("r" + std::to_string(wanted[i].number));
    const kernel::Block own = out_.new_block();
    const kernel::Block next = out_.new_block();
    out_.branch(equal(invocation, wanted[i].invocation), own, next);
    out_.enter(own);
    const Expression value = found == named_locals_.end()
                                 ? 0
                                 : variables_.load(found->second).at(wanted[i].component).low;
    variables_.store(variables_.element(results, i), {shading::word(value)});
    out_.jump(next);
    out_.enter(next);
  }
  return out_.finish();
}

}  // namespace shoal::spirv
