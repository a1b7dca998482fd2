// Checks the types of one entry point and translates it, in one pass. Each call is expanded where
// it stands, and a constant expression is one whose arithmetic folds.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <variant>

#include "litmus/shaders/options.hpp"
#include "litmus/shading/maths.hpp"
#include "litmus/shading/variables.hpp"
#include "litmus/wgsl/syntax.hpp"
#include "model/support/refusal.hpp"

namespace shoal::wgsl {

using kernel::Number;
using shading::Numbers;
using shading::Type;
using spec::Expression;

/// Of expressions, statements, calls and declarations that need others, all within one another.
inline constexpr std::size_t max_translation_depth = 700;

/// What an expression gives.
struct Operand {
  enum class Form : std::uint8_t { Value, Reference, Pointer, Handle };

  const Type* type = nullptr;  // For a pointer, of what it points to.
  Numbers numbers{};
  bool is_constant = false;  // It is a const-expression, which may stay abstract.
  Position position{};
  Form form = Form::Value;
  shading::Pointer place{};
  Expression in_range = all_ones;  // Otherwise an access through it is dropped.
  std::vector<Word> swizzle{};     // Of a reference to several components of `place`.
};

using Operands = std::vector<Operand>;

/// As WGSL writes it.
std::string spell(const Type& type);

class Translator {
 public:
  Translator(const Unit& unit, const SourcePtr& source, const ShaderOptions& options);

  Shader translate(const Function& entry);

 private:
  using Declaration = std::variant<const Binding*, const Structure*, const Function*>;
  struct Exits {
    std::optional<kernel::Block> on_break{};
    std::optional<kernel::Block> on_continue{};
  };
  /// One call, or one declaration of the module.
  struct Frame {
    const void* identity = nullptr;
    std::map<std::string_view, Operands> names{};  // The innermost is last.
    std::vector<std::string_view> declared{};
    Exits exits{};
    kernel::Block end{};
    std::optional<shading::Pointer> result{};
  };
  /// Counts towards `max_translation_depth` while it lives.
  class Level {
   public:
    Level(Translator& translator, Position position);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --depth_; }

   private:
    std::size_t& depth_;
  };

  // module.cpp: names, and the declarations of the module.
  void move_to(Position position);
  void enter_frame(const void* identity, std::string_view name, Position position);
  [[nodiscard]] const Operand* find_local(std::string_view name) const;
  template <class Kind>
  [[nodiscard]] const Kind* find_global(std::string_view name) const {
    const auto found = declarations_.find(name);
    if (found == declarations_.end() || find_local(name) != nullptr) return nullptr;
    const Kind* const* held = std::get_if<const Kind*>(&found->second);
    return held != nullptr ? *held : nullptr;
  }
  [[noreturn]] void refuse_unknown(const Expr& name, std::string_view wanted) const;
  Operand look_up(const Expr& name);
  Operand override_value(const Binding& binding);
  [[nodiscard]] std::set<std::string_view> reach_of(const Function& entry) const;
  void declare_variables(const Function& entry);
  void declare_variable(const Binding& binding);
  std::optional<Word> attribute_value(const std::vector<Attribute>& attributes,
                                      std::string_view name);
  Operand input(const Binding& parameter);

  // typing.cpp: types, and conversions between them.
  const Type* find_type(const Expr& name);
  const Type* find_predeclared_type(const Expr& name);
  const Type* find_texture_type(const Expr& name);
  const Type& type_of(const Expr& name);
  const Type& lay_out(const Structure& structure);
  const Type& result_structure(std::string_view first, const Type& a, std::string_view second,
                               const Type& b);
  const Type* scalar_named(std::string_view name);
  const Type& with_scalar(const Type& shape, const Type& scalar);
  Operand converted(Operand value, const Type& to);
  Operand concrete(Operand value);
  /// Gives them the one type of scalar that all can have. It stays abstract only if all are
  /// constant.
  void unify(std::span<Operand> values, bool wants_floats = false);
  Word constant_count(const Expr& expression);
  Expression truth(const Expr& expression);

  // expressions.cpp
  Operand evaluate(const Expr& expression);
  /// Loads a reference.
  Operand value_of(Operand operand);
  Operand value_of(const Expr& expression) { return value_of(evaluate(expression)); }
  Numbers if_in_range(const Operand& reference, const Type& type,
                      const std::function<Numbers()>& access);
  Operand literal(const Expr& number);
  Operand index(const Expr& expression);
  Operand member(const Expr& expression);
  Operand unary(const Expr& expression);
  [[nodiscard]] bool may_access_memory(const Expr& expression) const;
  Operand short_circuit(const Expr& expression);
  Operand binary(std::string_view sign, Position position, Operand left, Operand right);
  Operand shift(std::string_view sign, Operand left, Operand right);
  std::optional<Operand> matrix_product(const Operand& left, const Operand& right);
  [[nodiscard]] Expression compare(std::string_view sign, const Number& a, const Number& b,
                                   bool is_signed) const;
  Number divide(bool wants_remainder, const Number& a, const Number& b, bool is_signed);

  // calls.cpp: constructors, and the built-in functions that only compute.
  Operand call(const Expr& expression);
  const Type* inferred_type(const Expr& name, Operands& arguments);
  Operand construct(const Type& type, Operands arguments, Position position);
  Operand cast(const Operand& value, const Type& to);
  Operand call_maths(const shading::Builtin& builtin, const Expr& name, Operands arguments);
  std::optional<Operand> call_special(const Expr& name, Operands& arguments);
  Operand bitcast(const Expr& name, Operand value);

  // effects.cpp: the built-in functions on memory and on subgroups.
  std::optional<Operand> call_barrier(const Expr& name, const Operands& arguments);
  std::optional<Operand> call_atomic(const Expr& name, const Operands& arguments);
  std::optional<Operand> call_texture(const Expr& name, Operands& arguments);
  std::optional<Operand> call_subgroup(const Expr& name, Operands& arguments);
  std::optional<Expression> lane_to_read(std::string_view operation, Expression given);

  // statements.cpp
  Operand call_function(const Function& function, Operands arguments, Position position);
  void bind(std::string_view name, Operand operand);
  void forget_since(std::size_t mark);
  Operand initial_value(const Binding& binding);
  void assert_constant(const Expr& expression);
  void run(const Statement& statement);
  void run_all(const std::vector<Statement>& statements);
  void assign(const Statement& statement);
  void run_if(const Statement& statement);
  void run_switch(const Statement& statement);
  void run_loop(const Statement& statement);
  void run_jump(const Statement& statement);

  const Unit& unit_;
  const ShaderOptions& options_;
  std::vector<std::uint32_t> line_starts_{0};
  std::vector<std::uint32_t> continuations_;  // The bytes of the source that start no character.
  kernel::Builder out_;
  shading::Types types_{out_};
  shading::Variables variables_{out_, types_, options_.has_open_inputs};
  shading::Arithmetic arithmetic_{out_};
  const Type& void_ = types_.nothing();
  const Type& bool_ = types_.scalar(kernel::bool_type, false);
  const Type& i32_ = types_.scalar(kernel::int32_type, true);
  const Type& u32_ = types_.scalar(kernel::int32_type, false);
  const Type& f32_ = types_.scalar(kernel::float_type, false);
  const Type& abstract_int_ = types_.scalar(kernel::int64_type, true, true);
  const Type& abstract_float_ = types_.scalar(kernel::double_type, false, true);

  std::map<std::string_view, Declaration> declarations_;
  std::map<std::string_view, Operand> globals_;  // Variables, and constants once they are known.
  std::map<std::string_view, shading::Pointer> open_overrides_;
  std::map<std::string_view, const Type*> named_types_;
  std::map<std::pair<std::string_view, const Type*>, const Type*> result_structures_;
  std::array<Word, 3> group_size_{1, 1, 1};
  std::deque<Frame> frames_{1};
  std::size_t depth_ = 0;
};

/// Refuses a call of a built-in function unless this holds.
void require_arguments(bool are_right, const Expr& name, const Operands& arguments);
/// The scalar type in a vector, a matrix or an array.
const Type& scalar_of(const Type& type);

}  // namespace shoal::wgsl
