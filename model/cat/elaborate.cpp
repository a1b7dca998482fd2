// An interpreter whose sets and relations are nodes of the graph, so that a call leaves nothing
// behind but the operators that it applied.
#include "model/cat/elaborate.hpp"

#include <fmt/core.h>

#include <deque>
#include <tuple>
#include <utility>

#include "model/cat/types.hpp"

namespace shoal::cat {
namespace {

using Kind = Expression::Kind;

// Functions that take functions can expand without end, or exponentially.
constexpr int max_depth = 400;
constexpr int max_steps = 100'000;
constexpr std::size_t max_recursive_names = 256;

struct Scope;
struct Tuple;

/// A set or a relation.
struct Term {
  NodeId node;
  Type type;
};

struct Closure {
  const Expression* function;
  std::size_t taken;  // How many of its arguments it has had.
  const Scope* scope;
  SourcePtr source;
};

/// The value of a lazy definition.
struct Thunk {
  const Expression* value;
  const Scope* scope;
  SourcePtr source;
};

struct BoundProcedure {
  const Procedure* procedure;
  const Scope* scope;
};

/// Thrown in place of an InputError within a `try`.
struct Unbound {};

/// Why a name of herd7's has no meaning here, or else the rule for all names.
std::string rule_for_unknown(std::string_view name) {
  for (const std::string_view other :
       {"classes-loc", "partition", "linearisations", "generate_cos", "generate_orders", "cross",
        "map", "fold", "tag2events", "tag2instrs", "tag2scope"}) {
    if (name == other) {
      return "In herd7 this works on tags or on sets of sets. Shoal's values are sets of events "
             "and relations, and it chooses co itself.";
    }
  }
  return "A name is one that Shoal gives, or is bound by an earlier 'let'. The events of "
         "processors, such as MFENCE or DMB.SY, do not occur in shaders.";
}

/// An Operator stands for the function `domain` or `range`.
using Meaning = std::variant<Term, Closure, Operator, const Tuple*, Thunk, BoundProcedure>;

struct Tuple {
  std::vector<Meaning> parts;
};

struct Scope {
  std::string_view name;
  Meaning meaning;
  const Scope* outer;
};

class Elaborator {
 public:
  Elaborator() {
    for (NodeId tag = 0; tag < tag_names.size(); ++tag) {
      top_ = bind(top_, tag_names[tag], Term{node(Operator::Set, tag), Type::Set});
    }
    for (NodeId base = 0; base < relation_names.size(); ++base) {
      top_ = bind(top_, relation_names[base], Term{node(Operator::Base, base), Type::Relation});
    }
    top_ = bind(bind(top_, "domain", Operator::Domain), "range", Operator::Range);
  }

  void add(const Statement& statement) { top_ = execute(statement, top_); }

  Model finish() && {
    std::map<std::string_view, const Meaning*> visible;
    for (const Scope* scope = top_; scope != nullptr; scope = scope->outer) {
      visible.emplace(scope->name, &scope->meaning);
    }
    for (const auto& [name, meaning] : visible) {
      if (const auto* term = std::get_if<Term>(meaning)) model_.names.emplace(name, term->node);
    }
    return std::move(model_);
  }

 private:
  [[noreturn]] void fail(Position position, std::string message, std::string rule) const {
    throw InputError(*source_, position, std::move(message), std::move(rule));
  }

  /// Gives the scope of the statements that follow.
  const Scope* execute(const Statement& statement, const Scope* scope) {
    source_ = statement.source;
    if (const auto* definition = std::get_if<Definition>(&statement.content)) {
      if (statement.is_lazy) return defer(definition->bindings, scope);
      return definition->recursive ? define_recursive(definition->bindings, scope)
                                   : define(definition->bindings, scope);
    }
    if (const auto* procedure = std::get_if<Procedure>(&statement.content))
      return bind(scope, procedure->name, BoundProcedure{procedure, scope});
    if (const auto* called = std::get_if<ProcedureCall>(&statement.content)) {
      perform(*called, statement, scope);
    } else if (const auto* check = std::get_if<Check>(&statement.content)) {
      const Type type = check->kind == Axiom::Kind::Empty ? Type::Either : Type::Relation;
      const NodeId relation = term(check->subject, scope, type).node;
      const std::string name =
          check->name.empty() ? fmt::format("axiom-{}", model_.axioms.size() + 1) : check->name;
      model_.axioms.push_back({check->kind, check->negated, check->is_flag, relation, name,
                               statement.source, statement.position});
    }
    return scope;
  }

  /// The axioms of the procedure, and any error in it, are located at the call.
  void perform(const ProcedureCall& called, const Statement& statement, const Scope* scope) {
    const Meaning meaning = evaluate(called.procedure, scope);
    const auto* bound = std::get_if<BoundProcedure>(&meaning);
    if (bound == nullptr) {
      fail(called.procedure.position, fmt::format("'{}' is not a procedure", called.procedure.name),
           "'call' takes a name that 'procedure' has bound.");
    }
    scope = pass(bound->procedure->parameters, bound->scope, evaluate(called.argument, scope),
                 called.argument.position);
    const std::size_t first = model_.axioms.size();
    ++depth_;
    try {
      for (const Statement& inner : bound->procedure->body) scope = execute(inner, scope);
    } catch (const InputError& error) {
      if (source_ == statement.source) throw;
      source_ = statement.source;
      fail(called.argument.position, error.diagnostic().message, error.diagnostic().rule);
    }
    --depth_;
    for (Axiom& axiom : std::span(model_.axioms).subspan(first)) {
      if (!axiom.is_flag && !called.name.empty()) axiom.name = called.name;
      axiom.source = statement.source;
      axiom.position = statement.position;
    }
  }

  const Scope* defer(const std::vector<Binding>& bindings, const Scope* outer) {
    const Scope* scope = outer;
    for (const Binding& binding : bindings)
      scope = bind(scope, binding.name, Thunk{&binding.value, outer, source_});
    return scope;
  }

  Meaning force(const Meaning& meaning) {
    const auto* thunk = std::get_if<Thunk>(&meaning);
    if (thunk == nullptr) return meaning;
    const SourcePtr user = std::exchange(source_, thunk->source);
    Meaning result = evaluate(*thunk->value, thunk->scope);
    source_ = user;
    return result;
  }

  Meaning attempt(const Expression& expression, const Scope* scope) {
    const auto before = std::tuple(depth_, tries_, source_, open_recursion_);
    const std::size_t nodes = model_.nodes.size();
    try {
      ++tries_;
      Meaning result = evaluate(expression.operands.front(), scope);
      --tries_;
      return result;
    } catch (const Unbound&) {
      std::tie(depth_, tries_, source_, open_recursion_) = before;
      // A `let rec` that was cut short would leave a name with no definition.
      model_.nodes.resize(nodes);
      varies_.resize(nodes);
      std::erase_if(shared_, [&](const auto& entry) { return entry.second >= nodes; });
      std::erase_if(model_.recursions, [&](const Recursion& each) { return each.first >= nodes; });
    }
    return evaluate(expression.operands.back(), scope);
  }

  NodeId append(Node made, bool varies) {
    model_.nodes.push_back(made);
    varies_.push_back(varies);
    return static_cast<NodeId>(model_.nodes.size() - 1);
  }

  NodeId node(Operator op, NodeId a = 0, NodeId b = 0) {
    const auto [entry, is_new] = shared_.try_emplace({op, a, b});
    if (is_new) entry->second = append({op, a, b}, op > Operator::Base && (varies(a) || varies(b)));
    return entry->second;
  }

  NodeId identity() { return node(Operator::Base, static_cast<NodeId>(BaseRelation::Identity)); }

  /// Whether a node depends on a `let rec` that is still being defined.
  [[nodiscard]] bool varies(NodeId id) const {
    return open_recursion_ && id >= *open_recursion_ && varies_[id];
  }

  const Scope* bind(const Scope* outer, std::string_view name, Meaning meaning) {
    return &scopes_.emplace_back(Scope{name, std::move(meaning), outer});
  }

  Meaning look_up(const Expression& use, const Scope* innermost) {
    for (const Scope* scope = innermost; scope != nullptr; scope = scope->outer) {
      if (scope->name == use.name) return force(scope->meaning);
    }
    if (tries_ != 0) throw Unbound{};
    std::vector<std::string> known;
    for (const Scope* scope = innermost; scope != nullptr; scope = scope->outer) {
      known.emplace_back(scope->name);
    }
    fail(use.position, fmt::format("unknown name '{}'{}", use.name, suggestion(use.name, known)),
         rule_for_unknown(use.name));
  }

  const Scope* define(const std::vector<Binding>& bindings, const Scope* outer) {
    const Scope* scope = outer;
    for (const Binding& binding : bindings) {
      scope = bind(scope, binding.name, evaluate(binding.value, outer));
    }
    return scope;
  }

  const Scope* define_recursive(const std::vector<Binding>& bindings, const Scope* scope) {
    const auto first = static_cast<NodeId>(model_.nodes.size());
    if (bindings.size() > max_recursive_names) {
      fail(bindings[max_recursive_names].position, "this recursion has too many names",
           fmt::format("A 'let rec' binds at most {} names.", max_recursive_names));
    }
    const bool outermost = !open_recursion_;
    if (outermost) open_recursion_ = first;

    std::vector<Term> unknowns;
    for (const Binding& binding : bindings) {
      if (binding.value.kind == Kind::Function) {
        fail(binding.position, fmt::format("'{}' is a recursive function", binding.name),
             "'let rec' defines sets and relations only.");
      }
      unknowns.push_back({append({Operator::Recursive}, true), types_.variable()});
      scope = bind(scope, binding.name, unknowns.back());
    }
    for (std::size_t i = 0; i < bindings.size(); ++i) {
      const NodeId definition = term(bindings[i].value, scope, unknowns[i].type).node;
      model_.nodes[unknowns[i].node].a = definition;
    }

    if (outermost) {
      model_.recursions.push_back(
          {first, static_cast<NodeId>(model_.nodes.size() - 1), source_, bindings[0].position});
      open_recursion_.reset();
    }
    return scope;
  }

  [[nodiscard]] std::string_view describe(Type type) const {
    switch (types_.resolve(type)) {
      case Type::Set: return "a set";
      case Type::Relation: return "a relation";
      default: return "a set or a relation";
    }
  }

  Term as_term(const Meaning& meaning, Position position, Type wanted) {
    const auto* found = std::get_if<Term>(&meaning);
    if (found == nullptr) {
      const char* kind = std::holds_alternative<const Tuple*>(meaning)     ? "tuple"
                         : std::holds_alternative<BoundProcedure>(meaning) ? "procedure"
                                                                           : "function";
      fail(position, fmt::format("expected {}, found a {}", describe(wanted), kind),
           "Operators and axioms take sets and relations.");
    }
    if (!types_.unify(found->type, wanted)) {
      fail(position, fmt::format("expected {}, found {}", describe(wanted), describe(found->type)),
           "Sets and relations do not mix: [S] and S * T make a relation from sets, and domain(r) "
           "and range(r) make a set from a relation.");
    }
    return *found;
  }

  Term term(const Expression& expression, const Scope* scope, Type wanted) {
    return as_term(evaluate(expression, scope), expression.position, wanted);
  }

  /// A term that is about to be taken away from another.
  Term negated_term(const Expression& expression, const Scope* scope, Type wanted) {
    const Term found = term(expression, scope, wanted);
    if (varies(found.node)) {
      fail(expression.position, "this recursion is not monotone",
           "Until a 'let rec' is complete, nothing recursive may stand under '~' or to the right "
           "of '\\'.");
    }
    return found;
  }

  /// The operands are all of one type, and so is the result.
  Term fold(Operator op, const Expression& expression, const Scope* scope, Type type) {
    Term result = term(expression.operands.front(), scope, type);
    for (const Expression& operand : std::span(expression.operands).subspan(1)) {
      if (type == Type::Either) type = result.type;
      const Term next = op == Operator::Difference ? negated_term(operand, scope, type)
                                                   : term(operand, scope, type);
      result = {node(op, result.node, next.node), type == Type::Either ? next.type : type};
    }
    return result;
  }

  Term complement(const Expression& operand, const Scope* scope) {
    const Term inner = negated_term(operand, scope, Type::Either);
    if (types_.resolve(inner.type) == Type::Set) {
      return {node(Operator::Difference, identity(), inner.node), Type::Set};
    }
    return {node(Operator::Complement, inner.node), Type::Relation};
  }

  Term postfix(const Expression& expression, const Scope* scope) {
    const Kind kind = expression.kind;
    NodeId result = term(expression.operands.front(), scope, Type::Relation).node;
    if (kind == Kind::Inverse) result = node(Operator::Inverse, result);
    if (kind == Kind::Plus || kind == Kind::Star) result = node(Operator::Closure, result);
    if (kind == Kind::Star || kind == Kind::Optional) {
      result = node(Operator::Union, result, identity());
    }
    return {result, Type::Relation};
  }

  const Scope* pass(const Parameters& names, const Scope* scope, const Meaning& argument,
                    Position position) {
    if (names.size() == 1) return bind(scope, names.front(), argument);

    const auto* const* tuple = std::get_if<const Tuple*>(&argument);
    const std::size_t given = tuple == nullptr ? 1 : (*tuple)->parts.size();
    if (tuple == nullptr || given != names.size()) {
      fail(position, fmt::format("expected {} arguments, found {}", names.size(), given),
           "A call gives a function one argument for each of its parameters.");
    }
    for (std::size_t i = 0; i < given; ++i) scope = bind(scope, names[i], (*tuple)->parts[i]);
    return scope;
  }

  Meaning apply(const Meaning& function, const Meaning& argument, Position position) {
    if (const auto* projection = std::get_if<Operator>(&function)) {
      return Term{node(*projection, as_term(argument, position, Type::Relation).node), Type::Set};
    }
    const auto* closure = std::get_if<Closure>(&function);
    if (closure == nullptr) {
      fail(position, "expected an operator before this",
           "One expression may follow another only as the argument of a function.");
    }
    const Scope* scope =
        pass(closure->function->parameters[closure->taken], closure->scope, argument, position);
    if (closure->taken + 1 < closure->function->parameters.size()) {
      return Closure{closure->function, closure->taken + 1, scope, closure->source};
    }

    const Expression& body = closure->function->operands.front();
    if (closure->source == source_) return evaluate(body, scope);
    // A function from another file is seldom at fault, so an error in it points at the call.
    const SourcePtr caller = std::exchange(source_, closure->source);
    try {
      Meaning result = evaluate(body, scope);
      source_ = caller;
      return result;
    } catch (const InputError& error) {
      source_ = caller;
      const Diagnostic& inner = error.diagnostic();
      fail(position, inner.message, inner.rule);
    }
  }

  Meaning call(const Expression& expression, const Scope* scope) {
    Meaning result = evaluate(expression.operands.front(), scope);
    for (const Expression& argument : std::span(expression.operands).subspan(1)) {
      result = apply(result, evaluate(argument, scope), argument.position);
    }
    return result;
  }

  Meaning tuple(const Expression& expression, const Scope* scope) {
    Tuple made;
    for (const Expression& part : expression.operands) made.parts.push_back(evaluate(part, scope));
    return &tuples_.emplace_back(std::move(made));
  }

  Meaning evaluate(const Expression& expression, const Scope* scope) {
    if (++depth_ > max_depth || ++steps_ > max_steps) {
      fail(expression.position, "this model is too large once its functions are expanded",
           fmt::format("A model expands to at most {} expressions, nested at most {} deep.",
                       max_steps, max_depth));
    }
    Meaning result = meaning_of(expression, scope);
    --depth_;
    return result;
  }

  Meaning meaning_of(const Expression& expression, const Scope* scope) {
    const auto& operands = expression.operands;
    switch (expression.kind) {
      case Kind::Name: return look_up(expression, scope);
      case Kind::Nothing: return Term{node(Operator::Empty), Type::Either};
      case Kind::Everything: return Term{identity(), Type::Set};
      case Kind::Tuple: return tuple(expression, scope);
      case Kind::Union: return fold(Operator::Union, expression, scope, Type::Either);
      case Kind::Sequence: return fold(Operator::Sequence, expression, scope, Type::Relation);
      case Kind::Difference: return fold(Operator::Difference, expression, scope, Type::Either);
      case Kind::Intersection: return fold(Operator::Intersection, expression, scope, Type::Either);
      case Kind::Product:
        return Term{fold(Operator::Product, expression, scope, Type::Set).node, Type::Relation};
      case Kind::Complement: return complement(operands.front(), scope);
      case Kind::Identity:
        return Term{term(operands.front(), scope, Type::Set).node, Type::Relation};
      case Kind::Call: return call(expression, scope);
      case Kind::Function: return Closure{&expression, 0, scope, source_};
      case Kind::Let: return evaluate(operands.front(), define(expression.bindings, scope));
      case Kind::LetRec:
        return evaluate(operands.front(), define_recursive(expression.bindings, scope));
      case Kind::Try: return attempt(expression, scope);
      case Kind::Inverse:
      case Kind::Plus:
      case Kind::Star:
      case Kind::Optional: break;
    }
    return postfix(expression, scope);
  }

  Model model_;
  std::map<std::tuple<Operator, NodeId, NodeId>, NodeId> shared_;
  std::vector<bool> varies_;
  std::optional<NodeId> open_recursion_;  // Its first node.
  Types types_;
  std::deque<Scope> scopes_;
  std::deque<Tuple> tuples_;
  const Scope* top_ = nullptr;
  SourcePtr source_;
  int depth_ = 0;
  int steps_ = 0;
  int tries_ = 0;  // How many are open.
};

}  // namespace

Model elaborate(std::span<const Statement> statements) {
  Elaborator elaborator;
  for (const Statement& statement : statements) elaborator.add(statement);
  return std::move(elaborator).finish();
}

}  // namespace shoal::cat
