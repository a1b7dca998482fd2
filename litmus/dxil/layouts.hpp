// The names of the parts of buffers and of groupshared variables.
#pragma once

#include <map>
#include <string>

#include "litmus/dxil/places.hpp"
#include "model/ir/data_type.hpp"

namespace shoal::dxil {

/// From the annotations of a module's structures. Each function gives null if there are none.
class Layouts {
 public:
  /// Without `native_halves`, a number of 16 bits takes 32 in memory.
  Layouts(const Module& module, bool native_halves);

  /// `type` is that of a resource's symbol.
  DataTypePtr constant_buffer(TypeId type);
  DataTypePtr structured_buffer(TypeId type, Word stride, Word spread);
  /// Whether its elements have numbers that take 16 bits.
  bool has_halves(TypeId type);

 private:
  /// As in a constant buffer, in a structured one, or with each byte of that doubled.
  enum class Packing : std::uint8_t { Registers, Tight, Spread };

  struct Laid {
    DataTypePtr type{};
    Word size = 0;
    Word alignment = 1;
    bool has_halves = false;
  };

  [[nodiscard]] TypeId resource_class(TypeId type) const;
  Laid element_of(TypeId type, Packing packing);
  Laid lay(TypeId id, Packing packing);
  Laid lay_structure(TypeId id, Packing packing);

  const Module& module_;
  bool native_halves_;
  std::map<TypeId, NodeId> annotations_;
  std::map<std::pair<TypeId, Packing>, Laid> structures_;
};

struct SharedName {
  std::string name;
  DataTypePtr type;
  Origin origin;
};

/// DXC splits a groupshared structure into a variable for each member, and flattens its arrays and
/// vectors. This undoes that, for one such variable whose scalars are `slot` bytes apart.
SharedName shared_name(const Module& module, const Places& places, ValueId variable, Word slot);

}  // namespace shoal::dxil
