#include "litmus/sm5/dxbc/message.hpp"

#include <fmt/core.h>

#include <charconv>

#include "litmus/sm5/dxbc/operand.hpp"

namespace shoal::dxbc {
namespace {

constexpr Word printf_id = 0x200102;
constexpr Word errorf_id = 0x200103;
constexpr Word printf_format = 1;

/// What cannot stand between quotes on one line becomes `\x0a`.
std::string escaped(std::string_view bytes) {
  std::string text;
  for (const char c : bytes) {
    const bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
    text += plain ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  }
  return text;
}

std::string unescaped(std::string_view text) {
  std::string bytes;
  while (!text.empty()) {
    unsigned char code = 0;
    const bool escape =
        text.size() >= 4 && text.starts_with("\\x") &&
        std::from_chars(text.data() + 2, text.data() + 4, code, 16).ptr == text.data() + 4;
    bytes += escape ? static_cast<char>(code) : text.front();
    text.remove_prefix(escape ? 4 : 1);
  }
  return bytes;
}

}  // namespace

Instruction read_message(Tokens& body) {
  Instruction message{.row =
                          spec::find_instruction(body.take() == errorf_id ? "errorf" : "printf")};
  body.take();  // The format, which the arguments imply.
  const Word characters = body.take();
  const Word count = body.take();
  Tokens arguments = body.take(body.take());
  for (Word i = 0; i < count; ++i) message.arguments.push_back(read_operand(arguments));
  message.text = escaped(to_bytes(body.take_words(body.size())).substr(0, characters));
  return message;
}

Encoded write_message(const Instruction& message) {
  const std::string text = unescaped(message.text);
  Words arguments;
  for (const Operand& argument : message.arguments)
    write_operand(argument, Selection::Swizzle, arguments);
  Encoded out{opcode.put(custom_data) | controls.put(message_class),
              {message.row->name == "errorf" ? errorf_id : printf_id, printf_format,
               static_cast<Word>(text.size()), static_cast<Word>(message.arguments.size()),
               static_cast<Word>(arguments.size())}};
  for (const Words& part : {arguments, to_words(text + '\0')})
    out.body.insert(out.body.end(), part.begin(), part.end());
  return out;
}

}  // namespace shoal::dxbc
