#include "litmus/sm5/dxbc/program.hpp"

#include "litmus/sm5/dxbc/directive.hpp"
#include "litmus/sm5/dxbc/instruction.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxbc {
namespace {

constexpr Bits minor_version{0, 4};
constexpr Bits major_version{4, 4};
constexpr Bits stage{16, 16};
/// Of a statement, with its first token. It is 0 if the second token has it.
constexpr Bits length{24, 7};

Profile read_profile(Tokens& chunk) {
  const Word token = chunk.take();
  if (stage.get(token) > static_cast<Word>(Stage::Compute)) chunk.refuse("the stage is unknown");
  return {static_cast<Stage>(stage.get(token)), static_cast<std::uint8_t>(major_version.get(token)),
          static_cast<std::uint8_t>(minor_version.get(token))};
}

Word write_profile(const Profile& profile) {
  return stage.put(static_cast<Word>(profile.stage)) | major_version.put(profile.major) |
         minor_version.put(profile.minor);
}

/// What follows a length that counts itself and the token before it.
Tokens take_counted(Tokens& tokens) {
  const Word count = tokens.take();
  if (count < 2) tokens.refuse("a length is too small");
  return tokens.take(count - 2);
}

void read_statement(Tokens& tokens, Shader& shader) {
  const Word head = tokens.take();
  const bool is_custom = opcode.get(head) == custom_data;
  Tokens body =
      is_custom || length.get(head) == 0 ? take_counted(tokens) : tokens.take(length.get(head) - 1);
  const bool is_message = is_custom && controls.get(head) == message_class;
  // The other classes are comments and data for debuggers, which no listing shows.
  if (is_custom && !is_message && controls.get(head) != immediate_constants_class) return;
  if (const DirectiveForm* form = is_message ? nullptr : find_directive(opcode.get(head))) {
    Declarations& declarations = shader.declarations;
    declarations.directives.push_back(read_directive(*form, head, body, declarations.profile));
    declarations.directives.back().before = shader.code.size();
  } else {
    shader.code.push_back(read_instruction(head, body));
  }
  // fxc pads a few instructions with zeros.
  while (!body.empty()) {
    if (body.take() != 0) body.refuse("a statement is longer than its parts");
  }
}

void write_statement(const Encoded& statement, Position position, Words& out) {
  const auto count = static_cast<Word>(statement.body.size() + 1);
  if (opcode.get(statement.head) == custom_data) {
    out.insert(out.end(), {statement.head, count + 1});
  } else if (count <= length.most()) {
    out.push_back(statement.head | length.put(count));
  } else {
    refuse(position, "this statement is too long for DXBC", "A statement has at most 127 tokens.");
  }
  out.insert(out.end(), statement.body.begin(), statement.body.end());
}

}  // namespace

Shader read_program(Tokens chunk) {
  Shader shader;
  shader.declarations.profile = read_profile(chunk);
  for (Tokens tokens = take_counted(chunk); !tokens.empty();) read_statement(tokens, shader);
  return shader;
}

Words write_program(const Shader& shader) {
  const Declarations& declarations = shader.declarations;
  Words out = {write_profile(declarations.profile), 0};
  for_each_statement(
      shader,
      [&](const Directive& directive) {
        write_statement(write_directive(directive, declarations.profile), directive.position, out);
      },
      [&](const Instruction& instruction) {
        write_statement(write_instruction(instruction, declarations), instruction.position, out);
      });
  out[1] = static_cast<Word>(out.size());
  return out;
}

}  // namespace shoal::dxbc
