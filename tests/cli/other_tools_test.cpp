// What Shoal writes for other tools, and reads from them.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <regex>
#include <sstream>

#include "litmus/listing.hpp"
#include "litmus/sm5/dxbc/container.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

const std::string whole_catalogue = "'" SHOAL_SOURCE_DIR "/litmus/catalogue'";

Shader shader_from(const std::string& text) { return parse_shader(make_source("shader", text)); }

TEST_CASE("a strict herd log has only the lines that herdtools7 reads") {
  const std::string name = R"([\w/.+\[\]:-]+)";
  const std::string binding =
      R"((\d+:[A-Za-z][\w.]*|[A-Za-z_][\w.]*(\[\d+\])?)=(-?\d+|undefined);)";
  const std::regex line_form(
      "|Test " + name + R"( (Allowed|Forbidden|Required)|States \d+|Fatal: .*|()" + binding +
      R"( ?)+|(Loop )?(Ok|No)|Witnesses|Positive: \d+ Negative: \d+|Flag \S+|)"
      R"(Condition (~?exists|forall) \(.*\)|Observation )" +
      name + R"( \w+ \d+ \d+|Hash=[0-9a-f]{32})");
  const Shell shell;
  const std::string log = shell.shoal("check --herd " + whole_catalogue).output;
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    INFO(line);
    CHECK(std::regex_match(line, line_form));
  }
  CHECK(has(log, "=undefined;"));
  CHECK(has(log, "Test any-maximum Required\nFatal: "));
  CHECK(shell.shoal("check --herd --json " + from_catalogue("SB+glc")).status == 2);

  const auto hash_of = [&](const std::string& arguments) {
    const std::string output = shell.shoal("check --herd " + arguments).output;
    return output.substr(output.find("Hash="));
  };
  CHECK(hash_of(from_catalogue("SB+glc")) == hash_of("--model sc " + from_catalogue("SB+glc")));
  CHECK(hash_of(from_catalogue("SB+glc")) != hash_of(from_catalogue("MP+glc")));
}

TEST_CASE("msum7 and mcompare7 read a strict herd log" *
          doctest::skip(
              std::system("command -v msum7 >/dev/null && command -v mcompare7 >/dev/null") != 0)) {
  const Shell shell;
  shell.folder.write("a", shell.shoal("check --herd " + whole_catalogue).output);
  shell.folder.write("b",
                     shell.shoal("check --herd --model sc " + from_catalogue("SB+glc")).output);
  const std::string command =
      "cd '" + shell.folder.path() + "' && msum7 a >sum && mcompare7 a b >table";
  CHECK(std::system(command.c_str()) == 0);
  CHECK(has(read_bytes(shell.folder.path("sum"), max_source_bytes), "Test SB+glc "));
  CHECK(has(read_bytes(shell.folder.path("table"), max_source_bytes), "SB+glc"));
}

TEST_CASE("SARIF has the version, and help for each rule") {
  const Shell shell;
  const auto log = nlohmann::json::parse(
      shell.shoal("lint --sarif '" SHOAL_SOURCE_DIR "/docs/examples/sum.asm'").output);
  const nlohmann::json& driver = log.at("runs").at(0).at("tool").at("driver");
  CHECK("shoal " + driver.at("version").get<std::string>() + "\n" ==
        shell.shoal("--version").output);
  for (const nlohmann::json& rule : driver.at("rules")) {
    CHECK(rule.contains("fullDescription"));
    CHECK(rule.contains("help"));
  }
}

TEST_CASE("XML holds no U+FFFE or U+FFFF") {
  const Shell shell;
  shell.folder.write("t.litmus",
                     "SM5 a\xef\xbf\xbez\xef\xbf\xbf\n{ dcl_uav_raw u0; u0 = [0]; }\nP0;\n"
                     "store_raw u0.x, l(0), l(1);\nforall (u0[0]=2)\n");
  CHECK(shell.shoal("check --junit out.xml t.litmus").status == 1);
  CHECK(shell.shoal("explain -o out.svg t.litmus").status == 0);
  for (const std::string& xml : {read_bytes(shell.folder.path("out.xml"), max_source_bytes),
                                 read_bytes(shell.folder.path("out.svg"), max_source_bytes)}) {
    CHECK(has(xml, "a\xef\xbf\xbdz\xef\xbf\xbd"));
    CHECK(!has(xml, "\xef\xbf\xbf"));
  }
}

TEST_CASE("a container may have a bypass value for its checksum") {
  std::string bytes = dxbc::assemble(shader_from("cs_5_0\ndcl_thread_group 1, 1, 1\nret\n"));
  CHECK_NOTHROW(dxbc::read_container(bytes.replace(4, 16, 16, '\1')));
  CHECK_NOTHROW(dxbc::read_container(bytes.replace(4, 16, 16, '\2')));
  CHECK_THROWS(dxbc::read_container(bytes.replace(4, 16, 16, '\3')));
}

TEST_CASE("a listing may have the #line of fxc /Zi") {
  const Shader shader = shader_from(
      "cs_5_0\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n//\n#line 7 \"C:\\a (*b\\c.hlsl\"\n"
      "   0: mov r0.x, l(1)\n\n#line 9\n#line 10\nret \n#line 11\n// Approximately 2 slots\n");
  CHECK(shader.code.size() == 2);
}

TEST_CASE("SFI0 lists the features that a shader needs") {
  const auto features_of = [](const std::string& listing) {
    for (const dxbc::Chunk& chunk : dxbc::read_container(dxbc::assemble(shader_from(listing)))) {
      if (chunk.tag == "SFI0") return chunk.words;
    }
    return dxbc::Words{};
  };
  const std::string compute = "cs_5_0\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n";
  CHECK(features_of(compute + "dcl_uav_raw u7\nret\n").empty());
  CHECK(features_of(compute + "dcl_uav_raw u8\nret\n") == dxbc::Words{8, 0});
  CHECK(features_of(compute + "ddiv r0.xy, r0.xyxy, r0.zwzw\nret\n") == dxbc::Words{0x21, 0});
  CHECK(features_of("vs_5_0\ndcl_uav_raw u0\nret\n") == dxbc::Words{4, 0});
  CHECK(features_of("ps_5_0\ndcl_uav_raw_rov u1\nret\n") == dxbc::Words{0x1000, 0});
}

TEST_CASE("a search of compare that is cut short says so") {
  const Ending ending = Shell().shoal("compare --timeout 0.000001 d3d11 d3d11");
  CHECK(ending.status == 3);
  CHECK(has(ending.output, "Undecided: the time limit"));
}

}  // namespace
}  // namespace shoal::testing
