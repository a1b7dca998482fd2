// Loads, stores and atomics on buffers and textures.
#include <algorithm>
#include <bit>

#include "litmus/dxil/opcodes.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

/// The most samples that a texel has.
constexpr Word max_samples = 32;

bool is_access(Word opcode) {
  static constexpr std::array all = {
      op::CBufferLoad,    op::CBufferLoadLegacy, op::TextureLoad,           op::BufferLoad,
      op::RawBufferLoad,  op::TextureStore,      op::TextureStoreSample,    op::BufferStore,
      op::RawBufferStore, op::AtomicBinOp,       op::AtomicCompareExchange, op::BufferUpdateCounter,
      op::GetDimensions};
  return std::count(all.begin(), all.end(), opcode) != 0;
}

bool is_typed(const Binding& binding) { return binding.resource.layout == View::Layout::Typed; }

bool is_held_as_raw(const Binding& binding) { return binding.stride * binding.spread % 4 != 0; }

bool is_multisampled(const Binding& binding) {
  return binding.resource.dimension >= View::Dimension::Texture2DMs;
}

/// That many bytes further into a raw or a structured buffer.
kernel::Address further(kernel::Address address, const Binding& binding, Word bytes) {
  Expression& offset = address.parts[binding.resource.layout == View::Layout::Structured ? 1 : 0];
  offset = offset + bytes * binding.spread;
  return address;
}

void add_sample(kernel::Address& address, const Binding& binding, Expression sample) {
  address.parts[2] = binding.has_sample_layers ? address.parts[2] * max_samples + sample : sample;
}

}  // namespace

const Translator::Bound& Translator::bound(const Call& call) {
  const Item handle = item(operand(call, 0));
  if (module_.type_of(operand(call, 0)).kind != Type::Kind::Struct || !handle.target ||
      *handle.target >= bindings_.size() || handle.scalars.size() != 1) {
    out_.refuse("this access is to no resource", "A local resource is set before it is used.");
  }
  const Bound& view = bindings_[*handle.target];
  const bool is_constants = call.opcode == op::CBufferLoad || call.opcode == op::CBufferLoadLegacy;
  if (view.binding.is_opaque ||
      is_constants != (view.binding.resource.file == RegisterFile::ConstantBuffer)) {
    malformed("an operation does not fit its resource");
  }
  return view;
}

// The operands from `first` on are as many as `count` coordinates, of which a view may need fewer.
kernel::Address Translator::view_address(const Call& call, std::size_t first, std::size_t count) {
  const Bound& view = bound(call);
  const Binding& binding = view.binding;
  const bool is_split = call.element < view.elements.size();
  kernel::Address address{is_split ? view.elements[call.element] : view.id};
  if (!is_split) address.element = item(operand(call, 0)).scalars[0].low;
  if (count == 0) return address;
  std::size_t needed = binding.stride != 0 ? 2 : out_.view(view.id).dimensions();
  if (binding.has_samples && !binding.has_sample_layers) needed = 2;
  if (needed > count) malformed("an operation does not fit its resource");
  for (std::size_t i = 0; i < needed; ++i) {
    if (i > 0 && module_.values[operand(call, first + i)].kind == Value::Kind::Undefined) continue;
    address.parts[i] = word(call, first + i);
  }
  if (is_held_as_raw(binding)) {
    address.parts = {address.parts[0] * binding.stride + address.parts[1]};
  } else if (binding.spread != 1) {
    address.parts[1] = address.parts[1] * binding.spread;
  }
  return address;
}

kernel::Address Translator::writable_address(const Call& call, std::size_t first,
                                             std::size_t count) {
  if (bound(call).binding.resource.file != RegisterFile::Uav) malformed("it writes to an SRV");
  return view_address(call, first, count);
}

// A texel's components are words, and so are numbers of minimum precision.
NumberType Translator::stored_type(NumberType type, const Binding& binding) const {
  if (type.bits == 32 || (!is_typed(binding) && type.bits == 64)) return type;
  if (type.bits != 16) malformed("an access has a type that does not fit its resource");
  return entry_.native_halves && !is_typed(binding) ? type : NumberType{type.kind, 32};
}

Translator::Item Translator::load_constants(const Call& call) {
  kernel::Address address = view_address(call, 0, 0);
  const std::vector<NumberType> types = result_types(call);
  const Expression place = word(call, 1);
  const bool by_register = call.opcode == op::CBufferLoadLegacy;
  Item result;
  Word offset = 0;
  for (const NumberType type : types) {
    const NumberType stored = stored_type(type, bound(call).binding);
    if (offset + stored.bits / 8U > 16) malformed("a load is larger than a register");
    if (by_register && !is_used(call, result.scalars.size())) {
      result.scalars.push_back({type});
    } else {
      address.parts = {by_register ? place : 0, by_register ? offset : place};
      result.scalars.push_back(
          kernel::convert(out_, kernel::load(out_, address, stored), type, false));
    }
    offset += stored.bits / 8U;
  }
  return result;
}

bool Translator::is_used(const Call& call, std::size_t member) const {
  return (extracted_[*call.instruction.result] >> member & 1) != 0;
}

Translator::Item Translator::load_view(const Call& call) {
  const Binding& binding = bound(call).binding;
  const bool is_texture = call.opcode == op::TextureLoad;
  if (is_multisampled(binding)) return unmodelled(call, false);
  kernel::Address address = is_texture ? view_address(call, 2, 3) : view_address(call, 1, 2);
  const auto is_given = [&](std::size_t index) {
    return module_.values[operand(call, index)].kind != Value::Kind::Undefined;
  };
  for (std::size_t i = 0; is_texture && i < 3; ++i) {
    if (is_given(5 + i)) address.parts[i] = address.parts[i] + word(call, 5 + i);
  }
  if (is_texture && binding.has_samples) {
    add_sample(address, binding, is_given(1) ? word(call, 1) : Expression{});
  } else if (is_texture && binding.group == ResourceClass::Srv && is_given(1)) {
    address.mip = word(call, 1);
  }
  const NumberType type = result_types(call).front();
  const NumberType stored = stored_type(type, binding);
  // Where a stage has outputs, a load may be there for their sake alone.
  const bool keep = has_outputs_ && binding.group == ResourceClass::Uav;
  const auto count =
      static_cast<Component>(std::bit_width(extracted_[*call.instruction.result] & 15U));
  std::array<Expression, 4> texel{};
  if (is_typed(binding) && count != 0) texel = out_.load(address, count, keep);
  Item result{std::vector<Number>(4, {type})};
  for (Word i = 0; i < count; ++i) {
    if (!is_used(call, i)) continue;
    const kernel::Address place =
        is_typed(binding) ? address : further(address, binding, i * stored.bits / 8);
    const Number loaded = is_typed(binding) ? Number{stored, texel[i]}
                          : binding.spread != 1 && stored.bits == 16
                              ? Number{stored, out_.load(place, 1, keep)[0] & 0xffff}
                              : kernel::load(out_, place, stored, keep);
    result.scalars[i] = kernel::convert(out_, loaded, type, false);
  }
  // The status, which says whether a tile is mapped.
  result.scalars.push_back(
      {kernel::int32_type, is_used(call, 4) ? out_.arbitrary(address.parts) : Expression{}});
  return result;
}

void Translator::store_view(const Call& call) {
  const Binding& binding = bound(call).binding;
  const std::size_t coordinates =
      call.opcode == op::TextureStore || call.opcode == op::TextureStoreSample ? 3 : 2;
  kernel::Address address = writable_address(call, 1, coordinates);
  const Word mask = literal(call, coordinates + 5, 15);
  if (binding.has_samples) {
    add_sample(address, binding, call.opcode == op::TextureStoreSample ? word(call, 9) : 0);
  }
  std::vector<Expression> texel;
  for (Word i = 0; i < 4; ++i) {
    if ((mask >> i & 1) == 0) continue;
    const Number value = argument(call, coordinates + 1 + i);
    const NumberType stored = stored_type(value.type, binding);
    const Number held =
        kernel::convert(out_, value, stored, binding.resource.format == View::Format::Sint);
    if (is_typed(binding)) {
      texel.push_back(held.low);
    } else if (binding.spread != 1 && stored.bits == 16) {
      out_.store(further(address, binding, 2 * i), held.low);
    } else {
      kernel::store(out_, further(address, binding, i * stored.bits / 8), held);
    }
  }
  if (!texel.empty()) out_.store(address, texel);
}

Translator::Item Translator::atomic_view(const Call& call) {
  static constexpr std::array<std::string_view, 9> rows = {
      "imm_atomic_iadd", "imm_atomic_and",  "imm_atomic_or",   "imm_atomic_xor", "imm_atomic_imin",
      "imm_atomic_imax", "imm_atomic_umin", "imm_atomic_umax", "imm_atomic_exch"};
  const bool compares = call.opcode == op::AtomicCompareExchange;
  const kernel::Address address = writable_address(call, compares ? 1 : 2, 3);
  const Number last = argument(call, 5);
  const Number first = compares ? argument(call, 4) : last;
  if (first.type != last.type ||
      (last.type != kernel::int32_type && last.type != kernel::int64_type)) {
    malformed("it has an atomic that DXIL lacks");
  }
  if (compares) return {{kernel::atomic(out_, "imm_atomic_cmp_exch", address, first, last)}};
  return {{kernel::atomic(out_, rows[literal(call, 1, 8)], address, last)}};
}

Translator::Item Translator::dimensions(const Call& call) {
  if (!call.instruction.result) malformed("an operation has no result");
  const Item handle = item(operand(call, 0));
  if (handle.target && *handle.target < bindings_.size()) {
    const Binding& binding = bindings_[*handle.target].binding;
    if (binding.is_opaque || binding.has_samples || is_multisampled(binding)) {
      return unmodelled(call, false);
    }
  }
  const Binding& binding = bound(call).binding;
  kernel::Address address = view_address(call, 0, 0);
  if (is_typed(binding) && binding.group == ResourceClass::Srv &&
      module_.values[operand(call, 1)].kind != Value::Kind::Undefined) {
    address.mip = word(call, 1);
  }
  Item result{std::vector<Number>(4)};
  const Component axes = is_typed(binding) ? 4 : 1;
  for (Component axis = 0; axis < axes; ++axis) {
    if (is_used(call, axis)) result.scalars[axis].low = out_.size(address, axis);
  }
  if (is_held_as_raw(binding)) result.scalars[0].low = result.scalars[0].low / binding.stride;
  return result;
}

Translator::Item Translator::access_element(const Call& call) {
  switch (call.opcode) {
    case op::CBufferLoad:
    case op::CBufferLoadLegacy: return load_constants(call);
    case op::TextureLoad:
    case op::BufferLoad:
    case op::RawBufferLoad: return load_view(call);
    case op::TextureStore:
    case op::TextureStoreSample:
    case op::BufferStore:
    case op::RawBufferStore: store_view(call); return Item{};
    case op::AtomicBinOp:
    case op::AtomicCompareExchange: return atomic_view(call);
    case op::BufferUpdateCounter: {
      if (bound(call).binding.stride == 0) malformed("only a structured buffer has a counter");
      const bool increments = literal(call, 1) == 1;
      return Item{{{kernel::int32_type, out_.count(writable_address(call, 0, 0), increments)}}};
    }
    default: return dimensions(call);
  }
}

std::optional<Translator::Item> Translator::access(const Call& call) {
  if (!is_access(call.opcode)) return std::nullopt;
  const Item handle = item(operand(call, 0));
  if (!handle.target || *handle.target >= bindings_.size() || handle.scalars.size() != 1 ||
      bindings_[*handle.target].elements.empty()) {
    return access_element(call);
  }
  const auto count = static_cast<Word>(bindings_[*handle.target].elements.size());
  const Expression element = handle.scalars[0].low;
  if (element.is_constant() && element.id < count) {
    return access_element({call.instruction, call.opcode, element.id});
  }
  const std::optional<ValueId> result = call.instruction.result;
  Meeting meeting = result ? new_meeting(module_.values[*result].type) : Meeting{};
  const kernel::Block after = out_.new_block();
  for (Word i = 0; i < count; ++i) {
    const kernel::Block chosen = out_.new_block();
    const kernel::Block otherwise = out_.new_block();
    out_.branch(equal(element, i), chosen, otherwise);
    out_.enter(chosen);
    arrive(meeting, access_element({call.instruction, call.opcode, i}));
    out_.jump(after);
    out_.enter(otherwise);
  }
  if (bindings_[*handle.target].binding.count > count) {
    arrive(meeting, access_element({call.instruction, call.opcode, count}));
  } else if (result) {  // Past the end of the array there is no resource of this shader.
    arrive(meeting, arbitrary_item(module_.values[*result].type, handle.scalars));
  }
  out_.jump(after);
  out_.enter(after);
  return gather(meeting);
}

}  // namespace shoal::dxil
