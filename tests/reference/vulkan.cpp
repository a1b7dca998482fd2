#include "tests/reference/vulkan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <vector>

namespace shoal::reference {
namespace {

/// Most threads touch one variable, synchronize, and touch the other, so that chains form.
class VulkanWriter {
 public:
  VulkanWriter(std::uint32_t seed, bool may_hang) : random_(seed), may_hang_(may_hang) {}

  std::string write() {
    const unsigned threads = one_in(3) ? 3 : 2;
    const bool has_precedence = one_in(5);
    has_barriers_ = (may_hang_ || !has_precedence) && one_in(3);
    usual_scope_ = pick({"sg", "wg", "qf", "dv", "dv"});
    std::vector<std::vector<std::string>> columns;
    std::size_t rows = 0;
    for (unsigned thread = 0; thread < threads; ++thread) {
      columns.push_back(column(thread));
      rows = std::max(rows, columns.back().size());
    }
    std::string text = "Vulkan random\n{ x=0; y=0; z aliases x; }\n";
    if (has_precedence) text += pick({"{ ssw 0 1; }\n", "{ ssw 1 0; }\n"});
    for (std::size_t row = 0; row < rows; ++row) {
      for (const auto& cells : columns)
        text +=
            (row < cells.size() ? cells[row] : "") + (&cells == &columns.back() ? " ;\n" : " | ");
    }
    return text + "locations [x; y" + names_ + "]\nexists (x == 1)\n";
  }

 private:
  bool one_in(unsigned count) { return random_() % count == 0; }
  std::string pick(std::initializer_list<const char*> words) {
    return *(words.begin() + random_() % words.size());
  }
  std::string scope() { return "." + (one_in(5) ? pick({"sg", "wg", "qf", "dv"}) : usual_scope_); }

  std::string semantics(bool acquires, bool releases) {
    if (!acquires && !releases) return "";
    std::string text = pick({".semsc0", ".semsc0.semsc1", ".semsc0.semsc1", ".semsc1"});
    if (acquires) text += pick({".acq", ".acq.semvis"});
    if (releases) text += pick({".rel", ".rel.semav"});
    return text;
  }

  std::string access(unsigned thread, bool is_flag, bool writes) {
    const bool updates = one_in(6);
    std::string text = updates ? pick({"rmw", "rmw.add"}) : writes ? "st" : "ld";
    if (updates || !one_in(is_flag ? 8 : 1) || one_in(3)) {
      const bool acquires = (updates || !writes) && !one_in(3);
      text += ".atom" + semantics(acquires, (updates || writes) && !one_in(3));
      text += scope();
    } else {
      text += one_in(3) ? pick({"", ".nonpriv", ".nonpriv"}) : (writes ? ".av" : ".vis") + scope();
    }
    text += is_flag ? pick({".sc0 ", ".sc1 "}) : ".sc0 ";
    const std::string value = registers_ != 0 && one_in(6) ? "r0" : std::to_string(++stored_);
    if (updates || !writes) {
      names_ += fmt::format("; P{}:r{}", thread, registers_);
      text += fmt::format("r{}, ", registers_++);
    }
    text += is_flag ? "y" : one_in(8) ? "z" : "x";
    return updates || writes ? text + ", " + value : text;
  }

  std::string barrier(unsigned number) {
    if (!has_barriers_ && one_in(5)) return pick({"avdevice", "visdevice"});
    const bool acquires = !one_in(4);
    std::string text = semantics(acquires, !acquires || !one_in(4));
    // Whoever a barrier waits for, it waits for them each time.
    text += has_barriers_ ? "." + usual_scope_ : scope();
    return has_barriers_ ? fmt::format("cbar{} {}", text, number) : "membar" + text;
  }

  std::vector<std::string> column(unsigned thread) {
    const unsigned subgroup = one_in(2) ? 1 : 0;
    const unsigned workgroup = one_in(4) ? 1 : 0;
    std::vector<std::string> cells = {
        fmt::format("P{}@sg {}, wg {}, qf {}", thread, subgroup, workgroup, one_in(6) ? 1 : 0)};
    registers_ = 0;
    const bool is_producer = (thread == 0) != one_in(6);
    cells.push_back(access(thread, !is_producer != one_in(6), is_producer != one_in(6)));
    const bool branches = registers_ != 0 && (may_hang_ || !has_barriers_) && one_in(3);
    if (branches) cells.emplace_back("beq r0, 0, END");
    if (has_barriers_ || one_in(2)) cells.push_back(barrier(1));
    cells.push_back(access(thread, is_producer != one_in(6), is_producer != one_in(6)));
    if (one_in(5)) cells.push_back(barrier(may_hang_ && one_in(2) ? 1 : 2));
    if (one_in(4)) cells.push_back(access(thread, false, one_in(2)));
    if (branches) cells.emplace_back("END:");
    return cells;
  }

  std::mt19937 random_;
  bool may_hang_;
  bool has_barriers_ = false;
  std::string usual_scope_;
  std::string names_;
  unsigned registers_ = 0;
  unsigned stored_ = 0;
};

}  // namespace

std::string generate_vulkan_test(std::uint32_t seed, bool may_hang) {
  return VulkanWriter(seed, may_hang).write();
}

}  // namespace shoal::reference
