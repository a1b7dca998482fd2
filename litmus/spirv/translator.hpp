// Translates one entry point of a module. Each call is expanded where it stands.
#pragma once

#include <unordered_map>

#include "litmus/shaders/options.hpp"
#include "litmus/shading/maths.hpp"
#include "litmus/shading/variables.hpp"
#include "litmus/spirv/header.hpp"
#include "litmus/spirv/places.hpp"
#include "litmus/spirv/read.hpp"

namespace shoal::spirv {

using kernel::Number;
using kernel::NumberType;
using shading::Numbers;
using shading::Pointer;
using shading::Type;
using spec::Expression;

/// What an ID stands for.
struct Entity {
  Id type = 0;
  Numbers numbers{};                 // A value, or the coordinates of a pointer to a texel.
  std::optional<Pointer> pointer{};  // Also an image or a sampler.
};

class Translator {
 public:
  Translator(const Outline& outline, const Places& places, const ShaderOptions& options);

  Shader translate(const EntryPoint& entry);
  Program translate_test(const EntryPoint& entry, const Header& header);

  Runnable prepare_to_run(const EntryPoint& entry);
  Shader translate_with_registers(const EntryPoint& entry, const std::vector<Register>& wanted);

 private:
  struct PointerType {
    spv::StorageClass space;
    Id pointee;
  };
  /// One call.
  struct Frame {
    const Function& function;
    std::unordered_map<Id, Entity> entities{};
    std::vector<std::optional<kernel::Block>> blocks{};  // Those that something has branched to.
    std::map<Id, Pointer> phis{};                        // Where each is kept.
    std::map<Id, Pointer> phi_targets{};                 // What a phi of pointers points into.
    std::optional<kernel::Block> exit{};
    std::optional<Pointer> result_place{};
    Entity result{};
  };

  // translator.cpp: IDs.
  void begin(const EntryPoint& entry);
  void move_to(const Instruction& instruction);
  [[noreturn]] void refuse_unknown(const Instruction& instruction) const;
  [[nodiscard]] const Entity& entity(Id id) const;
  [[nodiscard]] const Type& type(Id id) const;
  [[nodiscard]] const Numbers& value(Id id) const;
  [[nodiscard]] const Number& scalar(Id id) const;
  [[nodiscard]] Expression truth(Id id) const;
  [[nodiscard]] Word constant(Id id) const;
  [[nodiscard]] const Pointer& pointer(Id id) const;
  void define(Id id, Entity made);
  void define(const Instruction& instruction, Numbers numbers);
  void perform(const Instruction& instruction);

  // declarations.cpp: types, constants and variables.
  bool declare_type(const Instruction& instruction);
  const Type& structure_type(const Instruction& instruction);
  const Type& image_type(const Instruction& instruction);
  const Type& with_matrix_layout(const Type& plain, Word stride, bool is_row_major);
  bool declare_constant(const Instruction& instruction);
  void declare_globals(const EntryPoint& entry);
  void declare_variable(const Instruction& instruction);
  void declare_resources(std::vector<const Instruction*> variables, const std::set<Id>& used);
  [[nodiscard]] shading::Binding binding_of(const Instruction& variable) const;
  [[nodiscard]] const PointerType& pointer_type(Id id) const;
  [[nodiscard]] Tags coherence_of(Id id, Word member = Outline::whole) const;
  void set_group_size(const EntryPoint& entry);
  Numbers built_in(spv::BuiltIn which);

  // test.cpp: what differs in one of Dartagnan's tests.
  void declare_test_variable(const Instruction& instruction);
  /// What an OpUndef or a variable with no initialiser holds: zeros, or in a test anything.
  Numbers unset(const Type& shape);
  std::optional<Expression> built_in_of_test(spv::BuiltIn which);

  // runnable.cpp
  void specialise(Instruction& instruction, const EntryPoint& entry) const;

  // flow.cpp: blocks and calls.
  Entity call(Id function, std::vector<Entity> arguments);
  [[nodiscard]] std::size_t block_index(Id label) const;
  [[nodiscard]] std::vector<Id> successors(const BasicBlock& block) const;
  [[nodiscard]] std::vector<std::size_t> structured_order() const;
  void run_block(const BasicBlock& block);
  kernel::Block edge(const BasicBlock& from, Id to);
  void take_phi(const Instruction& phi);
  void branch_by_cases(const BasicBlock& block);
  void give_back(const Instruction& instruction);

  // values.cpp: each gives nothing if the instruction is not of its kind.
  std::optional<Numbers> compute(const Instruction& instruction);
  std::optional<Numbers> compute_each(const Instruction& instruction);
  std::optional<Numbers> compute_composite(const Instruction& instruction);
  std::optional<Numbers> compute_extended_integer(const Instruction& instruction);
  Numbers compute_dot_product(const Instruction& instruction);
  Numbers compute_glsl(const Instruction& instruction);
  [[nodiscard]] std::vector<Numbers> values_from(const Instruction& instruction,
                                                 std::size_t first) const;
  [[nodiscard]] Numbers joined(const Instruction& instruction, std::size_t first = 0) const;

  // subgroups.cpp
  std::optional<Numbers> compute_in_subgroup(const Instruction& instruction);
  std::optional<Numbers> compute_on_ballot(const Instruction& instruction);
  Numbers lanes_below(Expression end);

  // accesses.cpp: each gives whether the instruction is of its kind.
  bool access(const Instruction& instruction);
  bool access_image(const Instruction& instruction);
  bool access_atomically(const Instruction& instruction);
  void follow_chain(const Instruction& instruction);
  void require_one_variable(const Pointer& a, const Pointer& b) const;
  void select_pointer(const Instruction& instruction);
  [[nodiscard]] Pointer with_operands(Pointer place, const Instruction& instruction,
                                      std::size_t& at) const;
  [[nodiscard]] Pointer with_image_operands(const Instruction& instruction, std::size_t at,
                                            Numbers& coordinates, Expression& level) const;
  [[nodiscard]] shading::Scope scope(Id id) const;
  [[nodiscard]] shading::Semantics semantics(Id scope_id, Id semantics_id) const;
  [[nodiscard]] bool leads_to_barrier(const Instruction& fence) const;
  void find_lone_fences();
  void synchronize(const Instruction& instruction);

  const Outline& outline_;
  const Places& places_;
  const ShaderOptions& options_;
  kernel::Builder out_;
  shading::Types types_{out_};
  shading::Variables variables_{out_, types_, options_.has_open_inputs};
  shading::Arithmetic arithmetic_{out_};

  std::unordered_map<Id, const Type*> declared_types_;
  std::unordered_map<Id, PointerType> pointer_types_;
  std::unordered_map<Id, Id> element_types_;  // Of arrays.
  std::unordered_map<Id, Entity> globals_;
  std::vector<std::string> overridable_;
  std::array<Word, 3> group_size_{1, 1, 1};
  std::map<std::string, Pointer> named_locals_;  // Those of the entry point.
  std::vector<Frame*> frames_;
  const Header* header_ = nullptr;  // These four are of a test.
  std::vector<MemoryId> test_shared_;
  std::map<Id, Pointer> test_variables_;
  std::map<Id, Contents> test_contents_;
  shading::Semantics joined_fences_;  // Those that lead to the next barrier.
  shading::Semantics lone_fences_;    // All that lead to none.
};

}  // namespace shoal::spirv
