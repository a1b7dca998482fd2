#include "checker/runners/vulkan/point_size.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace shoal::runner {
namespace {

// The numbers of the SPIR-V specification.
constexpr std::size_t header_words = 5;
constexpr std::size_t bound_at = 3;
constexpr Word op_entry_point = 15;
constexpr Word op_type_float = 22;
constexpr Word op_type_pointer = 32;
constexpr Word op_constant = 43;
constexpr Word op_variable = 59;
constexpr Word op_store = 62;
constexpr Word op_decorate = 71;
constexpr Word op_member_decorate = 72;
constexpr Word op_return = 253;
constexpr Word output_class = 3;
constexpr Word built_in = 11;
constexpr Word point_size = 1;
constexpr Word one_as_float = 0x3f800000;

struct SpirvInstruction {
  Word opcode;
  Words operands;
};

std::vector<SpirvInstruction> split_module(std::span<const Word> words) {
  std::vector<SpirvInstruction> all;
  for (words = words.subspan(header_words); !words.empty();) {
    const auto one = words.first(std::clamp<std::size_t>(words[0] >> 16, 1, words.size()));
    all.push_back({one[0] & 0xffff, {one.begin() + 1, one.end()}});
    words = words.subspan(one.size());
  }
  return all;
}

bool declares_point_size(const SpirvInstruction& each) {
  const Words& operands = each.operands;
  return (each.opcode == op_decorate || each.opcode == op_member_decorate) &&
         operands[operands.size() - 2] == built_in && operands.back() == point_size;
}

}  // namespace

Words with_point_size(const Words& module) {
  std::vector<SpirvInstruction> all = split_module(module);
  if (std::any_of(all.begin(), all.end(), declares_point_size)) return module;

  Words out(module.begin(), module.begin() + header_words);
  const Word pointer = out[bound_at]++;
  const Word variable = out[bound_at]++;
  const Word one = out[bound_at]++;
  const auto emit = [&](Word opcode, const Words& operands) {
    out.push_back(static_cast<Word>(operands.size() + 1) << 16 | opcode);
    out.insert(out.end(), operands.begin(), operands.end());
  };
  bool is_decorated = false;
  for (auto& [opcode, operands] : all) {
    if (opcode == op_entry_point) operands.push_back(variable);
    if (opcode == op_decorate && !std::exchange(is_decorated, true))
      emit(op_decorate, {variable, built_in, point_size});
    if (opcode == op_return) emit(op_store, {variable, one});
    emit(opcode, operands);
    if (opcode == op_type_float && operands[1] == 32) {
      emit(op_type_pointer, {pointer, output_class, operands[0]});
      emit(op_variable, {pointer, variable, output_class});
      emit(op_constant, {operands[0], one, one_as_float});
    }
  }
  return out;
}

}  // namespace shoal::runner
