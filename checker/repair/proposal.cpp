#include "checker/repair/proposal.hpp"

#include "checker/repair/cheapest.hpp"

#include <algorithm>

namespace shoal::repair {
namespace {

class Proposer {
 public:
  Proposer(const Target& target, const Oracle& oracle, std::chrono::duration<double> timeout)
      : target_(target), oracle_(oracle), timeout_(timeout) {}

  Proposal add() {
    const Menu plain = Menu::to_add(target_);
    search_in(plain);
    if (best_) return {best_, is_sure_};
    const std::vector<Menu> menus = plain.with_barriers();
    for (const Menu& menu : menus) {
      if (best_ && target_.system.is_dispatch)
        break;  // A barrier in plainly uniform flow is the better one.
      if (is_time_up()) return {best_, false};
      search_in(menu);
    }
    return {best_, is_sure_ && menus.size() + 1 < most_placements};
  }

  Proposal fill() {
    const Menu plain = Menu::to_add(target_);
    const std::vector<Menu> menus = plain.with_barriers();
    const Menu& widest = menus.empty() ? plain : menus.back();
    const Change change = widest.change_for(everything_safe(widest));
    return {change, is_sure_};
  }

  Proposal relax() {
    search_in(Menu::to_keep(target_));
    return {best_, is_sure_};
  }

 private:
  [[nodiscard]] bool is_time_up() const {
    return std::chrono::steady_clock::now() - start_ > timeout_;
  }

  Answer ask(const Menu& menu, const Choice& choice) {
    const Answer answer = oracle_(menu.change_for(choice));
    if (answer == Answer::Unknown) is_sure_ = false;
    return answer;
  }

  /// A barrier can diverge or make a wait endless, so those that do are left out. One may diverge
  /// only by a race that others remove, so the likely ones go in together, and the rest are tried
  /// again after each gain.
  Choice everything_safe(const Menu& menu) {
    Choice choice(menu.items.size(), true);
    if (ask(menu, choice) != Answer::Sticks) return choice;
    for (std::size_t i = 0; i < choice.size(); ++i) choice[i] = !menu.items[i].is_doubtful;
    if (std::count(choice.begin(), choice.end(), false) == 0 ||
        ask(menu, choice) == Answer::Sticks) {
      for (std::size_t i = 0; i < choice.size(); ++i)
        choice[i] = menu.items[i].kind != Item::Kind::Barrier;
    }
    for (std::size_t i = 0, since_gain = 0; since_gain < choice.size();
         i = (i + 1) % choice.size()) {
      ++since_gain;
      if (choice[i]) continue;
      if (is_time_up()) {
        is_sure_ = false;
        break;
      }
      choice[i] = true;
      choice[i] = ask(menu, choice) != Answer::Sticks;
      if (choice[i]) since_gain = 0;
    }
    return choice;
  }

  void search_in(Menu menu) {
    if (best_ && menu.cost_of(Choice(menu.items.size())) >= cost_) return;
    const Choice safe = everything_safe(menu);
    for (std::size_t i = safe.size(); i-- > 0;) {
      if (!safe[i]) menu.items.erase(menu.items.begin() + static_cast<std::ptrdiff_t>(i));
    }
    // Syncs that reach further give a proof more to follow, and one may be found without them.
    Answer answer = ask(menu, Choice(menu.items.size(), true));
    for (const Item::Kind wide : {Item::Kind::Global, Item::Kind::Group}) {
      if (answer != Answer::Unknown || is_time_up()) break;
      const auto is_wide = [&](const Item& item) {
        return item.kind == wide || item.kind == Item::Kind::Glc;
      };
      if (std::erase_if(menu.items, is_wide) != 0)
        answer = ask(menu, Choice(menu.items.size(), true));
    }
    if (!holds(answer)) return;
    const Search search{menu, [&](const Choice& choice) { return holds(ask(menu, choice)); },
                        [&] { return is_time_up(); }};
    const Found found = find_cheapest(search, Choice(menu.items.size(), true));
    is_sure_ &= found.is_cheapest;
    if (best_ && menu.cost_of(found.choice) >= cost_) return;
    cost_ = menu.cost_of(found.choice);
    best_ = menu.change_for(found.choice);
  }

  const Target& target_;
  const Oracle& oracle_;
  std::chrono::duration<double> timeout_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<Change> best_;
  std::uint32_t cost_ = 0;
  bool is_sure_ = true;
};

}  // namespace

Proposal cheapest_addition(const Target& target, const Oracle& oracle,
                           std::chrono::duration<double> timeout) {
  return Proposer(target, oracle, timeout).add();
}

Proposal fullest_addition(const Target& target, const Oracle& oracle,
                          std::chrono::duration<double> timeout) {
  return Proposer(target, oracle, timeout).fill();
}

Proposal cheapest_relaxation(const Target& target, const Oracle& oracle,
                             std::chrono::duration<double> timeout) {
  return Proposer(target, oracle, timeout).relax();
}

}  // namespace shoal::repair
