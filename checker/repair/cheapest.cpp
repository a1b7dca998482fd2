#include "checker/repair/cheapest.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <span>

#include "model/support/invariant.hpp"

namespace shoal::repair {
namespace {

using Items = std::vector<std::size_t>;

class HittingSets {
 public:
  explicit HittingSets(const Search& search)
      : search_(search), dearest_first_(search.menu.items.size()) {
    const std::vector<Item>& items = search.menu.items;
    std::iota(dearest_first_.begin(), dearest_first_.end(), 0);
    const auto rank = [&](std::size_t item) {
      return items[item].kind == Item::Kind::Glc ? Item::Kind::Group : items[item].kind;
    };
    std::stable_sort(dearest_first_.begin(), dearest_first_.end(),
                     [&](std::size_t a, std::size_t b) { return rank(a) > rank(b); });
  }

  Found run(Choice best) {
    flip_while(true, best, dearest_first_);
    while (!search_.is_time_up()) {
      Choice nothing(best.size());
      bound_ = search_.menu.cost_of(best);
      candidate_.reset();
      cover(nothing, Choice(best.size()));
      if (search_.is_time_up()) break;
      if (!candidate_) return {best, true};
      Choice choice = *candidate_;
      if (works(choice)) return {choice, true};
      flip_while(false, choice, Items(dearest_first_.rbegin(), dearest_first_.rend()));
      Items& needed = needs_.emplace_back();
      std::copy_if(dearest_first_.rbegin(), dearest_first_.rend(), std::back_inserter(needed),
                   [&](std::size_t item) { return !choice[item]; });
    }
    return {best, false};
  }

 private:
  bool works(const Choice& choice) {
    const auto [answer, is_new] = answers_.try_emplace(choice);
    if (is_new) answer->second = search_.works(choice);
    return answer->second;
  }

  /// Drops what it can while the choice works, or takes what it can while it fails; by halves.
  void flip_while(bool working, Choice& choice, std::span<const std::size_t> items) {
    Choice tried = choice;
    for (const std::size_t item : items) tried[item] = !working;
    if (tried == choice || search_.is_time_up()) return;
    if (works(tried) == working) {
      choice = std::move(tried);
    } else if (items.size() > 1) {
      flip_while(working, choice, items.first(items.size() / 2));
      flip_while(working, choice, items.subspan(items.size() / 2));
    }
  }

  /// Branch and bound, for the cheapest choice below `bound_` that meets every need.
  void cover(Choice& choice, Choice barred) {
    const std::uint32_t cost = search_.menu.cost_of(choice);
    if (cost >= bound_ || search_.is_time_up()) return;
    const Items* unmet = nullptr;
    for (const Items& need : needs_) {
      const bool is_met =
          std::any_of(need.begin(), need.end(), [&](std::size_t item) { return choice[item]; });
      if (!is_met && (unmet == nullptr || need.size() < unmet->size())) unmet = &need;
    }
    if (unmet == nullptr) {
      bound_ = cost;
      candidate_ = choice;
      return;
    }
    for (const std::size_t item : *unmet) {
      if (barred[item]) continue;
      choice[item] = true;
      cover(choice, barred);
      choice[item] = false;
      barred[item] = true;
    }
  }

  const Search& search_;
  Items dearest_first_;
  std::map<Choice, bool> answers_;
  std::vector<Items> needs_;
  std::uint32_t bound_ = 0;
  std::optional<Choice> candidate_;
};

}  // namespace

Found find_cheapest(const Search& search, Choice start) {
  SHOAL_ASSERT(start.size() == search.menu.items.size());
  return HittingSets(search).run(std::move(start));
}

}  // namespace shoal::repair
