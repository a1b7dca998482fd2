// Types, their layout (section 14.4), and the conversions of abstract numbers (6.1.2).
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "litmus/wgsl/translator.hpp"

namespace shoal::wgsl {
namespace {

constexpr std::string_view conversion_rule =
    "Only an abstract number changes its type by itself. Convert any other, as with u32(x).";

constexpr auto texture_dimensions = std::to_array<std::pair<std::string_view, View::Dimension>>(
    {{"1d", View::Dimension::Texture1D},
     {"2d", View::Dimension::Texture2D},
     {"external", View::Dimension::Texture2D},
     {"2d_array", View::Dimension::Texture2DArray},
     {"3d", View::Dimension::Texture3D},
     {"cube", View::Dimension::TextureCube},
     {"cube_array", View::Dimension::TextureCubeArray},
     {"multisampled_2d", View::Dimension::Texture2DMs}});

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Takes a digit from 2 to 4, or gives 0.
Word take_extent(std::string_view& text) {
  if (text.empty() || text[0] < '2' || text[0] > '4') return 0;
  const auto extent = static_cast<Word>(text[0] - '0');
  text.remove_prefix(1);
  return extent;
}

const Expr& template_argument(const Expr& name, std::size_t index) {
  if (index >= name.operands.size()) {
    refuse(name.own, fmt::format("'{}' needs more between '<' and '>'", name.text),
           "Types are written as in vec3<f32>, array<u32, 64> and texture_storage_2d<r32uint, "
           "write>.");
  }
  return name.operands[index];
}

/// Whether a scalar of one type converts to the other by itself.
bool converts(const Type& from, const Type& to) {
  return &from == &to ||
         (from.is_abstract && to.is(Type::Kind::Scalar) && !to.is_atomic && !to.number.is_bool() &&
          (to.number.is_float() || !from.number.is_float()));
}

}  // namespace

const Type& scalar_of(const Type& type) {
  return type.has_elements() ? scalar_of(*type.element) : type;
}

std::string spell(const Type& type) {
  using enum Type::Kind;
  switch (type.kind) {
    case Void: return "nothing";
    case Vector: return fmt::format("vec{}<{}>", type.count, spell(*type.element));
    case Matrix:
      return fmt::format("mat{}x{}<{}>", type.count, type.element->count, spell(scalar_of(type)));
    case Array:
      return fmt::format("array<{}{}>", spell(*type.element),
                         type.count == 0 ? "" : fmt::format(", {}", type.count));
    case Structure: return type.name;
    case Image: return "a texture";
    case Opaque: return "a pointer or a sampler";
    default: break;
  }
  if (type.number.is_bool()) return "bool";
  if (type.is_abstract) return type.number.is_float() ? "AbstractFloat" : "AbstractInt";
  const std::string name = fmt::format("{}{}",
                                       type.number.is_float() ? 'f'
                                       : type.is_signed       ? 'i'
                                                              : 'u',
                                       type.number.bits);
  return type.is_atomic ? "atomic<" + name + ">" : name;
}

/// The names and the suffixes of the language, and those of naga's numbers of 64 bits.
const Type* Translator::scalar_named(std::string_view name) {
  if (name == "bool") return &bool_;
  if (name == "i32") return &i32_;
  if (name == "u32") return &u32_;
  if (name == "f32") return &f32_;
  if (name == "f16") return &types_.scalar(kernel::half_type, false);
  if (name == "f64") return &types_.scalar(kernel::double_type, false);
  return name == "i64" || name == "u64" ? &types_.scalar(kernel::int64_type, name[0] == 'i')
                                        : nullptr;
}

const Type* Translator::find_texture_type(const Expr& name) {
  std::string_view rest = name.text;
  if (!take_prefix(rest, "texture_")) return nullptr;
  const bool is_storage = take_prefix(rest, "storage_");
  shading::ImageShape shape{.is_depth = take_prefix(rest, "depth_")};
  const auto found = std::find_if(texture_dimensions.begin(), texture_dimensions.end(),
                                  [&](const auto& each) { return each.first == rest; });
  if (found == texture_dimensions.end()) return nullptr;
  shape.dimension = found->second;
  const Type* texel = &f32_;
  if (is_storage) {
    const std::string_view format = template_argument(name, 0).text;
    shape.is_storage = template_argument(name, 1).text != "read";
    if (format.ends_with("int")) texel = format.ends_with("uint") ? &u32_ : &i32_;
    if (format == "r64uint") texel = scalar_named("u64");
    if (format.ends_with("norm"))
      shape.format = format.ends_with("unorm") ? View::Format::Unorm : View::Format::Snorm;
  } else if (!shape.is_depth && rest != "external") {
    texel = &type_of(template_argument(name, 0));
    if (texel != &f32_ && texel != &i32_ && texel != &u32_)
      refuse(name.own, "there is no such texture", "A texture holds f32, i32 or u32.");
  }
  if (texel != &f32_) shape.format = texel->is_signed ? View::Format::Sint : View::Format::Uint;
  return &types_.image(*texel, shape);
}

const Type* Translator::find_predeclared_type(const Expr& name) {
  std::string_view rest = name.text;
  if (const Type* scalar = scalar_named(rest)) return scalar;
  if (rest == "ptr" || rest == "sampler" || rest == "sampler_comparison") return &types_.opaque();
  if (rest == "atomic") {
    const Type& held = type_of(template_argument(name, 0));
    if (!held.is(Type::Kind::Scalar) || held.number.bits < 32)
      refuse(name.own, fmt::format("there is no atomic<{}>", spell(held)),
             "An atomic holds a u32 or an i32.");
    return &types_.atomic(held);
  }
  if (rest == "array" || rest == "binding_array") {
    const Type& element = type_of(template_argument(name, 0));
    const Word count = name.operands.size() > 1 ? constant_count(name.operands[1]) : 0;
    if (count == 0 && name.operands.size() > 1)
      refuse(name.operands[1].position, "this array is empty",
             "An array has at least one element.");
    return &types_.array(element, count);
  }
  const bool is_matrix = take_prefix(rest, "mat");
  if (!is_matrix && !take_prefix(rest, "vec")) return find_texture_type(name);
  const Word columns = is_matrix ? take_extent(rest) : 1;
  const Word rows = !is_matrix || take_prefix(rest, "x") ? take_extent(rest) : 0;
  if (columns == 0 || rows == 0 || rest.size() > 1) return nullptr;
  const Type* scalar = rest.empty() ? &type_of(template_argument(name, 0))
                                    : scalar_named(rest == "h" ? "f16" : std::string(rest) + "32");
  if (scalar == nullptr) return nullptr;
  const Type& column = types_.vector(*scalar, rows);
  return is_matrix ? &types_.matrix(column, columns) : &column;
}

const Type* Translator::find_type(const Expr& name) {
  const Level level(*this, name.position);
  if (name.kind != Expr::Kind::Name || find_local(name.text) != nullptr) return nullptr;
  if (!declarations_.contains(name.text)) return find_predeclared_type(name);
  if (const auto known = named_types_.find(name.text); known != named_types_.end())
    return known->second;
  const auto* structure = find_global<Structure>(name.text);
  const auto* alias = find_global<Binding>(name.text);
  if (structure == nullptr && (alias == nullptr || alias->keyword != "alias")) return nullptr;
  enter_frame(&declarations_.at(name.text), name.text, name.own);
  const Type& type = structure != nullptr ? lay_out(*structure) : type_of(*alias->value);
  frames_.pop_back();
  return named_types_[name.text] = &type;
}

const Type& Translator::type_of(const Expr& name) {
  const Type* type = find_type(name);
  if (type == nullptr) refuse_unknown(name, "type");
  return *type;
}

const Type& Translator::lay_out(const Structure& structure) {
  std::vector<Type::Member> members;
  Word widest = 1;
  std::uint64_t end = 0;
  for (const Binding& member : structure.members) {
    const Type& type = type_of(*member.type);
    const Word alignment = attribute_value(member.attributes, "align").value_or(type.alignment);
    const Word size = attribute_value(member.attributes, "size").value_or(type.size);
    if (!std::has_single_bit(alignment) || alignment < type.alignment || size < type.size) {
      refuse(member.position, fmt::format("'{}' cannot be laid out so", member.name),
             "@align is a power of two, and neither it nor @size is less than the type's own.");
    }
    const Word offset = types_.checked_size(shading::round_up(end, alignment));
    members.push_back({std::string(member.name), &type, offset});
    widest = std::max(widest, alignment);
    end = std::uint64_t{offset} + size;
  }
  return types_.structure(std::string(structure.name), std::move(members), widest, end);
}

const Type& Translator::result_structure(std::string_view first, const Type& a,
                                         std::string_view second, const Type& b) {
  const Type*& known = result_structures_[{second, &a}];
  if (known == nullptr) {
    known = &types_.structure(fmt::format("{{{}, {}}}", first, second),
                              {{std::string(first), &a}, {std::string(second), &b, a.size}});
  }
  return *known;
}

const Type& Translator::with_scalar(const Type& shape, const Type& scalar) {
  if (!shape.has_elements()) return scalar;
  const Type& element = with_scalar(*shape.element, scalar);
  if (shape.is(Type::Kind::Vector)) return types_.vector(element, shape.count);
  const bool stays_matrix = shape.is(Type::Kind::Matrix) && scalar.number.is_float();
  return stays_matrix ? types_.matrix(element, shape.count) : types_.array(element, shape.count);
}

Operand Translator::converted(Operand value, const Type& to) {
  const bool is_value = value.form == Operand::Form::Value;
  if (value.type == &to && value.form != Operand::Form::Pointer) return value;
  if (to.is(Type::Kind::Opaque) && value.form == Operand::Form::Pointer) return value;
  const Type& from = scalar_of(*value.type);
  const Type& scalar = scalar_of(to);
  if (!is_value || !converts(from, scalar) || &with_scalar(*value.type, scalar) != &to) {
    refuse(value.position,
           fmt::format("expected {}, but this is {}{}", spell(to),
                       value.form == Operand::Form::Pointer ? "a pointer to " : "",
                       spell(*value.type)),
           conversion_rule);
  }
  for (Number& number : value.numbers) {
    const Number before = std::exchange(number, arithmetic_.convert(number, scalar.number, true));
    if (scalar.number.is_float() ||
        shading::bits_of(arithmetic_.convert(number, before.type, scalar.is_signed)) ==
            shading::bits_of(before))
      continue;
    refuse(
        value.position,
        fmt::format("{} does not fit in {}",
                    static_cast<std::int64_t>(shading::bits_of(before).value_or(0)), spell(scalar)),
        "An abstract integer converts only to a type that can hold it.");
  }
  value.type = &to;
  return value;
}

Operand Translator::concrete(Operand value) {
  if (!value.type->is_abstract) return value;
  const Type& to = with_scalar(*value.type, value.type->number.is_float() ? f32_ : i32_);
  return converted(std::move(value), to);
}

void Translator::unify(std::span<Operand> values, bool wants_floats) {
  const Type* common = wants_floats ? &abstract_float_ : &abstract_int_;
  bool are_constant = true;
  for (const Operand& value : values) {
    const Type& scalar = scalar_of(*value.type);
    if (&value == values.data() ? !converts(scalar, *common) : converts(*common, scalar))
      common = &scalar;
    are_constant &= value.is_constant;
  }
  if (common->is_abstract && !are_constant) common = common->number.is_float() ? &f32_ : &i32_;
  for (Operand& value : values) {
    const Type& to = with_scalar(*value.type, *common);
    value = converted(std::move(value), to);
  }
}

Word Translator::constant_count(const Expr& expression) {
  const Operand value = value_of(expression);
  const bool is_integer = value.form == Operand::Form::Value &&
                          value.type->is(Type::Kind::Scalar) &&
                          value.type->number.kind == kernel::NumberType::Kind::Integer;
  const std::optional<std::uint64_t> bits =
      is_integer ? shading::bits_of(value.numbers[0]) : std::nullopt;
  if (is_integer && !bits && !open_overrides_.empty()) {
    refuse(expression.position, "this depends on an override that has no value",
           fmt::format("Give it one, as with --override {}=64.", open_overrides_.begin()->first));
  }
  if (!bits || *bits >= sign_bit) {
    refuse(
        expression.position, "this is no constant count",
        "A size, a count or a binding is an integer from 0 on, made of constants and overrides.");
  }
  return static_cast<Word>(*bits);
}

Expression Translator::truth(const Expr& expression) {
  return converted(value_of(expression), bool_).numbers[0].low;
}

}  // namespace shoal::wgsl
