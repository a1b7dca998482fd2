#include "checker/judge/guided_run.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <queue>
#include <unordered_map>
#include <utility>

#include "checker/exec/interpreter.hpp"
#include "checker/exec/words.hpp"
#include "checker/judge/append.hpp"
#include "checker/judge/summary.hpp"
#include "model/sm5/lower/context.hpp"

namespace shoal::judging {
namespace {

constexpr std::uint64_t run_steps_for_each = 4000;  // On average, beyond `run_steps_to_spare`.
constexpr std::uint64_t run_steps_to_spare = 1'000'000;
constexpr std::uint32_t laps_in_a_turn = 16;  // With no write. Then others get to run.
constexpr std::uint32_t turns_between_checks = 1024;

struct Zeros {
  static Word word(const step::Arbitrary& /*step*/) { return 0; }
  static Word address(const step::Freeze& /*step*/) { return 0; }
};

struct Runner : exec::Thread<Value> {
  std::uint32_t cue = 0;  // Its next.
  std::uint32_t phase = 0;
  bool may_go = false;  // It has waited for the access at which it stands.
};

/// Those that are to find one value in one word.
struct Queue {
  using Entry = std::pair<std::uint32_t, std::uint32_t>;  // A turn and an invocation.

  std::uint32_t pending = 0;  // With those that have not yet come.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
};

/// It is the interpreter's memory.
class GuidedRun {
 public:
  using Access = exec::Access<Value>;

  /// If `waits_early`, an invocation waits for the cue of a load or a store before it does anything
  /// else, so that it holds no lock while it waits.
  GuidedRun(const System& system, Evidence& evidence, std::span<const Cue> cues, bool waits_early)
      : system_(system),
        routine_(system.routines.front()),
        evidence_(evidence),
        cues_(cues),
        waits_early_(waits_early),
        layout_(shared_layout(system)),
        runners_(system.invocations.size()),
        members_(system.invocations.back().group + 1),
        arrived_(members_.size()),
        first_uav_(members_.size() * layout_.back()),
        values_(first_uav_, Value::undefined()) {
    for (const Invocation& invocation : system.invocations) ++members_[invocation.group];
    add_new_words();
    for (auto at = static_cast<std::uint32_t>(cues.size()); at-- != 0;) {
      runners_[cues[at].invocation].cue = at;
      if (!cues[at].found) continue;
      ++queues_[key_of(cell_of(cues[at]), *cues[at].found)].pending;
      is_cued_[cell_of(cues[at])] = true;
    }
  }

  /// Whether every invocation has ended.
  bool run() {
    for (id_ = 0; id_ < runners_.size(); ++id_) begin_phase(id_);
    std::uint64_t steps_left = run_steps_to_spare + run_steps_for_each * runners_.size();
    for (std::uint32_t turn = 1; !has_failed_ && pick(); ++turn) {
      if (turn % turns_between_checks == 0) evidence_.check_time();
      const std::uint64_t steps = take_turn(steps_left);
      if (steps >= steps_left) return false;
      steps_left -= steps;
    }
    return !has_failed_ && ended_ == runners_.size();
  }

  [[nodiscard]] Value final_value(WordId word) const { return values_[first_uav_ + word]; }

  /// The invocations, in the order of the atomics that wrote to UAVs, word by word.
  std::vector<std::uint32_t> order() {
    const auto by_word = [](const auto& a, const auto& b) { return a.first < b.first; };
    std::stable_sort(atomics_.begin(), atomics_.end(), by_word);
    std::vector<std::uint32_t> ids;
    ids.reserve(atomics_.size());
    for (const auto& [cell, id] : atomics_) ids.push_back(id);
    return ids;
  }

  [[nodiscard]] Value fetch(MemoryId memory, Value index) const {
    return index.defined() ? system_.memories[memory].initial(index.word()) : index;
  }

  bool admits(const Access& access) {
    const auto is_defined = [](Value part) { return part.defined(); };
    has_failed_ |= !access.when.defined() ||
                   !std::all_of(access.place.begin(), access.place.end(), is_defined);
    if (has_failed_) return false;
    Runner& runner = runners_[id_];
    cell_ = cell_of(access);
    cue_ = has_cue(id_, runner.cue) && cues_[runner.cue].step == runner.at &&
                   cell_of(cues_[runner.cue]) == cell_
               ? &cues_[runner.cue]
               : nullptr;
    if (std::exchange(runner.may_go, false)) return true;
    if (cue_ != nullptr && !cue_->found && waits_early_) return true;
    if (cue_ != nullptr) {
      wait(id_, *cue_);
    } else if (is_cued_[cell_] && access.tags.has(Tag::Atomic)) {
      uncued_[cell_].push_back(id_);
      stirred_.push_back(cell_);
    } else {
      return true;
    }
    runner.may_go = true;
    return false;
  }

  Value load(const Access& /*access*/) {
    finish_access(std::nullopt);
    return values_[cell_];
  }
  void store(const Access& /*access*/, Value value) { finish_access(value); }
  void modify(const Access& /*access*/, auto effect) {
    const auto [value, when, step] = effect(values_[cell_]);
    const bool writes = when != Value(0);  // If that is undefined, either way will do.
    if (writes && cell_ >= first_uav_) atomics_.emplace_back(cell_, id_);
    finish_access(writes ? std::optional(value) : std::nullopt);
  }
  bool havoc(const step::Havoc& /*step*/, Value /*when*/) {
    has_failed_ = true;
    return false;
  }
  bool fence(const step::Fence& step) {
    if (!step.barrier) return true;
    const std::uint32_t group = system_.invocations[id_].group;
    std::vector<std::uint32_t>& arrived = arrived_[group];
    has_failed_ |= !arrived.empty() && runners_[arrived.front()].at != runners_[id_].at;
    arrived.push_back(id_);
    if (arrived.size() < members_[group]) return false;
    std::sort(arrived.begin(), arrived.end());
    for (const std::uint32_t id : std::exchange(arrived, {})) {
      ++runners_[id].at;
      ++runners_[id].phase;
      begin_phase(id);
    }
    return false;
  }
  static std::optional<bool> branch(const step::Jump& /*step*/, Value test) {
    return test != Value(0);
  }

 private:
  using Cell = std::size_t;  // The shared words of each group, and then those of the UAVs.

  static std::uint64_t key_of(Cell cell, Word value) { return std::uint64_t{cell} << 32 | value; }

  [[nodiscard]] Cell shared_cell(std::uint32_t id, WordId word) const {
    return Cell{system_.invocations[id].group} * layout_.back() + word;
  }
  [[nodiscard]] Cell cell_of(const Cue& cue) const {
    return system_.memories[cue.memory].per_group ? shared_cell(cue.invocation, cue.word)
                                                  : first_uav_ + cue.word;
  }
  Cell cell_of(const Access& access) {
    if (system_.memories[access.memory].per_group)
      return shared_cell(id_, layout_[access.memory] + access.place[0].word());
    const WordId word = evidence_.word_at(access.memory, exec::words_of(access.place));
    add_new_words();
    return first_uav_ + word;
  }
  void add_new_words() {
    while (values_.size() < first_uav_ + evidence_.words.size())
      values_.emplace_back(evidence_.words[values_.size() - first_uav_].replayed);
    is_cued_.resize(values_.size());
  }
  [[nodiscard]] bool has_cue(std::uint32_t id, std::uint32_t at) const {
    return at < cues_.size() && cues_[at].invocation == id;
  }

  void begin_phase(std::uint32_t id) {
    const Runner& runner = runners_[id];
    for (std::uint32_t at = runner.cue;
         waits_early_ && has_cue(id, at) && cues_[at].phase == runner.phase; ++at) {
      if (!cues_[at].is_atomic || !cues_[at].found) return wait(id, cues_[at]);
    }
    ready_.push_back(id);
  }

  void wait(std::uint32_t id, const Cue& cue) {
    if (!cue.found) return last_.push_back(id);
    queues_[key_of(cell_of(cue), *cue.found)].waiting.emplace(cue.turn, id);
    stirred_.push_back(cell_of(cue));
  }

  void finish_access(std::optional<Value> written) {
    // A compare-exchange that was to succeed and did not will be tried again.
    if (cue_ != nullptr && (written || !cue_->writes)) {
      ++runners_[id_].cue;
      if (cue_->found) --queues_[key_of(cell_, *cue_->found)].pending;
    }
    if (is_cued_[cell_]) stirred_.push_back(cell_);
    if (!written) return;
    values_[cell_] = *written;
    idle_laps_ = 0;
  }

  bool take_from(std::deque<std::uint32_t>& ids) {
    if (ids.empty()) return false;
    id_ = ids.front();
    ids.pop_front();
    return true;
  }

  /// An atomic with no cue goes when no cue needs the value that its word has.
  bool wake(Cell cell) {
    const auto queue = queues_.find(key_of(cell, values_[cell].word()));
    if (queue == queues_.end() || queue->second.pending == 0)
      return wake_uncued(uncued_.find(cell));
    if (queue->second.waiting.empty()) return false;
    id_ = queue->second.waiting.top().second;
    queue->second.waiting.pop();
    return true;
  }
  bool wake_uncued(std::map<Cell, std::deque<std::uint32_t>>::iterator entry) {
    if (entry == uncued_.end()) return false;
    take_from(entry->second);
    if (entry->second.empty()) uncued_.erase(entry);
    return true;
  }

  bool pick() {
    if (take_from(ready_)) return true;
    while (!stirred_.empty()) {
      const Cell cell = stirred_.back();
      stirred_.pop_back();
      if (wake(cell)) return true;
    }
    if (wake_uncued(uncued_.begin())) return true;
    // A loop that is only long must end before the last writes, and a spin may need them.
    if (!last_.empty() && fruitless_turns_ > laps_in_a_turn * spinning_.size())
      return take_from(last_);
    return take_from(spinning_) || take_from(last_);
  }

  std::uint64_t take_turn(std::uint64_t max_steps) {
    Runner& runner = runners_[id_];
    exec::Interpreter interpreter(words_, *this, routine_, runner);
    if (runner.slots.empty()) interpreter.start(system_.invocations[id_]);
    for (idle_laps_ = 0; interpreter.steps() < max_steps;) {
      const exec::Pause pause = interpreter.run();
      if (pause == exec::Pause::Looped && ++idle_laps_ == laps_in_a_turn) {
        spinning_.push_back(id_);
        ++fruitless_turns_;
        break;
      }
      if (pause == exec::Pause::Ended) {
        ++ended_;
        fruitless_turns_ = 0;
        runner.slots = std::vector<Value>();
      }
      if (pause == exec::Pause::Ended || pause == exec::Pause::Blocked) break;
    }
    return interpreter.steps();
  }

  const System& system_;
  const Routine& routine_;
  Evidence& evidence_;
  std::span<const Cue> cues_;
  bool waits_early_;
  exec::Words<Zeros> words_;
  std::vector<WordId> layout_;
  std::vector<Runner> runners_;
  std::vector<std::uint32_t> members_;               // These two are for each group.
  std::vector<std::vector<std::uint32_t>> arrived_;  // At a barrier.
  Cell first_uav_;
  std::vector<Value> values_;
  std::vector<bool> is_cued_;
  std::vector<std::pair<Cell, std::uint32_t>> atomics_;

  // Those that wait, from the first to be picked to the last.
  std::deque<std::uint32_t> ready_;
  std::unordered_map<std::uint64_t, Queue> queues_;
  std::map<Cell, std::deque<std::uint32_t>> uncued_;
  std::deque<std::uint32_t> spinning_;
  std::deque<std::uint32_t> last_;
  std::vector<Cell> stirred_;  // Words for which one that waits may now go.

  std::uint32_t id_ = 0;
  Cell cell_ = 0;  // These two are of the access that is under way.
  const Cue* cue_ = nullptr;
  std::uint32_t idle_laps_ = 0;
  std::size_t fruitless_turns_ = 0;
  std::size_t ended_ = 0;
  bool has_failed_ = false;
};

/// Marks the words of the records that were appended to a view, if they are those of the dump in
/// some order.
void match_appended(const GuidedRun& run, Evidence& evidence, const Test& test,
                    const System& system, MemoryId view, std::vector<bool>& is_matched) {
  const Word stride = test.declarations.views[view].stride / 4;
  const WordId first = evidence.word_at(view, {});
  const Value count =
      run.final_value(evidence.word_at(lowering::counter_memory(test.declarations, view), {}));
  const Word records = std::min(count.word(), *system.memories[view].size / stride);
  std::vector<std::vector<Value>> made(records);
  std::vector<std::vector<Value>> seen(records);
  for (Word i = 0; i < records * stride; ++i) {
    if (!evidence.words[first + i].is_seen) return;
    made[i / stride].push_back(run.final_value(first + i));
    seen[i / stride].emplace_back(evidence.words[first + i].seen);
  }
  std::sort(made.begin(), made.end());
  std::sort(seen.begin(), seen.end());
  if (made == seen) std::fill_n(is_matched.begin() + first, records * stride, true);
}

bool gives_dump(const GuidedRun& run, Evidence& evidence, const Test& test, const System& system) {
  std::vector<bool> is_matched(evidence.words.size());
  for (const MemoryId view : append_views(test)) {
    if (system.memories[view].size) match_appended(run, evidence, test, system, view, is_matched);
  }
  for (WordId id = 0; id < is_matched.size(); ++id) {
    const Footprint& word = evidence.words[id];
    if (word.is_seen && !is_matched[id] && !permits(run.final_value(id), word.seen)) return false;
  }
  return true;
}

}  // namespace

std::optional<Ruling> find_run(const Test& test, const System& system, Evidence& evidence,
                               std::span<const Cue> cues) {
  const auto attempt = [&](std::span<const Cue> given, bool waits_early) -> std::optional<Ruling> {
    GuidedRun run(system, evidence, given, waits_early);
    if (!run.run() || !gives_dump(run, evidence, test, system)) return std::nullopt;
    return Ruling{Ruling::Kind::Allowed, "", run.order()};
  };
  const auto is_plain = [](const Cue& cue) { return !cue.is_atomic || !cue.found; };
  std::optional<Ruling> ruling;
  if (std::any_of(cues.begin(), cues.end(), is_plain)) ruling = attempt(cues, true);
  if (!ruling) ruling = attempt(cues, false);
  return ruling || cues.empty() ? ruling : attempt({}, false);
}

}  // namespace shoal::judging
