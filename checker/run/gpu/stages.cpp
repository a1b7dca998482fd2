// Each stage finds its $instance and its $invocation, runs that one's code, and writes its record.
#include "checker/run/gpu/stages.hpp"

#include <algorithm>

#include "checker/run/device.hpp"
#include "checker/run/gpu/housekeeping.hpp"
#include "checker/run/gpu/rewrite.hpp"
#include "litmus/sm5/assembly.hpp"
#include "model/sm5/spelling.hpp"
#include "model/sm5/subroutines.hpp"

namespace shoal::gpu {
namespace {

namespace control = runner::control;

constexpr Word nobody = all_ones;
/// The rounds after which a rendezvous is given up, and the test runs all the same.
constexpr Word group_patience = 128;
constexpr Word instance_patience = 32;

[[noreturn]] void cannot_express(const std::string& why) {
  throw DeviceError(DeviceError::Kind::Unsupported, why);
}

/// Where a column's barriers are, and then where it ends.
std::vector<std::uint32_t> cuts_of(const Code& code, bool is_alone) {
  using enum spec::Form;
  const std::uint32_t end = Subroutines(code).main().end;
  std::vector<std::uint32_t> cuts;
  int depth = 0;
  bool may_have_ended = false;
  for (std::uint32_t i = 0; i < code.size() && !is_alone; ++i) {
    const spec::Form form = code[i].row->form;
    depth += nesting_of(form);
    may_have_ended = may_have_ended || form == Return || form == Subroutine;
    if (!code[i].sync.threads) continue;
    if (depth != 0 || may_have_ended)
      cannot_express("a column has a barrier in flow control; write the test as a dispatch");
    cuts.push_back(i);
  }
  cuts.push_back(end);
  return cuts;
}

/// Which column a triangle or a vertex stands for. They take turns to go first.
void pick_column(std::size_t columns, Sheet& out) {
  out("udiv $instance, null, $slot, l({0})\niadd $owner, $slot, $instance\nudiv null, $owner, "
      "$owner, l({0})",
      columns);
}

class Harness {
 public:
  Harness(const Test& test, const Layout& layout, runner::Plan& plan)
      : test_(test), layout_(layout), plan_(plan), out_(layout.temps) {
    out_("ld_raw $salt, l({}), u{}.xxxx", control::salt * 4, layout.control);
  }

  std::string dispatch() {
    plan_.launch = test_.dispatch->groups;
    plan_.group_size = test_.declarations.group_shape();
    const Word members = plan_.group_size[0] * plan_.group_size[1] * plan_.group_size[2];
    out_(
        "imad $group, vThreadGroupID.z, l({}), vThreadGroupID.y\nimad $group, $group, l({}), "
        "vThreadGroupID.x\n"
        "imad $invocation, $group, l({}), vThreadIDInGroupFlattened.x\nieq $leads, "
        "vThreadIDInGroupFlattened.x, l(0)",
        plan_.launch[1], plan_.launch[0], members);
    start();
    rewrite(test_, layout_, {std::nullopt, 0, Subroutines(test_.dispatch->code).main().end}, out_);
    record_shared([&](std::uint32_t invocation) { return invocation / members; });
    record("$invocation");
    return thread_group() + out_.finish();
  }

  std::string compute() {
    // The members of a group stand in different waves, so that they can run in any order.
    const Word spacing = std::max(
        layout_.lanes, layout_.members == 1 ? 1 : std::min<Word>(32, 256 / layout_.members));
    const auto groups = static_cast<Word>(layout_.groups.size());
    plan_.launch = {layout_.instances / layout_.lanes * groups, 1, 1};
    plan_.group_size = {spacing * layout_.members, 1, 1};
    plan_.shared_bytes += 8;
    meet(groups);
    take_place(groups, spacing);
    start();
    if (layout_.room.packed) warm_caches(layout_, out_);
    if (groups > 1) line_up(groups);
    if (layout_.room.packed) stress();
    std::vector<Word> group_of(layout_.invocations);
    for (Word group = 0; group < groups; ++group) {
      out_.if_equal("$group", group);
      run_group(layout_.groups[group]);
      out_("endif");
      for (const std::uint32_t column : layout_.groups[group]) group_of[column] = group;
    }
    record_shared([&](std::uint32_t invocation) { return group_of[invocation]; });
    out_("ine $test, $invocation, l({})\nif_nz $test", nobody);
    record("$invocation");
    out_("endif");
    return "dcl_tgsm_raw g0, 8\n" + thread_group() + out_.finish();
  }

  /// A helper or a discarded pixel can write nothing. So each column runs in the right pixel of a
  /// quad, and the left one, whose registers stay 0, learns the results from derivatives.
  std::string pixel() {
    if (layout_.invocations > 32) cannot_express("a pixel test can have 32 columns at most");
    plan_.stage = runner::Plan::Stage::Pixel;
    plan_.launch = {layout_.instances * layout_.invocations * 3, 1, 1};
    out_("ftou $slot, v0.x\nand $right, $slot, l(1)\nushr $slot, $slot, l(2)");
    pick_column(layout_.invocations, out_);
    out_("movc $invocation, $right, $owner, l({})", nobody);
    run_alone();
    out_("movc $status, $right, $status, l(0)");
    for (const std::string& value : recorded()) {
      out_("and $low, {0}, l(0xffff)\nushr $high, {0}, l(16)", value);
      for (const char* half : {"$low", "$high"})
        out_("utof {0}, {0}\nderiv_rtx_fine {0}, {0}\nftou {0}, {0}", half);
      out_("imad {}, $high, l(0x10000), $low", value);
    }
    out_("if_z $right");
    record("$owner");
    out_("endif");
    return "dcl_input_ps_siv linear noperspective v0.x, position\n" + out_.finish();
  }

  std::string vertex() {
    plan_.stage = runner::Plan::Stage::Vertex;
    plan_.launch = {layout_.instances * layout_.invocations, 1, 1};
    out_("mov $slot, v0.x");
    pick_column(layout_.invocations, out_);
    out_("mov $invocation, $owner\nmov o0.xyzw, l(0, 0, 0, 1.0)");
    run_alone();
    record("$invocation");
    return "dcl_input_sgv v0.x, vertex_id\ndcl_output_siv o0.xyzw, position\n" + out_.finish();
  }

 private:
  [[nodiscard]] std::string thread_group() const {
    const auto [x, y, z] = plan_.group_size;
    return fmt::format("dcl_thread_group {}, {}, {}\n", x, y, z);
  }

  /// Waits until the control word at `address` reaches $goal, but not for long. Sets $met.
  void await(std::string_view address, Word rounds) {
    out_(
        "mov $word, l({2})\n"
        "loop\n"
        "ld_raw $value, {1}, u{0}.xxxx\n"
        "uge $met, $value, $goal\n"
        "iadd $word, $word, l(-1)\n"
        "movc $test, $met, l(0), $word\n"
        "breakc_z $test\n"
        "endloop",
        layout_.control, address, rounds);
  }

  /// Groups take tickets, so those that serve the same instances start at about the same time,
  /// whatever order the device runs them in. Each then waits a little for the last of them.
  void meet(Word groups) {
    const std::string tickets = fmt::format("l({})", control::ticket * 4);
    out_(
        "if_z vThreadIDInGroupFlattened.x\n"
        "imm_atomic_iadd $ticket, u{0}, {1}, l(1)\n"
        "udiv $batch, null, $ticket, l({2})\n"
        "imad $goal, $batch, l({2}), l({2})",
        layout_.control, tickets, groups);
    await(tickets, group_patience);
    out_(
        "store_raw g0.x, l(0), $ticket\n"
        "store_raw g0.x, l(4), $met\n"
        "endif\n"
        "sync_g_t\n"
        "ld_raw $ticket, l(0), g0.xxxx\n"
        "ld_raw $met, l(4), g0.xxxx");
    // A write out of bounds may poison all shared memory, the ticket included.
    if (!layout_.room.packed) out_("sync_g_t");
  }

  /// Groups that have met drift apart again, so each instance has a rendezvous of its own.
  void line_up(Word groups) {
    find_result(layout_.results() - 1);
    out_("if_nz $leads\natomic_iadd u{}, $record, l(1)\nmovc $goal, $met, l({}), l(0)",
         layout_.control, groups);
    await("$record", instance_patience);
    out_("endif");
  }

  void take_place(Word groups, Word spacing) {
    out_(
        "udiv $batch, null, $ticket, l({0})\n"
        "imad $hash, $batch, l(0x9e3779b1), $salt\n"
        "ushr $turn, $hash, l(20)\n"
        "iadd $group, $ticket, $turn\n"
        "udiv $turn, null, $turn, l({0})\n"
        "udiv null, $group, $group, l({0})\n"
        "udiv $member, $lane, vThreadIDInGroupFlattened.x, l({1})\n"
        "iadd $member, $member, $turn\n"
        "udiv null, $member, $member, l({2})\n"
        "ult $test, $lane, l({3})\n"
        "movc $member, $test, $member, l({4})\n"
        "ieq $leads, $member, l(0)\n"
        "imad $instance, $batch, l({3}), $lane\n"
        "mov $invocation, l({4})",
        groups, spacing, layout_.members, layout_.lanes, nobody);
    shuffle();
    for (Word group = 0; group < groups; ++group) {
      for (std::size_t member = 0; member < layout_.groups[group].size(); ++member) {
        out_(
            "ieq $test, $group, l({})\nieq $flag, $member, l({})\nand $test, $test, $flag\n"
            "movc $invocation, $test, l({}), $invocation",
            group, member, layout_.groups[group][member]);
      }
    }
  }

  /// An odd factor permutes the numbers below a power of two.
  void shuffle() {
    out_(
        "or $value, $salt, l(1)\nushr $word, $salt, l(16)\nimad $instance, $instance, $value, "
        "$word\n"
        "and $instance, $instance, l({})",
        layout_.instances - 1);
  }

  /// Most batches first fight over cache lines of scratch words, which holds up the stores that
  /// follow.
  void stress() {
    constexpr Word line_words = 16;
    for (const Word bit : {18U, 19U}) {
      out_("and $test, $hash, l({})\nif_nz $test", 1U << bit);
      out_("imad $word, {}, l({}), $group\nand $word, $word, l({})\nimad $word, $word, l(4), l({})",
           bit == 18 ? "$instance" : "$lane", line_words, control::scratch_words - 1,
           control::scratch * 4);
      out_("store_raw u{}.x, $word, $seen\nendif", layout_.control);
    }
  }

  void start() {
    out_("mov $status, l({})", runner::status::ran);
    for (const auto& [name, value] : test_.settings) {
      out_("ieq $test, $invocation, l({0})\nmovc r{1}.{2}, $test, l({3}), r{1}.{2}",
           name.invocation, name.number, component_letters[name.component], value);
    }
    initialise(test_, layout_, out_);
  }

  void run_alone() {
    shuffle();
    start();
    for (std::uint32_t column = 0; column < layout_.invocations; ++column) run_group({column});
  }

  /// A group meets each barrier at one instruction, which has the options of all its columns.
  void run_group(const std::vector<std::uint32_t>& columns) {
    std::vector<std::vector<std::uint32_t>> cuts;
    for (const std::uint32_t column : columns) {
      cuts.push_back(cuts_of(test_.columns[column].code, columns.size() == 1));
      if (cuts.back().size() != cuts[0].size())
        cannot_express("the columns of a group have different numbers of barriers");
    }
    for (std::size_t part = 0; part < cuts[0].size(); ++part) {
      Instruction barrier{.row = spec::find_instruction("sync"), .sync = {.threads = true}};
      const bool is_last = part + 1 == cuts[0].size();
      for (std::size_t i = 0; i < columns.size(); ++i) {
        out_.if_equal("$invocation", columns[i]);
        rewrite(test_, layout_, {columns[i], part == 0 ? 0 : cuts[i][part - 1] + 1, cuts[i][part]},
                out_);
        out_("endif");
        if (is_last) continue;
        const spec::SyncOptions& own = test_.columns[columns[i]].code[cuts[i][part]].sync;
        barrier.sync.uav = std::max(barrier.sync.uav, own.uav);
        barrier.sync.shared = barrier.sync.shared || own.shared;
      }
      if (!is_last) out_("{}", format_instruction(barrier));
    }
  }

  /// Sets $record to the address of a word of this instance's results.
  void find_result(Word word) {
    out_("imad $record, $instance, l({}), l({})", layout_.results() * 4,
         (control::lead + word) * 4);
  }

  template <class GroupOf>
  void record_shared(const GroupOf& group_of) {
    if (layout_.shared.empty()) return;
    out_("sync_g_t\nif_nz $leads");
    Word word = layout_.invocations * layout_.record();
    for (const SharedProbe& probe : layout_.shared) {
      out_.if_equal("$group", group_of(probe.invocation));
      load_shared(layout_.views[probe.view], probe.word, out_);
      find_result(word++);
      out_("store_raw u{}.x, $record, $value\nendif", layout_.control);
    }
    out_("endif");
  }

  [[nodiscard]] std::vector<std::string> recorded() const {
    std::vector<std::string> values = {"$status"};
    for (const auto& [number, component] : layout_.registers)
      values.push_back(fmt::format("r{}.{}", number, component_letters[component]));
    return values;
  }

  void record(std::string_view invocation) {
    find_result(0);
    out_("imad $record, {}, l({}), $record", invocation, layout_.record() * 4);
    const std::vector<std::string> values = recorded();
    for (std::size_t i = layout_.has_loops ? 1 : 0; i < values.size(); ++i)
      out_("iadd $word, $record, l({})\nstore_raw u{}.x, $word, {}", i * 4, layout_.control,
           values[i]);
    if (!layout_.has_loops) return;
    // After 65,535 rounds in all, llvmpipe silently leaves each loop at the end of its first. So
    // the instance counts as abandoned unless this one gets to its second.
    out_(
        "ld_raw $word, l({0}), u{1}.xxxx\nor $value, $status, l({2})\nloop\nstore_raw u{1}.x, "
        "$record, $value\n"
        "mov $value, $status\niadd $word, $word, l(-1)\nbreakc_z $word\nendloop",
        control::two * 4, layout_.control, runner::status::abandoned);
  }

  const Test& test_;
  const Layout& layout_;
  runner::Plan& plan_;
  Sheet out_;
};

}  // namespace

std::string harness_code(const Test& test, const Layout& layout, runner::Plan& plan) {
  Harness harness(test, layout, plan);
  switch (test.declarations.profile.stage) {
    case Stage::Compute: return test.dispatch ? harness.dispatch() : harness.compute();
    case Stage::Pixel: return harness.pixel();
    case Stage::Vertex: return harness.vertex();
    default: cannot_express("only compute, pixel and vertex tests run on a GPU");
  }
}

// Triangle n has its corners at (4n, 0), (4n + w, 0) and (4n, 1). With w = 4 it covers the two top
// pixels of a quad. With w = 2 it covers the left one, and the right one runs as a helper.
std::string triangles_listing(const Test& test) {
  Word helpers = 0;
  for (std::size_t i = 0; i < test.columns.size(); ++i)
    helpers |= (test.columns[i].helper ? 1U : 0U) << i;
  Sheet out(0);
  out("udiv $slot, $corner, v0.x, l(3)");
  pick_column(test.columns.size(), out);
  out("ushr $test, l({}), $owner\nand $test, $test, l(1)\nmovc $width, $test, l(2), l(4)\n"
      "and $test, $corner, l(1)\nmovc $width, $test, $width, l(0)\nimad $x, $slot, l(4), $width\n"
      "utof $x, $x\nmad o0.x, $x, l({:.12f}), l(-1.0)\n"
      "and $test, $corner, l(2)\nmovc o0.y, $test, l(0), l(1.0)\nmov o0.zw, l(0, 0, 0.5, 1.0)",
      helpers, 2.0 / runner::target_width);
  return "vs_5_0\ndcl_input_sgv v0.x, vertex_id\ndcl_output_siv o0.xyzw, position\n" + out.finish();
}

}  // namespace shoal::gpu
