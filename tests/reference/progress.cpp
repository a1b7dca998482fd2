#include "tests/reference/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>
#include <set>

namespace shoal::reference {
namespace {

struct Moment {
  std::vector<unsigned> at;
  std::array<unsigned, 2> words{};
  unsigned started = 0;  // A bit for each thread, as in every set of threads here.

  auto operator<=>(const Moment&) const = default;
};

Moment after(const Attempts& threads, Moment moment, unsigned thread) {
  const Attempt& attempt = threads[thread][moment.at[thread]++];
  unsigned& word = moment.words.at(attempt.word);
  if (attempt.kind != Attempt::Kind::Store && word == attempt.expected)
    moment.at[thread] = attempt.target;
  if (attempt.kind != Attempt::Kind::Load) word = attempt.value;
  moment.started |= 1U << thread;
  return moment;
}

/// Each moment that one or more steps lead to, with the threads that took them.
std::set<std::pair<Moment, unsigned>> futures(const Attempts& threads, const Moment& first) {
  std::set<std::pair<Moment, unsigned>> seen;
  for (std::vector<std::pair<Moment, unsigned>> pending{{first, 0}}; !pending.empty();) {
    const auto [moment, movers] = pending.back();
    pending.pop_back();
    for (unsigned i = 0; i < threads.size(); ++i) {
      if (moment.at[i] == threads[i].size()) continue;
      const auto [next, is_new] = seen.emplace(after(threads, moment, i), movers | 1U << i);
      if (is_new) pending.push_back(*next);
    }
  }
  return seen;
}

unsigned owed_at(const Attempts& threads, const Moment& moment, std::string_view scheduler) {
  unsigned owed = 0;
  bool is_lowest = true;
  for (unsigned i = 0; i < threads.size(); ++i) {
    if (moment.at[i] == threads[i].size()) continue;
    const bool by_obe = scheduler.ends_with("obe") && (moment.started >> i & 1) != 0;
    if (scheduler == "fair" || by_obe || (scheduler == "lobe" && moment.started >> i != 0) ||
        (scheduler.starts_with("hsa") && is_lowest))
      owed |= 1U << i;
    is_lowest = false;
  }
  return owed;
}

}  // namespace

Attempts random_attempts(std::uint32_t seed, unsigned words) {
  std::mt19937 random(seed);
  const auto below = [&](unsigned count) { return static_cast<unsigned>(random() % count); };
  Attempts threads(2 + below(3) / 2);
  for (std::vector<Attempt>& thread : threads) {
    const unsigned size = 1 + below(threads.size() == 2 ? 3 : 2);
    for (unsigned i = 0; i < size; ++i) {
      thread.push_back({static_cast<Attempt::Kind>(below(3)), below(words), std::min(below(3), 1U),
                        below(3) / 2, below(size + 1)});
    }
  }
  return threads;
}

std::string text_of(const Attempts& threads) {
  std::string text = "Vulkan random\n{ w0=0; w1=0; }\n";
  const auto add_row = [&](auto cell) {
    for (std::size_t i = 0; i < threads.size(); ++i)
      text += cell(i) + (i + 1 == threads.size() ? ";\n" : " | ");
  };
  add_row([](std::size_t i) { return fmt::format("P{}@sg 0, wg 0, qf 0", i); });
  for (unsigned row = 0; row < 4; ++row) {
    add_row([&](std::size_t) { return fmt::format("LC{}:", row); });
    add_row([&](std::size_t i) -> std::string {
      if (row >= threads[i].size()) return "";
      const Attempt& each = threads[i][row];
      if (each.kind == Attempt::Kind::Load) return fmt::format("ld.atom.wg.sc0 r0, w{}", each.word);
      return fmt::format(
          "{} w{}, {}",
          each.kind == Attempt::Kind::Store ? "st.atom.wg.sc0" : "rmw.atom.wg.sc0 r0,", each.word,
          each.value);
    });
    add_row([&](std::size_t i) -> std::string {
      if (row >= threads[i].size() || threads[i][row].kind == Attempt::Kind::Store) return "";
      return fmt::format("beq r0, {}, LC{}", threads[i][row].expected, threads[i][row].target);
    });
  }
  return text + "exists (0 == 0)\n";
}

bool always_ends(const Attempts& threads, std::string_view scheduler) {
  std::set<Moment> moments;
  for (const auto& [moment, movers] : futures(threads, {std::vector<unsigned>(threads.size())}))
    moments.insert(moment);
  for (const Moment& moment : moments) {
    for (const auto& [later, movers] : futures(threads, moment)) {
      if (later == moment && (owed_at(threads, moment, scheduler) & ~movers) == 0) return false;
    }
  }
  return true;
}

}  // namespace shoal::reference
