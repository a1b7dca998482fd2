// Vulkan tests and mappings, as a user meets them. The catalogue holds the model's own cases.
#include <doctest/doctest.h>

#include <string>

#include "litmus/program.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

/// The code starts on line 4.
std::string one_column(const std::string& code, const std::string& ending = "") {
  return "Vulkan t\n{ x=12; }\nP0@sg 0, wg 0, qf 0;\n" + code + "\n" + ending;
}

Ending check_text(const std::string& text, const std::string& options = "") {
  Shell shell;
  shell.folder.write("t", text);
  return shell.shoal("check " + options + " t");
}

Ending translated(const std::string& mapping, const std::string& test) {
  return Shell().shoal("check --model d3d11-acqrel --translate " + mapping + " " +
                       from_catalogue(test));
}

TEST_CASE("each read-modify-write of Vulkan has its effect") {
  for (const auto& [name, result] : {std::pair{"", "-5"},
                                     {".add", "7"},
                                     {".sub", "17"},
                                     {".mul", "-60"},
                                     {".div", "-2"},
                                     {".and", "8"},
                                     {".or", "-1"},
                                     {".xor", "-9"},
                                     {".min", "-5"},
                                     {".max", "12"}}) {
    const std::string code = std::string("rmw.atom.dv.sc0") + name + " r0, x, -5;";
    const Ending run = check_text(one_column(code, "locations [x; P0:r0]"));
    CHECK_MESSAGE(has(run.output, std::string("States 1\n0:r0=12; x=") + result + ";\n"), code);
  }
}

TEST_CASE("Vulkan loops may share a head, nest and overlap") {
  const std::string code =
      "A:; add r0, r0, 1; blt r0, 2, A; B:; add r1, r1, 1; blt r0, 3, A; blt r1, 4, B;";
  CHECK(has(check_text(one_column(code, "locations [0:r0; 0:r1]")).output,
            "States 1\n0:r0=3; 0:r1=4;\nOk"));
}

TEST_CASE("a bad Vulkan test gets an error at its place") {
  for (const auto& [text, error] :
       {std::pair{one_column("st.atom.sc0 x, 1;"), "4:1: error: Vulkan has no 'st.atom.sc0'"},
        {one_column("ld.nonprv.sc0 r0, x;"),
         "4:4: error: 'nonprv' cannot be part of this opcode; did you mean 'nonpriv'?"},
        {one_column("cbar.wg 1, 1, 0;"), "4:15: error: this quorum is 0"},
        {one_column("goto A;"), "4:6: error: this column has no label 'A'"},
        {one_column("add r0, 1, 1 | ;"), "4:14: error: expected ';'"},
        {one_column("", "exists (P1:r0 == 0)"), "5:9: error: there is no thread 1"},
        {one_column("", "exists (y == 0)"), "5:9: error: the test has no variable 'y'"},
        {one_column("", "exists " + std::string(500, '(')), "nested too deeply"},
        {"NEWTHREAD\nst.sc0 x = 1\n", "1:1: error: this test claims nothing"},
        {"NEWTHREAD\nSSW 0 4\nSATISFIABLE\n", "2:7: error: there is no thread 4"},
        {"NEWTHREAD\nNOSOLUTION #races>0\n",
         "2:13: error: the model 'vulkan' does not define 'races'"},
        {"NEWTHREAD\nNOSOLUTION #dr>0 || #rs>0\n", "2:18: error: expected the end of the line"}}) {
    const Ending run = check_text(text);
    CHECK(run.status == 2);
    CHECK_MESSAGE(has(run.errors, error), run.errors);
  }
}

TEST_CASE("a claim that is wrong fails the test") {
  const std::string race = "NEWTHREAD\nst.sc0 x = 1\nNEWTHREAD\nld.sc0 x\n";
  CHECK(check_text(race + "SATISFIABLE consistent[X] && #dr=2").status == 0);
  const Ending run = check_text(race + "SATISFIABLE #dr>0\nSATISFIABLE consistent[X] && #dr=0");
  CHECK(run.status == 1);
  CHECK(has(run.output, "Answer NOSOLUTION (disagrees)\nNo\n"));
  CHECK(has(check_text(race + "NOSOLUTION #dr>0", "--json").output, R"("answer":"SATISFIABLE")"));
}

TEST_CASE("dialects are not mixed up") {
  const std::string vulkan = from_catalogue("vulkan/MP+alias");
  for (const char* command :
       {"lint --dispatch 2,1,1 ", "export --to asm -o out ", "check --translate faithful "})
    CHECK_MESSAGE(has(Shell().shoal(command + vulkan).errors, "this is a Vulkan test"), command);
  CHECK(has(Shell().shoal("check --model d3d11 " + vulkan).errors, "is not for Vulkan tests"));
  CHECK(
      has(Shell().shoal("check --model vulkan " + from_catalogue("MP+glc")).errors, "--translate"));
  CHECK(has(Shell().shoal("check --model sc " + vulkan).output, "\nNo\n"));
}

TEST_CASE("a folder's .test files are checked if they are Khronos's") {
  Shell shell;
  shell.folder.write("a.test", "NEWTHREAD\nSATISFIABLE consistent[X]\n");
  shell.folder.write("b.test", "RUN: some other tool\n");
  const Ending run = shell.shoal("check .");
  CHECK(run.status == 0);
  CHECK(run.output.starts_with("Test a "));
}

TEST_CASE("an instruction can be quoted in every dialect") {
  for (const auto& [text, quoted] :
       {std::pair<std::string, std::string>{
            "SM5 t\n{ }\nP0;\nnop;\nmov r0.x, l(1);\nexists (0:r0.x=1)", "mov r0.x, l(1)"},
        {one_column("A: add r0, 1, 1;\nst.sc0  x, r0;"), "st.sc0 x, r0"},
        {"NEWTHREAD\nNOSOLUTION\nld.sc0 x\n\nst.sc0 x = 1 // last\n", "st.sc0 x = 1"}}) {
    const Quotation found = quote(parse_program(make_source("t", text)), 0, 1);
    CHECK(found.text == quoted);
    CHECK(found.line == 5);
  }
}

TEST_CASE("each mistaken mapping is caught on a test that passes without the mistake") {
  for (const auto& [mapping, test] : {std::pair{"drop-glc", "MP+uglobals"},
                                      {"narrow-barriers", "MP+uglobals"},
                                      {"private-in-group", "MP+tgsm+gs"}}) {
    const std::string mistake = mapping;
    INFO(mistake);
    CHECK(translated("relaxed", test).status == 0);
    const Ending run = translated(mapping, test);
    CHECK(run.status == 1);
    CHECK(has(run.output, "Added 1\n1:r0.x=1; 1:r1.x=0;\nNo\n"));
  }
  const Ending racy = translated("coherent", "MP+glc");
  CHECK(racy.status == 1);
  CHECK(has(racy.output, "Added 0\nNo\nFlag data-race\n"));
}

TEST_CASE("the faithful mapping adds nothing, where relaxed atomics add load buffering") {
  const Ending suite =
      Shell().shoal("check --model d3d11-acqrel --translate faithful '" SHOAL_SOURCE_DIR
                    "/tests/conformance/ordering'");
  CHECK(suite.status == 0);
  CHECK(has(suite.output, "Test LB+glc+ugroups Translated\n"));
  CHECK(translated("faithful", "LB+glc+datas").status == 0);
  CHECK(translated("relaxed", "LB+glc+datas").status == 1);
  CHECK(Shell()
            .shoal("check --translate relaxed '" SHOAL_SOURCE_DIR
                   "/tests/conformance/ordering/LB+glc+ugroups.litmus'")
            .status == 0);
}

TEST_CASE("a user's mapping is read from a file") {
  const auto with = [](const std::string& mapping) {
    Shell shell;
    shell.folder.write("m.map", mapping);
    return shell.shoal("check --translate m.map " + from_catalogue("MP+uglobals"));
  };
  CHECK(with("like narrow-barriers\nsync_uglobal = membar.acq.dv.semsc0; membar.rel.dv.semsc0")
            .status == 0);
  CHECK(has(with("load glc = ld.sc0\n").errors, "no line for 'store glc'"));
  CHECK(has(with("like faithful\nload glc = st.sc0\n").errors, "m.map:2:12: error:"));
  CHECK(has(with("like faithful\nsync_g = nothing\nsync_g = nothing").errors, "mapped twice"));
  CHECK(has(with("like faithfull\n").errors, "did you mean 'faithful'?"));
}

}  // namespace
}  // namespace shoal::testing
