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
  DataTypePtr structured_buffer(TypeId type, Word stride);

 private:
  struct Laid {
    DataTypePtr type{};
    Word size = 0;
    Word alignment = 1;
  };

  [[nodiscard]] TypeId resource_class(TypeId type) const;
  Laid lay(TypeId id, bool in_registers);
  Laid lay_structure(TypeId id, bool in_registers);

  const Module& module_;
  bool native_halves_;
  std::map<TypeId, NodeId> annotations_;
  std::map<std::pair<TypeId, bool>, Laid> structures_;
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
