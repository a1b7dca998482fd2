// Few words and small numbers make invocations meet often. Code is written as patterns, with:
//   $a  the address in r4    $d  a new result       $n  a small number      $v  a source operand
//   $b  a statement          $m  the current view   $r  an earlier result   $z  _z or _nz
#include "tests/reference/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>
#include <set>
#include <sstream>
#include <string_view>
#include <vector>

namespace shoal::reference {
namespace {

enum class Layout : std::uint8_t { Raw, Structured, Typed, Texture };

/// It has two words.
struct View {
  std::string name;
  Layout layout;
  std::string counter{};  // The instruction that uses its counter, if one may.
  bool bounded = true;
};

using Options = std::initializer_list<std::string_view>;

/// Sets columns of lines side by side.
std::string table(const std::vector<std::string>& columns) {
  std::vector<std::istringstream> readers(columns.begin(), columns.end());
  std::string text;
  while (true) {
    std::string row;
    for (std::istringstream& reader : readers) {
      std::string cell;
      std::getline(reader, cell);
      row += fmt::format(" {:45} {}", cell, &reader == &readers.back() ? ";\n" : "|");
    }
    if (row.find_first_not_of(" |;\n") == std::string::npos) return text;
    text += row;
  }
}

class Generator {
 public:
  Generator(std::uint32_t seed, Waits waits) : random_(seed), waits_(waits) {}

  std::string test(const std::string& name) {
    pixel_ = chance(12);
    ordinary_ = waits_ != Waits::None || chance(40);
    chains_ = chance(25);
    std::string setup = pixel_ ? "  ps_5_0;\n" : "";
    setup += "  dcl_indexableTemp x0[2], 4;\n";
    setup += "  dcl_resource_raw t0;\n  t0 = [1, 0];\n";
    for (std::size_t i = chance(25) ? 2 : 1; i-- > 0;) {
      setup += !pixel_ && chance(30) ? declare_shared() : declare_uav();
    }

    const std::size_t invocations = chance(50) ? 2 : 3;
    const bool has_shared = setup.find("tgsm") != std::string::npos;
    const std::size_t groups = has_shared && chance(75) ? 1 : 1 + below(invocations);
    const bool meets = !pixel_ && waits_ == Waits::None && chance(15);
    std::vector<std::string> columns;
    for (invocation_ = 0; invocation_ < invocations; ++invocation_) {
      accesses_left_ = invocations == 2 ? 2 + below(5) / 2 : 1 + (below(4) + 1) / 2;
      results_ = 0;
      std::string code = fmt::format("P{}", invocation_);
      code +=
          pixel_ ? (chance(20) ? "@helper" : "") : fmt::format("@group {}", invocation_ % groups);
      code += "\n" + (chains_ ? chain() : statement());
      if (waits_ != Waits::None && (invocation_ == 0 || chance(25))) code += wait();
      if (meets) code += expand(pick({"sync_g_t\n", "sync_ugroup_t\n", "sync_uglobal_g_t\n"}));
      while (accesses_left_ > 0) code += statement();
      columns.push_back(code);
    }
    return fmt::format("SM5 {}\n{{\n{}}}\n{}{}", name, setup, table(columns), question());
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  bool chance(std::size_t percent) { return below(100) < percent; }
  /// An ordinary test has no faults or loops, which leaves more orderings to tell apart.
  bool oddity(std::size_t percent) { return !ordinary_ && chance(percent); }
  std::string pick(Options options) { return std::string(options.begin()[below(options.size())]); }

  void name_words(const std::string& prefix, Layout layout) {
    const auto words = std::to_array<std::array<const char*, 2>>(
        {{"[0]", "[4]"}, {"[0][0]", "[0][4]"}, {"[0]", "[1]"}, {"[0][0]", "[0][1]"}});
    for (const char* word : words[static_cast<std::size_t>(layout)]) names_.insert(prefix + word);
  }

  std::string declare_shared() {
    const std::string name = fmt::format("g{}", views_.size());
    views_.push_back({name, chance(65) ? Layout::Raw : Layout::Structured});
    name_words("0:" + name, views_.back().layout);
    view_ = &views_.back();
    const std::string text =
        expand(view_->layout == Layout::Raw ? "  dcl_tgsm_raw $m, 8;\n"
                                            : "  dcl_tgsm_structured $m, 8, 1;\n");
    return oddity(25) ? text : text + expand("  $m = [0, $n];\n");
  }

  std::string declare_uav() {
    View view{fmt::format("u{}", views_.size()), static_cast<Layout>(chance(45) ? 0 : below(4))};
    const auto kinds =
        std::array{"raw{} $m", "structured{}_opc $m, 8", "typed_buffer{} (uint,uint,uint,uint) $m",
                   "typed_texture2d{} (sint,sint,sint,sint) $m"};
    std::string text = "  dcl_uav_";
    text += fmt::format(fmt::runtime(kinds[static_cast<std::size_t>(view.layout)]),
                        chance(waits_ == Waits::None ? 75 : 45) ? "_glc" : "");
    view.bounded = !oddity(10);
    text += view.bounded ? ";\n  $m = [0, $n];\n" : ";\n";
    if (view.bounded && view.layout == Layout::Texture) text += "  $m.size = 1, 2;\n";
    if (view.layout == Layout::Structured && chance(50)) {
      view.counter = pick({"imm_atomic_alloc", "imm_atomic_consume"});
      text += "  $m.counter = $n;\n";
      names_.insert(view.name + ".counter");
    }
    name_words(view.name, view.layout);
    views_.push_back(view);
    view_ = &views_.back();
    return expand(text);
  }

  std::string result() {
    std::string name = fmt::format("r{}.x", results_++ % 4);
    names_.insert(fmt::format("{}:{}", invocation_, name));
    return name;
  }

  std::string earlier_result() {
    return results_ == 0 ? "r0.x" : fmt::format("r{}.x", below(std::min<std::size_t>(results_, 4)));
  }

  std::string value() {
    if (results_ > 0 && chance(25)) return earlier_result();
    return pick({"l(1)", "l(1)", "l(2)", "l(2)", "l(3)", "l(4)", "l(-1)"});
  }

  std::string placeholder(char letter) {
    switch (letter) {
      case 'a':
        return view_->layout == Layout::Raw || view_->layout == Layout::Typed ? "r4.x" : "r4.xyxx";
      case 'b': return statement();
      case 'd': return result();
      case 'm': return view_->name;
      case 'n': return pick({"0", "0", "0", "1", "2"});
      case 'r': return earlier_result();
      case 'v': return value();
      default: return pick({"_z", "_nz"});
    }
  }

  std::string expand(std::string_view pattern) {
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      text += pattern[i] == '$' ? placeholder(pattern[++i]) : std::string(1, pattern[i]);
    }
    return text;
  }

  /// Puts an address in r4. The word is picked by its last component.
  std::string address(bool wide) {
    const bool bytes = view_->layout == Layout::Raw || view_->layout == Layout::Structured;
    const bool pair = view_->layout == Layout::Structured || view_->layout == Layout::Texture;
    const std::string last = pair ? "r4.y" : "r4.x";
    std::string text;
    if (pair) text = oddity(4) ? "mov r4.x, l(1)\n" : "mov r4.x, l(0)\n";
    if (view_->bounded && results_ > 0 && chance(20)) {
      const std::string operation = bytes ? pick({"ishl {}, $r, l(2)\n", "and {}, $r, l(0)\n"})
                                          : pick({"mov {}, $r\n", "and {}, $r, l(1)\n"});
      return text + fmt::format(fmt::runtime(operation), last);
    }
    const std::size_t word = oddity(5) ? 2 : wide && chance(80) ? 0 : below(2);
    return text +
           fmt::format("mov {}, l({})\n", last, bytes ? word * 4 + (oddity(2) ? 1 : 0) : word);
  }

  std::string atomic() {
    const std::string form = pick({"and", "or", "xor", "iadd", "iadd", "imin", "imax", "umin",
                                   "umax", "exch", "exch", "cmp", "cmp"});
    const bool returns = form == "exch" || chance(65);
    if (form == "cmp") {
      return returns ? "imm_atomic_cmp_exch $d, $m, $a, l($n), $v\n"
                     : "atomic_cmp_store $m, $a, l($n), $v\n";
    }
    return returns ? "imm_atomic_" + form + " $d, $m, $a, $v\n"
                   : "atomic_" + form + " $m, $a, $v\n";
  }

  [[nodiscard]] std::string load(bool wide) const {
    const std::string copy = wide ? "\nmov $d, r7.x\nmov $d, r7.y\n" : "\n";
    const std::string result = wide ? "r7.xy" : "$d";
    switch (view_->layout) {
      case Layout::Raw: return "ld_raw " + result + ", r4.x, $m.xyxx" + copy;
      case Layout::Structured: return "ld_structured " + result + ", r4.x, r4.y, $m.xyxx" + copy;
      default: return "ld_uav_typed " + result + ", r4.xyxx, $m.xyzw" + copy;
    }
  }

  [[nodiscard]] std::string store(bool wide) const {
    const std::string mask = wide ? "xy" : "x";
    const std::string source = wide ? "l(1, 2, 0, 0)\n" : "$v\n";
    switch (view_->layout) {
      case Layout::Raw: return "store_raw $m." + mask + ", r4.x, " + source;
      case Layout::Structured: return "store_structured $m." + mask + ", r4.x, r4.y, " + source;
      default: return "store_uav_typed $m.xyzw, r4.xyxx, " + source;
    }
  }

  std::string access() {
    if (accesses_left_ > 0) --accesses_left_;
    view_ = &views_[below(views_.size())];
    if (!view_->counter.empty() && chance(30)) return expand(view_->counter + " $d, $m\n");
    const bool wide = oddity(12);
    std::string text = expand(address(wide));
    const std::size_t kind = below(10);
    text += expand(kind < 3 ? atomic() : kind < 6 ? store(wide) : load(wide));
    return chance(40) ? text + fence() : text;
  }

  std::string fence() {
    if (pixel_) return "sync_uglobal\n";
    if (oddity(8)) return pick({"sync_g_t\n", "sync_uglobal_t\n"});
    return pick({"sync_uglobal\n", "sync_uglobal_g\n", "sync_uglobal_g\n", "sync_ugroup\n",
                 "sync_ugroup_g\n", "sync_g\n"});
  }

  std::string counted_loop() {
    std::string text = expand(
        "mov r5.x, l(0)\nloop\nuge r5.y, r5.x, l(2)\nbreakc_nz r5.y\n"
        "iadd r5.x, r5.x, l(1)\n");
    has_loop_ = true;
    text += expand(pick({"$b", "$b", "$bbreakc$z $r\n", "continuec$z $r\n$b"}));
    if (accesses_left_ > 0) --accesses_left_;
    return text + "endloop\n";
  }

  /// An access to one word of the first view. In it, `{0}` is a load and `{1}` a store of r6.x.
  std::string on_word(std::size_t word, std::string_view pattern) {
    view_ = &views_.front();
    const bool bytes = view_->layout == Layout::Raw || view_->layout == Layout::Structured;
    const bool pair = view_->layout == Layout::Structured || view_->layout == Layout::Texture;
    std::string stores = store(false);
    stores.replace(stores.find("$v"), 2, "r6.x");
    return fmt::format("mov r4.x, l(0)\nmov r4.{}, l({})\n", pair ? 'y' : 'x',
                       bytes ? 4 * word : word) +
           expand(fmt::format(fmt::runtime(pattern), load(false), stores));
  }

  /// Half of a load-buffering shape, in which the store may depend on the load through a branch or
  /// an array, or may only seem to.
  std::string chain() {
    accesses_left_ = waits_ == Waits::None ? 0 : 1;
    std::string text = on_word(invocation_ % 2, "{0}");
    text += expand(pick({
        "if$z $r\nmov r6.x, $v\nendif\n",
        "mov r6.x, l(1)\nif$z $r\nmov r6.x, l(0)\nendif\n",
        "if$z $r\nmov r6.x, l(1)\nelse\nmov r6.x, l(2)\nendif\n",
        "if$z $r\nmov r7.x, l(1)\nendif\nmov r6.x, l(1)\n",
        "if$z $r\nmov r6.x, l(2)\nendif\nmov r6.x, l(1)\n",
        "switch $r\ncase l(1)\nmov r6.x, l(1)\nbreak\ndefault\nbreak\nendswitch\n",
        "loop\nbreakc$z $r\nmov r6.x, l(1)\nbreak\nendloop\n",
        "and r7.x, $r, l(1)\nmov x0[r7.x].x, l(1)\nmov r6.x, x0[1].x\n",
        "mov x0[0].x, $r\nmov x0[1].x, l(1)\nmov r7.x, l($n)\nmov r6.x, x0[r7.x].x\n",
        "mov r6.x, $r\n",
    }));
    if (waits_ != Waits::None && invocation_ == 0) text += wait();
    return text +
           on_word(1 - invocation_ % 2, pick({"{1}", "if_nz r6.x\nmov r6.x, l(1)\n{1}endif\n"}));
  }

  /// A loop whose failed rounds change no value, though they may race, write or free a register.
  std::string wait() {
    if (!waiters_.insert(invocation_).second) return "";
    if (accesses_left_ > 0) --accesses_left_;
    std::string text =
        "loop\n" + on_word(below(2), pick({"{0}", "{0}", "imm_atomic_or $d, $m, $a, l(0)\n",
                                           "imm_atomic_cmp_exch $d, $m, $a, l(0), l(0)\n",
                                           "imm_atomic_cmp_exch $d, $m, $a, l(1), l(2)\n"}));
    text += fmt::format("breakc_nz r{}.x\n", (results_ - 1) % 4);
    if (chance(20)) text += on_word(below(2), "{0}");
    text += pick({"", "", "mov r6.x, l(1)\n", "sync_uglobal\n"});
    if (waits_ == Waits::Counted)
      text += "iadd r8.x, r8.x, l(1)\nuge r8.y, r8.x, l(3)\nretc_nz r8.y\n";
    return text + "endloop\n";
  }

  std::string statement() {
    if (accesses_left_ == 0) return expand("mov $d, $v\n");
    if (!has_loop_ && oddity(6)) return counted_loop();
    if (results_ == 0 || chance(ordinary_ ? 85 : 50)) return access();
    if (pixel_ && chance(35)) return expand("discard$z $r\n");
    return expand(pick({
        "if$z $r\n$bendif\n",
        "if$z $r\n$bendif\n",
        "if$z $r\n$belse\n$bendif\n",
        "if$z $r\nmov $r, $v\nendif\n",
        "ieq r7.x, $r, $v\nif_nz r7.x\n$bendif\n",
        "switch $r\ncase l(0)\n$bbreak\ncase l(1)\ncase l(2)\nbreak\ndefault\n$bbreak\nendswitch\n",
        "retc$z $r\n",
        "iadd $r, $r, $v\n",
        "movc $r, $r, $v, $v\n",
        "udiv $r, null, $v, $r\n",
        "ishl r7.x, $r, l(2)\nld_raw $d, r7.x, t0.xxxx\n",
    }));
  }

  /// An engine may skip what the question does not name, so some tests name little.
  std::string question() {
    const std::vector<std::string> names(names_.begin(), names_.end());
    const auto comparison = [&] {
      const std::string& name = names[below(names.size())];
      return name + expand(pick({"=$n", "=$n", "!=$n", "<2", ">=s 1"}));
    };
    const std::size_t share = chance(60) ? 100 : 40;
    std::string listed;
    for (const std::string& name : names) {
      if (chance(share)) listed += (listed.empty() ? "" : "; ") + name;
    }
    std::string text = listed.empty() ? "" : "locations [" + listed + "]\n";
    std::string filter = chance(12) ? comparison() : "";
    for (const std::size_t waiter : waits_ == Waits::Counted ? waiters_ : std::set<std::size_t>{})
      filter += fmt::format("{}{}:r8.y=0", filter.empty() ? "" : " /\\ ", waiter);
    if (!filter.empty()) text += "filter (" + filter + ")\n";
    text += pick({"exists (", "~exists (", "forall ("});
    text += comparison();
    text += pick({" /\\ ", " \\/ ", " /\\ ~"});
    return text + comparison() + ")\n";
  }

  std::mt19937 random_;
  Waits waits_;
  std::set<std::size_t> waiters_;
  bool chains_ = false;
  bool pixel_ = false;
  bool ordinary_ = false;
  std::vector<View> views_;
  const View* view_ = nullptr;
  std::set<std::string> names_;
  std::size_t invocation_ = 0;
  std::size_t accesses_left_ = 0;
  std::size_t results_ = 0;
  bool has_loop_ = false;
};

}  // namespace

std::string generate_test(std::uint32_t seed, Waits waits) {
  return Generator(seed, waits).test(fmt::format("generated-{}", seed));
}

}  // namespace shoal::reference
