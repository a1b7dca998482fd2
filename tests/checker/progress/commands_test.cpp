// What `check`, `lint`, `explain` and `repair` say of hangs.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "checker/progress/progress.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/program.hpp"
#include "tests/checker/lint/shaders.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

/// A letter for each of fair, lobe, hsa+obe, hsa, obe and unfair.
std::string endings(const std::string& text, const std::string& model = "") {
  const Program program = parse_program(make_source("t.litmus", text));
  std::string letters;
  for (const Termination& each : progress::decide(
           program.system, model.empty() ? default_model(program.dialect) : load_model(model),
           all_schedulers))
    letters += name_of(each.answer).front();
  return letters;
}

std::string source_file(const std::string& path) {
  return read_bytes(SHOAL_SOURCE_DIR "/" + path, max_source_bytes);
}

std::string dispatch_of(int groups, int size, const std::string& code) {
  return fmt::format(
      "SM5 t\n{{ dcl_uav_raw_glc u0; u0 = [1024 x 0]; }}\ndispatch {}, 1, 1 {{\ncs_5_0\n"
      "dcl_thread_group {}, 1, 1\n{}\n}}\nforall (true)\n",
      groups, size, code);
}

std::string two_threads(const std::string& rows) {
  return "Vulkan t\n{ x=0; }\nP0@sg 0, wg 0, qf 0 | P1@sg 1, wg 0, qf 0;\n" + rows;
}

std::string hang_findings(const std::string& body, const std::vector<std::string>& settings = {}) {
  lint::Result result = linted(shader(body), {}, settings);
  std::erase_if(result.findings,
                [](const lint::Finding& each) { return each.rule < lint::Rule::Hang; });
  return brief(result);
}

const std::string take_lock = "loop\nimm_atomic_cmp_exch r1.x, u1, l(0,0,0,0), l(0), l(1)\n";
const std::string free_lock = "atomic_and u1, l(0,0,0,0), l(0)\n";

TEST_SUITE("progress") {
  TEST_CASE("a wake-up is lost only under weak memory, and a wait on an incoherent load hangs") {
    std::string text = source_file("docs/examples/lost-wake-up.litmus");
    CHECK(endings(text) == "NNNNNN");
    CHECK(endings(text, "sc") == "YNNNNN");
    text = source_file("docs/course/tests/wait-for-the-other.litmus");
    CHECK(endings(text) == "YNNNNN");
    const std::string poll = "imm_atomic_or r0.x, u0, l(0), l(0)";
    text.replace(text.find(poll), poll.size(), "ld_raw r0.x, l(0), u0.xxxx");
    CHECK(endings(text) == "YNNNNN");
    CHECK(endings(text.erase(text.find("_glc"), 4)) == "NNNNNN");
  }

  TEST_CASE("large dispatches get an answer under each progress model") {
    const auto barrier_for = [](int count) {
      return fmt::format(
          "retc_nz vThreadIDInGroup.x\natomic_iadd u0, l(0), l(1)\nloop\n"
          "ld_raw r0.x, l(0), u0.xxxx\nieq r0.x, r0.x, l({})\nbreakc_nz r0.x\nendloop",
          count);
    };
    CHECK(endings(dispatch_of(100, 8, barrier_for(100))) == "YNNNNN");
    CHECK(endings(dispatch_of(100, 8, barrier_for(101))) == "NNNNNN");
    CHECK(endings(dispatch_of(100, 8, barrier_for(99))) == "NNNNNN");
    CHECK(endings(source_file("tests/conformance/locks/ticket-lock-64.litmus")) == "YYYNYN");
    CHECK(endings(source_file("tests/conformance/locks/cas-lock-1024.litmus")) == "YYYNYN");
    CHECK(endings(source_file("tests/conformance/locks/cas-sum-1024.litmus")) == "YYYYYY");
    std::string locks = source_file("tests/conformance/hangs/hang-two-locks.litmus");
    locks.replace(locks.find("dispatch 2"), 10, "dispatch 500");
    locks.replace(locks.find("  xor"), 0, "and r0.x, r0.x, l(4)\n");
    CHECK(endings(locks) == "NNNNNN");
  }

  TEST_CASE("Vulkan's barriers, quorums and system synchronization can hold a thread for ever") {
    CHECK(endings(two_threads("cbar.wg 1 | cbar.wg 1;")) == "YYYYYY");
    CHECK(endings(two_threads("cbar.wg 1 | cbar.wg 2; cbar.wg 2 | cbar.wg 1;")) == "NNNNNN");
    CHECK(endings(two_threads("cbar.wg 1, 1, 3 | cbar.wg 1, 1, 3;")) == "NNNNNN");
    CHECK(endings(two_threads("cbar.wg 1, 1, 1 | cbar.wg 2; cbar.wg 2 | cbar.wg 1, 1, 1;")) ==
          "YYYYYY");
    std::string waits =
        two_threads("A: ld.atom.wg.sc0 r0, x | st.atom.wg.sc0 x, 1; beq r0, 0, A | ;");
    CHECK(endings(waits) == "YNNNNN");
    CHECK(endings(std::string(waits).insert(waits.find("P0@"), "{ ssw 0 1; }\n")) == "NNNNNN");
    CHECK(endings(waits.insert(waits.find("P0@"), "{ ssw 1 0; }\n")) == "YYYYYY");
  }

  TEST_CASE("a quorum orders some of those that come, and a jump may enter a loop") {
    const Shell shell;
    const auto log_of = [&](const std::string& text) {
      shell.folder.write("t.litmus", text);
      return shell.shoal("check t.litmus").output;
    };
    const auto quorum = [&](int count) {
      return log_of(fmt::format(
          "Vulkan t\n{{ x=0; }}\nP0@sg 0, wg 0, qf 0 | P1@sg 1, wg 0, qf 0 | P2@sg 2, wg 0, qf 0;\n"
          "st.av.dv.sc0 x, 1 | {0} | {0};\n{0} | ld.vis.dv.sc0 r0, x | ;\nexists (P1:r0 == 0)",
          fmt::format("cbar.acq_rel.wg.semsc0 1, 1, {}", count)));
    };
    CHECK(has(quorum(2), "Sometimes"));
    CHECK(has(quorum(3), "Never 0 1"));
    CHECK(has(
        log_of(two_threads("goto B | ; A: add r1, r1, 10 | ; B: add r0, r0, 1 | ; blt r0, 3, A | ;"
                           "forall (P0:r1 == 20)")),
        "Always 1 0"));
  }

  TEST_CASE("check and explain say who waits, and only --progress changes the exit status") {
    const Shell shell;
    const std::string file = " '" SHOAL_SOURCE_DIR "/docs/examples/lost-wake-up.litmus'";
    const Ending plain = shell.shoal("check" + file);
    CHECK((plain.status == 0 && has(plain.output, "Flag hang\n") &&
           !has(plain.output, "Terminates")));
    const Ending asked = shell.shoal("check --progress fair" + file);
    CHECK(asked.status == 1);
    CHECK(has(asked.output, "Terminates No\nHang P0 waits at line 9 for u0[8] to change from 0\n"));
    CHECK(shell.shoal("check --progress fair --model sc" + file).status == 0);
    CHECK(shell.shoal("check --progress kind" + file).status == 2);
    const auto record =
        nlohmann::json::parse(shell.shoal("check --json --progress obe" + file).output);
    CHECK(record["terminates"]["obe"]["answer"] == "No");
    CHECK(record["terminates"]["obe"]["waiters"][0]["word"] == "u0[8]");
    CHECK(has(shell.shoal("explain" + file).output, "Allowed: a hang"));
    CHECK(
        has(shell.shoal("explain --progress fair --model sc" + file).output, "Forbidden: a hang"));

    const std::string counts = "counts.litmus";
    shell.folder.write(counts,
                       dispatch_of(1, 1, "loop\niadd r0.x, r0.x, l(1)\nbreakc_z r0.x\nendloop"));
    CHECK(has(shell.shoal("check --unroll 2 --engine enumerate " + counts).output,
              "Unsearched flag hang"));
    const Ending open =
        shell.shoal("check --unroll 2 --engine enumerate --progress fair --timeout 0.2 " + counts);
    CHECK((open.status == 3 && has(open.output, "Terminates Undecided")));
  }

  TEST_CASE("lint weighs a hang by the inputs that it needs") {
    CHECK(
        hang_findings("mov r1.x, l(1)\nloop\nbreakc_z r1.x\nendloop").starts_with("error hang 13"));
    CHECK(hang_findings("loop\nbreakc_nz cb0[0].x\nendloop") == "warning hang 12");
    CHECK(hang_findings("retc_nz r0.y\n" + take_lock + "breakc_z r1.x\nendloop\n" + free_lock) ==
          "note hang 12");
  }

  TEST_CASE("lint names the scheduler that a wait needs, and sees masked lanes") {
    const auto wait_for = [](const std::string& group) {
      return hang_findings("retc_nz r0.x\n" + group +
                           "\nult r1.z, r1.x, l(4)\nmov r1.y, l(0)\nif_nz r1.z\nloop\n"
                           "imm_atomic_or r2.x, u1, r1.xyxx, l(0)\nbreakc_nz r2.x\nendloop\nendif\n"
                           "mov r1.x, r0.z\natomic_or u1, r1.xyxx, l(1)");
    };
    CHECK(wait_for("iadd r1.x, r0.z, l(-1)") == "note forward-progress 16");
    CHECK(wait_for("iadd r1.x, r0.z, l(1)") == "warning forward-progress 16");
    CHECK(has(hang_findings(take_lock + "breakc_z r1.x\nendloop\n" + free_lock),
              "warning divergent-wait 11 14"));
    CHECK(
        !has(hang_findings(take_lock + "if_z r1.x\n" + free_lock + "endif\nbreakc_z r1.x\nendloop"),
             "warning"));
    const std::string post = "atomic_or u1, r0.zwww, l(1)\n";
    const std::string wait =
        "loop\nimm_atomic_or r1.x, u1, r0.zwww, l(0)\nbreakc_nz r1.x\nendloop\n";
    CHECK(has(hang_findings("mov r0.w, l(0)\nif_z r0.x\n" + post + "else\n" + wait + "endif"),
              "divergent-wait"));
    CHECK(hang_findings("mov r0.w, l(0)\nif_z r0.x\n" + post + "endif\n" + wait) == "clean");
  }
}

}  // namespace
}  // namespace shoal::testing
