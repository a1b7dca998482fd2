// A round of a loop that writes nothing can be left out of an execution, if the slots that it
// changes are unknowns at the loop's head (Flanagan, Freund and Qadeer, 2004). That makes a retry
// or a spin one path.
#include "checker/judge/summary.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "checker/exec/interpreter.hpp"
#include "checker/judge/staging.hpp"
#include "checker/support/budget.hpp"
#include "model/analysis/flow.hpp"

namespace shoal::judging {
namespace {

constexpr std::uint32_t max_forks = 2000;       // Of an invocation, between two barriers.
constexpr std::uint64_t steps_for_each = 2000;  // On average, beyond `spare_steps`.
constexpr std::uint64_t spare_steps = 20'000'000;
constexpr Form yes{all_ones};

void demand(bool condition, const char* otherwise) {
  if (!condition) throw OutOfReach(otherwise);
}

Form defined(Form form) {
  demand(!form.is_undefined(), "an invocation may use an undefined value");
  return form;
}

/// What the code may do to a memory.
struct Usage {
  bool is_read = false;
  bool is_written = false;
  bool is_stored = false;
  /// If each write is an atomic that replaces this value, a word that starts with it is *claimed*:
  /// it changes just once.
  std::optional<Word> vacancy{};
};

std::vector<Usage> usage_of(const System& system) {
  const Routine& routine = system.routines.front();
  std::vector<Usage> usages(system.memories.size());
  for (const Step& each : routine.steps) {
    if (const auto* read = std::get_if<step::Read>(&each.action)) {
      usages[read->memory].is_read = true;
      usages[read->memory].is_written |= read->tags.has(Tag::Atomic);
    } else if (const auto* write = std::get_if<step::Write>(&each.action)) {
      usages[write->memory].is_written = usages[write->memory].is_stored = true;
    }
  }
  return usages;
}

/// Gives whether there is any.
bool find_vacancies(const System& system, const Summary& summary, std::vector<Usage>& usages) {
  std::vector<bool> has_none(usages.size());
  for (const Deed& deed : summary.deeds) {
    if (!summary.ranges.is_possible(deed.writes)) continue;
    std::optional<Word>& vacancy = usages[deed.memory].vacancy;
    const auto* sides = summary.ranges.match(deed.condition, Primitive::Equal);
    if (sides == nullptr || (*sides)[0] != deed.found || !(*sides)[1].is_word() ||
        system.memories[deed.memory].per_group ||
        vacancy.value_or((*sides)[1].word) != (*sides)[1].word)
      has_none[deed.memory] = true;
    vacancy = has_none[deed.memory] ? std::nullopt : std::optional((*sides)[1].word);
  }
  return std::any_of(usages.begin(), usages.end(), [](const Usage& each) { return each.vacancy; });
}

/// For each loop's head, the slots that are unknowns there.
using Widening = std::map<std::uint32_t, std::set<Slot>>;

struct Round {
  std::uint32_t head;
  std::uint32_t laps;
  std::vector<Form> live;  // These three are as they were when it began.
  std::size_t deeds;
  std::size_t decisions;
  bool has_effect = false;
};

struct Path {
  exec::Thread<Form> thread{};
  Form guard = yes;
  std::vector<std::uint32_t> deeds{};
  std::vector<std::pair<Form, bool>> decisions{};
  std::vector<Round> rounds{};  // Of the loops that it is in.
  std::optional<bool> finds_claimed{};
  std::uint32_t claim = nobody;  // Its latest deed that changed a claimed word.
};

struct SharedWord {
  Form value = Form::undefined();
  std::uint32_t phase = nobody;  // The rest is of this one.
  std::uint32_t loader = nobody;
  std::uint32_t storer = nobody;
  std::uint32_t chain = nobody;
};

/// It is the interpreter's value domain and memory.
class Summariser {
 public:
  using Value = Form;
  using Access = exec::Access<Form>;

  Summariser(const System& system, Evidence& evidence, std::span<const Usage> usages,
             Widening& widening)
      : system_(system),
        routine_(system.routines.front()),
        evidence_(evidence),
        widening_(widening),
        flow_(analyse_flow(routine_, {})),
        usages_(usages),
        layout_(shared_layout(system)),
        is_head_(routine_.steps.size() + 1) {
    for (const auto& [head, back] : flow_.loops) is_head_[head] = true;
  }

  /// None if it has widened a loop, and must start again.
  std::optional<Summary> run() {
    const std::vector<Invocation>& all = system_.invocations;
    for (std::uint32_t first = 0, end = 0; first < all.size() && !has_widened_; first = end) {
      while (end < all.size() && all[end].group == all[first].group) ++end;
      run_group(first, end);
    }
    if (has_widened_) return std::nullopt;
    return std::move(summary_);
  }

  static Form constant(shoal::Value value) {
    return value.defined() ? Form{value.word()} : Form::undefined();
  }
  Form compute(Primitive primitive, Form a, Form b, Form c) {
    return ranges_.compute(primitive, a, b, c);
  }
  static std::optional<Word> word(Form form) {
    return form.is_word() ? std::optional(form.word) : std::nullopt;
  }
  Form arbitrary(const step::Arbitrary& /*step*/) { return ranges_.unknown(); }
  static Form freeze(const step::Freeze& /*step*/, Form value, Form address) {
    defined(address);
    return value;
  }
  Form fetch(MemoryId id, Form index) {
    const Memory& memory = system_.memories[id];
    if (index.is_word()) return constant(memory.initial(index.word));
    const bool is_whole = memory.rest.defined() || memory.size == memory.contents.words.size();
    return is_whole && !index.is_undefined() ? ranges_.unknown() : Form::undefined();
  }

  /// An atomic finds a claimed word vacant or as the dump shows it, so the path forks.
  bool admits(const Access& access) {
    defined(access.when);
    if (!access.tags.has(Tag::Atomic) || path_->finds_claimed) return true;
    const Footprint* word = claimed_word(access);
    if (word == nullptr || word->seen == word->replayed) return true;
    fork_ = ranges_.unknown();
    return false;
  }

  Form load(const Access& access) {
    if (system_.memories[access.memory].per_group) {
      SharedWord& word = shared_word(access);
      demand((word.storer == nobody || word.storer == id_) && word.chain == nobody, shared_race);
      word.loader = word.loader == nobody || word.loader == id_ ? id_ : several;
      return word.value;
    }
    if (!usages_[access.memory].is_written) return fetch(access.memory, access.place[0]);
    Deed deed = deed_of(access);
    deed.reads = true;
    deed.found = ranges_.unknown();
    add(deed);
    return deed.found;
  }

  void store(const Access& access, Form value) {
    if (system_.memories[access.memory].per_group) return store_shared(access, value);
    Deed deed = deed_of(access);
    deed.writes = deed.happens;
    deed.left = value.is_undefined() && !usages_[access.memory].is_read ? ranges_.unknown()
                                                                        : defined(value);
    add(deed);
    note_effect();
  }

  void modify(const Access& access, auto effect) {
    Deed deed = deed_of(access);
    const Footprint* claimed = claimed_word(access);
    const bool is_taken = std::exchange(path_->finds_claimed, std::nullopt).value_or(false);
    deed.found =
        claimed == nullptr ? ranges_.unknown() : Form{is_taken ? claimed->seen : claimed->replayed};
    const auto [value, when, step] = effect(deed.found);
    deed.reads = deed.is_atomic = true;
    deed.writes = ranges_.both(deed.happens, defined(when));
    deed.left = defined(value);
    deed.family = step.family;
    if (path_->claim != nobody && summary_.deeds[path_->claim].happens == deed.happens)
      deed.claim = path_->claim;
    if (claimed != nullptr && when.is_word() && when.word != 0 && value.is_word() &&
        value.word != claimed->replayed) {
      is_dead_ = value.word != claimed->seen;
      path_->claim = static_cast<std::uint32_t>(summary_.deeds.size());
    }
    if (system_.memories[access.memory].per_group) join_chain(shared_word(access));
    deed.condition = when;
    add(deed);
  }

  bool havoc(const step::Havoc& /*step*/, Form when) {
    hazards_.push_back(ranges_.both(defined(when), path_->guard));
    return true;
  }

  static bool fence(const step::Fence& step) { return !step.barrier; }

  std::optional<bool> branch(const step::Jump& /*step*/, Form test) {
    const std::optional<bool> is_taken = decided(*path_, defined(test));
    if (!is_taken) fork_ = test;
    return is_taken;
  }

 private:
  static constexpr const char* open_place = "a place in shared memory depends on the order";
  static constexpr const char* shared_race = "accesses to shared memory may race";

  [[nodiscard]] std::optional<bool> decided(const Path& path, Form test) const {
    if (test.is_word()) return test.word != 0;
    const auto [core, sense] = ranges_.literal(test);
    for (const auto& [form, holds] : path.decisions) {
      if (form == core) return holds == sense;
    }
    return std::nullopt;
  }

  WordId word_of(const Access& access) {
    const auto [x, y, z] = access.place;
    if (!defined(x).is_word() || !defined(y).is_word() || !defined(z).is_word()) return nobody;
    const Memory& memory = system_.memories[access.memory];
    if (memory.size && x.word >= *memory.size) return nobody;  // Then it does not happen.
    if (memory.per_group) return layout_[access.memory] + x.word;
    return evidence_.word_at(access.memory, {x.word, y.word, z.word});
  }

  const Footprint* claimed_word(const Access& access) {
    const Usage& usage = usages_[access.memory];
    if (!usage.vacancy || !access.when.is_word()) return nullptr;
    const WordId id = word_of(access);
    if (id == nobody) return nullptr;
    const Footprint& word = evidence_.words[id];
    return word.is_seen && word.replayed == usage.vacancy ? &word : nullptr;
  }

  Deed deed_of(const Access& access) {
    return {id_,
            phase_,
            path_->thread.at,
            access.memory,
            access.place[0],
            word_of(access),
            ranges_.both(access.when, path_->guard)};
  }

  void add(const Deed& deed) {
    path_->deeds.push_back(static_cast<std::uint32_t>(summary_.deeds.size()));
    summary_.deeds.push_back(deed);
  }

  void note_effect() {
    for (Round& round : path_->rounds) round.has_effect = true;
  }

  SharedWord& shared_word(const Access& access) {
    const WordId id = word_of(access);
    demand(id != nobody, open_place);
    SharedWord& word = shared_[id];
    if (word.phase != phase_) word = {word.value, phase_};
    return word;
  }

  void store_shared(const Access& access, Form value) {
    const Form happens = ranges_.both(access.when, path_->guard);
    note_effect();
    if (!defined(access.place[0]).is_word())
      return staged_[path_->thread.at].push_back({access.place[0], value, happens});
    SharedWord& word = shared_word(access);
    const bool is_alone = word.storer == nobody || word.storer == id_;
    demand((word.loader == nobody || word.loader == id_) && word.chain == nobody &&
               (is_alone || value == word.value),
           shared_race);
    word.storer = is_alone ? id_ : several;
    word.value = ranges_.compute(Primitive::Select, happens, value, word.value);
  }

  void join_chain(SharedWord& word) {
    demand(word.loader == nobody && word.storer == nobody, shared_race);
    if (word.chain == nobody) {
      word.chain = static_cast<std::uint32_t>(summary_.chains.size());
      summary_.chains.push_back({defined(word.value), {}, {}});
      chained_.push_back(&word);
    }
    summary_.chains[word.chain].deeds.push_back(static_cast<std::uint32_t>(summary_.deeds.size()));
  }

  void close_chains() {
    for (SharedWord* word : std::exchange(chained_, {})) {
      SharedChain& chain = summary_.chains[word->chain];
      const std::optional<Word> last =
          chain.first.is_word() ? fold(summary_, chain.first.word, chain.deeds) : std::nullopt;
      word->value = chain.last = last ? Form{*last} : ranges_.unknown();
    }
  }

  /// Deals with what had to wait until the tickets of a phase were all taken.
  void close_phase(std::size_t first_chain, std::uint32_t first_node) {
    close_chains();
    if (hazards_.empty() && staged_.empty()) return;
    const auto chains = std::span(summary_.chains).subspan(first_chain);
    for (const SharedChain& chain : chains) bound_tickets(summary_, chain);
    ranges_.refresh(first_node);
    for (const Form hazard : std::exchange(hazards_, {}))
      demand(!ranges_.is_possible(hazard), "an access may make memory undefined");
    for (const auto& [at, stores] : std::exchange(staged_, {})) {
      std::optional<std::vector<Word>> places;
      for (auto chain = chains.rbegin(); chain != chains.rend() && !places; ++chain)
        places = add_pool(summary_, *chain, stores);
      demand(places.has_value(), open_place);
      const MemoryId memory = std::get<step::Write>(routine_.steps[at].action).memory;
      for (std::size_t i = 0; i < places->size(); ++i) {
        demand((*places)[i] < system_.memories[memory].size, open_place);
        SharedWord& word = shared_[layout_[memory] + (*places)[i]];
        demand(word.phase != phase_, shared_race);
        word = {summary_.pools.back().places[i], phase_};
      }
    }
  }

  /// Whether the round that ends here can be left out. That may widen its loop.
  bool is_idle(const Path& path, const Round& round) {
    const auto may_write = [&](std::uint32_t deed) {
      return summary_.deeds[deed].is_atomic &&
             decided(path, summary_.deeds[deed].condition) != false;
    };
    if (round.has_effect || std::any_of(path.deeds.begin() + static_cast<long>(round.deeds),
                                        path.deeds.end(), may_write))
      return false;
    const std::vector<Slot>& live = flow_.live.at(round.head);
    std::set<Slot>& widened = widening_[round.head];
    for (std::size_t i = 0; i < live.size(); ++i) {
      const Form now = path.thread.slots[live[i]];
      if (now == round.live[i]) continue;
      if (path.decisions.size() == round.decisions && !widened.contains(live[i])) return false;
      defined(now);
      has_widened_ |= widened.insert(live[i]).second;
    }
    for (std::uint32_t at = round.head; at < flow_.loops.at(round.head); ++at) {
      const auto* fence = std::get_if<step::Fence>(&routine_.steps[at].action);
      demand(fence == nullptr || !fence->barrier, divergence);
    }
    return true;
  }

  void leave_loops(Path& path) const {
    while (!path.rounds.empty() && (path.thread.at > flow_.loops.at(path.rounds.back().head) ||
                                    path.thread.at < path.rounds.back().head))
      path.rounds.pop_back();
  }

  /// Gives false if the path need not be followed.
  bool begin_round(Path& path) {
    const std::uint32_t head = path.thread.at;
    leave_loops(path);
    std::uint32_t laps = 0;
    if (!path.rounds.empty() && path.rounds.back().head == head) {
      if (is_idle(path, path.rounds.back())) return false;
      laps = path.rounds.back().laps + 1;
      path.rounds.pop_back();
    }
    for (const Slot slot : widening_[head]) {
      if (!path.thread.slots[slot].is_undefined()) path.thread.slots[slot] = ranges_.unknown();
    }
    Round round{head, laps, {}, path.deeds.size(), path.decisions.size()};
    for (const Slot slot : flow_.live.at(head)) round.live.push_back(path.thread.slots[slot]);
    path.rounds.push_back(std::move(round));
    return true;
  }

  /// Takes steps until the path ends, meets a barrier or forks. Gives false if it is dropped.
  bool advance(Path& path, bool resumes) {
    path_ = &path;
    exec::Interpreter interpreter(*this, *this, routine_, path.thread);
    for (;; resumes = false) {
      if (is_head_[path.thread.at] && !resumes && !begin_round(path)) return false;
      const exec::Pause pause = interpreter.step();
      if (std::exchange(is_dead_, false)) return false;
      if (pause == exec::Pause::Ended || pause == exec::Pause::Blocked) return true;
      demand(--steps_left_ != 0, "the invocations loop for long");
    }
  }

  /// Follows a path and all that fork from it. Gives the test that one which is kept is taken.
  Form follow(Path&& path, bool resumes) {
    const std::size_t own_deeds = path.deeds.size();
    Form is_kept = advance(path, resumes) ? yes : Form{0};
    if (const std::optional<Form> test = std::exchange(fork_, std::nullopt)) {
      demand(++forks_ < max_forks, "an invocation has too many ways through its code");
      const bool is_jump =
          std::holds_alternative<step::Jump>(routine_.steps[path.thread.at].action);
      const auto take = [&](Path next, bool holds) {
        next.guard = ranges_.compute(Primitive::Select, *test, holds ? next.guard : Form{0},
                                     holds ? Form{0} : next.guard);
        const auto [core, sense] = ranges_.literal(*test);
        if (is_jump) next.decisions.emplace_back(core, holds == sense);
        if (!is_jump) next.finds_claimed = holds;
        return follow(std::move(next), true);
      };
      const Form otherwise = take(path, false);
      is_kept = ranges_.compute(Primitive::Select, *test, take(path, true), otherwise);
    } else if (is_kept == yes) {
      leaves_.push_back(std::move(path));
      return yes;
    }
    for (std::size_t i = own_deeds; is_kept == Form{0} && i < path.deeds.size(); ++i)
      summary_.deeds[path.deeds[i]].happens = summary_.deeds[path.deeds[i]].writes = {0};
    return is_kept;
  }

  /// Takes an invocation to its next barrier, or its end. Gives false if it cannot get there.
  bool run_phase(Path& path) {
    ranges_.owner = id_;
    forks_ = 0;
    leaves_.clear();
    if (!ranges_.narrow(follow(std::move(path), false), truth)) {
      summary_.stuck = summary_.stuck.value_or(id_);
      return false;
    }
    const auto has_ended = [&](const Path& leaf) {
      return leaf.thread.at == routine_.steps.size();
    };
    demand(leaves_.size() == 1 || std::all_of(leaves_.begin(), leaves_.end(), has_ended),
           "a branch before a barrier depends on the order");
    path = std::move(leaves_.front());
    leave_loops(path);
    path.guard = yes;
    path_ = &path;
    note_effect();
    return true;
  }

  void run_group(std::uint32_t first, std::uint32_t end) {
    evidence_.check_time();
    shared_.assign(layout_.back(), {});
    paths_.resize(end - first);
    for (id_ = first; id_ < end; ++id_) {
      Path& path = paths_[id_ - first] = {};
      exec::Interpreter(*this, *this, routine_, path.thread).start(system_.invocations[id_]);
    }
    const std::size_t first_chain = summary_.chains.size();
    for (phase_ = 0;; ++phase_) {
      const std::uint32_t first_node = ranges_.size();
      bool is_stuck = false;
      for (id_ = first; id_ < end && !has_widened_; ++id_)
        is_stuck |= !run_phase(paths_[id_ - first]);
      if (has_widened_) return;
      close_phase(first_chain, first_node);
      if (is_stuck) return;
      const auto is_in_step = [&](const Path& path) {
        const auto same_lap = [](const Round& a, const Round& b) { return a.laps == b.laps; };
        return path.thread.at == paths_[0].thread.at &&
               std::equal(path.rounds.begin(), path.rounds.end(), paths_[0].rounds.begin(),
                          paths_[0].rounds.end(), same_lap);
      };
      demand(std::all_of(paths_.begin(), paths_.end(), is_in_step), divergence);
      const std::uint32_t at = paths_[0].thread.at;
      if (at == routine_.steps.size()) return;
      demand(
          shared_.empty() || std::get<step::Fence>(routine_.steps[at].action).tags.has(Tag::SyncG),
          "a barrier does not order shared memory");
      for (Path& path : paths_) ++path.thread.at;
    }
  }

  static constexpr const char* divergence = "the members of a group may miss a barrier";

  const System& system_;
  const Routine& routine_;
  Evidence& evidence_;
  Widening& widening_;
  Flow flow_;
  std::span<const Usage> usages_;
  std::vector<WordId> layout_;
  std::vector<bool> is_head_;
  Summary summary_;
  Ranges& ranges_ = summary_.ranges;
  std::uint64_t steps_left_ = spare_steps + steps_for_each * system_.invocations.size();
  bool has_widened_ = false;

  // Of the group that is under way.
  std::vector<Path> paths_;
  std::vector<SharedWord> shared_;
  std::vector<SharedWord*> chained_;
  std::uint32_t phase_ = 0;
  std::vector<Form> hazards_;  // Tests for whether memory is made undefined.
  std::map<std::uint32_t, std::vector<StagedStore>> staged_;  // By step.

  // Of the invocation that is under way.
  std::uint32_t id_ = 0;
  Path* path_ = nullptr;
  std::vector<Path> leaves_;
  std::uint32_t forks_ = 0;
  std::optional<Form> fork_;
  bool is_dead_ = false;  // It has claimed a word with a value that the dump does not show.
};

}  // namespace

std::vector<WordId> shared_layout(const System& system) {
  std::vector<WordId> firsts{0};
  for (const Memory& memory : system.memories)
    firsts.push_back(firsts.back() + (memory.per_group ? memory.size.value() : 0));
  return firsts;
}

std::optional<Word> fold(const Summary& summary, Word first, std::span<const std::uint32_t> deeds) {
  std::optional<Word> word = first;
  for (const std::uint32_t id : deeds) {
    const Deed& deed = summary.deeds[id];
    if (!word || deed.family == 0 || deed.family != summary.deeds[deeds.front()].family ||
        !summary.ranges.is_sure(deed.writes))
      return std::nullopt;
    word = summary.ranges.evaluate(deed.left, deed.found, *word);
  }
  return word;
}

Summary summarise(const System& system, Evidence& evidence) {
  std::vector<Usage> usages = usage_of(system);
  const auto attempt = [&] {
    for (Widening widening;;) {
      if (std::optional<Summary> summary = Summariser(system, evidence, usages, widening).run())
        return std::move(*summary);
    }
  };
  // The first attempt ignores the dump, so it shows of all executions that nothing is undefined,
  // and which words are claimed. Only then may the dump rule paths out.
  std::string doubt;
  try {
    Summary summary = attempt();
    if (!find_vacancies(system, summary, usages)) return summary;
  } catch (const OutOfReach& reason) {
    doubt = reason.what();
    for (MemoryId id = 0; id < usages.size(); ++id) {
      const Memory& memory = system.memories[id];
      if (!usages[id].is_stored && !memory.per_group && memory.size > 2 &&
          memory.initial(0).defined())
        usages[id].vacancy = memory.initial(0).word();
    }
  }
  Summary summary = attempt();
  summary.doubt = doubt;
  return summary;
}

}  // namespace shoal::judging
