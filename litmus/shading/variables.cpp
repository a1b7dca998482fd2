#include "litmus/shading/variables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/ir/vulkan.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::shading {
namespace {

using StorageKind = Storage::Kind;

constexpr Word max_structure_stride = 2048;
/// A constant array with more scalars than this is a table, and no chain of selections.
constexpr std::size_t max_selected_scalars = 16;

bool is_local(const Pointer& pointer) { return pointer.storage->kind <= StorageKind::Input; }

/// The array that is all there is to a type, or null.
const Type* sole_array(const Type& type, Word scale = 1) {
  if (type.members.size() == 1 && type.members[0].offset == 0)
    return sole_array(*type.members[0].type, scale);
  const std::uint64_t stride = std::uint64_t{type.stride} * scale;
  const bool fits = stride != 0 && stride % 4 == 0 && stride <= max_structure_stride;
  return type.is(Type::Kind::Array) && fits ? &type : nullptr;
}

DataTypePtr scaled(const DataTypePtr& names, Word scale,
                   std::map<DataTypePtr, DataTypePtr>& known) {
  if (scale == 1 || !names) return names;
  if (known.contains(names)) return known[names];
  DataType made = *names;
  made.stride *= scale;
  made.element = scaled(made.element, scale, known);
  for (DataType::Member& member : made.members)
    member = {member.name, member.offset * scale, scaled(member.type, scale, known)};
  return known[names] = std::make_shared<DataType>(std::move(made));
}

DataTypePtr scaled(const DataTypePtr& names, Word scale) {
  std::map<DataTypePtr, DataTypePtr> known;
  return scaled(names, scale, known);
}

kernel::Address address_of(const Pointer& pointer, Word offset, Tags tags) {
  const Word unit = pointer.storage->unit;
  offset = (offset + pointer.offset) * pointer.storage->scale;
  Expression index = 0;
  Expression bytes = 0;
  bool may_pass_unit = unit == 4;
  for (const Pointer::Subscript& subscript : pointer.subscripts) {
    const Word stride = subscript.stride * pointer.storage->scale;
    may_pass_unit |= subscript.count == 0 && subscript.stride == 1;  // See `moved`.
    if (unit != 0 && stride % unit == 0) {
      index = index + subscript.index * (stride / unit);
    } else {
      bytes = bytes + subscript.index * stride;
    }
  }
  kernel::Address address{pointer.storage->resource};
  if (unit == 0) {
    address.parts = {bytes + offset};
  } else if (may_pass_unit) {
    address.parts = {index + (bytes + offset) / unit, (bytes + offset) % unit};
  } else {
    address.parts = {index + offset / unit, bytes + offset % unit};
  }
  address.element = pointer.resource.value_or(0);
  address.tags = pointer.tags | tags;
  return address;
}

/// Calls `visit(type, offset, count, tags)` on each scalar, or each run of up to four words.
template <class Visit>
void for_each_run(const Storage& storage, const Type& type, Word offset, Tags tags,
                  const Visit& visit) {
  if (type.scalars == 0) return;
  if (type.is(Type::Kind::Scalar)) return visit(type.number, offset, Component{1}, tags);
  if (type.is(Type::Kind::Vector) && type.number.bits == 32 && type.stride == 4 &&
      type.count <= 4 && storage.scale == 1 && storage.unit != 4)
    return visit(type.number, offset, static_cast<Component>(type.count), tags);
  for (Word i = 0; i < type.count; ++i)
    for_each_run(storage, *type.element, offset + i * type.stride, tags, visit);
  for (const Type::Member& member : type.members)
    for_each_run(storage, *member.type, offset + member.offset, tags | member.tags, visit);
}

/// The bits of a scalar, as the type that they take up in memory.
Number as_kept(const Storage& storage, Number number) {
  if (storage.scale != 1 && !number.type.is_bool())
    number.type = number.type.is_wide() ? kernel::int64_type : kernel::int32_type;
  return number;
}

kernel::Address without(kernel::Address address, Tag tag) {
  address.tags.remove(tag);
  return address;
}

/// Calls `visit(first scalar, test)` on each place that a pointer into registers may have. An index
/// out of range has none.
template <class Visit>
void for_each_place(const Pointer& pointer, std::size_t depth, Word first, Expression test,
                    const Visit& visit) {
  if (depth == pointer.subscripts.size()) return visit(first, test);
  const Pointer::Subscript& subscript = pointer.subscripts[depth];
  for (Word i = 0; i < subscript.count; ++i) {
    const Expression is_this = equal(subscript.index, i);
    if (!is_this.is(0))
      for_each_place(pointer, depth + 1, first + i * subscript.scalars, test & is_this, visit);
  }
}

}  // namespace

Pointer Variables::keep(Storage storage, const Type& type) {
  return {&storages_.emplace_back(std::move(storage)), &type};
}

Pointer Variables::local(const Type& type, const void* identity) {
  const Numbers scalars = types_.zero(type);
  if (!type.has_array || scalars.empty()) {
    Storage storage{StorageKind::Registers};
    for (const Number& scalar : scalars) {
      storage.registers.push_back({out_.new_variable()});
      if (scalar.type.is_wide()) storage.registers.back()[1] = out_.new_variable();
    }
    return keep(std::move(storage), type);
  }
  const Storage*& known = local_arrays_[{identity, &type}];
  if (known == nullptr || identity == nullptr) {
    Storage storage{StorageKind::LocalArray};
    const auto count = static_cast<Word>(scalars.size());
    storage.arrays.push_back(out_.new_array(count));
    if (std::any_of(scalars.begin(), scalars.end(),
                    [](const Number& n) { return n.type.is_wide(); }))
      storage.arrays.push_back(out_.new_array(count));
    known = keep(std::move(storage), type).storage;
  }
  return {known, &type};
}

Pointer Variables::input(const Type& type, std::function<Numbers()> value) {
  return keep({.kind = StorageKind::Input, .is_writable = false, .input = std::move(value)}, type);
}

Pointer Variables::shared(const std::string& name, const Type& type, bool starts_zeroed,
                          Word scale) {
  scale = std::max(scale, 4 / type.smallest);
  const Type* array = sole_array(type);
  Word unit = type.largest > 4 ? 0 : 4;
  if (array != nullptr && !array->element->has_array) unit = array->stride * scale;
  const Word size = types_.checked_size(
      round_up(std::uint64_t{std::max<Word>(type.size, 1)} * scale, std::max<Word>(unit, 4)));
  const kernel::ResourceId id =
      out_.declare({.file = RegisterFile::Shared,
                    .name = name,
                    .layout = unit == 0 ? View::Layout::Raw : View::Layout::Structured,
                    .stride = unit,
                    .words = size / 4,
                    .type = scaled(type.names, scale),
                    .starts_zeroed = starts_zeroed,
                    .tags = {shared_class}});
  return keep(
      {.kind = StorageKind::Shared, .name = name, .resource = id, .unit = unit, .scale = scale},
      type);
}

Pointer Variables::resource(const Binding& binding, const Type& type) {
  const Type& one = binding.is_array ? *type.element : type;
  Storage storage{
      .name = binding.name, .is_writable = binding.is_writable, .is_array = binding.is_array};
  kernel::Resource resource{.number = binding.number, .name = binding.name};
  if (one.is(Type::Kind::Opaque)) return keep(std::move(storage), type);
  if (one.is(Type::Kind::Image)) {
    storage.kind = StorageKind::Image;
    storage.is_writable &= one.image.is_storage;
    resource.layout = View::Layout::Typed;
    resource.dimension = one.image.dimension;
    resource.format = one.image.format;
  } else {
    const bool is_constants = binding.is_uniform && !binding.is_array;
    storage.kind = is_constants ? StorageKind::Constants : StorageKind::Buffer;
    storage.is_writable &= !binding.is_uniform;
    const bool spreads = has_open_inputs_ && storage.is_writable && !binding.has_aliases;
    storage.scale = std::max(binding.scale, spreads ? 4 / one.smallest : 1);
    const Type* array = binding.has_aliases ? nullptr : sole_array(one, storage.scale);
    storage.unit = is_constants ? 16 : array != nullptr ? array->stride * storage.scale : 0;
    if (is_constants) {
      resource.words = static_cast<Word>(round_up(std::max<Word>(one.size, 1), 16) / 4);
    } else if (array != nullptr) {
      resource.layout = View::Layout::Structured;
      resource.stride = storage.unit;
    }
    resource.type = scaled(one.names, storage.scale);
    resource.is_anonymous = binding.is_anonymous;
  }
  resource.file = storage.kind == StorageKind::Constants ? RegisterFile::ConstantBuffer
                  : storage.is_writable                  ? RegisterFile::Uav
                                                         : RegisterFile::Resource;
  resource.globally_coherent = binding.is_coherent && storage.is_writable;
  resource.is_array = binding.is_array;
  if (storage.is_writable) resource.tags = {one.is(Type::Kind::Image) ? image_class : buffer_class};
  storage.resource = out_.declare(std::move(resource));
  return keep(std::move(storage), type);
}

Pointer Variables::member(Pointer whole, std::size_t index) const {
  arithmetic_.require(index < whole.type->members.size());
  const Type::Member& chosen = whole.type->members[index];
  whole.type = chosen.type;
  whole.offset += chosen.offset;
  whole.first += static_cast<Word>(chosen.first);
  whole.tags = whole.tags | chosen.tags;
  return whole;
}

Pointer Variables::element(Pointer whole, Expression index) const {
  const Type& type = *whole.type;
  arithmetic_.require(type.has_elements());
  if (whole.storage->is_array && !whole.resource) {
    whole.resource = index;
  } else {
    whole.subscripts.push_back(
        {index, type.stride, static_cast<Word>(type.element->scalars), type.count});
  }
  whole.type = type.element;
  return whole;
}

Expression Variables::distance(const Pointer& pointer) {
  Expression sum = 0;
  for (const Pointer::Subscript& subscript : pointer.subscripts)
    sum = sum + subscript.index * (is_local(pointer) ? subscript.scalars : subscript.stride);
  return sum + (is_local(pointer) ? pointer.first : pointer.offset);
}

Pointer Variables::moved(Pointer pointer, Expression distance) {
  pointer.offset = pointer.first = 0;
  pointer.subscripts = {{distance, 1, 1, static_cast<Word>(pointer.storage->registers.size())}};
  return pointer;
}

Numbers Variables::load_local(const Pointer& pointer, Numbers value) {
  const Storage& storage = *pointer.storage;
  if (storage.kind == StorageKind::LocalArray) {
    const Expression first = distance(pointer);
    for (Word i = 0; i < value.size(); ++i) {
      value[i].low = out_.get(storage.arrays[0], first + i);
      if (value[i].type.is_wide()) value[i].high = out_.get(storage.arrays.back(), first + i);
    }
    return value;
  }
  const Numbers given = storage.input ? storage.input() : Numbers();
  const std::size_t size = storage.input ? given.size() : storage.registers.size();
  for_each_place(pointer, 0, pointer.first, all_ones, [&](Word first, Expression test) {
    types_.spend(value.size());
    for (std::size_t i = 0; i < value.size() && first + value.size() <= size; ++i) {
      Number scalar = storage.input ? given[first + i] : Number();
      scalar.type = value[i].type;
      if (!storage.input) {
        const auto& [low, high] = storage.registers[first + i];
        scalar = {scalar.type, out_.get(*low), high ? out_.get(*high) : 0};
      }
      value[i] = arithmetic_.select(test, scalar, value[i]);
    }
  });
  return value;
}

void Variables::store_local(const Pointer& pointer, const Numbers& value) {
  const Storage& storage = *pointer.storage;
  if (storage.kind == StorageKind::LocalArray) {
    const Expression first = distance(pointer);
    for (Word i = 0; i < value.size(); ++i) {
      out_.set(storage.arrays[0], first + i, value[i].low);
      if (value[i].type.is_wide()) out_.set(storage.arrays.back(), first + i, value[i].high);
    }
    return;
  }
  for_each_place(pointer, 0, pointer.first, all_ones, [&](Word first, Expression test) {
    types_.spend(value.size());
    const auto set = [&](std::optional<kernel::Variable> variable, Expression part) {
      if (!variable) return;
      out_.set(*variable, test.is(all_ones) ? part : spec::select(test, part, out_.get(*variable)));
    };
    for (std::size_t i = 0; i < value.size() && first + value.size() <= storage.registers.size();
         ++i) {
      set(storage.registers[first + i][0], value[i].low);
      set(storage.registers[first + i][1], value[i].high);
    }
  });
}

Numbers Variables::load(const Pointer& pointer, bool keep) {
  Numbers value = types_.zero(*pointer.type);
  if (is_local(pointer)) return load_local(pointer, std::move(value));
  arithmetic_.require(pointer.storage->kind < StorageKind::Image);
  std::size_t next = 0;
  for_each_run(
      *pointer.storage, *pointer.type, 0, {},
      [&](NumberType type, Word offset, Component count, Tags tags) {
        const kernel::Address address = without(address_of(pointer, offset, tags), Tag::Available);
        if (count == 1) {
          value[next] = kernel::load(out_, address, as_kept(*pointer.storage, {type}).type, keep);
          if (type.bits < 32 && !type.is_bool())  // An input may have more bits in its word.
            value[next].low = value[next].low & ((1U << type.bits) - 1);
          value[next++].type = type;
          return;
        }
        const std::array<Expression, 4> words = out_.load(address, count, keep);
        for (Component i = 0; i < count; ++i) value[next++].low = words[i];
      });
  return value;
}

void Variables::require_writable(const Pointer& pointer) const {
  if (pointer.storage->is_writable) return;
  const std::string& name = pointer.storage->name;
  out_.refuse(fmt::format("{} cannot be written", name.empty() ? "this" : "'" + name + "'"),
              "Inputs, uniforms and read-only resources are only read.");
}

void Variables::store(const Pointer& pointer, const Numbers& value) {
  const Numbers shape = types_.zero(*pointer.type);
  arithmetic_.require(
      pointer.storage->kind < StorageKind::Image &&
      std::equal(shape.begin(), shape.end(), value.begin(), value.end(),
                 [](const Number& a, const Number& b) { return a.type == b.type; }));
  require_writable(pointer);
  if (is_local(pointer)) return store_local(pointer, value);
  if (pointer.type->smallest < 4 && pointer.storage->scale == 1) {
    out_.warn("Shoal finds no race between two stores of less than 32 bits to a buffer",
              "Such a store is modelled as an atomic change of part of a word.");
  }
  std::size_t next = 0;
  for_each_run(*pointer.storage, *pointer.type, 0, {},
               [&](NumberType, Word offset, Component count, Tags tags) {
                 const kernel::Address address =
                     without(address_of(pointer, offset, tags), Tag::Visible);
                 if (count == 1)
                   return kernel::store(out_, address, as_kept(*pointer.storage, value[next++]));
                 std::vector<Expression> words;
                 while (words.size() < count) words.push_back(value[next++].low);
                 out_.store(address, words);
               });
}

kernel::Address Variables::atomic_address(const Pointer& pointer,
                                          const Numbers& coordinates) const {
  require_writable(pointer);
  if (pointer.storage->kind == StorageKind::Image) return texel(pointer, coordinates);
  arithmetic_.require(pointer.type->is(Type::Kind::Scalar) && !is_local(pointer) &&
                      pointer.storage->kind < StorageKind::Image);
  return address_of(pointer, 0, {});
}

Number Variables::atomic(std::string_view row, kernel::Address address, const Semantics& semantics,
                         const Number& a, const Number& b) {
  address.tags = atomic_tags(semantics, row != "store", row != "imm_atomic_load");
  if (row == "store") row = "imm_atomic_exch";
  const bool moves_bits = row == "imm_atomic_exch" || row == "imm_atomic_load";
  const bool is_float_row = row.starts_with("imm_atomic_f");
  arithmetic_.require(a.type == b.type && (moves_bits || is_float_row == a.type.is_float()));
  if (a.type.bits != 32 && (a.type.bits != 64 || is_float_row)) {
    out_.refuse(fmt::format("Shoal has no such atomic on {} bits", a.type.bits),
                "An atomic works on an integer of 32 or 64 bits, or on a float of 32.");
  }
  // A fence reaches only through an atomic on memory that it names.
  Semantics beside = semantics;
  if (beside.orders())
    (out_.view(address.resource).file == RegisterFile::Shared ? beside.shared : beside.buffers) =
        true;
  release_before_atomic(out_, beside);
  Number old = kernel::atomic(out_, row, address, a, b);
  acquire_after_atomic(out_, beside);
  old.type = a.type;
  return old;
}

Number Variables::change_alone(std::string_view row, const Pointer& pointer, const Number& a,
                               const Number& b) {
  using enum Binary;
  arithmetic_.require(pointer.type->is(Type::Kind::Scalar));
  const Number old = load(pointer)[0];
  Number next = row == "imm_atomic_load" ? old : a;
  if (row == "imm_atomic_cmp_exch")
    next = arithmetic_.select(arithmetic_.compare(Comparison::Equal, old, a), b, old);
  for (const auto& [ending, operation] : {std::pair{"add", Add},
                                          {"imin", SignedMin},
                                          {"imax", SignedMax},
                                          {"umin", Min},
                                          {"umax", Max},
                                          {"fmin", Min},
                                          {"fmax", Max},
                                          {"_and", And},
                                          {"_or", Or},
                                          {"_xor", Xor}}) {
    if (row.ends_with(ending)) next = arithmetic_.binary(operation, old, a);
  }
  store(pointer, {next});
  return old;
}

// The engines have barriers only for a whole group. So the lanes of a subgroup release to a hidden
// word, meet in a wave operation, and acquire from that word.
void Variables::barrier(Scope execution, Semantics semantics) {
  if (execution != Scope::Subgroup) return control_barrier(out_, execution, semantics);
  if (!semantics.orders()) return;
  if (!subgroup_words_) {
    const Type& words =
        types_.array(types_.scalar(kernel::int32_type, false), kernel::max_group_size / 4);
    subgroup_words_ = shared("(subgroup barrier)", words, true);
  }
  const auto touch = [&](std::string_view row, Expression subgroup) {
    return atomic(row, atomic_address(element(*subgroup_words_, subgroup)), {Scope::Workgroup}, {},
                  {})
        .low;
  };
  const auto once_all_have = [&](Expression subgroup) {
    return kernel::read_first_lane(out_, word(subgroup)).low;
  };
  semantics.shared = true;
  memory_barrier(out_, semantics);
  touch("imm_atomic_or", kernel::wave_index(out_));
  touch("imm_atomic_load", once_all_have(kernel::wave_index(out_)));
  memory_barrier(out_, semantics);
  // No lane releases again until all have acquired.
  touch("imm_atomic_load", once_all_have(kernel::wave_index(out_)));
}

Expression Variables::length(const Pointer& array) {
  arithmetic_.require(array.type->is(Type::Kind::Array) && array.type->stride != 0 &&
                      array.storage->kind == StorageKind::Buffer);
  const Expression size = out_.size(address_of(array, 0, {}));
  if (array.storage->unit != 0) return size;
  const Word offset = array.offset * array.storage->scale;
  return (offset == 0 ? size : spec::select(less(size, offset), 0, size - offset)) /
         (array.type->stride * array.storage->scale);
}

Numbers Variables::pick(const Type& type, const Numbers& value, Expression index) {
  arithmetic_.require(type.has_elements() && type.count != 0 && value.size() == type.scalars);
  const auto width = static_cast<Word>(type.element->scalars);
  const auto element_at = [&](Word i) {
    const auto first = value.begin() + static_cast<std::ptrdiff_t>(std::size_t{i} * width);
    return Numbers(first, first + static_cast<std::ptrdiff_t>(width));
  };
  Numbers chosen =
      element_at(index.is_constant() ? std::min(index.id, type.count - 1) : type.count - 1);
  if (index.is_constant()) return chosen;

  types_.spend(value.size());
  std::vector<Word> words;
  for (const Number& scalar : value) {
    if (scalar.low.is_constant() && !scalar.type.is_wide()) words.push_back(scalar.low.id);
  }
  if (words.size() == value.size() && words.size() > max_selected_scalars) {
    words.resize(static_cast<std::size_t>(round_up(words.size(), 4)));
    if (!tables_.contains(words)) {
      tables_[words] = out_.declare({.file = RegisterFile::ImmediateConstants,
                                     .words = static_cast<Word>(words.size()),
                                     .table = words});
    }
    const kernel::ResourceId table = tables_[words];
    const Expression first =
        arithmetic_.binary(Binary::Min, word(index), word(type.count - 1)).low * width;
    for (Word i = 0; i < width; ++i)
      chosen[i].low = out_.load({table, {(first + i) >> 2, ((first + i) & 3) * 4}})[0];
    return chosen;
  }
  for (Word i = 0; i + 1 < type.count; ++i) {
    const Expression is_this = equal(index, i);
    for (Word k = 0; k < width; ++k)
      chosen[k] = arithmetic_.select(is_this, value[std::size_t{i} * width + k], chosen[k]);
  }
  return chosen;
}

const Type& Variables::image_type(const Pointer& image) const {
  arithmetic_.require(image.storage->kind == StorageKind::Image &&
                      image.type->is(Type::Kind::Image));
  return *image.type;
}

kernel::Address Variables::texel(const Pointer& image, const Numbers& coordinates) const {
  const std::size_t axes = image_type(image).image.axes();
  arithmetic_.require(coordinates.size() >= axes);
  kernel::Address address{.resource = image.storage->resource,
                          .element = image.resource.value_or(0),
                          .tags = image.tags};
  for (std::size_t i = 0; i < axes; ++i) address.parts[i] = arithmetic_.index(coordinates[i]);
  return address;
}

Numbers Variables::read_texel(const Pointer& image, const Numbers& coordinates, Expression level) {
  const Type& type = image_type(image);
  kernel::Address address = without(texel(image, coordinates), Tag::Available);
  address.mip = level;
  if (type.image.dimension >= View::Dimension::TextureCube)
    return arithmetic_.arbitrary(Numbers(4, {type.number}), coordinates);
  const NumberType kept{type.number.kind, 32};
  Numbers value;
  for (const Expression component : out_.load(address, 4))
    value.push_back(arithmetic_.convert({kept, component}, type.number, type.element->is_signed));
  return value;
}

void Variables::write_texel(const Pointer& image, const Numbers& coordinates,
                            const Numbers& value) {
  const kernel::Address address = without(texel(image, coordinates), Tag::Visible);
  require_writable(image);
  arithmetic_.require(!value.empty() && value.size() <= 4 && !value[0].type.is_bool());
  std::vector<Expression> words;
  for (const Number& component : value) {
    words.push_back(
        arithmetic_.convert(component, {component.type.kind, 32}, image.type->element->is_signed)
            .low);
  }
  out_.store(address, words);
}

Expression Variables::extent(const Pointer& image, Component axis, Expression level) {
  kernel::Address address = texel(image, Numbers(3));
  address.mip = level;
  return out_.size(address, axis);
}

}  // namespace shoal::shading
