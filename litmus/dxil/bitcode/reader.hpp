// The reader of a module. reader.cpp has what is outside functions, and body.cpp what is inside.
#pragma once

#include <tuple>

#include "litmus/dxil/bitcode/bitstream.hpp"
#include "litmus/dxil/bitcode/module.hpp"

namespace shoal::dxil {

class ModuleReader {
 public:
  ModuleReader(std::string_view bitcode, std::size_t offset) : in_(bitcode, offset) {}

  Module read() &&;

 private:
  /// Enters the block that is next, and reads it to its end.
  template <class OnRecord, class OnBlock>
  void read_block(const OnRecord& on_record, const OnBlock& on_block) {
    in_.enter();
    for (auto entry = in_.next(); entry != Bitstream::Entry::End; entry = in_.next()) {
      if (entry == Bitstream::Entry::Record) {
        on_record();
      } else {
        on_block();
      }
    }
  }
  template <class OnRecord>
  void read_block(const OnRecord& on_record) {
    read_block(on_record, [this] { in_.skip(); });
  }

  void read_global();
  void read_types();
  void read_constants();
  Value read_constant(TypeId type);
  void read_metadata();
  void read_names(Function* function);
  void check_operands(const std::vector<ValueId>& operands) const;

  TypeId add_type(Type type);
  /// A type that the file need not list.
  TypeId derived_type(Type::Kind kind, std::uint64_t count, const std::vector<TypeId>& parts);
  [[nodiscard]] TypeId type_at(std::size_t field) const;
  ValueId add_value(Value value);
  /// From the number that the file uses, which starts anew in each function.
  [[nodiscard]] ValueId value_id(std::uint64_t number) const;
  [[nodiscard]] std::string name_at(std::size_t field) const;

  void read_body();
  /// Gives the type of the result, if there is one.
  std::optional<TypeId> read_instruction(Instruction& instruction);
  std::optional<TypeId> read_memory_instruction(Instruction& instruction);
  std::optional<TypeId> read_call(Instruction& instruction);
  TypeId read_address(Instruction& instruction);
  void read_terminator(Instruction& instruction);
  [[nodiscard]] TypeId member_type(TypeId whole, std::optional<std::uint64_t> index) const;
  [[nodiscard]] TypeId pointee(TypeId pointer) const;
  [[nodiscard]] std::uint64_t next_number() const;
  // Each of these takes the next fields of the record.
  std::uint64_t take() { return in_.field(field_++); }
  [[nodiscard]] bool has_more() const { return field_ < in_.record().fields.size(); }
  std::uint8_t take_code(std::uint64_t most);
  TypeId take_type() { return type_at(field_++); }
  void take_operand(Instruction& instruction);
  TypeId take_typed_operand(Instruction& instruction);
  void take_block(Instruction& instruction);

  Bitstream in_;
  Module module_;
  std::map<std::tuple<Type::Kind, std::uint64_t, std::vector<TypeId>>, TypeId> unnamed_types_;
  std::vector<std::size_t> defined_;  // The functions that have a body, in order.
  std::size_t bodies_read_ = 0;
  std::size_t instructions_ = 0;
  std::size_t globals_ = 0;      // How many values all functions share, once one has begun.
  std::size_t first_local_ = 0;  // Where those of the present function start.
  std::size_t block_count_ = 0;
  std::size_t field_ = 0;
};

}  // namespace shoal::dxil
