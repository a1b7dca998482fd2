#include <doctest/doctest.h>

#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

const std::string fenced_test = from_catalogue("SB+glc+uglobals");

Ending verify_text(const std::string& log, const std::string& options = "") {
  const Shell shell;
  shell.folder.write("log", log);
  return shell.shoal("verify " + fenced_test + " log " + options);
}

TEST_CASE("run marks a forbidden state, and verify reads back both of its forms") {
  const Shell shell;
  for (const std::string form : {"", " --json"}) {
    const Ending faulty =
        shell.shoal("run --instances 640 --fault drop-sync " + fenced_test + form);
    CHECK(faulty.status == 1);
    const Ending verified = verify_text(faulty.output);
    CHECK(verified.status == 1);
    CHECK(has(verified.output, "\nForbidden 0:r0.x=0; 1:r0.x=0;\n"));
    CHECK(verify_text(faulty.output, "--model d3d11-acqrel").status == 0);
  }
  const Ending once = shell.shoal("run --instances 1 " + fenced_test);
  CHECK(once.status == 0);
  CHECK(has(once.output, "\nUnseen "));
  CHECK(shell.shoal("run --device cpu --fault drop-sync " + fenced_test).status == 2);
}

TEST_CASE("--seconds drops an instance that does not end") {
  const Shell shell;
  shell.folder.write("t.litmus",
                     "SM5 t\n{ dcl_uav_raw u0; u0 = [0]; }\nP0;\nloop;\n"
                     "atomic_iadd u0, l(0), l(1);\nendloop;\nexists (u0[0]=0)\n");
  const Ending ending = shell.shoal("run --device cpu --seconds 0.01 t.litmus");
  CHECK(ending.status == 3);
  CHECK(has(ending.output, "no instance ended"));
}

TEST_CASE("verify reads logs as people save them") {
  for (const char* log : {
           "Test other Allowed\nHistogram (1 states)\n5 *>0:r7.x=0;\n"
           "Test SB+glc+uglobals Allowed\r\nHistogram (1 states)\r\n43:>1:r0.x=1; 0:r0.x=0;\r\n",
           "0:r0.x,1:r0.x,count\n0,1,43\n",
           "0:r0.x,1:r0.x,count\n0.0,1.00,4.3e+1\n",
           "note,0:r0.x,1:r0.x,count\n\"a \"\"b\"\"\n0,0,0\",0,1,40\n# 5\" disk\n,0,1,3\n",
           "[{\"0:r0.x\": 0, \"1:r0.x\": 1, \"count\": 42.0},\n {\"0:r0.x\": 0,\n\"1:r0.x\": 1}]",
           "\xEF\xBB\xBFResults of "
           "Monday;;\n\nCount;\"P0:r0.x\";1:r0.x;\n40;0;0x1;\n3;0;+1;\n0;0;0",
           "{\"0:r0.x\": 0, \"1:r0.x\": 1, \"count\": 43}\n",
           "gpu,0:r0.x,1:r0.x,count,notes\ngpu,0,1,42,warm\n# Later\nB,0,1,1\n",
           "{\"state\": {\"0:r0.x\": 0, \"1:r0.x\": \"0x1\"}, \"count\": 42}\n"
           "{\"state\": \"0:r0.x=0; 1:r0.x=1;\"}\n",
       }) {
    const std::string text = log;
    INFO(text);
    const Ending ending = verify_text(text);
    CHECK(ending.status == 0);
    CHECK(has(ending.output, "(1 states)\n43 "));
    CHECK(!has(ending.errors, "such as \n"));
  }
  CHECK(verify_text("0:r0.x\n0\n").status == 0);
  CHECK(verify_text("u0[0]\n0\n").status == 1);
  CHECK(verify_text("0:r0.x,1:r0.x\n?,1\n").status == 1);
}

TEST_CASE("a bad log gets a located error, and never passes") {
  for (const auto& [log, place] : std::initializer_list<std::pair<const char*, const char*>>{
           {"", "log:1:1:"},
           {"0:r0.x,1:r0.x\n", "log:1:1:"},
           {"0:r0.x,1:r0.x\n1,4294967296\n", "log:2:3:"},
           {"0:r0.x,1:r0.x\n1\n", "log:2:1:"},
           {"0:r0.x,1:r0.x\n1,1\n#N/A,0\n", "log:3:1:"},
           {"0:r0.x,2:r0.x\n1,1\n", "log:1:8:"},
           {"0:r0.x,0:r0.x\n1,1\n", "log:1:8:"},
           {"Test SB+glc+uglobals Allowed\nHistogram (2 states)\n1 :>0:r0.x=1;\n", "log:2:1:"},
           {"Test other Allowed\nHistogram (1 states)\n1 :>0:r0.x=1;\n", "log:1:1:"},
           {"{\"0:r0.x\": 1}\n{\"0:r0.x\": \n", "log:2:"},
           {"{\"0:r0.x\": 1.5}\n", "log:1:1:"},
           {"0:r0.x,count\n1,1.5\n", "log:2:3:"},
           {"0:r0.x,count\n1,1.25e1\n", "log:2:3:"},
           {"[{\"0:r0.x\": 1},\n{\"0:r0.x\": 1}", "log:1:1:"},
           {"[{\"0:r0.x\": 1}\n{\"0:r0.x\": 1}]", "log:2:1:"},
       }) {
    const std::string text = log;
    INFO(text);
    const Ending ending = verify_text(text);
    CHECK(ending.status == 2);
    CHECK(has(ending.errors, place));
  }
}

TEST_CASE("verify passes no test that it did not judge") {
  const Shell shell;
  const std::string arguments =
      "verify --junit out.xml " + fenced_test + " " + from_catalogue("SB+glc") + " log";
  const std::string judged = "Test SB+glc Allowed\nHistogram (1 states)\n1 :>0:r0.x=1;\n";
  const auto junit = [&] { return read_bytes(shell.folder.path("out.xml"), max_source_bytes); };
  shell.folder.write("log", judged);
  CHECK(has(shell.shoal(arguments).errors, "not judged, such as SB+glc+uglobals"));
  CHECK(has(junit(), R"(tests="2" failures="0" errors="0" skipped="1")"));

  shell.folder.write("log", judged + "Test SB+glc+uglobals Allowed\nError failed: it hung\n");
  CHECK(shell.shoal(arguments).status == 3);
  CHECK(has(junit(), "it hung"));
  CHECK(has(verify_text(shell.shoal(arguments + " --json").output).errors, "failed: it hung"));

  shell.folder.write("log", "Error missing: there is no adapter\n");
  const Ending stopped = shell.shoal(arguments);
  CHECK(stopped.status == 3);
  CHECK(has(stopped.errors, "there is no adapter"));
}

TEST_CASE("a dump must be of a UAV, and of its size") {
  const Shell shell;
  shell.folder.write("good", std::string("\1\0\0\0\1\0\0\0", 8));
  shell.folder.write("lost", std::string("\1\0\0\0\0\0\0\0", 8));
  shell.folder.write("short", "1234");
  CHECK(shell.shoal("verify " + fenced_test + " --dump u0=good").status == 0);
  CHECK(shell.shoal("verify " + fenced_test + " --dump u0=lost").status == 1);
  CHECK(has(shell.shoal("verify " + fenced_test + " --dump u0=short").errors, "has 4 bytes"));
  CHECK(has(shell.shoal("verify " + fenced_test + " --dump u1=good").errors, "no UAV 'u1'"));
}

}  // namespace
}  // namespace shoal::testing
