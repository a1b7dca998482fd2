#include <doctest/doctest.h>

#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

std::string one_store(const std::string& name, const std::string& question) {
  return "SM5 " + name + "\n{ dcl_uav_raw u0; }\nP0;\nstore_raw u0.x, l(0), l(1);\n" + question;
}

TEST_CASE("shards share the files out, and JUnit has a case for each") {
  const Shell shell;
  shell.folder.write("suite/a.litmus", one_store("a", "forall (u0[0]=1)"));
  shell.folder.write("suite/b<&>.litmus", one_store("b", "forall (u0[0]=2)"));
  shell.folder.write("suite/c.litmus", "SM5 \x01");
  const Ending second = shell.shoal("check suite --shard 2/2");
  CHECK(second.status == 1);
  CHECK(shell.shoal("check suite --shard 1/2").output + second.output ==
        shell.shoal("check suite").output);
  CHECK(shell.shoal("check suite --shard 4/4").status == 0);
  for (const char* bad : {"0/2", "3/2", "1", "1/2x"})
    CHECK(has(shell.shoal(std::string("check suite --shard ") + bad).errors, "--shard"));

  CHECK(shell.shoal("check suite --junit out.xml").status == 2);
  const std::string xml = read_bytes(shell.folder.path("out.xml"), max_source_bytes);
  CHECK(has(xml, R"(tests="3" failures="1" errors="1")"));
  CHECK(has(xml, "b&#60;&#38;&#62;"));
  CHECK(!has(xml, "\x01"));
  CHECK(has(shell.shoal("check suite --junit suite/a.litmus").errors, "is an input"));
}

TEST_CASE("lint takes the shaders of a folder") {
  const Shell shell;
  shell.folder.write("all/deep/a.asm", "cs_5_0\ndcl_thread_group 1, 1, 1\nret\n");
  shell.folder.write("all/notes.txt", "Not a shader");
  const Ending ending = shell.shoal("lint all");
  CHECK(ending.status == 0);
  CHECK(has(ending.output, "all/deep/a.asm: no faults"));
  CHECK(has(shell.shoal("lint all --sarif --shard 2/2").output, "2.1.0"));
}

TEST_CASE("Ctrl-C keeps the results so far") {
  const Shell shell;
  shell.folder.write("a", one_store("a", "forall (u0[0]=1)"));
  // The second file is a pipe, which holds the program up until it has been interrupted.
  const std::string script = "cd '" + shell.folder.path() +
                             "' && mkfifo b && { '" SHOAL_BINARY
                             "' check -j1 a b --junit out.xml >log 2>&1 &"
                             " exec 3>b; kill -TERM $! $!; wait $!; } 2>/dev/null";
  CHECK(std::system(script.c_str()) != 0);
  CHECK(has(read_bytes(shell.folder.path("log"), max_source_bytes), "Observation a Always"));
  CHECK(has(read_bytes(shell.folder.path("out.xml"), max_source_bytes), R"(skipped="1")"));
}

TEST_CASE("a file that cannot be written whole keeps what it had") {
  const Shell shell;
  shell.folder.write("out/a.svg", "old");
  const std::string script = "cd '" + shell.folder.path("out") +
                             "' && ulimit -f 1 && '" SHOAL_BINARY
                             "' explain -o a.svg 2>/dev/null " +
                             from_catalogue("MP+glc");
  const int status = std::system(script.c_str());
  CHECK((WIFEXITED(status) && WEXITSTATUS(status) == 2));
  CHECK(read_bytes(shell.folder.path("out/a.svg"), max_source_bytes) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(shell.folder.path("out")), {}) == 1);
}

TEST_CASE("HLSL as a test, and DXIL without its container, get a message that says what to do") {
  const Shell shell;
  shell.folder.write("a.hlsl", "[numthreads(1, 1, 1)] void main() {}\n");
  shell.folder.write("a.bc", std::string("BC\xC0\xDE\0\0\0\0", 8));
  for (const auto& [arguments, advice] :
       {std::pair{"check a.hlsl", "shoal lint"}, {"check a.bc", "-Fo"}, {"lint a.bc", "-Fo"}}) {
    const Ending ending = shell.shoal(arguments);
    CHECK(ending.status == 2);
    CHECK(has(ending.errors, advice));
  }
}

}  // namespace
}  // namespace shoal::testing
