// Functions, declarations and control flow (sections 9 and 11).
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "litmus/wgsl/translator.hpp"

namespace shoal::wgsl {

Operand Translator::call_function(const Function& function, Operands arguments, Position position) {
  enter_frame(&function, function.name, position);
  if (frames_.size() > shading::max_call_depth + 1)
    refuse(position, "these calls go too deep", "Calls nest to at most 64 levels.");
  // No parameter hides a name in the type of another.
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = converted(std::move(arguments[i]), type_of(*function.parameters[i].type));
    arguments[i].is_constant = false;
  }
  Frame& frame = frames_.back();
  Operand result{function.result ? &type_of(*function.result) : &void_};
  if (function.result) {
    if (result.type->scalars == 0 || result.type->is_atomic)
      refuse(function.result->position, "a function cannot return this",
             "A result has a type that can be constructed.");
    frame.result = variables_.local(*result.type, &function);
    if (!result.type->has_array) variables_.store(*frame.result, types_.zero(*result.type));
  }
  for (std::size_t i = 0; i < arguments.size(); ++i)
    bind(function.parameters[i].name, std::move(arguments[i]));
  frame.end = out_.new_block();
  run_all(function.body.body);
  out_.jump(frame.end);
  out_.enter(frame.end);
  if (frame.result) result.numbers = variables_.load(*frame.result);
  frames_.pop_back();
  return result;
}

void Translator::bind(std::string_view name, Operand operand) {
  frames_.back().names[name].push_back(std::move(operand));
  frames_.back().declared.push_back(name);
}

void Translator::forget_since(std::size_t mark) {
  for (Frame& frame = frames_.back(); frame.declared.size() > mark; frame.declared.pop_back())
    frame.names[frame.declared.back()].pop_back();
}

Operand Translator::initial_value(const Binding& binding) {
  const Type* type = binding.type ? &type_of(*binding.type) : nullptr;
  if (!binding.value) {
    Operand zero = construct(*type, {}, binding.position);
    zero.is_constant = false;
    return zero;
  }
  Operand value = value_of(*binding.value);
  if (type != nullptr) value = converted(std::move(value), *type);
  if (binding.keyword == "const" ? !value.is_constant
                                 : binding.keyword != "let" && value.form != Operand::Form::Value) {
    refuse(value.position, fmt::format("this cannot be the value of a `{}`", binding.keyword),
           "A `const` is made of constants, and only a `let` holds a pointer.");
  }
  if (binding.keyword == "const") return value;
  value.is_constant = false;
  return concrete(std::move(value));
}

void Translator::assert_constant(const Expr& expression) {
  if (truth(expression).is(0))
    refuse(expression.position, "this assertion fails", "What follows const_assert is true.");
}

void Translator::run_all(const std::vector<Statement>& statements) {
  const std::size_t mark = frames_.back().declared.size();
  for (const Statement& statement : statements) run(statement);
  forget_since(mark);
}

void Translator::assign(const Statement& statement) {
  Operand target = evaluate(statement.expressions[0]);
  if (target.form != Operand::Form::Reference || target.type->is_atomic) {
    refuse(target.position, "this cannot be assigned to",
           target.type->is_atomic ? "Write an atomic with atomicStore(&x, value), or change it "
                                    "with atomicAdd and the like."
                                  : "Only a `var`, a part of one, or `*pointer` is assigned to.");
  }
  Operand value;
  if (statement.text == "=") {
    value = value_of(statement.expressions[1]);
  } else {
    const bool steps = statement.expressions.size() == 1;
    value = value_of(target);
    value = binary(statement.text.substr(0, statement.text.size() - 1), statement.position,
                   std::move(value),
                   steps ? Operand{&abstract_int_,
                                   {Number::constant(kernel::int64_type, 1)},
                                   true,
                                   target.position}
                         : value_of(statement.expressions[1]));
    value.position = statement.position;
  }
  value = converted(std::move(value), *target.type);
  if_in_range(target, void_, [&] {
    Numbers whole = target.swizzle.empty() ? value.numbers : variables_.load(target.place);
    for (std::size_t i = 0; i < target.swizzle.size(); ++i)
      whole[target.swizzle[i]] = value.numbers[i];
    variables_.store(target.place, whole);
    return Numbers();
  });
}

void Translator::run_if(const Statement& statement) {
  const kernel::Block after = out_.new_block();
  for (std::size_t i = 0; i < statement.expressions.size(); ++i) {
    const Expression test = truth(statement.expressions[i]);
    const kernel::Block then = out_.new_block();
    const kernel::Block otherwise = out_.new_block();
    move_to(statement.expressions[i].position);
    out_.branch(test, then, otherwise);
    out_.enter(then);
    run(statement.body[i]);
    out_.jump(after);
    out_.enter(otherwise);
  }
  if (statement.body.size() > statement.expressions.size()) run(statement.body.back());
  out_.jump(after);
  out_.enter(after);
}

void Translator::run_switch(const Statement& statement) {
  Operands values{value_of(statement.expressions[0])};
  std::vector<std::size_t> clause_of{0};
  std::optional<std::size_t> by_default;
  for (std::size_t i = 0; i < statement.body.size(); ++i) {
    for (const Expr& selector : statement.body[i].expressions) {
      if (selector.kind == Expr::Kind::Name && selector.text == "default") {
        by_default = i;
        continue;
      }
      values.push_back(value_of(selector));
      clause_of.push_back(i);
    }
  }
  if (!by_default)
    refuse(statement.position, "this switch has no default", "A switch has one `default`.");
  unify(values);
  std::vector<Expression> tests(statement.body.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i].form != Operand::Form::Value || !values[i].type->is(Type::Kind::Scalar))
      refuse(values[i].position, "a switch cannot compare this",
             "A selector and its cases are integers.");
    if (i != 0)
      tests[clause_of[i]] =
          compare("==", values[0].numbers[0], values[i].numbers[0], false) | tests[clause_of[i]];
  }

  const kernel::Block after = out_.new_block();
  const Exits outer =
      std::exchange(frames_.back().exits, {after, frames_.back().exits.on_continue});
  for (std::size_t i = 0; i < statement.body.size(); ++i) {
    if (i == by_default) continue;
    const kernel::Block taken = out_.new_block();
    const kernel::Block next = out_.new_block();
    move_to(statement.position);
    out_.branch(tests[i], taken, next);
    out_.enter(taken);
    run_all(statement.body[i].body);
    out_.jump(after);
    out_.enter(next);
  }
  run_all(statement.body[*by_default].body);
  out_.jump(after);
  out_.enter(after);
  frames_.back().exits = outer;
}

void Translator::run_loop(const Statement& statement) {
  const kernel::Block head = out_.new_block();
  const kernel::Block continuing = out_.new_block();
  const kernel::Block after = out_.new_block();
  const Exits outer = std::exchange(frames_.back().exits, {after, continuing});
  const std::size_t mark = frames_.back().declared.size();
  out_.jump(head);
  out_.begin_loop(head);
  out_.enter(head);
  for (const Statement& inner : statement.body[0].body) run(inner);
  out_.jump(continuing);
  out_.enter(continuing);
  frames_.back().exits.on_continue.reset();
  run(statement.body[1]);
  move_to(statement.position);
  out_.jump(head);
  out_.end_loop();
  out_.enter(after);
  forget_since(mark);
  frames_.back().exits = outer;
}

void Translator::run_jump(const Statement& statement) {
  const bool continues = statement.kind == Statement::Kind::Continue;
  const std::optional<kernel::Block> target =
      continues ? frames_.back().exits.on_continue : frames_.back().exits.on_break;
  if (!target) {
    refuse(statement.position,
           fmt::format("this `{}` has nowhere to go", continues ? "continue" : "break"),
           "`continue` stands in the body of a loop, and `break` in a loop or a switch.");
  }
  if (statement.expressions.empty()) return out_.jump(*target);
  const Expression test = truth(statement.expressions[0]);
  const kernel::Block next = out_.new_block();
  const bool leaves_if_true = statement.kind == Statement::Kind::BreakIf;
  move_to(statement.position);
  out_.branch(test, leaves_if_true ? *target : next, leaves_if_true ? next : *target);
  out_.enter(next);
}

void Translator::run(const Statement& statement) {
  using enum Statement::Kind;
  const Level level(*this, statement.position);
  switch (statement.kind) {
    case Case:
    case Block: return run_all(statement.body);
    case Declare: {
      const Binding& binding = statement.declared[0];
      Operand value = initial_value(binding);
      if (binding.keyword != "var") return bind(binding.name, std::move(value));
      move_to(binding.position);
      const shading::Pointer place = variables_.local(*value.type, &binding);
      variables_.store(place, value.numbers);
      return bind(binding.name,
                  {.type = value.type, .form = Operand::Form::Reference, .place = place});
    }
    case Assign: return assign(statement);
    case Evaluate: evaluate(statement.expressions[0]); return;
    case Assert: return assert_constant(statement.expressions[0]);
    case If: return run_if(statement);
    case Switch: return run_switch(statement);
    case Loop: return run_loop(statement);
    case Break:
    case BreakIf:
    case BreakUnless:
    case Continue: return run_jump(statement);
    case Return: {
      const std::optional<shading::Pointer> result = frames_.back().result;
      if (result.has_value() == statement.expressions.empty()) {
        refuse(statement.position,
               result ? "this returns no value" : "this function returns nothing",
               "A `return` has a value just if its function has a return type.");
      }
      if (result)
        variables_.store(*result,
                         converted(value_of(statement.expressions[0]), *result->type).numbers);
      return out_.jump(frames_.back().end);
    }
    case Discard:
      refuse(statement.position, "a compute shader cannot discard",
             "`discard` is for fragment shaders.");
  }
}

}  // namespace shoal::wgsl
