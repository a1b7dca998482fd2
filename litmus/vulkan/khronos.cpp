// Khronos's format: a directive, an instruction or a claim on each line.
#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "litmus/vulkan/claim.hpp"
#include "litmus/vulkan/draft.hpp"
#include "litmus/vulkan/read.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::string_view directive_rule =
    "The directives are NEWQF, NEWWG, NEWSG, NEWTHREAD [N], SLOC x y and SSW N M.";
constexpr std::string_view line_rule =
    "An instruction is like ld... x, ld... x = 1, st... x = 1, rmw... x = 1 2, or cbar... 1.";

class Script {
 public:
  explicit Script(const SourcePtr& source) : draft_(Dialect::Khronos, source) {}

  Program read() {
    Program& program = draft_.program;
    program.name = std::filesystem::path(program.source->path).stem().string();
    // SLOC may follow the accesses that it is about.
    for (const bool is_alias : {true, false}) {
      for (Cursor file(program.source->text); file.peek();) {
        Cursor line = file.line();
        if ((line.peek().text == "SLOC") == is_alias) read_line(line);
      }
    }
    if (program.claims.empty() || draft_.threads.empty()) {
      refuse({}, program.claims.empty() ? "this test claims nothing" : "this test has no thread",
             "A test has instructions, and at least one SATISFIABLE or NOSOLUTION line.");
    }
    add_question();
    return draft_.finish();
  }

 private:
  /// A load, and the value that it must see.
  struct Sighting {
    Token name;
    Word value;
    NameId id;
  };

  void read_line(Cursor& line) {
    const Token first = line.peek();
    if (first.text == "SATISFIABLE" || first.text == "NOSOLUTION")
      return draft_.program.claims.push_back(read_claim(line));
    if (line.take("SLOC")) {
      const Token name = line.name("a variable", directive_rule);
      draft_.alias(line.name("a variable", directive_rule), name);
    } else if (line.take("SSW")) {
      const ThreadNumber earlier = thread_number(line);
      draft_.add_precedence(earlier, thread_number(line));
    } else if (line.take("NEWTHREAD")) {
      begin_thread(line.peek() ? thread_number(line) : ThreadNumber{next_number_, first.position});
    } else if (line.take("NEWQF")) {
      leave(address_.queue_family);
    } else if (line.take("NEWWG")) {
      leave(address_.workgroup);
    } else if (line.take("NEWSG")) {
      leave(address_.subgroup);
    } else {
      read_instruction(line);
      return line.expect_end(line_rule);
    }
    line.expect_end(directive_rule);
  }

  static ThreadNumber thread_number(Cursor& line) {
    const Position position = line.peek().position;
    return {line.natural(directive_rule), position};
  }

  void leave(Word& level) {
    if (!draft_.threads.empty()) ++level;
    thread_ = nullptr;
  }

  void begin_thread(ThreadNumber number) {
    thread_ = &draft_.add_thread(number, address_);
    number_ = number.number;
    next_number_ = number_ + 1;
    loads_ = 0;
  }

  void read_instruction(Cursor& line) {
    const Cursor start = line;
    if (thread_ == nullptr) begin_thread({next_number_, line.peek().position});
    const Opcode opcode = read_opcode(line.name("an instruction or a directive", line_rule));
    if (opcode.arithmetic)
      refuse(start.peek().position, "this format has no arithmetic", line_rule);
    if (opcode.kind == Opcode::Kind::Fence) {
      thread_->fence(opcode, opcode.tags.has(Tag::ControlBarrier)
                                 ? draft_.barrier_number(line.natural(line_rule))
                                 : 0);
    } else {
      read_access(opcode, line);
    }
    thread_->end_instruction(line.since(start), start.peek().position);
  }

  void read_access(const Opcode& opcode, Cursor& line) {
    const Token name = line.name("a variable", line_rule);
    std::optional<Word> seen;
    std::optional<Word> written;
    if (line.take("=")) {
      (opcode.kind == Opcode::Kind::Store ? written : seen) = line.integer(line_rule);
      if (opcode.kind == Opcode::Kind::ReadModifyWrite && line.peek())
        written = line.integer(line_rule);
    }
    if (written) stored_.emplace(name.text, *written);
    // A store with no value writes one that no load asks for.
    const Argument result = thread_->access(opcode, draft_.variable(name),
                                            Argument::constant(written.value_or(sign_bit)));
    if (!result.slot) return;
    const Slot kept = thread_->slot(std::to_string(loads_));
    thread_->set(kept, result);
    System& system = draft_.program.system;
    if (seen)
      sightings_.push_back({name, *seen, {static_cast<std::uint32_t>(system.probes.size())}});
    system.question.names.push_back({fmt::format("{}:r{}", number_, loads_++), true});
    system.probes.emplace_back(
        RegisterProbe{static_cast<std::uint32_t>(draft_.threads.size() - 1), kept});
  }

  /// Khronos's tool matches values only between accesses of one name, and leaves other loads free.
  void add_question() {
    Program& program = draft_.program;
    Question& question = program.system.question;
    question.listed = question.names.size();
    question.text = "exists (true)";
    Formula& filter = question.filter.emplace();
    for (const auto& [name, value, id] : sightings_) {
      if (value == 0 || stored_.contains({name.text, value})) {
        filter.parts.push_back({Formula::Kind::Compare, Comparison::Equal, {id, value}});
        continue;
      }
      program.warnings.push_back(warning_at(
          *program.source, name.position,
          fmt::format("nothing stores {} to '{}', so this load may see any write", value,
                      name.text),
          "A value ties a load to a store of the same variable; 0 ties it to the first value."));
    }
  }

  Draft draft_;
  Address address_;
  Thread* thread_ = nullptr;
  Word number_ = 0;
  Word next_number_ = 0;
  std::uint32_t loads_ = 0;  // In this thread.
  std::vector<Sighting> sightings_;
  std::set<std::pair<std::string_view, Word>> stored_;
};

}  // namespace

Program read_khronos(const SourcePtr& source) { return Script(source).read(); }

}  // namespace shoal::vulkan
