// The binary form (section 2.3), in either byte order.
#include <fmt/core.h>

#include "litmus/spirv/module.hpp"
#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

constexpr std::size_t header_words = 5;
constexpr std::string_view whole_module =
    "A SPIR-V module is a header of five words, and then whole instructions.";

class Words {
 public:
  explicit Words(std::string_view bytes) : bytes_(bytes), is_big_(bytes.starts_with('\x07')) {}

  [[nodiscard]] std::size_t size() const { return bytes_.size() / 4; }
  Word operator[](std::size_t index) const {
    Word word = 0;
    for (std::size_t i = 0; i < 4; ++i)
      word = word << 8 | static_cast<unsigned char>(bytes_[4 * index + (is_big_ ? i : 3 - i)]);
    return word;
  }

 private:
  std::string_view bytes_;
  bool is_big_;
};

}  // namespace

Word Instruction::operator[](std::size_t index) const {
  if (index >= operands.size()) {
    refuse(position, fmt::format("this {} has too few operands", name_of(opcode)),
           "An instruction has the operands that the SPIR-V specification lists for it.");
  }
  return operands[index];
}

std::string Instruction::string_at(std::size_t& index) const {
  for (std::string text;;) {
    const Word word = (*this)[index++];
    for (unsigned shift = 0; shift < 32; shift += 8) {
      const auto byte = static_cast<char>(word >> shift);
      if (byte == '\0') return text;
      text += byte;
    }
  }
}

Module decode(std::string_view bytes) {
  const Words words(bytes);
  if (words.size() < header_words || bytes.size() % 4 != 0 || words[0] != spv::MagicNumber)
    refuse({}, "this module is cut short or damaged", whole_module);
  if (words[1] >> 16 != 1 || (words[1] >> 8 & 0xff) > 6) {
    refuse({4}, fmt::format("this is SPIR-V {}.{}", words[1] >> 16, words[1] >> 8 & 0xff),
           "Shoal reads SPIR-V 1.0 to 1.6.");
  }
  const Id bound = std::min(words[3], max_id + 1);

  Module module{.version = words[1]};
  for (std::size_t at = header_words; at < words.size();) {
    Instruction instruction{static_cast<Op>(words[at] & 0xffff)};
    instruction.position = {static_cast<std::uint32_t>(4 * at)};
    const Term* term = find_instruction(instruction.opcode);
    const bool has_type = term != nullptr && term->has_type;
    const bool has_result = term != nullptr && term->has_result;
    const std::size_t end = at + (words[at] >> 16);
    if (end > words.size() || end < at + 1 + (has_type ? 1 : 0) + (has_result ? 1 : 0)) {
      refuse(instruction.position, fmt::format("this {} is cut short", name_of(instruction.opcode)),
             whole_module);
    }
    ++at;
    if (has_type) instruction.type = words[at++];
    if (has_result) instruction.result = words[at++];
    if (has_result && (instruction.result == 0 || instruction.result >= bound)) {
      refuse(instruction.position, fmt::format("the ID {} is out of range", instruction.result),
             "An ID is above 0, below the bound in the header, and at most 4,194,303.");
    }
    instruction.operands.reserve(end - at);
    while (at < end) instruction.operands.push_back(words[at++]);
    if (module.instructions.size() == max_instructions) {
      refuse(instruction.position, "this module is too long",
             "A module has at most 1,048,576 instructions.");
    }
    module.instructions.push_back(std::move(instruction));
  }
  return module;
}

}  // namespace shoal::spirv
