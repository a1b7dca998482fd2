// What a team keeps beside its shaders for lint: comments, a baseline and a project file.
#include <doctest/doctest.h>

#include "tests/checker/lint/shaders.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

const std::string racing_store = "store_structured u0.x, l(0), l(0), r0.y";
const std::string laid_out =
    "imad r1.x, r0.z, cb0[0].y, r0.x\nstore_structured u1.x, r1.x, l(0), r0.y";
const std::string in_one_mode = "retc_z cb0[0].x\n" + racing_store;

TEST_CASE("notes on the program are counted, and shown on request") {
  const Shell shell;
  shell.folder.write("a.asm", shader(laid_out));
  const Ending quiet = shell.shoal("lint a.asm");
  CHECK(
      (quiet.status == 0 && !has(quiet.output, "note:") && has(quiet.output, "--notes shows it")));
  CHECK(has(shell.shoal("lint --notes a.asm").output, "The program must ensure that"));
  CHECK(has(shell.shoal("lint --json a.asm").output, "\"premise\":"));
  CHECK(has(shell.shoal("lint --sarif a.asm").output, "The program must ensure that"));
  CHECK(has(shell.shoal("lint --assume 'cb0[0].y == 16' a.asm").output, "no faults"));
}

TEST_CASE("a comment silences the rule that it names, on its own line or the next") {
  const Shell shell;
  const auto status_with = [&](const std::string& body) {
    shell.folder.write("a.asm", shader(body));
    return shell.shoal("lint a.asm").status;
  };
  CHECK(status_with(racing_store + "  // shoal: ignore data-race, any winner will do") == 0);
  CHECK(status_with("// shoal: ignore data-race\n" + racing_store) == 0);
  CHECK(status_with("// shoal: ignore data-race\n\n" + racing_store) == 1);
  CHECK(status_with(racing_store + "  // shoal: ignore hang") == 1);
}

TEST_CASE("a baseline leaves only what is new, after edits elsewhere") {
  const Shell shell;
  for (const std::string form : {"--json", "--sarif"}) {
    shell.folder.write("a.asm", shader(racing_store));
    shell.folder.write("known", shell.shoal("lint a.asm " + form).output);
    const std::string moved = "\n\nmov r2.z, r0.y\nstore_structured u0.x, l(0), l(0), r2.z\n";
    shell.folder.write("a.asm", shader(moved));
    const Ending old = shell.shoal("lint --baseline known a.asm");
    CHECK((old.status == 0 && has(old.output, "1 silenced")));
    shell.folder.write("a.asm", shader(moved + "store_structured g0.x, l(0), l(0), r0.x"));
    const Ending fresh = shell.shoal("lint --baseline known a.asm");
    CHECK((fresh.status == 1 && has(fresh.output, "to g0[0][0]") && !has(fresh.output, "to u0")));
  }
  for (const char* bad : {"[1]", "{\"file\": 3, \"findings\": [{}]}", "{\n\"runs\": [", "text"}) {
    shell.folder.write("known", bad);
    const Ending refused = shell.shoal("lint --baseline known a.asm");
    CHECK((refused.status == 2 && has(refused.errors, "known:")));
  }
}

TEST_CASE("--fail-on warning fails on a warning, and on no note") {
  const Shell shell;
  shell.folder.write("warns.asm", shader(in_one_mode));
  shell.folder.write("notes.asm", shader(laid_out));
  CHECK(shell.shoal("lint warns.asm").status == 0);
  CHECK(shell.shoal("lint --fail-on warning warns.asm").status == 1);
  CHECK(shell.shoal("lint --fail-on warning notes.asm").status == 0);
}

TEST_CASE("a project's own options hold for a shader that it does not list") {
  const Shell shell;
  shell.folder.write("a.asm", shader(laid_out));
  shell.folder.write("shoal.json", R"({"assume": "cb0[0].y == 16", "shaders": []})");
  CHECK(has(shell.shoal("lint --project shoal.json a.asm").output, "no faults"));
}

TEST_CASE("a project gives each shader its own options") {
  const Shell shell;
  shell.folder.write("gpu/a.asm", shader(in_one_mode));
  shell.folder.write("gpu/b.asm", shader(in_one_mode));
  shell.folder.write("gpu/shoal.json", R"({"fail-on": "warning", "dispatch": [3], "shaders": [
    {"file": "a.asm", "assume": "cb0[0].x == 0"}, "b.asm"]})");
  const Ending all = shell.shoal("lint --project gpu/shoal.json");
  CHECK((all.status == 1 && has(all.output, "gpu/a.asm: no faults (dispatch 3,1,1)") &&
         has(all.output, "gpu/b.asm: 1 warning")));
  CHECK(shell.shoal("lint --project gpu/shoal.json ./gpu/a.asm").status == 0);
  CHECK(shell.shoal("lint --project gpu/shoal.json --shard 2/2").status == 1);
  CHECK(shell.shoal("lint --project gpu/shoal.json --fail-on error").status == 0);
  shell.folder.write("gpu/shoal.json",
                     "{\"shaders\": [\n{\"file\": \"a.asm\", \"asume\": \"1\"}]}");
  CHECK(has(shell.shoal("lint --project gpu/shoal.json").errors,
            "shoal.json:2:19: error: \"asume\" is no key here; did you mean 'assume'?"));
}

TEST_CASE("in a folder, only the headers that hold a shader are read") {
  const Shell shell;
  shell.folder.write("gpu/a.h", "#if 0\n" + shader(racing_store) + "#endif\n");
  shell.folder.write("gpu/b.inc", shader(""));
  shell.folder.write("gpu/util.h", "#pragma once\nint cs_5_0(void);\n");
  const Ending run = shell.shoal("lint gpu");
  CHECK(
      (run.status == 1 && has(run.output, "a.h: 1 error") && has(run.output, "b.inc: no faults")));
  CHECK(!has(run.output + run.errors, "util.h"));
}

TEST_CASE("each UAV of an array is memory of its own") {
  const auto storing_to = [](const std::string& element) {
    return brief(
        linted("cs_5_1\ndcl_uav_raw U0[0:*], space=0\ndcl_input vThreadID.x\ndcl_temps 1\n"
               "dcl_thread_group 4, 1, 1\n" +
               element + "\nstore_raw U0[r0.x + 0].x, l(0), vThreadID.x\nret\n"));
  };
  CHECK(storing_to("mov r0.x, vThreadID.x") == "clean");
  CHECK(storing_to("ushr r0.x, vThreadID.x, l(1)") == "error data-race 7");
}

}  // namespace
}  // namespace shoal::testing
