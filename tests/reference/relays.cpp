// Each leg waits for the one before it in the text, so every execution ends.
#include "tests/reference/relays.hpp"

#include <fmt/core.h>

#include <array>
#include <random>
#include <string_view>
#include <vector>

namespace shoal::reference {
namespace {

class RelayGenerator {
 public:
  RelayGenerator(std::uint32_t seed, bool varies) : random_(seed), varies_(varies) {}

  Relay relay() {
    constexpr auto shapes = std::to_array<std::array<std::size_t, 2>>(
        {{1, 2}, {1, 3}, {2, 1}, {3, 1}, {2, 2}, {2, 2}, {2, 2}});
    const auto [groups, size] = shapes[below(shapes.size())];
    size_ = size;
    count_ = groups * size;
    std::vector path = {below(count_)};
    for (std::size_t legs = 1 + below(3); path.size() <= legs || path.back() == path.front();) {
      if (path.size() > legs) path.pop_back();
      if (count_ == 2) legs = 1;
      path.push_back(other_than(path.back()));
    }
    const std::string_view view = view_for(path.front(), path.back());
    constexpr auto kinds = std::to_array<std::array<Kind, 2>>({{Store, Load},
                                                               {Store, Load},
                                                               {Atomic, Load},
                                                               {Load, Store},
                                                               {Store, Store},
                                                               {Store, Atomic},
                                                               {Atomic, Store}});
    const auto [first, last] = kinds[below(kinds.size())];

    if (varies_ && below(4) == 0)
      add(other_than(path.back()), fmt::format("atomic_or {}, l(0), l(0)\n", view));
    // A sync on the wrong side of an access orders nothing.
    const bool is_misplaced = below(8) == 0;
    if (is_misplaced) add(path.front(), "sync_uglobal_g\n");
    add(path.front(), "ld_raw r2.y, l(28), u0.xxxx\n" + access(first, view, "r0.x", 1));
    Stop before{view, false, is_misplaced};
    for (std::size_t leg = 1; leg < path.size(); ++leg)
      before = hand_on(path[leg - 1], path[leg], before, view, 4 * leg,
                       varies_ && leg + 1 == path.size() && below(3) == 0);
    const std::string syncs = syncs_between(before, {view, false});
    add(path.back(), syncs + access(last, view, "r1.x", 2));

    const std::string word = fmt::format("{}[0]", view);
    const std::string name = view == "g0" ? fmt::format("{}:{}", path.front(), word) : word;
    const std::string outcome = first == Load ? fmt::format("{}:r0.x = 2", path.front())
                                : last == Load
                                    ? fmt::format("{}:r1.x = 0", path.back())
                                    : fmt::format("{} = {}", name, first == Atomic ? 3 : 1);
    return {fmt::format(R"(SM5 relay
{{ g0 = [4 x 0]; u0 = [8 x 0]; u1 = [4 x 0]; }}
dispatch {}, 1, 1 {{
cs_5_0; dcl_uav_raw u0; dcl_uav_raw_glc u1; dcl_tgsm_raw g0, 16
dcl_input vThreadID.x; dcl_temps 3; dcl_thread_group {}, 1, 1
{}}}
exists ({})
)",
                        groups, size, code_, outcome),
            word, first == Load};
  }

 private:
  enum Kind : std::uint8_t { Load, Store, Atomic };

  /// A point of the chain, which syncs have to join to the next.
  struct Stop {
    std::string_view view;
    bool between_groups;
    bool is_fence = false;  // It has a sync, and so may do without another.
  };

  std::size_t below(std::size_t bound) { return random_() % bound; }
  const char* pick(std::initializer_list<const char*> options) {
    return options.begin()[below(options.size())];
  }
  std::size_t other_than(std::size_t invocation) {
    return (invocation + 1 + below(count_ - 1)) % count_;
  }
  [[nodiscard]] bool together(std::size_t a, std::size_t b) const { return a / size_ == b / size_; }
  std::string_view view_for(std::size_t a, std::size_t b) {
    return together(a, b) ? pick({"g0", "g0", "u0", "u1"}) : pick({"u0", "u1", "u1", "u1"});
  }

  void add(std::size_t invocation, const std::string& code) {
    if (!code.empty())
      code_ += fmt::format("ieq r2.x, vThreadID.x, l({})\nif_nz r2.x\n{}endif\n", invocation, code);
  }

  static std::string access(Kind kind, std::string_view view, const char* result, int value) {
    if (kind == Load) return fmt::format("ld_raw {}, l(0), {}.xxxx\n", result, view);
    if (kind == Store) return fmt::format("store_raw {}.x, l(0), l({})\n", view, value);
    return fmt::format("atomic_iadd {}, l(0), l({})\n", view, value);
  }

  std::string any_sync() {
    return pick(
        {"", "sync_g\n", "sync_ugroup\n", "sync_uglobal\n", "sync_ugroup_g\n", "sync_uglobal_g\n"});
  }

  /// Mostly the weakest sync that joins the two.
  std::string syncs_between(const Stop& a, const Stop& b) {
    if ((a.is_fence || b.is_fence) && below(2) == 0) return "";
    const std::size_t luck = below(10);
    if (luck < 2) {
      const std::string one = any_sync();
      return luck == 0 ? one : one + any_sync();
    }
    const bool global = (a.between_groups || b.between_groups) == (luck != 2);
    const char* uav = global ? "_uglobal" : a.view != "g0" || b.view != "g0" ? "_ugroup" : "";
    const std::string sync =
        fmt::format("sync{}{}\n", uav, a.view == "g0" || b.view == "g0" ? "_g" : "");
    if (luck == 3) return sync + any_sync();
    return luck == 4 ? any_sync() + sync : sync;
  }

  static std::string wait_for(std::string_view view, std::size_t address, int value, bool plainly,
                              bool once = false) {
    const std::string look =
        plainly ? fmt::format("ld_raw r2.y, l({}), {}.xxxx", address, view)
                : fmt::format("imm_atomic_cmp_exch r2.y, {}, l({}), l(9), l(9)", view, address);
    if (once) return fmt::format("{}\nine r1.x, r2.y, l({})\nretc_nz r1.x\n", look, value);
    return fmt::format("loop\n{}\nieq r2.y, r2.y, l({})\nbreakc_nz r2.y\nendloop\n", look, value);
  }

  static std::string signal(std::string_view view, std::size_t address, int value, bool plainly) {
    return plainly ? fmt::format("store_raw {}.x, l({}), l({})\n", view, address, value)
                   : fmt::format("atomic_iadd {}, l({}), l(1)\n", view, address);
  }

  Stop hand_on(std::size_t from, std::size_t to, const Stop& before, std::string_view data,
               std::size_t address, bool looks_once) {
    if (below(together(from, to) ? 3 : 16) == 0) {
      const Stop barrier{data, false, true};
      add(from, syncs_between(before, barrier));
      code_ += pick({"sync_g_t\n", "sync_ugroup_t\n", "sync_uglobal_t\n", "sync_ugroup_g_t\n",
                     "sync_uglobal_g_t\n"});
      return barrier;
    }
    // A third invocation may pass the flag on, with no sync after its wait.
    const std::size_t third = below(4) == 0 ? other_than(to) : to;
    const Stop flag{view_for(from, together(from, third) ? to : third), !together(from, to)};
    const std::string syncs = syncs_between(before, flag);
    // In shared memory, a store beside an atomic would make the flag undefined.
    const bool has_stores = below(4) == 0;
    const auto stores = [&](std::size_t odds) {
      return flag.view == "g0" ? has_stores : below(odds) == 0;
    };
    const auto loads = [&] { return (flag.view == "g0" && has_stores) || below(4) == 0; };
    add(from, syncs + signal(flag.view, address, 1, stores(4)));
    if (third != to) {
      const std::string wait = wait_for(flag.view, address, 1, loads());
      if (below(2) == 0) add(third, "sync_uglobal_g\n");
      add(third, wait + signal(flag.view, address, 2, stores(2)));
    }
    add(to, wait_for(flag.view, address, third != to ? 2 : 1,
                     loads() || (looks_once && below(2) == 0), looks_once));
    return flag;
  }

  std::mt19937 random_;
  bool varies_;
  std::size_t size_ = 0;
  std::size_t count_ = 0;
  std::string code_;
};

}  // namespace

Relay generate_relay(std::uint32_t seed, bool varies_by_order) {
  return RelayGenerator(seed, varies_by_order).relay();
}

}  // namespace shoal::reference
