#include <doctest/doctest.h>

#include <atomic>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "checker/support/pool.hpp"
#include "litmus/source.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

/// Two invocations that each take a ticket.
std::string tickets(const std::string& name, const std::string& question) {
  return "SM5 " + name + "\n{ dcl_uav_raw u0; }\nP0 | P1;\n" +
         "imm_atomic_iadd r0.x, u0, l(0), l(1) | imm_atomic_iadd r0.x, u0, l(0), l(1);\n" +
         question;
}

/// A loop that goes round as often as an input says.
std::string countdown(const std::string& question) {
  return "SM5 countdown\n{ dcl_uav_raw u0; dcl_resource_raw t0; t0 = [any]; }\nP0;\n"
         "ld_raw r0.x, l(0), t0.x; loop; breakc_z r0.x; atomic_iadd u0, l(0), l(1);\n"
         "iadd r0.x, r0.x, l(-1); endloop;\n" +
         question;
}

struct ShellWithTests : Shell {
  ShellWithTests() {
    folder.write("holds", tickets("holds", "forall (distinct(*:r0.x))"));
    folder.write("fails", tickets("fails", "~exists (0:r0.x=1)"));
    folder.write("never", tickets("never", "exists (u0[0]=1)"));
    folder.write("bad", tickets("bad", "exists (2:r0.x=0)"));
    folder.write("bounded", countdown("forall (0:r0.x=0)"));
  }
};

TEST_SUITE_BEGIN("command line");

TEST_CASE_FIXTURE(ShellWithTests, "check prints the log and nothing else") {
  const Ending run = shoal("check holds");
  CHECK(run.output == R"(Test holds Required
States 2
0:r0.x=0; 1:r0.x=1;
0:r0.x=1; 1:r0.x=0;
Ok
Witnesses
Positive: 2 Negative: 0
Condition forall (distinct(*:r0.x))
Observation holds Always 2 0

)");
  CHECK(run.errors.empty());
  CHECK(has(shoal("check --max-states 1 holds").output, "States not listed\nOk\n"));
}

TEST_CASE_FIXTURE(ShellWithTests, "the exit status is that of the worst file") {
  folder.write("asked", countdown("exists (0:r0.x=1)"));
  CHECK(shoal("check holds never asked").status == 0);
  CHECK(shoal("check bounded holds").status == 3);
  CHECK(shoal("check bounded fails holds").status == 1);
  CHECK(shoal("check fails bad bounded").status == 2);
  CHECK(has(shoal("check --unroll 2 bounded").output, "\nBound 2 "));
}

TEST_CASE_FIXTURE(ShellWithTests, "check goes on past bad files") {
  std::filesystem::create_directory(folder.path("empty"));
  const Ending run = shoal("check bad missing empty holds");
  CHECK(run.errors.starts_with("bad:5:9: error: there is no invocation 2\n"));
  CHECK(has(run.errors, "missing:1:1: error: cannot read"));
  CHECK(has(run.errors, "empty:1:1: error: this is a folder"));
  CHECK(run.output.starts_with("Test holds "));

  const std::string records = shoal("check --json bad holds").output;
  CHECK(records.starts_with(R"({"file":"bad","error":{"line":5,"column":9,)"));
  CHECK(has(records, "}}\n{\"file\":\"holds\",\"test\":\"holds\",\"model\":\"d3d11\""));
}

TEST_CASE_FIXTURE(ShellWithTests, "a folder's tests come in order at any --jobs") {
  std::string listed = "check --jobs 1";
  for (int i = 10; i < 50; ++i) {
    const std::string file =
        "my suite/" + std::to_string(i / 10) + "/" + std::to_string(i) + ".litmus";
    folder.write(file, tickets(std::to_string(i), "exists (0:r0.x=1)"));
    listed += " '" + file + "'";
  }
  folder.write("my suite/notes.txt", "not a test");
  const Ending run = shoal("check --jobs 7 'my suite'");
  CHECK(run.status == 0);
  CHECK(has(run.output, "Test 49 "));
  CHECK(run.output == shoal(listed).output);
}

TEST_CASE_FIXTURE(ShellWithTests, "a test with no final state gets a warning") {
  folder.write("filtered", tickets("filtered", "filter (0:r0.x=5) forall (0:r0.x=0)"));
  const Ending run = shoal("check filtered");
  CHECK(run.status == 0);
  CHECK(has(run.errors, "warning: this test has no final state"));
}

TEST_CASE_FIXTURE(ShellWithTests, "bad arguments are bad input") {
  for (const char* arguments :
       {"", "check", "check --jobs 0 holds", "check --unroll -1 holds", "check --timeout nan holds",
        "check --model nothing holds", "check --model /dev/null holds"}) {
    CAPTURE(arguments);
    const Ending run = shoal(arguments);
    CHECK((run.status == 2 && run.output.empty() && has(run.errors, "error: ")));
  }
  CHECK(has(shoal("chek holds").errors, "did you mean 'check'?"));
  CHECK(has(shoal("check --jsno holds").errors, "did you mean '--json'?"));
  CHECK(has(shoal("check --engine enumarate holds").errors, "did you mean 'enumerate'?"));
  const Ending help = shoal("check --help");
  CHECK((help.status == 0 && has(help.output, "--max-states")));
}

TEST_CASE_FIXTURE(ShellWithTests, "no command judges an SM5 test by a Vulkan model") {
  folder.write("log", "0:r0.x\n0\n");
  for (const char* command :
       {"check holds --model", "run holds --model", "verify holds log --model",
        "repair holds --model", "generate --threads 2 -o out --model", "compare sc"}) {
    CAPTURE(command);
    const Ending run = shoal(command + std::string(" vulkan"));
    CHECK((run.status == 2 && has(run.errors, "is not for SM5 tests")));
  }
}

TEST_CASE_FIXTURE(ShellWithTests, "a state may be written as in a condition") {
  const Ending run = shoal("explain --state 'P1:r0.x == 1' " + from_catalogue("MP+glc"));
  CHECK((run.status == 0 && has(run.output, "1:r0.x=1")));
}

TEST_CASE_FIXTURE(ShellWithTests, "a listing may have a banner, a late suffix and a last zero") {
  folder.write(
      "a.asm",
      "Microsoft (R) Direct3D Shader Compiler\nCopyright (C) Microsoft\n\n"
      "cs_5_0\ndcl_resource_texture2d (float,float,float,float) t0\n"
      "resinfo_indexable(texture2d)(float,float,float,float)_uint r0.xy, l(0), t0.xyzw\nret\n" +
          std::string(1, 0));
  CHECK(has(shoal("export --to asm a.asm").output, "resinfo_uint"));
}

TEST_CASE_FIXTURE(ShellWithTests, "output that cannot be written is an error") {
  const Ending run = shoal("check holds >&-");
  CHECK(run.status == 2);
  CHECK(has(run.errors, "cannot write the output"));
}

TEST_CASE("the pool delivers in order, however far other workers get ahead") {
  std::vector<std::size_t> delivered;
  run_in_order(5000, 4, [&](std::size_t index, std::atomic<int>& idle_cores) -> Delivery {
    // The other three fill the queue, and then lend their cores.
    while (index == 0 && idle_cores < 3) std::this_thread::yield();
    return [&, index] { delivered.push_back(index); };
  });
  std::vector<std::size_t> expected(5000);
  std::iota(expected.begin(), expected.end(), std::size_t{0});
  CHECK(delivered == expected);
}

TEST_CASE("the pool offers the cores that have no job") {
  int offered = 0;
  run_in_order(1, 6, [&](std::size_t, std::atomic<int>& idle_cores) -> Delivery {
    return [&] { offered = idle_cores; };
  });
  CHECK(offered == 5);
}

TEST_CASE("the pool stops at an exception") {
  std::size_t deliveries = 0;
  const Job job = [&](std::size_t, std::atomic<int>&) -> Delivery {
    return [&] {
      if (++deliveries == 3) throw std::runtime_error("full");
    };
  };
  CHECK_THROWS_WITH(run_in_order(5000, 3, job), "full");
  CHECK(deliveries == 3);
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
