// The rules that make a value undefined, in words. model/sm5/lower/ and the engines apply them.
#pragma once

#include "spec/rules.hpp"

namespace shoal::spec::rules {

// clang-format off
inline constexpr Rule undefined_load{"A load is undefined if it is not aligned to 4 bytes, runs past the stride of a structure, or is out of the bounds of a g#"};
inline constexpr Rule undefined_atomic{"An atomic that is out of bounds, past the stride of a structure or not aligned to 4 bytes returns undefined"};
inline constexpr Rule undefined_index{"An index that is out of range gives an undefined value", "22.3.36"};
inline constexpr Rule havoc{"A write that is not aligned to 4 bytes, runs past the stride of a structure, or is out of the bounds of a g# makes the whole UAV, or all of the group's shared memory, undefined", "7.13"};
inline constexpr Rule inactive{"A helper invocation, or a pixel after discard, changes no memory, and its atomics return undefined", "16.13"};
inline constexpr Rule unwritten{"Shared memory is undefined until it is written", "22.3"};
inline constexpr Rule incoherent{"A load of another group's data is undefined unless the UAV is globally coherent, _glc", "7.14.4"};
inline constexpr Rule store_atomic_race{"A word of shared memory is undefined once a store and an atomic race on it", "7.14.2"};
inline constexpr Rule divergence{"A _t barrier that only part of a group reaches leaves the results undefined", "22.17.7"};
// clang-format on

}  // namespace shoal::spec::rules
