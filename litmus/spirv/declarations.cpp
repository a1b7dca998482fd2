// Types, constants and variables.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/shading/overrides.hpp"
#include "litmus/spirv/translator.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::spirv {

using spv::Decoration;
using spv::StorageClass;

Tags Translator::coherence_of(Id id, Word member) const {
  const bool is_coherent = outline_.decoration(id, Decoration::Coherent, member) ||
                           outline_.decoration(id, Decoration::Volatile, member);
  return is_coherent ? shading::coherent_at(shading::Scope::QueueFamily) : Tags();
}

const Type& Translator::with_matrix_layout(const Type& plain, Word stride, bool is_row_major) {
  if (plain.is(Type::Kind::Array))
    return types_.array(with_matrix_layout(*plain.element, stride, is_row_major), plain.count,
                        plain.stride);
  if (!plain.is(Type::Kind::Matrix)) return plain;
  const Type& column = *plain.element;
  if (!is_row_major) return types_.matrix(column, plain.count, stride);
  return types_.matrix(types_.vector(*column.element, column.count, stride), plain.count,
                       column.stride);
}

const Type& Translator::structure_type(const Instruction& instruction) {
  const Id id = instruction.result;
  std::vector<Type::Member> members;
  std::uint64_t end = 0;
  for (Word i = 0; i < instruction.size(); ++i) {
    Type::Member member{outline_.name(id, i), &type(instruction[i])};
    if (member.name.empty()) member.name = fmt::format("_{}", i);
    if (const std::optional<Word> stride = outline_.decoration(id, Decoration::MatrixStride, i)) {
      member.type = &with_matrix_layout(
          *member.type, *stride, outline_.decoration(id, Decoration::RowMajor, i).has_value());
    }
    member.offset =
        outline_.decoration(id, Decoration::Offset, i)
            .value_or(types_.checked_size(shading::round_up(end, member.type->alignment)));
    member.tags = coherence_of(id, i);
    end = std::uint64_t{member.offset} + member.type->size;
    members.push_back(std::move(member));
  }
  return types_.structure(outline_.name(id), std::move(members));
}

const Type& Translator::image_type(const Instruction& instruction) {
  using enum View::Dimension;
  const Type& texel = type(instruction[0]);
  arithmetic_.require(texel.is(Type::Kind::Scalar) && !texel.number.is_bool());
  const bool is_layered = instruction[3] != 0;
  shading::ImageShape shape{is_layered ? Texture2DArray : Texture2D};
  shape.is_storage = instruction[5] == 2;
  switch (static_cast<spv::Dim>(instruction[1])) {
    case spv::Dim::Dim1D: shape.dimension = is_layered ? Texture1DArray : Texture1D; break;
    case spv::Dim::Dim3D: shape.dimension = Texture3D; break;
    case spv::Dim::Buffer: shape.dimension = Buffer; break;
    case spv::Dim::Cube:
      shape.dimension = shape.is_storage ? Texture2DArray
                        : is_layered     ? TextureCubeArray
                                         : TextureCube;
      break;
    default: break;
  }
  if (instruction[4] != 0) shape.dimension = is_layered ? Texture2DMsArray : Texture2DMs;
  const auto format = static_cast<spv::ImageFormat>(instruction[6]);
  if (!texel.number.is_float()) {
    shape.format = texel.is_signed ? View::Format::Sint : View::Format::Uint;
  } else if (format == spv::ImageFormat::Rgba8 ||
             (format >= spv::ImageFormat::Rgba16 && format <= spv::ImageFormat::R8)) {
    shape.format = View::Format::Unorm;
  } else if (format == spv::ImageFormat::Rgba8Snorm ||
             (format >= spv::ImageFormat::Rgba16Snorm && format <= spv::ImageFormat::R8Snorm)) {
    shape.format = View::Format::Snorm;
  }
  return types_.image(texel, shape);
}

bool Translator::declare_type(const Instruction& instruction) {
  const Type* made = nullptr;
  Id id = instruction.result;
  const Word stride = outline_.decoration(id, Decoration::ArrayStride).value_or(0);
  switch (instruction.opcode) {
    case Op::OpTypeVoid: made = &types_.nothing(); break;
    case Op::OpTypeBool: made = &types_.scalar(kernel::bool_type, false); break;
    case Op::OpTypeInt:
    case Op::OpTypeFloat: {
      const bool is_float = instruction.opcode == Op::OpTypeFloat;
      const Word bits = instruction[0];
      if (bits == 0 || bits > 64 || bits % 8 != 0 ||
          (is_float && (instruction.size() > 1 || (bits != 16 && bits % 32 != 0)))) {
        out_.refuse(fmt::format("Shoal has no such number of {} bits", bits),
                    "An integer has 8, 16, 32 or 64 bits, and an IEEE float has 16, 32 or 64.");
      }
      made = &types_.scalar({is_float ? NumberType::Kind::Float : NumberType::Kind::Integer,
                             static_cast<std::uint8_t>(bits)},
                            !is_float && instruction[1] != 0);
      break;
    }
    case Op::OpTypeVector: made = &types_.vector(type(instruction[0]), instruction[1]); break;
    case Op::OpTypeMatrix: made = &types_.matrix(type(instruction[0]), instruction[1]); break;
    case Op::OpTypeArray:
    case Op::OpTypeRuntimeArray:
      element_types_[id] = instruction[0];
      made = &types_.array(type(instruction[0]),
                           instruction.opcode == Op::OpTypeArray ? constant(instruction[1]) : 0,
                           stride);
      break;
    case Op::OpTypeStruct: made = &structure_type(instruction); break;
    case Op::OpTypeImage: made = &image_type(instruction); break;
    case Op::OpTypeSampledImage: made = &type(instruction[0]); break;
    case Op::OpTypePointer:
      pointer_types_[id] = {static_cast<StorageClass>(instruction[0]), instruction[1]};
      made = &types_.scalar(kernel::int64_type, false);  // As it is in memory.
      break;
    case Op::OpTypeForwardPointer:
      id = instruction[0];
      made = &types_.scalar(kernel::int64_type, false);
      break;
    default:
      if (!name_of(instruction.opcode).starts_with("OpType")) return false;
      made = &types_.opaque();
  }
  if (!declared_types_.emplace(id, made).second && declared_types_[id] != made)
    out_.refuse("this ID has been defined before", "Each ID is the result of one instruction.");
  return true;
}

bool Translator::declare_constant(const Instruction& instruction) {
  Number number;
  switch (instruction.opcode) {
    case Op::OpConstantTrue:
    case Op::OpSpecConstantTrue: number = Number::truth(all_ones); break;
    case Op::OpConstantFalse:
    case Op::OpSpecConstantFalse: number = Number::truth(0); break;
    case Op::OpConstant:
    case Op::OpSpecConstant: {
      const NumberType held = type(instruction.type).number;
      number = Number::constant(
          held, instruction[0] | (held.is_wide() ? std::uint64_t{instruction[1]} << 32 : 0));
      break;
    }
    case Op::OpConstantComposite:
    case Op::OpSpecConstantComposite:
      if (header_ != nullptr && outline_.decoration(instruction.result, Decoration::BuiltIn)) {
        define(instruction, {shading::word(header_->subgroup_size * header_->subgroups),
                             shading::word(1), shading::word(1)});
      } else {
        define(instruction, joined(instruction));
      }
      return true;
    case Op::OpUndef: define(instruction, unset(type(instruction.type))); return true;
    case Op::OpConstantNull: {
      // One that is too large to be a value can still clear a variable.
      const Type& shape = type(instruction.type);
      define(instruction.result,
             {instruction.type,
              shape.scalars > shading::max_scalars ? Numbers() : types_.zero(shape)});
      return true;
    }
    case Op::OpSpecConstantOp: {
      Instruction inner = instruction;
      inner.opcode = static_cast<Op>(instruction[0]);
      inner.operands.erase(inner.operands.begin());
      std::optional<Numbers> result = inner.opcode == Op::OpExtInst ? std::nullopt : compute(inner);
      if (!result) refuse_unknown(inner);
      define(instruction, std::move(*result));
      return true;
    }
    default: return false;
  }
  if (instruction.opcode >= Op::OpSpecConstantTrue) {
    const std::optional<Word> id = outline_.decoration(instruction.result, Decoration::SpecId);
    overridable_.push_back(outline_.name(instruction.result));
    number = shading::find_override(out_, options_.overrides, overridable_.back(), id,
                                    type(instruction.type))
                 .value_or(number);
    if (header_ != nullptr && header_->inputs.contains(instruction.result)) {
      const std::uint64_t bits = header_->inputs.at(instruction.result).number.value_or(0);
      number = arithmetic_.convert(Number::constant(kernel::int64_type, bits), number.type, false);
    }
    if (id) overridable_.push_back(std::to_string(*id));
  }
  define(instruction, {number});
  return true;
}

const Translator::PointerType& Translator::pointer_type(Id id) const {
  arithmetic_.require(pointer_types_.contains(id));
  return pointer_types_.at(id);
}

void Translator::declare_globals(const EntryPoint& entry) {
  const std::set<Id> used = outline_.reach_of(entry.function);
  std::vector<const Instruction*> resources;
  for (const Instruction* instruction : outline_.globals) {
    move_to(*instruction);
    if (instruction->opcode != Op::OpVariable) {
      if (!declare_type(*instruction) && !declare_constant(*instruction))
        refuse_unknown(*instruction);
      continue;
    }
    const StorageClass space = pointer_type(instruction->type).space;
    const bool is_resource =
        space == StorageClass::Uniform || space == StorageClass::UniformConstant ||
        space == StorageClass::StorageBuffer || space == StorageClass::PushConstant;
    if (is_resource || (header_ != nullptr &&
                        (space == StorageClass::Output || space == StorageClass::Workgroup))) {
      resources.push_back(instruction);
    } else if (used.contains(instruction->result)) {
      declare_variable(*instruction);
    }
  }
  if (header_ == nullptr) {
    declare_resources(std::move(resources), used);
  } else {
    for (const Instruction* variable : resources) {
      move_to(*variable);
      declare_test_variable(*variable);
    }
  }
  move_to(*entry.instruction);
  shading::warn_of_unknown_overrides(out_, options_.overrides, overridable_);
}

void Translator::declare_variable(const Instruction& instruction) {
  const auto [space, pointee] = pointer_type(instruction.type);
  const Type& held = type(pointee);
  const Id id = instruction.result;
  Pointer place;
  if (space == StorageClass::Workgroup && frames_.empty()) {
    if (outline_.decoration(pointee, Decoration::Block) &&
        outline_.decoration(id, Decoration::Aliased)) {
      out_.refuse("Shoal cannot model shared blocks that overlap",
                  "Each variable in workgroup memory has words of its own.");
    }
    place = variables_.shared(outline_.name(id), held, instruction.size() > 1);
    if (!outline_.has_vulkan_model) place.tags = shading::coherent_at(shading::Scope::Workgroup);
  } else if (const std::optional<Word> which = outline_.decoration(id, Decoration::BuiltIn)) {
    place = variables_.input(held, [this, which, &held] {
      Numbers numbers = built_in(static_cast<spv::BuiltIn>(*which));
      for (Number& number : numbers) number = arithmetic_.convert(number, held.number, false);
      return numbers;
    });
  } else if (space == StorageClass::Function || space == StorageClass::Private ||
             (space == StorageClass::Input && instruction.size() > 1)) {
    place = variables_.local(held, &instruction);
    if (frames_.size() <= 1) named_locals_[outline_.name(id)] = place;
    if (instruction.size() > 1) {
      variables_.store(place, value(instruction[1]));
    } else if (!held.has_array || header_ != nullptr) {
      variables_.store(place, unset(held));
    }
  } else {
    out_.refuse(fmt::format("Shoal cannot model a variable of the class {}",
                            name_of("StorageClass", static_cast<Word>(space))),
                "Shoal reads compute shaders with logical addressing.");
  }
  define(id, {instruction.type, {}, place});
}

shading::Binding Translator::binding_of(const Instruction& variable) const {
  const auto [space, pointee] = pointer_type(variable.type);
  const Id id = variable.result;
  shading::Binding binding{outline_.name(id)};
  binding.is_array = element_types_.contains(pointee);
  const Id block = binding.is_array ? element_types_.at(pointee) : pointee;
  const std::vector<Type::Member>& members = type(block).members;
  if (outline_.decoration(id, Decoration::DescriptorSet).value_or(0) == 0)
    binding.number = outline_.decoration(id, Decoration::Binding);
  binding.is_uniform =
      space == StorageClass::PushConstant ||
      (space == StorageClass::Uniform && !outline_.decoration(block, Decoration::BufferBlock));
  binding.is_writable = members.empty();
  binding.is_coherent = coherence_of(id) != Tags();
  for (Word i = 0; i < members.size(); ++i) {
    binding.is_writable |= !outline_.decoration(block, Decoration::NonWritable, i);
    binding.is_coherent |= members[i].tags != Tags();
  }
  binding.is_writable &= !outline_.decoration(id, Decoration::NonWritable);
  // GLSL's blocks need have no name of their own, and spirv-dis calls those "_", "__0" and so on.
  if (binding.name.find_first_not_of("_0123456789") == std::string::npos) {
    binding.name = outline_.name(block);
    binding.is_anonymous = !outline_.name(block, 0).empty() && !binding.is_array;
  }
  return binding;
}

void Translator::declare_resources(std::vector<const Instruction*> variables,
                                   const std::set<Id>& used) {
  // Those that the entry point uses come first, and set 0 first of all, so that they get their
  // numbers.
  const auto slot_of = [&](const Instruction* variable) {
    const std::optional<Word> binding = outline_.decoration(variable->result, Decoration::Binding);
    return std::tuple(!used.contains(variable->result), !binding,
                      outline_.decoration(variable->result, Decoration::DescriptorSet).value_or(0),
                      binding.value_or(variable->result));
  };
  const auto is_buffer = [&](const Instruction* variable) {
    return pointer_type(variable->type).space != StorageClass::UniformConstant &&
           !binding_of(*variable).is_uniform;
  };
  const auto pointee_of = [&](const Instruction* variable) {
    return &type(pointer_type(variable->type).pointee);
  };
  std::stable_sort(variables.begin(), variables.end(),
                   [&](const auto* a, const auto* b) { return slot_of(a) < slot_of(b); });

  for (auto first = variables.begin(); first != variables.end();) {
    move_to(**first);
    shading::Binding binding = binding_of(**first);
    // Variables with one binding are views of the same memory.
    auto last = first + 1;
    for (; last != variables.end() && slot_of(*last) == slot_of(*first); ++last) {
      const shading::Binding other = binding_of(**last);
      if (!(is_buffer(*first) && is_buffer(*last) && other.is_array == binding.is_array) &&
          pointee_of(*first) != pointee_of(*last))
        break;
      binding.has_aliases = true;
      binding.is_writable |= other.is_writable;
      binding.is_coherent |= other.is_coherent;
    }
    const shading::Storage* storage = variables_.resource(binding, *pointee_of(*first)).storage;
    for (; first != last; ++first) {
      const Pointer place{
          .storage = storage, .type = pointee_of(*first), .tags = coherence_of((*first)->result)};
      define((*first)->result, {(*first)->type, {}, place});
    }
  }
}

void Translator::set_group_size(const EntryPoint& entry) {
  for (const Instruction* mode : outline_.modes) {
    const auto which = static_cast<spv::ExecutionMode>((*mode)[1]);
    const bool has_ids = which == spv::ExecutionMode::LocalSizeId;
    if ((*mode)[0] != entry.function || (which != spv::ExecutionMode::LocalSize && !has_ids))
      continue;
    move_to(*mode);
    for (std::size_t axis = 0; axis < 3; ++axis)
      group_size_[axis] = has_ids ? constant((*mode)[axis + 2]) : (*mode)[axis + 2];
  }
  for (const Instruction* global : outline_.globals) {
    if (global->opcode == Op::OpVariable ||
        outline_.decoration(global->result, Decoration::BuiltIn) !=
            static_cast<Word>(spv::BuiltIn::WorkgroupSize))
      continue;
    const Numbers& size = value(global->result);
    arithmetic_.require(size.size() == 3 &&
                        std::all_of(size.begin(), size.end(), shading::bits_of));
    for (std::size_t axis = 0; axis < 3; ++axis) group_size_[axis] = size[axis].low.id;
  }
  if (header_ != nullptr) group_size_ = {header_->subgroup_size * header_->subgroups, 1, 1};
  out_.set_group_size(group_size_);
}

Numbers Translator::built_in(spv::BuiltIn which) {
  using enum spv::BuiltIn;
  using shading::word;
  const auto ids = [&](kernel::Id id) {
    return Numbers{word(out_.id(id, 0)), word(out_.id(id, 1)), word(out_.id(id, 2))};
  };
  const auto lanes = [&](Expression first, Expression end) {
    return arithmetic_.each(kernel::Binary::Xor, lanes_below(first), lanes_below(end));
  };
  if (const std::optional<Expression> given = built_in_of_test(which)) return {word(*given)};
  switch (which) {
    case GlobalInvocationId: return ids(kernel::Id::Thread);
    case LocalInvocationId: return ids(kernel::Id::ThreadInGroup);
    case WorkgroupId: return ids(kernel::Id::Group);
    case NumWorkgroups: return ids(kernel::Id::GroupCount);
    case LocalInvocationIndex: return {word(out_.index_in_group())};
    case WorkgroupSize: return {word(group_size_[0]), word(group_size_[1]), word(group_size_[2])};
    case DeviceIndex: return {word(0)};
    case SubgroupSize: return {word(out_.wave_size())};
    case SubgroupId: return {word(kernel::wave_index(out_))};
    case SubgroupLocalInvocationId: return {word(kernel::lane_index(out_))};
    case NumSubgroups:
      return {word((group_size_[0] * group_size_[1] * group_size_[2] - 1) / out_.wave_size() + 1)};
    case SubgroupEqMask: return lanes(kernel::lane_index(out_), kernel::lane_index(out_) + 1);
    case SubgroupGeMask: return lanes(kernel::lane_index(out_), out_.wave_size());
    case SubgroupGtMask: return lanes(kernel::lane_index(out_) + 1, out_.wave_size());
    case SubgroupLeMask: return lanes_below(kernel::lane_index(out_) + 1);
    case SubgroupLtMask: return lanes_below(kernel::lane_index(out_));
    default:
      out_.refuse(
          fmt::format("Shoal cannot model the built-in {}",
                      name_of("BuiltIn", static_cast<Word>(which))),
          "A compute shader reads the IDs and the sizes of its dispatch, workgroup and subgroup.");
  }
}

}  // namespace shoal::spirv
