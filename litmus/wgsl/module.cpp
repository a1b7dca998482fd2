// Names, the declarations of the module, and the entry point.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/shading/overrides.hpp"
#include "litmus/wgsl/translator.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::wgsl {
namespace {

void add_names(const Expr& expression, std::vector<std::string_view>& names) {
  if (expression.kind == Expr::Kind::Name) names.push_back(expression.text);
  for (const Expr& operand : expression.operands) add_names(operand, names);
}

void add_names(const Statement& statement, std::vector<std::string_view>& names) {
  for (const Expr& expression : statement.expressions) add_names(expression, names);
  for (const Statement& inner : statement.body) add_names(inner, names);
  for (const Binding& binding : statement.declared) {
    if (binding.value) add_names(*binding.value, names);
  }
}

std::string_view qualifier(const Binding& binding, std::size_t index) {
  return index < binding.qualifiers.size() ? binding.qualifiers[index].text : "";
}

}  // namespace

Translator::Level::Level(Translator& translator, Position position) : depth_(translator.depth_) {
  translator.move_to(position);
  translator.types_.spend(1);
  if (depth_ == max_translation_depth) {
    refuse(position, "this is nested too deeply once calls and constants are expanded",
           "Expressions, statements, calls and declarations nest to at most 700 levels in all.");
  }
  ++depth_;
}

Translator::Translator(const Unit& unit, const SourcePtr& source, const ShaderOptions& options)
    : unit_(unit), options_(options), out_(source, Language::Wgsl) {
  for (std::uint32_t i = 0; i < source->text.size(); ++i) {
    if (source->text[i] == '\n') line_starts_.push_back(i + 1);
    if ((source->text[i] & 0xc0) == 0x80) continuations_.push_back(i);
  }
  const auto declare_all = [&](const auto& all) {
    for (const auto& each : all) {
      if (declarations_.emplace(each.name, &each).second) continue;
      refuse(each.position, fmt::format("'{}' is declared twice", each.name),
             "Each declaration of a module has a name of its own.");
    }
  };
  declare_all(unit.bindings);
  declare_all(unit.structures);
  declare_all(unit.functions);
}

void Translator::move_to(Position position) {
  const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), position.offset);
  const auto characters_before = [&](std::uint32_t offset) {
    return offset - static_cast<std::uint32_t>(
                        std::lower_bound(continuations_.begin(), continuations_.end(), offset) -
                        continuations_.begin());
  };
  out_.at({0, static_cast<std::uint32_t>(next - line_starts_.begin()),
           characters_before(position.offset) - characters_before(next[-1]) + 1});
}

void Translator::enter_frame(const void* identity, std::string_view name, Position position) {
  for (const Frame& frame : frames_) {
    if (frame.identity != identity) continue;
    refuse(position, fmt::format("'{}' depends on itself", name),
           "No function calls itself, and no declaration needs itself, even through others.");
  }
  frames_.push_back({identity});
}

const Operand* Translator::find_local(std::string_view name) const {
  const auto found = frames_.back().names.find(name);
  return found == frames_.back().names.end() || found->second.empty() ? nullptr
                                                                      : &found->second.back();
}

void Translator::refuse_unknown(const Expr& name, std::string_view wanted) const {
  std::vector<std::string> known;
  for (const std::string_view each : frames_.back().declared) known.emplace_back(each);
  for (const auto& declaration : declarations_) known.emplace_back(declaration.first);
  for (const char* common :
       {"workgroupBarrier", "storageBarrier", "textureBarrier", "workgroupUniformLoad", "atomicAdd",
        "atomicLoad", "atomicStore", "arrayLength"})
    known.emplace_back(common);
  const bool is_known = std::find(known.begin(), known.end(), name.text) != known.end();
  refuse(name.own,
         is_known ? fmt::format("'{}' is no {}", name.text, wanted)
                  : fmt::format("there is no {} called '{}'{}", wanted, name.text,
                                suggestion(name.text, known)),
         "A name is built in, or is declared in the module, or earlier in an enclosing block.");
}

Operand Translator::look_up(const Expr& name) {
  if (const Operand* local = find_local(name.text)) return *local;
  if (name.text == "true" || name.text == "false")
    return {&bool_, {Number::truth(name.text == "true" ? all_ones : 0)}, true};
  if (const auto known = globals_.find(name.text); known != globals_.end()) return known->second;
  const auto* binding = find_global<Binding>(name.text);
  if (binding == nullptr || binding->keyword == "alias") refuse_unknown(name, "value");
  if (binding->keyword == "var") refuse_unknown(name, "constant");
  enter_frame(binding, name.text, name.own);
  Operand value = binding->keyword == "const" ? initial_value(*binding) : override_value(*binding);
  frames_.pop_back();
  if (std::all_of(value.numbers.begin(), value.numbers.end(), shading::bits_of))
    globals_[name.text] = value;
  return value;
}

Operand Translator::override_value(const Binding& binding) {
  const Type& type = binding.type ? type_of(*binding.type) : *initial_value(binding).type;
  if (!type.is(Type::Kind::Scalar))
    refuse(binding.position, "an override cannot have this type", "An override is a scalar.");
  const std::optional<Word> id = attribute_value(binding.attributes, "id");
  move_to(binding.position);
  if (const auto given = shading::find_override(out_, options_.overrides, binding.name, id, type))
    return {&type, {*given}};
  if (binding.value) return initial_value(binding);
  // Nobody has given it a value, so it is an input, as a uniform is.
  if (!open_overrides_.contains(binding.name)) {
    open_overrides_[binding.name] =
        variables_.resource({.name = std::string(binding.name), .is_uniform = true}, type);
  }
  return {&type, variables_.load(open_overrides_[binding.name])};
}

std::optional<Word> Translator::attribute_value(const std::vector<Attribute>& attributes,
                                                std::string_view name) {
  const Attribute* attribute = find_attribute(attributes, name);
  if (attribute == nullptr) return std::nullopt;
  if (attribute->arguments.size() != 1)
    refuse(attribute->position, fmt::format("@{} takes one value", name),
           "It is written as in `@binding(0)`.");
  return constant_count(attribute->arguments[0]);
}

/// The names in the entry point and in all that it calls, with those that are hidden.
std::set<std::string_view> Translator::reach_of(const Function& entry) const {
  std::set<std::string_view> reached;
  for (std::vector<std::string_view> open{entry.name}; !open.empty();) {
    const std::string_view name = open.back();
    open.pop_back();
    const auto* function = find_global<Function>(name);
    if (reached.insert(name).second && function != nullptr) add_names(function->body, open);
  }
  return reached;
}

void Translator::declare_variables(const Function& entry) {
  const std::set<std::string_view> used = reach_of(entry);
  // Group 0 comes first, so that its resources get the numbers of their bindings.
  std::multimap<std::pair<Word, Word>, const Binding*> in_order;
  std::vector<std::string> overridable;
  for (const Binding& binding : unit_.bindings) {
    if (binding.keyword == "override") {
      overridable.emplace_back(binding.name);
      if (const std::optional<Word> id = attribute_value(binding.attributes, "id"))
        overridable.push_back(std::to_string(*id));
    } else if (binding.keyword == "var" && used.contains(binding.name)) {
      const Word group = attribute_value(binding.attributes, "group").value_or(all_ones);
      in_order.insert(
          {{group, attribute_value(binding.attributes, "binding").value_or(0)}, &binding});
    }
  }
  for (const auto& each : in_order) declare_variable(*each.second);
  move_to(entry.position);
  shading::warn_of_unknown_overrides(out_, options_.overrides, overridable);
}

void Translator::declare_variable(const Binding& binding) {
  const std::string_view space = qualifier(binding, 0);
  const std::string name(binding.name);
  Operand variable{.form = Operand::Form::Reference};
  if (space == "private") {
    const Operand value = initial_value(binding);
    variable.place = variables_.local(*value.type);
    variables_.store(variable.place, value.numbers);
  } else {
    if (!binding.type || binding.value)
      refuse(binding.position, "this variable needs a type and no value",
             "Only a private variable has an initialiser.");
    const Type& type = type_of(*binding.type);
    const bool is_array = binding.type->text == "binding_array";
    const bool is_handle = (is_array ? *type.element : type).kind >= Type::Kind::Image;
    const bool is_uniform = space == "uniform" || space == "immediate" || space == "push_constant";
    if (is_handle != space.empty() ||
        (!is_handle && !is_uniform && space != "storage" && space != "workgroup")) {
      refuse(binding.position, fmt::format("'{}' has no address space that suits it", name),
             "A texture or a sampler has none. Others are private, workgroup, uniform or storage.");
    }
    const bool is_first_group = attribute_value(binding.attributes, "group") == Word{0};
    const std::optional<Word> number =
        is_first_group ? attribute_value(binding.attributes, "binding") : std::nullopt;
    move_to(binding.position);
    variable.place =
        space == "workgroup"
            ? variables_.shared(name, type, true)
            : variables_.resource(
                  {.name = name,
                   .number = number,
                   .is_writable = is_handle || qualifier(binding, 1).ends_with("write"),
                   .is_uniform = is_uniform,
                   .is_array = is_array},
                  type);
    // Section 14.5: no plain access is coherent beyond the workgroup.
    if (variable.place.storage->is_writable)
      variable.place.tags = shading::coherent_at(shading::Scope::Workgroup);
    if (is_handle) variable.form = Operand::Form::Handle;
  }
  variable.type = variable.place.type;
  globals_[binding.name] = variable;
}

Operand Translator::input(const Binding& parameter) {
  using shading::word;
  Operand value{&type_of(*parameter.type)};
  const Attribute* attribute = find_attribute(parameter.attributes, "builtin");
  if (attribute == nullptr && value.type->is(Type::Kind::Structure)) {
    for (const Binding& member : find_global<Structure>(value.type->name)->members) {
      const Numbers part = input(member).numbers;
      value.numbers.insert(value.numbers.end(), part.begin(), part.end());
    }
    return value;
  }
  const std::string_view name =
      attribute != nullptr && !attribute->arguments.empty() ? attribute->arguments[0].text : "";
  const auto ids = [&](kernel::Id id) {
    return Numbers{word(out_.id(id, 0)), word(out_.id(id, 1)), word(out_.id(id, 2))};
  };
  const auto flat = [&](kernel::Id id, const std::array<Word, 3>& unit) {
    const auto extent = [&](Component axis) {
      return out_.id(kernel::Id::GroupCount, axis) * unit[axis];
    };
    return Numbers{
        word((out_.id(id, 2) * extent(1) + out_.id(id, 1)) * extent(0) + out_.id(id, 0))};
  };
  move_to(parameter.position);
  Numbers& numbers = value.numbers;
  if (name == "global_invocation_id") numbers = ids(kernel::Id::Thread);
  if (name == "local_invocation_id") numbers = ids(kernel::Id::ThreadInGroup);
  if (name == "workgroup_id") numbers = ids(kernel::Id::Group);
  if (name == "num_workgroups") numbers = ids(kernel::Id::GroupCount);
  if (name == "global_invocation_index") numbers = flat(kernel::Id::Thread, group_size_);
  if (name == "workgroup_index") numbers = flat(kernel::Id::Group, {1, 1, 1});
  if (name == "local_invocation_index") numbers = {word(out_.index_in_group())};
  if (name == "subgroup_invocation_id") numbers = {word(kernel::lane_index(out_))};
  if (name == "subgroup_id") numbers = {word(kernel::wave_index(out_))};
  if (name == "subgroup_size") numbers = {word(out_.wave_size())};
  if (name == "num_subgroups")
    numbers = {word((group_size_[0] * group_size_[1] * group_size_[2] - 1) / out_.wave_size() + 1)};
  if (numbers.empty() || value.type != (numbers.size() == 1 ? &u32_ : &types_.vector(u32_, 3))) {
    refuse(parameter.position, fmt::format("'{}' is no input of a compute shader", parameter.name),
           "Each is built in, and has that value's type, as in `@builtin(global_invocation_id) id: "
           "vec3u`.");
  }
  return value;
}

Shader Translator::translate(const Function& entry) {
  const Attribute* size = find_attribute(entry.attributes, "workgroup_size");
  if (size == nullptr || size->arguments.empty() || size->arguments.size() > 3) {
    refuse(entry.position, fmt::format("'{}' does not give the size of its workgroup", entry.name),
           "A compute entry point has @workgroup_size, with one to three values.");
  }
  for (std::size_t axis = 0; axis < size->arguments.size(); ++axis)
    group_size_[axis] = constant_count(size->arguments[axis]);
  move_to(size->position);
  out_.set_group_size(group_size_);
  if (const std::optional<Word> lanes = attribute_value(entry.attributes, "subgroup_size"))
    out_.set_wave_sizes(*lanes, *lanes);
  for (const Expr& assertion : unit_.assertions) assert_constant(assertion);
  declare_variables(entry);
  Operands arguments;
  for (const Binding& parameter : entry.parameters) arguments.push_back(input(parameter));
  call_function(entry, std::move(arguments), entry.position);
  return out_.finish();
}

}  // namespace shoal::wgsl
