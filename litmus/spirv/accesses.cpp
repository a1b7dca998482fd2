// Pointers, loads, stores, images, atomics and barriers.
#include <algorithm>
#include <utility>

#include "litmus/spirv/translator.hpp"

namespace shoal::spirv {
namespace {

using shading::Scope;

template <class Mask>
bool has_bit(Word bits, Mask mask) {
  return (bits & static_cast<Word>(mask)) != 0;
}

constexpr std::pair<Op, std::string_view> atomic_rows[] = {
    {Op::OpAtomicLoad, "imm_atomic_load"},
    {Op::OpAtomicStore, "store"},
    {Op::OpAtomicExchange, "imm_atomic_exch"},
    {Op::OpAtomicCompareExchange, "imm_atomic_cmp_exch"},
    {Op::OpAtomicCompareExchangeWeak, "imm_atomic_cmp_exch"},
    {Op::OpAtomicIIncrement, "imm_atomic_iadd"},
    {Op::OpAtomicIDecrement, "imm_atomic_iadd"},
    {Op::OpAtomicIAdd, "imm_atomic_iadd"},
    {Op::OpAtomicISub, "imm_atomic_iadd"},
    {Op::OpAtomicSMin, "imm_atomic_imin"},
    {Op::OpAtomicUMin, "imm_atomic_umin"},
    {Op::OpAtomicSMax, "imm_atomic_imax"},
    {Op::OpAtomicUMax, "imm_atomic_umax"},
    {Op::OpAtomicAnd, "imm_atomic_and"},
    {Op::OpAtomicOr, "imm_atomic_or"},
    {Op::OpAtomicXor, "imm_atomic_xor"},
    {Op::OpAtomicFAddEXT, "imm_atomic_fadd"},
    {Op::OpAtomicFMinEXT, "imm_atomic_fmin"},
    {Op::OpAtomicFMaxEXT, "imm_atomic_fmax"}};

/// Gives an access its own availability or visibility, in place of any from a decoration.
void make_coherent(Tags& tags, Scope scope, Tag unwanted) {
  for (const Tag tag :
       {Tag::SubgroupScope, Tag::WorkgroupScope, Tag::QueueFamilyScope, Tag::DeviceScope})
    tags.remove(tag);
  Tags added = shading::coherent_at(scope);
  added.remove(unwanted);
  tags = tags | added;
}

}  // namespace

Scope Translator::scope(Id id) const {
  switch (static_cast<spv::Scope>(constant(id))) {
    case spv::Scope::CrossDevice:
    case spv::Scope::Device: return Scope::Device;
    case spv::Scope::QueueFamily: return Scope::QueueFamily;
    case spv::Scope::Workgroup: return Scope::Workgroup;
    case spv::Scope::Subgroup: return Scope::Subgroup;
    case spv::Scope::Invocation: return Scope::Invocation;
    default:
      out_.refuse("a compute shader has no such scope",
                  "A scope is Invocation, Subgroup, Workgroup, QueueFamily or Device.");
  }
}

shading::Semantics Translator::semantics(Id scope_id, Id semantics_id) const {
  using Mask = spv::MemorySemanticsMask;
  const Word bits = constant(semantics_id);
  const bool does_both =
      has_bit(bits, Mask::AcquireRelease) || has_bit(bits, Mask::SequentiallyConsistent);
  return {.scope = scope(scope_id),
          .acquires = does_both || has_bit(bits, Mask::Acquire),
          .releases = does_both || has_bit(bits, Mask::Release),
          .makes_available = has_bit(bits, Mask::MakeAvailable),
          .makes_visible = has_bit(bits, Mask::MakeVisible),
          .buffers = has_bit(bits, Mask::UniformMemory),
          .shared = has_bit(bits, Mask::WorkgroupMemory),
          .images = has_bit(bits, Mask::ImageMemory)};
}

/// Whether only other fences stand between this one and a barrier of the workgroup.
bool Translator::leads_to_barrier(const Instruction& fence) const {
  const std::vector<Instruction>& all = outline_.module.instructions;
  const Instruction* next = &fence;
  for (int steps = 0; steps < 32 && next != &all.back(); ++steps) {
    ++next;
    if (next->opcode != Op::OpMemoryBarrier && !outline_.is_remark(*next)) break;
  }
  return next->opcode == Op::OpControlBarrier && globals_.contains((*next)[0]) &&
         scope((*next)[0]) >= Scope::Workgroup;
}

void Translator::find_lone_fences() {
  lone_fences_ = {.scope = Scope::Workgroup, .acquires = true};
  for (const Instruction& fence : outline_.module.instructions) {
    if (fence.opcode != Op::OpMemoryBarrier || outline_.has_vulkan_model) continue;
    move_to(fence);
    if (leads_to_barrier(fence) || !globals_.contains(fence[0]) || !globals_.contains(fence[1]))
      continue;
    const shading::Semantics asked = semantics(fence[0], fence[1]);
    lone_fences_.buffers |= asked.buffers;
    lone_fences_.images |= asked.images;
  }
}

// In GLSL, a memory barrier and then barrier() order a coherent write before the group's reads.
// Vulkan's model would also want a fence after the barrier. So under GLSL450 a barrier takes on the
// classes of the fences just before it, and is followed by an acquire of those of the others.
void Translator::synchronize(const Instruction& instruction) {
  if (instruction.opcode == Op::OpMemoryBarrier) {
    const shading::Semantics asked = semantics(instruction[0], instruction[1]);
    const bool joins = !outline_.has_vulkan_model && asked.acquires && asked.releases &&
                       asked.scope >= Scope::Workgroup && leads_to_barrier(instruction);
    if (joins) {
      joined_fences_.buffers |= asked.buffers;
      joined_fences_.shared |= asked.shared;
      joined_fences_.images |= asked.images;
    }
    if (!joins || (asked.scope > Scope::Workgroup && (asked.buffers || asked.images)))
      shading::memory_barrier(out_, asked);
    return;
  }
  shading::Semantics asked = semantics(instruction[1], instruction[2]);
  const shading::Semantics before = std::exchange(joined_fences_, {});
  if (before.buffers || before.shared || before.images) {
    asked.scope = std::max(asked.scope, Scope::Workgroup);
    asked.acquires = asked.releases = true;
    asked.buffers |= before.buffers;
    asked.shared |= before.shared;
    asked.images |= before.images;
  }
  if (header_ != nullptr) {
    shading::control_barrier(out_, scope(instruction[0]), asked);
  } else {
    variables_.barrier(scope(instruction[0]), asked);
  }
  if (scope(instruction[0]) >= Scope::Workgroup) shading::memory_barrier(out_, lone_fences_);
}

Pointer Translator::with_operands(Pointer place, const Instruction& instruction,
                                  std::size_t& at) const {
  using Mask = spv::MemoryAccessMask;
  if (at >= instruction.size()) return place;
  const Word bits = instruction[at++];
  if (has_bit(bits, Mask::Aligned)) ++at;
  if (has_bit(bits, Mask::MakePointerAvailable))
    make_coherent(place.tags, scope(instruction[at++]), Tag::Visible);
  if (has_bit(bits, Mask::MakePointerVisible))
    make_coherent(place.tags, scope(instruction[at++]), Tag::Available);
  if (has_bit(bits, Mask::NonPrivatePointer)) place.tags.add(Tag::NonPrivate);
  return place;
}

void Translator::follow_chain(const Instruction& instruction) {
  Pointer place = pointer(instruction[0]);
  std::size_t at = 1;
  if (instruction.opcode == Op::OpPtrAccessChain ||
      instruction.opcode == Op::OpInBoundsPtrAccessChain) {
    const Word stride =
        outline_.decoration(entity(instruction[0]).type, spv::Decoration::ArrayStride)
            .value_or(types_.array(*place.type, 0).stride);
    const Expression index =
        arithmetic_.convert(scalar(instruction[at++]), kernel::int32_type, true).low;
    place.subscripts.push_back({index, stride, static_cast<Word>(place.type->scalars), 0});
    place = shading::Variables::moved(place, shading::Variables::distance(place));
  }
  for (; at < instruction.size(); ++at) {
    place = place.type->is(Type::Kind::Structure)
                ? variables_.member(place, constant(instruction[at]))
                : variables_.element(place, arithmetic_.index(scalar(instruction[at])));
  }
  define(instruction.result, {instruction.type, {}, place});
}

void Translator::require_one_variable(const Pointer& a, const Pointer& b) const {
  if (a.storage == b.storage && !a.storage->is_array) return;
  out_.refuse("this chooses between pointers into different variables",
              "Shoal follows a variable pointer within one variable.");
}

void Translator::select_pointer(const Instruction& instruction) {
  const Pointer& first = pointer(instruction[1]);
  const Pointer& second = pointer(instruction[2]);
  require_one_variable(first, second);
  const Expression distance =
      spec::select(truth(instruction[0]), shading::Variables::distance(first),
                   shading::Variables::distance(second));
  define(instruction.result, {instruction.type, {}, shading::Variables::moved(first, distance)});
}

bool Translator::access(const Instruction& instruction) {
  std::size_t at = instruction.opcode == Op::OpLoad ? 1 : 2;
  switch (instruction.opcode) {
    case Op::OpAccessChain:
    case Op::OpInBoundsAccessChain:
    case Op::OpPtrAccessChain:
    case Op::OpInBoundsPtrAccessChain: follow_chain(instruction); return true;
    case Op::OpLoad: {
      const Pointer place = with_operands(pointer(instruction[0]), instruction, at);
      if (place.storage->kind >= shading::Storage::Kind::Image) {
        define(instruction.result, {instruction.type, {}, place});
      } else {
        define(instruction, variables_.load(place, header_ != nullptr));
      }
      return true;
    }
    case Op::OpStore:
      variables_.store(with_operands(pointer(instruction[0]), instruction, at),
                       value(instruction[1]));
      return true;
    case Op::OpCopyMemory: {
      const Pointer target = with_operands(pointer(instruction[0]), instruction, at);
      if (at == instruction.size()) at = 2;  // One set of operands serves both.
      variables_.store(target,
                       variables_.load(with_operands(pointer(instruction[1]), instruction, at)));
      return true;
    }
    case Op::OpArrayLength:
      define(instruction, {shading::word(variables_.length(
                              variables_.member(pointer(instruction[0]), instruction[1])))});
      return true;
    case Op::OpCopyObject:
    case Op::OpImage:
    case Op::OpSampledImage:
      if (!entity(instruction[0]).pointer) return false;
      define(instruction.result, entity(instruction[0]));
      return true;
    case Op::OpSelect:
      if (!entity(instruction[1]).pointer) return false;
      select_pointer(instruction);
      return true;
    default:  // What a ray query does is seen only in its arbitrary results.
      return instruction.result == 0 && name_of(instruction.opcode).starts_with("OpRayQuery");
  }
}

Pointer Translator::with_image_operands(const Instruction& instruction, std::size_t at,
                                        Numbers& coordinates, Expression& level) const {
  using Mask = spv::ImageOperandsMask;
  Pointer image = pointer(instruction[0]);
  const Word bits = at < instruction.size() ? instruction[at++] : 0;
  if (has_bit(bits, Mask::Lod)) level = arithmetic_.index(scalar(instruction[at++]));
  if (has_bit(bits, Mask::ConstOffset) || has_bit(bits, Mask::Offset)) {
    const Numbers& offsets = value(instruction[at++]);
    for (std::size_t i = 0; i < std::min(offsets.size(), coordinates.size()); ++i)
      coordinates[i] =
          shading::word(arithmetic_.index(coordinates[i]) + arithmetic_.index(offsets[i]));
  }
  if (has_bit(bits, Mask::Sample)) ++at;
  if (has_bit(bits, Mask::MakeTexelAvailable))
    make_coherent(image.tags, scope(instruction[at++]), Tag::Visible);
  if (has_bit(bits, Mask::MakeTexelVisible))
    make_coherent(image.tags, scope(instruction[at++]), Tag::Available);
  if (has_bit(bits, Mask::NonPrivateTexel)) image.tags.add(Tag::NonPrivate);
  return image;
}

bool Translator::access_image(const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  Expression level = 0;
  if (opcode == Op::OpImageTexelPointer) {
    define(instruction.result, {instruction.type, value(instruction[1]), pointer(instruction[0])});
  } else if (opcode == Op::OpImageWrite) {
    Numbers coordinates = value(instruction[1]);
    const Pointer image = with_image_operands(instruction, 3, coordinates, level);
    variables_.write_texel(image, coordinates, value(instruction[2]));
  } else if (opcode == Op::OpImageRead || opcode == Op::OpImageFetch) {
    Numbers coordinates = value(instruction[1]);
    const Pointer image = with_image_operands(instruction, 2, coordinates, level);
    Numbers texel = variables_.read_texel(image, coordinates, level);
    const Type& wanted = type(instruction.type);
    texel.resize(static_cast<std::size_t>(std::min<std::uint64_t>(wanted.scalars, 4)));
    for (Number& part : texel) part = arithmetic_.convert(part, wanted.number, wanted.is_signed);
    define(instruction, std::move(texel));
  } else if (opcode == Op::OpImageQuerySize || opcode == Op::OpImageQuerySizeLod ||
             opcode == Op::OpImageQueryLevels) {
    if (opcode == Op::OpImageQuerySizeLod) level = arithmetic_.index(scalar(instruction[1]));
    Numbers sizes = types_.zero(type(instruction.type));
    arithmetic_.require(sizes.size() <= 3);
    const auto axes = static_cast<Component>(sizes.size());
    for (Component axis = 0; axis < axes; ++axis) {
      const Expression size = variables_.extent(pointer(instruction[0]),
                                                opcode == Op::OpImageQueryLevels ? 3 : axis, level);
      sizes[axis] = arithmetic_.convert(shading::word(size), sizes[axis].type, false);
    }
    define(instruction, std::move(sizes));
  } else {
    return false;
  }
  return true;
}

bool Translator::access_atomically(const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  std::string_view row;
  for (const auto& [listed, name] : atomic_rows) {
    if (listed == opcode) row = name;
  }
  if (row.empty()) return false;
  const Pointer& place = pointer(instruction[0]);
  shading::Semantics asked = semantics(instruction[1], instruction[2]);
  Number first{place.type->number};
  Number second = first;
  if (row == "imm_atomic_cmp_exch") {
    first = scalar(instruction[5]);
    second = scalar(instruction[4]);
  } else if (opcode == Op::OpAtomicIIncrement || opcode == Op::OpAtomicIDecrement) {
    first = shading::constant_of(first.type, opcode == Op::OpAtomicIIncrement ? 1 : -1);
  } else if (opcode != Op::OpAtomicLoad) {
    first = scalar(instruction[3]);
  }
  if (opcode == Op::OpAtomicISub) first = arithmetic_.unary(kernel::Unary::Negate, first);
  asked.releases &= opcode != Op::OpAtomicLoad;
  asked.acquires &= opcode != Op::OpAtomicStore;
  // Where no other invocation can reach the variable, a load and a store will do.
  const bool is_alone =
      place.storage->kind <= shading::Storage::Kind::LocalArray ||
      (header_ != nullptr && header_->subgroup_size * header_->subgroups * header_->groups == 1 &&
       place.type->is(Type::Kind::Scalar));
  const Number old =
      is_alone
          ? variables_.change_alone(row, place, first, second)
          : variables_.atomic(row, variables_.atomic_address(place, entity(instruction[0]).numbers),
                              asked, first, second);
  if (opcode != Op::OpAtomicStore) define(instruction, {old});
  return true;
}

}  // namespace shoal::spirv
