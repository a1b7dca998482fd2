// The parts of the instruction table, one for each chapter of the specification.
#pragma once

#include <vector>

#include "spec/instruction.hpp"

namespace shoal::spec {

std::vector<Instruction> atomic_instructions();
std::vector<Instruction> memory_instructions();
std::vector<Instruction> integer_instructions();
std::vector<Instruction> float_instructions();
std::vector<Instruction> arbitrary_instructions();
std::vector<Instruction> flow_instructions();
std::vector<Instruction> shader_model_6_instructions();

}  // namespace shoal::spec
