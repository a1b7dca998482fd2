// A module as text, in LLVM's syntax without its flags, alignments and metadata.
#pragma once

#include <map>
#include <string>

#include "litmus/dxil/bitcode/module.hpp"

namespace shoal::dxil {

struct Listing {
  std::string text;
  std::map<const Instruction*, std::uint32_t> instructions;  // The line of each.
  std::map<ValueId, std::uint32_t> globals;
};

/// Throws Refusal if the text would be too long.
Listing list_module(const Module& module);

/// A name as LLVM prints it, with its odd bytes escaped.
std::string printable(std::string_view name);

/// Such as "add", "icmp" or "atomicrmw".
std::string_view mnemonic(const Module& module, const Instruction& instruction);

}  // namespace shoal::dxil
