#include "litmus/parse.hpp"

#include <doctest/doctest.h>

#include <random>
#include <string>
#include <vector>

#include "litmus/io/limits.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace shoal::testing {
namespace {

using Words = std::vector<Word>;
using namespace std::string_literals;

const char* const message_passing = R"(SM5 MP+uglobals
"Message passing between two groups"
{
  dcl_uav_raw_glc u0;
  u0 = [0, -1, 2 x 0x10];
}
 P0@group 0                 | P1@group 1                 ;
 store_raw u0.x, l(0), l(1) | ld_raw r0.x, l(4), u0.xxxx ;
 sync_uglobal               |                            ;
 store_raw u0.x, l(4), l(1) | ld_raw r1.x, l(0), u0.xxxx ;
exists (1:r0.x=1 /\ 1:r1.x=0)
)";

const char* const views =
    "dcl_uav_raw u0; u0 = [0, 0]; dcl_uav_structured u1, 8; u1 = [4 x 0]; dcl_tgsm_raw g0, 8;"
    "dcl_uav_typed_texture2d (sint,sint,sint,sint) u2; u2.size = 2, 1; dcl_uav_raw u3;"
    "dcl_constantbuffer cb0[2], immediateIndexed";

/// Two idle invocations; the question is on line 4.
std::string asking(const std::string& question) {
  return test_text(views, "P0 | P1;\n" + question);
}

std::string setting(const std::string& setup) { return test_text(setup, "P0;"); }

Instruction instruction(const std::string& text) {
  return parsed(test_text(views, "P0;\n" + text)).columns[0].code.at(0);
}

/// The names of a state, with a minus sign before those that print signed.
std::string state_names(const Test& test) {
  std::string text;
  for (std::size_t i = 0; i < test.question.listed; ++i) {
    const Name& name = test.question.names[i];
    text += (i == 0 ? "" : " ") + std::string(name.is_signed ? "-" : "") + name.text;
  }
  return text;
}

bool holds(const std::string& formula, const std::vector<Value>& state = {}) {
  const Test test = parsed(asking("exists " + formula));
  REQUIRE(test.question.names.size() == state.size());
  return evaluate(test.question.condition, state).may_hold;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

void check_is_message_passing(const std::string& text) {
  CAPTURE(text);
  const Test test = parsed(text);
  CHECK(test.name == "MP+uglobals");
  CHECK(test.declarations.views.at(0).globally_coherent);
  CHECK(test.declarations.views.at(0).contents->words == Words{0, 0xffffffff, 16, 16});
  CHECK(test.columns.at(0).code.size() == 3);
  CHECK(test.columns.at(1).code.size() == 2);
  CHECK(test.question.text == R"(exists (1:r0.x=1 /\ 1:r1.x=0))");
}

TEST_SUITE_BEGIN("parser");

TEST_CASE("a test reads the same however it was typed") {
  check_is_message_passing(message_passing);
  CHECK(parsed(message_passing).description == "Message passing between two groups");
  const std::vector<std::pair<std::string, std::string>> changes = {
      {"\n", "\r\n"},
      {"\n", "\r"},
      {"\n", " // note\n\n"},
      {" ", "\t"},
      {" ", "\u00a0"},
      {" ", "\xa0"},
      {", ", " /* a, */ ,"},
      {";\n", "; (* a (* nested *) one\n*)"},
      {"SM5", "\ufeffsm5"},
      {"\"", "\u201d"},
      {"two", "\"two\""},
      {"two", "deux caf\xe9s"},
      {"-1", "\u22121"},
      {"ld_raw r", "LD_RAW R"},
      {"1:r0.x=1", "P1:R0.X == 1"},
      {"u0;", "u0"},
      {"0x10];", "\n0x10,\n]"},
      {";\nexists", "\nexists"},
      {" sync", " | ;\n;\n sync"},
      {"{", "Cycle=Rfe Fre\n{"},
      {"=0)\n", "=0);"},
  };
  for (const auto& [from, to] : changes)
    check_is_message_passing(replaced(message_passing, from, to));
}

TEST_CASE("UTF-16 is read in either order, with or without a mark") {
  std::string little;
  for (const char c : std::string(message_passing)) little += {c, '\0'};
  const std::string big = '\0' + little.substr(0, little.size() - 1);
  for (const auto& text : {little, big, "\xff\xfe" + little, "\xfe\xff" + big}) {
    check_is_message_passing(text);
  }
  CHECK(make_source("", "\xff\xfe\xe9\0\x3d\xd8\x1f\xdc"s)->text == "é\U0001f41f");
  CHECK(make_source("", "\x80 caf\xe9")->text == "€ café");
}

TEST_CASE("what cannot be read as text is refused") {
  const ScratchFolder folder;
  CHECK_THROWS_AS(read_source(folder.path("missing")), InputError);
  CHECK_THROWS_AS(read_source(folder.path()), InputError);
  CHECK(refusal("ELF\0\0\1"s) == "1:1: this is not a text file");
  CHECK(refusal(std::string(max_source_bytes + 1, ' ')) == "1:1: this file is too large");
}

TEST_CASE("set-up statements come in any order") {
  const Test test = parsed(test_text(
      "u1.size = 2, 1, 2; u0.counter = 5; *:r2.y = -7; u1 = [1, 2 x any, 1.5]; cb3 = [9]; ps_5_0;"
      "dcl_uav_structured_glc_opc u0, 12; dcl_uav_typed_texture2darray (int,int,int,int) u1;"
      "dcl_constantbuffer CB3[4], dynamicIndexed; dcl_resource_buffer (float,float,float,float) t0;"
      "dcl_resource_texture1d (uint,uint,uint,uint) t1; t1 = [3 x 0]; runtime 11.0; dcl_temps 3;"
      "dcl_globalFlags refactoringAllowed | forceEarlyDepthStencil",
      "P0 | P1@helper;"));
  const std::vector<View>& all = test.declarations.views;
  CHECK(test.runtime == Runtime::Direct3D11_0);
  CHECK(test.declarations.profile.stage == Stage::Pixel);
  CHECK(test.declarations.temps == 3);
  CHECK((all[0].globally_coherent && all[0].ordered_counter && !all[0].contents));
  CHECK((all[0].stride == 12 && all[0].counter == 5));
  CHECK(all[1].format == View::Format::Sint);
  CHECK(all[1].extent == std::array<Word, 3>{2, 1, 2});
  CHECK(all[1].contents->words == Words{1, 0, 0, 0x3fc00000});
  CHECK(all[1].contents->any == std::vector{false, true, true, false});
  CHECK((all[2].declared_words == 16 && all[2].contents->words == Words{9, 0, 0, 0}));
  CHECK(!all[3].contents);
  CHECK(all[4].extent == std::array<Word, 3>{3, 1, 1});
  REQUIRE(test.settings.size() == 2);
  CHECK((test.settings[1].name.invocation == 1 && test.settings[1].value == Word{0} - 7));
  CHECK((!test.columns[0].helper && test.columns[1].helper));
  CHECK(parsed(asking("")).declarations.views[3].contents->words == Words{0, 0});
}

TEST_CASE("contents come from a file beside the test") {
  const ScratchFolder folder;
  folder.write("my words.bin", "\1\2\3\4\xff\0\0\0"s);
  folder.write("odd.bin", "12345");
  folder.write("good.litmus", setting("dcl_resource_raw t0; t0 = file \"my words.bin\""));
  folder.write("bad.litmus", setting("dcl_resource_raw t0; t0 = file \"odd.bin\""));
  CHECK(load_test(folder.path("good.litmus")).declarations.views[0].contents->words ==
        Words{0x04030201, 255});
  CHECK_THROWS_AS(load_test(folder.path("bad.litmus")), InputError);
}

TEST_CASE("a column with no group has one to itself") {
  const Test test = parsed(test_text("", "P0 | P1@group 0 | P2 | P3@group 1 | P4@group 0;"));
  Words groups;
  for (const Column& column : test.columns) groups.push_back(column.group);
  CHECK(groups == Words{2, 0, 3, 1, 0});
}

TEST_CASE("instructions are read as fxc prints them") {
  const Instruction load = instruction(
      "ld_structured_indexable [precise(xy)](structured_buffer, stride=8)(mixed,mixed,mixed,mixed) "
      "r1.xy, vThreadIDInGroupFlattened.x, l(0), u1.yxxx");
  CHECK(load.row->name == "ld_structured");
  CHECK(load.operands[1].file == RegisterFile::ThreadIdInGroupFlattened);
  CHECK((load.view()->number == 1 && load.view()->components.pick(0) == 1));

  const Instruction product = instruction("imul null, r0.x, -r3.w, cb0[r1.y + 1].z");
  CHECK(product.operands[0].file == RegisterFile::Null);
  CHECK((product.operands[2].negate && product.operands[2].components.pick(2) == 3));
  CHECK(product.operands[3].subscripts.at(0).offset == 1);
  CHECK(product.operands[3].subscripts.at(0).relative.at(0).number == 1);

  CHECK(instruction("mov r0, l(-1, 0x8000ABCD, 1.000000, -2.5e-1)").operands[1].immediate ==
        std::array<Word, 4>{0xffffffff, 0x8000abcd, 0x3f800000, 0xbe800000});
  CHECK(instruction("retc_nz r0.x").on_nonzero);
  CHECK(!instruction("retc_z r0.x").on_nonzero);
  CHECK(instruction("sync_ugroup_g_t").sync ==
        spec::SyncOptions{spec::SyncOptions::Uav::Group, true, true});
}

TEST_CASE("conditions have herd7's precedence") {
  CHECK(holds(R"((true \/ true /\ false))"));
  CHECK(!holds(R"(((true \/ true) /\ false))"));
  CHECK(holds(R"((~true \/ true))"));
  CHECK(!holds(R"((false /\ true => true))"));
  CHECK(holds("(false => true => false)"));
  const auto text = [](const char* question) { return parsed(asking(question)).question.text; };
  CHECK(text(R"(~ exists ((0:r0.x<s 1\/u0==[2 x 0])/\ ~defined(u3[8])))") ==
        R"(~exists ((0:r0.x <s 1 \/ u0=[2 x 0]) /\ not (defined(u3[8]))))");
  CHECK(text("locations [0:r0.x;]") == "forall (true)");
}

TEST_CASE("comparisons are unsigned unless they say otherwise") {
  CHECK(holds("(0:r0.x > 1)", {0xffffffff}));
  CHECK(holds("(0:r0.x <s 1)", {0xffffffff}));
  CHECK(holds("(-1 >=s 0:r0.x /\\ 0:r0.x <= -1)", {0xffffffff}));
  CHECK(holds("(1:r0.x < 0:r0.x)", {2, 1}));
  CHECK(!holds("(0:r0.x <> 2)", {2}));
}

TEST_CASE("stars and whole views stand for each of their names") {
  CHECK(holds("(*:r0.x=3)", {3, 3}));
  CHECK(!holds("(*:r0.x=3)", {3, 4}));
  CHECK(holds("(*:r0.x=*:r0.y)", {1, 1, 2, 2}));
  CHECK(holds("(distinct(*:r0.x))", {3, 4}));
  CHECK(!holds("(distinct(*:r0.x, u0[0]))", {3, 4, 3}));
  CHECK(!holds("(defined(*:r0.x))", {3, Value::undefined()}));
  CHECK(holds("(u1 = [1, any, 2 x 7])", {1, 5, 7, 7}));
  CHECK(holds("(u3 != [1, 2])", {1, 3}));
  CHECK(!holds("(u3 != [1, 2])", {1, 2}));
}

TEST_CASE("a state lists registers, then memory, and not what only the filter uses") {
  const Test test = parsed(
      asking("locations [u1.counter; u2; u1[1][4]; 1:g0[4]; 1:r10.x; cb0[1].z] filter (0:r5.x=1)\n"
             "exists (u0[4]=0 /\\ 1:r2.y=0 /\\ 0:r0.x=0 /\\ u0[0x4]=1)"));
  CHECK(state_names(test) ==
        "0:r0.x 1:r2.y 1:r10.x 1:g0[4] cb0[1][2] u0[4] u1[1][4] u1.counter -u2[0][0] -u2[1][0]");
  CHECK(test.question.names.back().text == "0:r5.x");
  CHECK(std::get<NameId>(test.question.filter->sides.at(0)).index == test.question.listed);
  CHECK(std::get<WordName>(test.referents.at(6)).address == std::array<Word, 3>{1, 4, 0});
}

TEST_CASE("values print signed where the test treats them so") {
  CHECK(state_names(parsed(asking("exists (0:r0.x=-1 /\\ 0:r0.y <s 0 /\\ 0:r0.z=0xffffffff)"))) ==
        "-0:r0.x -0:r0.y 0:r0.z");
  CHECK(state_names(parsed(test_text(views, R"(
      P0                         | P1                         ;
      ld_raw r0.x, l(0), u0.xxxx | atomic_imin u0, l(0), l(1) ;
      iadd r1.x, r0.x, l(1)      | atomic_umin u3, l(0), l(-1) ;
      ushr r2.x, r0.x, l(1)      | imm_atomic_consume r0.x, u1 ;
      locations [0:r0.x; 0:r1.x; 0:r2.x; 1:r0.x; u0[0]; u1[0][0]; u1.counter; u3[0]])"))) ==
        "-0:r0.x -0:r1.x 0:r2.x -1:r0.x -u0[0] u1[0][0] -u1.counter u3[0]");
}

TEST_CASE("faults of shape are located") {
  CHECK(refusal("") == "1:1: expected 'SM5', but found the end of the file");
  CHECK(refusal("SM6 t") == "1:1: expected 'SM5', but found 'SM6'; did you mean 'SM5'?");
  CHECK(refusal("SM5\n{}") == "1:4: expected the test's name, but found the end of the line");
  CHECK(refusal("SM5 t\n\"open\n{}\nP0;") ==
        "2:1: expected a description whose closing quote ends a line, but found '\"'");
  CHECK(refusal(asking("(* open")) == "4:1: this comment is never closed");
  CHECK(refusal(asking("nop;")) == "4:1: this row has 1 cell, but the heads have 2");
  CHECK(refusal(asking("nop | nop\nnop | nop;")) == "5:1: expected '|' or ';', but found 'nop'");
  CHECK(refusal(asking("exist (0:r0.x=1)")) ==
        "4:1: expected a condition or the end of the file, but found 'exist'; did you mean "
        "'exists'?");
  CHECK(refusal(asking("exists (0:r0.x=1")) ==
        R"(4:17: expected ')', '/\' or '\/', but found the end of the file)");
  CHECK(refusal(asking("exists (0:r0.x)")) == "4:15: expected a comparison, but found ')'");
  CHECK(refusal(test_text("", "P0 | P2;")) == "3:6: expected 'P1', but found 'P2'");
  CHECK(refusal(test_text("", "P0@group;")) == "3:4: '@group' needs a number");
}

TEST_CASE("a misspelt name gets the nearest valid one") {
  CHECK(refusal(asking("atomic_add u0, l(0), l(1) |;")) ==
        "4:1: unknown instruction 'atomic_add'; did you mean 'atomic_and'?");
  CHECK(refusal(asking("sync_uglobl_t |;")) ==
        "4:1: unknown instruction 'sync_uglobl_t'; did you mean 'sync_uglobal_t'?");
  CHECK(refusal(asking("mov r0.x, vThredID.x |;")) ==
        "4:11: unknown register 'vThredID'; did you mean 'vThreadID'?");
  CHECK(refusal(asking("mov r0.x, 1 |;")) ==
        "4:11: a number cannot stand here; did you mean 'l(1)'?");
  CHECK(refusal(asking("if r0.x |;")) == "4:1: 'if' needs a test: 'if_z' or 'if_nz'");
  CHECK(refusal(asking("iadd r0.x, r1.x |;")) == "4:1: iadd takes 3 operands, but has 2");
  CHECK(refusal(setting("dcl_uav_raw_gcl u0")) ==
        "2:3: unknown statement 'dcl_uav_raw_gcl'; did you mean 'dcl_uav_raw_glc'?");
  CHECK(refusal(setting("cs_7_0")) == "2:3: unknown profile 'cs_7_0'; did you mean 'cs_5_0'?");
  CHECK(refusal(asking("exists (distnct(*:r0.x))")) ==
        "4:9: unknown function 'distnct'; did you mean 'distinct'?");
  CHECK(refusal(asking("exists (u1.countr=0)")) ==
        "4:12: unknown part 'countr'; did you mean 'counter'?");
  CHECK(refusal(asking("exists (u9[0]=0)")) == "4:9: u9 is not declared; did you mean 'u0'?");
}

TEST_CASE("names must be of something that exists") {
  const auto naming = [](const std::string& name) {
    return refusal(asking("locations [" + name + "]"));
  };
  CHECK(naming("2:r0.x") == "4:12: there is no invocation 2");
  CHECK(naming("u0[8]") == "4:12: u0[8] is out of bounds, as the last word is u0[4]");
  CHECK(naming("u1[0][8]") == "4:12: u1[0][8] is out of bounds, as the last word is u1[1][4]");
  CHECK(naming("u2[0][1]") == "4:12: u2[0][1] is out of bounds, as the last word is u2[1][0]");
  CHECK(naming("u0[2]") == "4:15: the byte offset 2 is not a multiple of 4");
  CHECK(naming("u1[0]") == "4:12: a word of u1 is named like u1[0][0]");
  CHECK(naming("g0[0]") == "4:12: each group has its own g0; did you mean '0:g0'?");
  CHECK(naming("0:u0[0]") == "4:12: u0 belongs to no one invocation");
  CHECK(naming("u0.counter") == "4:15: u0 has no counter");
  CHECK(naming("u3") == "4:12: u3 has no contents, and so no last word");
  CHECK(naming("u3[4000000000]") == "accepted");
  CHECK(refusal(asking("exists (u0 = 1)")) == "4:9: 'u0' needs an address here");
  CHECK(refusal(asking("exists (u0 = [1])")) ==
        "4:14: this list has a length of 1, but that of u0 is 2");
}

TEST_CASE("contents must fit their view") {
  CHECK(refusal(setting("dcl_tgsm_raw g0, 8; g0 = [1]")) ==
        "2:23: g0 is declared with 8 bytes, but these are 4");
  CHECK(refusal(setting("dcl_uav_structured u0, 8; u0 = [1]")) ==
        "2:29: u0 has a stride of 8 bytes, but these are 4");
  CHECK(refusal(setting("dcl_uav_raw u0; u0 = [1]; u0 = [1]")) == "2:29: u0 is set twice");
  const std::string texture = "dcl_uav_typed_texture2d (uint) u0; ";
  CHECK(refusal(setting(texture + "u0.size = 2")) == "2:38: u0 is 2-dimensional");
  CHECK(refusal(setting(texture + "u0.size = 2, 2; u0 = [1]")) ==
        "2:38: this size makes 4 words, but u0 is given 1");
}

TEST_CASE("what is past a limit is refused") {
  CHECK(refusal(setting("0:r0.x = 4294967296")) == "2:12: 4294967296 does not fit 32 bits");
  CHECK(refusal(setting("0:r0.x = -2147483649")) == "2:12: -2147483649 does not fit 32 bits");
  CHECK(refusal(setting("0:r0.x = 1e39")) == "2:12: 1e39 does not fit 32 bits");
  CHECK(refusal(setting("0:r0.x = 12z")) == "2:12: '12z' is not a number");
  CHECK(refusal(setting("0:r0.x = -2147483648")) == "accepted");
  CHECK(refusal(setting("dcl_uav_raw u0; u0 = [1, 4294967295 x 0]")) ==
        "2:28: these are too many words");
  CHECK(refusal(setting("dcl_uav_typed_texture2d (uint) u0; u0.size = 65536, 65536")) ==
        "2:55: these are too many words");
  CHECK(refusal(asking("exists (u3 = [300000 x 0])")) == "4:9: these are too many names");
  for (const char* opener : {"(", "~"}) {
    CHECK(refusal(asking("exists " + repeated(opener, 100000))) ==
          "4:108: this condition is nested too deeply");
  }
  CHECK(refusal(test_text("", repeated("P0|", max_columns) + "P0;")) ==
        "3:3073: these are too many columns");
}

TEST_CASE("a damaged test is accepted or refused, and nothing else") {
  const std::string whole = test_text(views, R"(P0@group 0 | P1;
      imm_atomic_iadd r0.x, u1, l(1, 4, 0, 0), -cb0[r1.x + 1].y | switch r0.x;
      ld_uav_typed_indexable(texture2d)(sint) r1.x, r0.xy, u2.x | endswitch;
      locations [u2; 0:g0[4]] filter (defined(*:r0.x)) exists (u1 = [4 x 0] \/ ~u1.counter <s 1))");
  REQUIRE(refusal(whole) == "accepted");
  std::mt19937 random(1);
  for (int round = 0; round < 4000; ++round) {
    std::string text = whole;
    text.replace(random() % text.size(), random() % 6,
                 whole.substr(random() % whole.size(), random() % 6));
    CAPTURE(text);
    CHECK(refusal(text) != "no rule");
  }
}

TEST_SUITE_END();

}  // namespace
}  // namespace shoal::testing
