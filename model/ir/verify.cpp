#include "model/ir/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace shoal {
namespace {

class Verifier {
 public:
  explicit Verifier(const System& system) : system_(system), uses_(system.memories.size()) {}

  void run() {
    part_ = "routine";
    for (index_ = 0; index_ < system_.routines.size(); ++index_) check(system_.routines[index_]);
    part_ = "memory";
    for (index_ = 0; index_ < uses_.size(); ++index_) {
      const Contents& contents = system_.memories[index_].contents;
      require(contents.any.empty() || contents.any.size() == contents.words.size(),
              "`any` is empty, or as long as the contents");
      const std::optional<std::uint32_t> others = system_.memories[index_].other_components;
      require(!others || std::size_t{*others} + 3 <= uses_.size(),
              "each memory is one of the System's");
      require(!uses_[index_].is_fetched || !uses_[index_].is_written,
              "nothing writes a memory that is fetched from");
    }
    check_invocations();
    if (system_.hierarchy) check(*system_.hierarchy);
    check(system_.question);
  }

 private:
  struct Use {
    bool is_fetched = false;
    bool is_written = false;
  };

  void require(bool holds, const char* rule) const {
    if (!holds) fail(rule);
  }
  [[noreturn]] void fail(const char* rule) const {
    throw MalformedSystem(fmt::format("malformed System: {} {}{} breaks the rule that {}", part_,
                                      index_, at_ ? fmt::format(", step {},", *at_) : "", rule));
  }

  void check(const Routine& routine) {
    require(routine.slots > member_slot, "a routine has the slots of its group and member");
    routine_ = &routine;
    open_atomic_.reset();
    inside_atomic_.assign(routine.steps.size() + 1, false);
    jumps_.clear();
    for (at_ = 0; *at_ < routine.steps.size(); ++*at_) {
      std::visit([this](const auto& step) { this->take(step); }, routine.steps[*at_].action);
    }
    if (!jumps_.empty()) check_jumps();
    at_.reset();
  }

  template <class Kind>
  void take(const Kind& step) {
    if constexpr (requires { step.result; }) reads({Argument::of(step.result)});
    if constexpr (requires { step.value; }) reads({step.value});
    if constexpr (requires { step.when; }) reads({step.when});
    if constexpr (requires { step.index; }) reads({step.index});
    if constexpr (requires { step.array; }) {
      require(std::uint64_t{step.array.first} + step.array.count <= routine_->slots,
              "each slot is one of the routine's");
    }
    if constexpr (requires { step.memory; })
      require(step.memory < uses_.size(), "each memory is one of the System's");
    if constexpr (requires { step.place; }) check_place(step.memory, step.place, step.when);
    if constexpr (!std::is_same_v<Kind, step::Compute> && !std::is_same_v<Kind, step::Update>)
      open_atomic_.reset();
    check_own(step);
  }

  // Each kind of step has an overload, so that a new kind cannot be forgotten.
  void check_own(const step::Compute& step) const {
    reads({step.operands[0], step.operands[1], step.operands[2]});
  }
  static void check_own(const step::Copy& /*step*/) {}
  static void check_own(const step::Arbitrary& /*step*/) {}
  static void check_own(const step::Pick& /*step*/) {}
  static void check_own(const step::Put& /*step*/) {}
  void check_own(const step::Jump& step) {
    reads({step.test});
    require(step.target <= routine_->steps.size(), "a jump goes to a step or to the end");
    jumps_.emplace_back(*at_, step.target);
  }
  void check_own(const step::Freeze& step) const {
    reads({step.address});
    require(step.unit != 0, "an address has a unit");
  }
  void check_own(const step::Fetch& step) { uses_[step.memory].is_fetched = true; }
  void check_own(const step::Read& step) {
    reads({step.otherwise});
    if (step.tags.has(Tag::Atomic)) open_atomic_ = at_;
    if (!step.high_part) return;
    reads({Argument::of(step.result + 1)});
    require(step.tags.has(Tag::Atomic) && *step.high_part < 3, "only an atomic has 64 bits");
  }
  void check_own(const step::Write& step) { uses_[step.memory].is_written = true; }
  void check_own(const step::Update& step) {
    reads({step.high});
    require(open_atomic_.has_value(), "only Compute steps part an Update from its atomic Read");
    uses_[std::get<step::Read>(routine_->steps[*open_atomic_].action).memory].is_written = true;
    for (std::uint32_t at = *open_atomic_ + 1; at <= *at_; ++at) inside_atomic_[at] = true;
    open_atomic_.reset();
  }
  void check_own(const step::Havoc& step) { uses_[step.memory].is_written = true; }
  void check_own(const step::Fence& step) const {
    require(step.quorum == 0 || step.meeting != 0, "only a numbered barrier has a quorum");
    require(step.meeting == 0 || (system_.hierarchy && !step.barrier),
            "a numbered barrier needs a hierarchy, and is not also the group's");
  }
  void check_own(const step::Wave& step) const {
    reads({step.key});
    require(system_.is_dispatch && !system_.wave_sizes.empty(),
            "only a dispatch that has a size of wave has wave operations");
  }

  void reads(std::initializer_list<Argument> arguments) const {
    for (const Argument& argument : arguments)
      require(argument.slot.value_or(0) < routine_->slots, "each slot is one of the routine's");
  }

  void check_place(MemoryId memory, const Place<Argument>& place, const Argument& when) const {
    reads({place[0], place[1], place[2]});
    const std::optional<Word> size = system_.memories[memory].size;
    if (!size || when.slot || when.is(0)) return;
    require((place[0].slot || place[0].value < Value(*size)) && place[1].is(0) && place[2].is(0),
            "an access that surely happens is in bounds");
  }

  void check_jumps() {
    std::map<std::uint32_t, std::uint32_t> loops;  // The last jump back to each head.
    for (const auto& [from, target] : jumps_) {
      if (target <= from) loops[target] = from;
    }
    // For each step, the head of the innermost loop that starts before it and holds it, or 0.
    std::vector<std::uint32_t> enclosing(routine_->steps.size() + 1);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
    for (at_ = 0; *at_ < routine_->steps.size(); ++*at_) {
      while (!open.empty() && open.back().second < *at_) open.pop_back();
      if (!open.empty()) enclosing[*at_] = open.back().first;
      const auto loop = loops.find(*at_);
      if (loop == loops.end()) continue;
      require(open.empty() || loop->second < open.back().second, "loops nest");
      open.emplace_back(*loop);
    }
    for (const auto& [from, target] : jumps_) {
      at_ = from;
      require(enclosing[target] <= from, "a loop is entered only at its head");
      require(!inside_atomic_[target], "no jump goes into an atomic");
    }
  }

  void check_invocations() {
    part_ = "invocation";
    index_ = 0;
    for (const Invocation& invocation : system_.invocations) {
      require(invocation.routine < system_.routines.size(), "its routine is one of the System's");
      require(invocation.group <= groups_, "groups are numbered from 0, as they first come");
      groups_ = std::max(groups_, invocation.group + 1);
      ++index_;
    }
  }

  void check(const Hierarchy& hierarchy) {
    const std::size_t count = system_.invocations.size();
    index_ = std::min(count, hierarchy.seats.size());
    require(hierarchy.seats.size() == count, "each invocation has one position in the hierarchy");
    part_ = "precedence";
    for (index_ = 0; index_ < hierarchy.precedences.size(); ++index_) {
      const auto [earlier, later] = hierarchy.precedences[index_];
      require(earlier < count && later < count && earlier != later,
              "a precedence is between two invocations");
    }
  }

  void check(const Question& question) {
    part_ = "name";
    index_ = std::min(question.names.size(), system_.probes.size());
    require(question.names.size() == system_.probes.size(), "each name has one probe");
    require(question.listed <= question.names.size(), "only names are listed");
    for (index_ = 0; index_ < system_.probes.size(); ++index_)
      std::visit([this](const auto& probe) { this->check(probe); }, system_.probes[index_]);
    part_ = "formula";
    index_ = 0;
    check(question.condition);
    index_ = 1;
    if (question.filter) check(*question.filter);
  }

  void check(const RegisterProbe& probe) const {
    require(probe.invocation < system_.invocations.size() &&
                probe.slot < system_.routines[system_.invocations[probe.invocation].routine].slots,
            "a probe names a slot of an invocation");
  }

  void check(const WordProbe& probe) const {
    require(probe.memory < uses_.size(), "each memory is one of the System's");
    const Memory& memory = system_.memories[probe.memory];
    require(probe.group < (memory.per_group ? groups_ : 1), "a probe names a copy that exists");
    require(!memory.size || probe.place[0] < *memory.size, "a probe names a word in bounds");
  }

  void check(const Formula& formula) const {
    using Kind = Formula::Kind;
    require((formula.kind != Kind::Not || formula.parts.size() == 1) &&
                (formula.kind != Kind::Compare || formula.sides.size() == 2) &&
                (formula.kind != Kind::Defined || formula.sides.size() == 1),
            "an operator has its number of operands");
    for (const Formula::Side& side : formula.sides) {
      const auto* name = std::get_if<NameId>(&side);
      require(name == nullptr || name->index < system_.question.names.size(),
              "a formula uses the question's names");
    }
    for (const Formula& part : formula.parts) check(part);
  }

  const System& system_;
  std::vector<Use> uses_;  // By memory.
  std::uint32_t groups_ = 0;

  // What is being checked.
  const char* part_ = "";
  std::size_t index_ = 0;
  const Routine* routine_ = nullptr;
  std::optional<std::uint32_t> at_;

  std::optional<std::uint32_t> open_atomic_;  // A Read that an Update could complete.
  std::vector<bool> inside_atomic_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> jumps_;  // From and to.
};

}  // namespace

void verify(const System& system) { Verifier(system).run(); }

}  // namespace shoal
