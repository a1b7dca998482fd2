// Dartagnan's dialect: a title, first values, system synchronization, columns and an ending.

#include <algorithm>
#include <filesystem>

#include "litmus/sm5/grammar/scan.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "litmus/vulkan/ending.hpp"
#include "litmus/vulkan/read.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::string_view setup_rule =
    "The set-up block holds statements such as x=0; P1:r0=0; y aliases x;";
constexpr std::string_view ssw_rule = "A second block holds statements such as ssw 0 1;";
constexpr std::string_view head_rule = "A column's head is like P0@sg 0, wg 0, qf 0.";
constexpr std::string_view row_rule =
    "A row has a cell for each column, with '|' between them and ';' after the last.";
constexpr std::string_view operands_rule =
    "The forms are: ld r0, x; st x, 1; rmw r0, x, 1; cbar 1; add r0, r1, 1; beq r0, 1, LC00; goto "
    "LC00.";

struct FirstValue {
  ThreadNumber thread;
  Token name;
  Word value;
};

std::string read_title(Cursor& cursor, const Source& source) {
  const std::string_view text = std::string_view(source.text).substr(cursor.peek().position.offset);
  std::string_view name =
      text.substr(0, text.find_first_of("\n\"{")).substr(cursor.peek().text.size());
  name.remove_prefix(std::min(name.find_first_not_of(" \t"), name.size()));
  name = name.substr(0, name.find_first_of(" \t"));
  cursor.skip_to('{');
  return name.empty() ? std::filesystem::path(source.path).stem().string() : std::string(name);
}

/// Reads `{ a; b; }`.
template <class Statement>
void read_block(Cursor& cursor, std::string_view rule, Statement read_statement) {
  cursor.expect("{", rule);
  while (!cursor.take("}")) {
    if (cursor.take(";")) continue;
    read_statement();
    if (cursor.peek().text != "}") cursor.expect(";", rule);
  }
  cursor.take(";");
}

Token read_register(Cursor& cursor) {
  const std::string_view text = cursor.peek().text;
  if (text.size() < 2 || text[0] != 'r' ||
      !std::all_of(text.begin() + 1, text.end(), grammar::is_digit))
    cursor.refuse_next("a register", "Registers are r0, r1 and so on.");
  return cursor.next();
}

void read_setting(Cursor& cursor, Draft& draft, std::vector<FirstValue>& registers) {
  if (at_register(cursor)) {
    const ThreadNumber thread = read_thread_number(cursor);
    cursor.next();
    const Token name = read_register(cursor);
    cursor.expect("=", setup_rule);
    registers.push_back({thread, name, cursor.integer(setup_rule)});
    return;
  }
  const Token name = cursor.name("a variable, a register or '}'", setup_rule);
  if (cursor.take("aliases")) return draft.alias(name, cursor.name("a variable", setup_rule));
  cursor.expect("=", setup_rule);
  const MemoryId memory = draft.variable(name).memory;
  draft.program.system.memories[memory].rest = cursor.integer(setup_rule);
}

void read_head(Cursor& cursor, Draft& draft) {
  const ThreadNumber number = read_thread_number(cursor);
  const auto level = [&](std::string_view before, std::string_view name) {
    cursor.expect(before, head_rule);
    cursor.expect(name, head_rule);
    return cursor.natural(head_rule);
  };
  const Word subgroup = level("@", "sg");
  const Word workgroup = level(",", "wg");
  draft.add_thread(number, {level(",", "qf"), workgroup, subgroup});
}

std::optional<Comparison> branch_named(const Token& word) {
  using enum Comparison;
  for (const auto& [name, comparison] : {std::pair{"beq", Equal},
                                         {"bne", NotEqual},
                                         {"blt", LessSigned},
                                         {"ble", LessEqualSigned},
                                         {"bgt", GreaterSigned},
                                         {"bge", GreaterEqualSigned}}) {
    if (resolve::is(word, name)) return comparison;
  }
  return std::nullopt;
}

/// Reads the operands of one instruction, and adds its steps.
class Cell {
 public:
  Cell(Cursor& cursor, Draft& draft, std::size_t column)
      : cursor_(cursor),
        draft_(draft),
        thread_(draft.threads[column]),
        workgroup_(draft.program.system.invocations[column].group) {}

  void read() {
    const Token word = cursor_.name("an instruction", row_rule);
    if (resolve::is(word, "goto")) {
      thread_.jump(Argument::constant(all_ones), label());
    } else if (const std::optional<Comparison> comparison = branch_named(word)) {
      const Argument left = value();
      const Argument test = thread_.compare(*comparison, left, value());
      thread_.jump(test, label());
    } else if (const std::optional<Arithmetic> arithmetic = arithmetic_named(word)) {
      const Slot result = slot();
      const Argument left = value();
      thread_.set(result, thread_.compute(*arithmetic, left, value()));
    } else if (const Opcode opcode = read_opcode(word); opcode.kind == Opcode::Kind::Fence) {
      opcode.tags.has(Tag::ControlBarrier) ? barrier(opcode) : thread_.fence(opcode, 0);
    } else {
      access(opcode);
    }
  }

 private:
  void access(const Opcode& opcode) {
    const std::optional<Slot> result =
        opcode.kind == Opcode::Kind::Store ? std::nullopt : std::optional(slot());
    const Variable variable = draft_.variable(operand().name("a variable", operands_rule));
    const Argument seen =
        thread_.access(opcode, variable, opcode.kind == Opcode::Kind::Load ? Argument{} : value());
    if (result) thread_.set(*result, seen);
  }

  void barrier(const Opcode& opcode) {
    constexpr std::string_view rule =
        "A control barrier is named by one or two numbers, and waits for all of its workgroup that "
        "have it. A third number, from 1 up, says how many are enough.";
    const Word instance = cursor_.natural(rule);
    const Word id = cursor_.take(",") ? cursor_.natural(rule) : 0;
    Word quorum = 0;
    if (cursor_.take(",")) {
      const Position position = cursor_.peek().position;
      quorum = cursor_.natural(rule);
      if (quorum == 0) refuse(position, "this quorum is 0", rule);
    }
    thread_.fence(opcode, draft_.barrier_number(instance, id, workgroup_, quorum), quorum);
  }

  /// Passes the comma before each operand but the first.
  Cursor& operand() {
    if (operands_++ != 0) cursor_.expect(",", operands_rule);
    return cursor_;
  }

  Token label() { return operand().name("a label", operands_rule); }
  Slot slot() { return thread_.slot(read_register(operand()).text); }
  Argument value() {
    return operand().at_number() ? Argument::constant(cursor_.integer(operands_rule))
                                 : Argument::of(thread_.slot(read_register(cursor_).text));
  }

  Cursor& cursor_;
  Draft& draft_;
  Thread& thread_;
  std::uint32_t workgroup_;
  int operands_ = 0;
};

void read_row(Cursor& cursor, Draft& draft) {
  for (std::size_t column = 0; column < draft.threads.size(); ++column) {
    Thread& thread = draft.threads[column];
    if (at_register(cursor)) {
      thread.label(cursor.name("a label", row_rule));
      cursor.next();
    }
    if (const Cursor start = cursor; cursor.peek().text != "|" && cursor.peek().text != ";") {
      Cell(cursor, draft, column).read();
      thread.end_instruction(cursor.since(start), start.peek().position);
    }
    cursor.expect(&thread == &draft.threads.back() ? ";" : "|", row_rule);
  }
}

}  // namespace

Program read_columns(const SourcePtr& source) {
  Cursor cursor(source->text);
  Draft draft(Dialect::Vulkan, source);
  draft.program.name = read_title(cursor, *source);
  std::vector<FirstValue> registers;
  read_block(cursor, setup_rule, [&] { read_setting(cursor, draft, registers); });
  if (cursor.peek().text == "{") {
    read_block(cursor, ssw_rule, [&] {
      cursor.expect("ssw", ssw_rule);
      const ThreadNumber earlier = read_thread_number(cursor);
      draft.add_precedence(earlier, read_thread_number(cursor));
    });
  }
  do {
    read_head(cursor, draft);
  } while (cursor.take("|"));
  cursor.expect(";", head_rule);
  for (const auto& [number, name, value] : registers) {
    Thread& thread = draft.threads[draft.index_of(number)];
    thread.set(thread.slot(name.text), Argument::constant(value));
  }
  while (!at_ending(cursor)) read_row(cursor, draft);
  read_ending(cursor, draft);
  return draft.finish();
}

}  // namespace shoal::vulkan
