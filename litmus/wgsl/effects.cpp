// The built-in functions on memory and on subgroups. Section 14.5 maps them onto Vulkan's model.
#include <algorithm>

#include "litmus/wgsl/translator.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::wgsl {
namespace {

using shading::Scope;

/// The row for what follows "atomic" in a function's name, or nothing.
std::string_view atomic_row(std::string_view operation, const Type& type) {
  if (operation == "Load") return "imm_atomic_load";
  if (operation == "Store") return "store";
  if (operation == "Exchange") return "imm_atomic_exch";
  if (operation == "CompareExchangeWeak") return "imm_atomic_cmp_exch";
  if (operation == "Add" || operation == "Sub")
    return type.number.is_float() ? "imm_atomic_fadd" : "imm_atomic_iadd";
  if (operation == "Min" || operation == "StoreMin")
    return type.is_signed ? "imm_atomic_imin" : "imm_atomic_umin";
  if (operation == "Max" || operation == "StoreMax")
    return type.is_signed ? "imm_atomic_imax" : "imm_atomic_umax";
  if (operation == "And") return "imm_atomic_and";
  if (operation == "Or") return "imm_atomic_or";
  return operation == "Xor" ? "imm_atomic_xor" : "";
}

shading::Semantics relaxed_on(const shading::Pointer& place) {
  return {place.storage->kind == shading::Storage::Kind::Shared ? Scope::Workgroup
                                                                : Scope::QueueFamily};
}

std::optional<kernel::Binary> subgroup_fold(std::string_view operation, const Type& type) {
  using enum kernel::Binary;
  if (operation == "Add") return Add;
  if (operation == "Mul") return Multiply;
  if (operation == "Min") return type.is_signed ? SignedMin : Min;
  if (operation == "Max") return type.is_signed ? SignedMax : Max;
  if (operation == "And" || operation == "All") return And;
  if (operation == "Or" || operation == "Any") return Or;
  return operation == "Xor" ? std::optional(Xor) : std::nullopt;
}

}  // namespace

std::optional<Operand> Translator::call_barrier(const Expr& name, const Operands& arguments) {
  const bool loads = name.text == "workgroupUniformLoad";
  const bool is_of_subgroup = name.text == "subgroupBarrier";  // naga has it.
  const shading::Semantics semantics{
      .scope = is_of_subgroup ? Scope::Subgroup : Scope::Workgroup,
      .acquires = true,
      .releases = true,
      .buffers = name.text == "storageBarrier",
      .shared = name.text == "workgroupBarrier" || loads || is_of_subgroup,
      .images = name.text == "textureBarrier"};
  if (!semantics.orders()) return std::nullopt;
  require_arguments(loads ? arguments.size() == 1 && arguments[0].form == Operand::Form::Pointer &&
                                arguments[0].place.storage->kind == shading::Storage::Kind::Shared
                          : arguments.empty(),
                    name, arguments);
  variables_.barrier(semantics.scope, semantics);
  if (!loads) return Operand{&void_};
  const Type& type = *arguments[0].type;
  const Operand value{
      type.is(Type::Kind::Scalar) ? &types_.scalar(type.number, type.is_signed) : &type,
      variables_.load(arguments[0].place)};
  variables_.barrier(semantics.scope, semantics);
  return value;
}

std::optional<Operand> Translator::call_atomic(const Expr& name, const Operands& arguments) {
  if (!name.text.starts_with("atomic") || atomic_row(name.text.substr(6), u32_).empty())
    return std::nullopt;
  const std::string_view operation = name.text.substr(6);
  const bool compares = operation == "CompareExchangeWeak";
  require_arguments(arguments.size() == (operation == "Load" ? 1U
                                         : compares          ? 3U
                                                             : 2U) &&
                        arguments[0].form == Operand::Form::Pointer &&
                        arguments[0].type->is_atomic && arguments[0].type->is(Type::Kind::Scalar),
                    name, arguments);
  Operand target = arguments[0];
  target.position = name.own;
  const Type& type = types_.scalar(target.type->number, target.type->is_signed);
  const auto operand = [&](std::size_t i) {
    return i < arguments.size() ? converted(arguments[i], type).numbers[0] : Number{type.number};
  };
  const Number first =
      operation == "Sub" ? arithmetic_.unary(kernel::Unary::Negate, operand(1)) : operand(1);
  const Numbers old = if_in_range(target, type, [&] {
    return Numbers{variables_.atomic(atomic_row(operation, type),
                                     variables_.atomic_address(target.place),
                                     relaxed_on(target.place), first, operand(2))};
  });
  if (operation.starts_with("Store")) return Operand{&void_};
  if (!compares) return Operand{&type, old};
  return Operand{
      &result_structure("old_value", type, "exchanged", bool_),
      {old[0], Number::truth(arithmetic_.compare(kernel::Comparison::Equal, old[0], first))}};
}

std::optional<Operand> Translator::call_texture(const Expr& name, Operands& arguments) {
  if (!name.text.starts_with("texture")) return std::nullopt;
  const std::string_view operation = name.text.substr(7);
  const auto require = [&](bool holds) { require_arguments(holds, name, arguments); };
  // The component of a gather comes first.
  const std::size_t at =
      arguments.size() > 1 && operation == "Gather" && arguments[0].form == Operand::Form::Value
          ? 1
          : 0;
  require(!arguments.empty() && arguments[at].type->is(Type::Kind::Image) &&
          arguments[at].form == Operand::Form::Handle);
  const shading::Pointer& image = arguments[at].place;
  const shading::ImageShape shape = image.type->image;
  const Type& texel = types_.vector(*image.type->element, 4);
  const bool writes = operation == "Store" || operation.starts_with("Atomic");
  Numbers numbers;  // The coordinates, the layer, and then the level or whatever else there is.
  for (std::size_t i = at + 1; i < arguments.size() - (writes ? 1 : 0); ++i) {
    require(arguments[i].numbers.size() <= 4);
    for (const Number& number : concrete(arguments[i]).numbers) numbers.push_back(number);
  }
  const auto level = [&](std::size_t index) {
    return index < numbers.size() ? arithmetic_.index(numbers[index]) : 0;
  };
  const auto one_word = [&](Expression value) { return Operand{&u32_, {shading::word(value)}}; };

  if (operation == "Dimensions") {
    const Word axes = shape.dimension == View::Dimension::Texture1D   ? 1
                      : shape.dimension == View::Dimension::Texture3D ? 3
                                                                      : 2;
    Operand sizes{axes == 1 ? &u32_ : &types_.vector(u32_, axes)};
    for (Component axis = 0; axis < axes; ++axis)
      sizes.numbers.push_back(shading::word(variables_.extent(image, axis, level(0))));
    return sizes;
  }
  if (operation == "NumLayers" || operation == "NumLevels")
    return one_word(variables_.extent(image, operation == "NumLayers" ? 2 : 3));
  if (operation == "NumSamples") return one_word(out_.arbitrary());
  if (operation.starts_with("Sample") || operation.starts_with("Gather")) {
    const Type& type = shape.is_depth && operation.starts_with("Sample") ? f32_ : texel;
    return Operand{&type, arithmetic_.arbitrary(types_.zero(type), numbers)};
  }
  if (operation != "Load" && !writes) return std::nullopt;
  require(numbers.size() >= shape.axes());
  if (operation == "Load") {
    const Numbers value = variables_.read_texel(image, numbers, level(shape.axes()));
    return shape.is_depth ? Operand{&f32_, {value[0]}} : Operand{&texel, value};
  }
  if (operation == "Store") {
    variables_.write_texel(image, numbers, converted(arguments.back(), texel).numbers);
    return Operand{&void_};
  }
  const std::string_view row = atomic_row(operation.substr(6), texel);  // naga has these.
  if (row.empty()) return std::nullopt;
  variables_.atomic(row, variables_.atomic_address(image, numbers), relaxed_on(image),
                    converted(arguments.back(), *texel.element).numbers[0], {texel.number});
  return Operand{&void_};
}

std::optional<Operand> Translator::call_subgroup(const Expr& name, Operands& arguments) {
  const bool is_quad = name.text.starts_with("quad");
  if (!is_quad && !name.text.starts_with("subgroup")) return std::nullopt;
  std::string_view operation = name.text.substr(is_quad ? 4 : 8);
  if (operation == "Elect") return Operand{&bool_, {Number::truth(kernel::is_first_lane(out_))}};
  if (operation == "Ballot" && arguments.empty())
    arguments.push_back({&bool_, {Number::truth(all_ones)}});
  const bool names_lane = operation == "Broadcast" || operation.starts_with("Shuffle");
  require_arguments(arguments.size() == (names_lane ? 2U : 1U) &&
                        arguments[0].form == Operand::Form::Value &&
                        arguments[0].type->is_scalar_or_vector() &&
                        (!names_lane || arguments[1].numbers.size() == 1),
                    name, arguments);
  Operand result = concrete(arguments[0]);
  result.is_constant = false;
  if (operation == "Ballot") {
    Operand lanes{&types_.vector(u32_, 4)};
    for (const Expression part : kernel::ballot(out_, converted(result, bool_).numbers[0].low))
      lanes.numbers.push_back(shading::word(part));
    return lanes;
  }
  const kernel::Scan extent = operation.starts_with("Exclusive")   ? kernel::Scan::Exclusive
                              : operation.starts_with("Inclusive") ? kernel::Scan::Inclusive
                                                                   : kernel::Scan::All;
  if (extent != kernel::Scan::All) operation.remove_prefix(9);
  const std::optional<kernel::Binary> fold = subgroup_fold(operation, *result.type);
  const std::optional<Expression> lane =
      lane_to_read(operation, names_lane ? arithmetic_.index(arguments[1].numbers[0]) : 0);
  if (!fold && !lane && operation != "BroadcastFirst") return std::nullopt;
  for (Number& number : result.numbers) {
    if (fold) {
      static_cast<void>(arithmetic_.binary(*fold, number, number));  // Checks the type.
      number = kernel::scan(out_, extent, *fold, number);
    } else if (lane) {
      number = is_quad ? kernel::read_quad_lane(out_, number, *lane)
                       : kernel::read_lane(out_, number, *lane);
    } else {
      number = kernel::read_first_lane(out_, number);
    }
  }
  return result;
}

std::optional<Expression> Translator::lane_to_read(std::string_view operation, Expression given) {
  if (operation == "Broadcast" || operation == "Shuffle") return given;
  if (operation == "ShuffleXor") return kernel::lane_index(out_) ^ given;
  if (operation == "ShuffleUp") return kernel::lane_index(out_) - given;
  if (operation == "ShuffleDown") return kernel::lane_index(out_) + given;
  const Word flip = operation == "SwapX"          ? 1
                    : operation == "SwapY"        ? 2
                    : operation == "SwapDiagonal" ? 3
                                                  : 0;
  if (flip == 0) return std::nullopt;
  return (kernel::lane_index(out_) & 3) ^ flip;
}

}  // namespace shoal::wgsl
