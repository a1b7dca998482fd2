// Dispatch tests, listings in each tool's spelling, DXBC containers, and export.
#include <doctest/doctest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "checker/check.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/listing.hpp"
#include "litmus/sm5/directives.hpp"
#include "litmus/sm5/dxbc/container.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace shoal::testing {
namespace {

// These are spelled as Shoal prints them. Together they have every declaration.
const char* const compute = R"(cs_5_0
dcl_globalFlags refactoringAllowed | enableRawAndStructuredBuffers
dcl_immediateConstantBuffer { { 1.500000, 0, -1, 0x7f800000},
                              { 0.33333334, 2, 3, 4} }
dcl_constantbuffer cb0[2], dynamicIndexed
dcl_sampler s0, mode_default
dcl_resource_raw t0
dcl_resource_structured t1, 8
dcl_resource_texture2d (float,float,float,float) t2
dcl_uav_raw_glc u0
dcl_uav_structured_opc u1, 4
dcl_uav_typed_buffer (sint,sint,sint,sint) u2
dcl_input vThreadID.xy
dcl_input vThreadIDInGroupFlattened
dcl_temps 3
dcl_indexableTemp x0[4], 4
dcl_tgsm_raw g0, 16
dcl_tgsm_structured g1, 4, 8
dcl_thread_group 4, 2, 1
ld_raw_indexable(raw_buffer)(mixed,mixed,mixed,mixed) r0.xy, l(0), t0.xyxx
ld_structured_indexable(structured_buffer, stride=8)(mixed,mixed,mixed,mixed) r0.z, r0.x, l(4), t1.xxxx
sample_l_aoffimmi_indexable(-1,7,0)(texture2d)(float,float,float,float) r1.xyzw, r0.xyxx, t2.xyzw, s0, l(0)
resinfo_uint_indexable(texture2d)(float,float,float,float) r1.xy, l(0), t2.xyzw
mad_sat [precise(xz)] r1.xz, -|r1.xxyx|, cb0[r0.x + 1].wwww, l(0.500000, 0, 1e-10, 0)
imul null, r2.x, -vThreadID.y, l(0x00010000)
mov x0[r0.x + 0].x, icb[r2.x + 1].y
loop
  imm_atomic_cmp_exch r2.y, u0, l(0), l(0), l(-1)
  breakc_z r2.y
endloop
imm_atomic_alloc r2.z, u1
atomic_imax u2, r2.z, x0[3].x
switch vThreadIDInGroupFlattened.x
  case l(0)
  store_raw g0.xy, l(0), r1.xyxx
  break
  default
  break
endswitch
sync_uglobal_g_t
if_nz r0.z
  store_structured u1.x, r2.z, l(0), r1.x
else
  round_z r1.x, r1.y
endif
ret
)";

const char* const ranges = R"(cs_5_1
dcl_constantbuffer cb0[2:2][3], immediateIndexed, space=0
dcl_sampler s0[1:1], mode_comparison, space=2
dcl_resource_raw t0[4:*], space=1
dcl_uav_structured u70[5:5], 4, space=4
dcl_temps 1
dcl_thread_group 1, 1, 1
ld_raw r0.x {min16u}, cb0[2][1].x, t0[r0.y + 4].xxxx { nonuniform }
atomic_iadd u70[5], l(0, 0, 0, 0), r0.x
ret
)";

const char* const pixel = R"(ps_5_0
dcl_resource_texture2dms(4) (unorm,unorm,unorm,unorm) t0
dcl_input_ps_siv linear noperspective v0.xy, position
dcl_input_ps linear centroid v1.xyz
dcl_input_ps_sgv constant v2.x, is_front_face
dcl_output o0.xyzw
dcl_output oDepth
dcl_temps 1
ldms r0.xyzw, v0.xyxx, t0.xyzw, l(1)
discard_z v2.x
deriv_rtx_fine o0.xyzw, v1.xyzx
mov oDepth, r0.x
ret
)";

const char* const geometry = R"(gs_5_0
dcl_input_siv v[3][0].xyzw, position
dcl_inputprimitive triangle
dcl_gsinstances 2
dcl_stream m0
dcl_outputtopology trianglestrip
dcl_output_siv o0.xyzw, position
dcl_maxout 3
mov o0.xyzw, v[1][0].xyzw
emit_stream m0
cut_stream m0
ret
)";

const char* const hull = R"(hs_5_0
hs_decls
dcl_input_control_point_count 2
dcl_output_control_point_count 2
dcl_tessellator_domain domain_isoline
dcl_tessellator_partitioning partitioning_integer
dcl_tessellator_output_primitive output_line
dcl_hs_max_tessfactor l(15.000000)
hs_fork_phase
dcl_hs_fork_phase_instance_count 2
dcl_input vForkInstanceID
dcl_input vicp[2][0].x
dcl_output_siv o0.x, finalLineDensityTessFactor
dcl_output_siv o1.x, finalLineDetailTessFactor
dcl_temps 1
dcl_indexrange o0.x 2
mov r0.x, vForkInstanceID.x
mov o[r0.x + 0].x, vicp[r0.x + 0][0].x
ret
hs_join_phase
dcl_hs_join_phase_instance_count 1
dcl_temps 1
ret
)";

const char* const linked = R"(vs_5_0
dcl_function_body fb0
dcl_function_table ft0 = {fb0, fb0}
dcl_interface_dynamicindexed fp0[3][2] = {ft0}
dcl_input_sgv v0.x, vertex_id
dcl_output_sgv o1.x, primitive_id
dcl_temps 1
fcall fp0[r0.x + 1][1]
printf "%0 \x22and\x22 %1", r0.x, v0.x
dmul r0.xyzw, d(0.100000l, 0x7ff0000000000000), r0.zwxy
ret
label fb0
mov r0.x, cb[this[0].x + 0][2].x
ret
)";

const std::vector<std::string> listings = {compute, ranges, pixel, geometry, hull, linked};

Shader shader(std::string bytes) {
  return parse_shader(std::make_shared<const Source>(Source{"s", std::move(bytes)}));
}

std::string respelled(const std::string& text) { return format_listing(shader(text)); }

/// "FILE:LINE: message", or "accepted".
template <class Work>
std::string error_of(const Work& work) {
  try {
    work();
    return "accepted";
  } catch (const InputError& error) {
    const Diagnostic& found = error.diagnostic();
    if (found.rule.empty()) return "no rule";
    return std::filesystem::path(found.path).filename().string() + ":" +
           std::to_string(found.line) + ": " + found.message;
  }
}

std::string fault(const std::string& bytes) {
  return error_of([&] { shader(bytes); });
}

/// The code starts on line 4.
std::string dispatching(const std::string& code, const std::string& question = "",
                        const std::string& setup = "", const std::string& groups = "2, 1, 1") {
  return test_text(setup, "dispatch " + groups + " {\n" + code + "\n}\n" + question);
}

Outcome outcome_of(const Test& test) { return check(test, load_model("d3d11")); }

bool holds(const Test& test) {
  const Outcome outcome = outcome_of(test);
  return outcome.meeting != 0 && outcome.failing == 0;
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

struct Workshop : ScratchFolder {
  /// What the command prints goes to the files `output` and `errors`.
  [[nodiscard]] int run(const std::string& program, const std::string& arguments) const {
    const int status = std::system(
        ("cd '" + path() + "' && '" + program + "' >output 2>errors " + arguments).c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }
  [[nodiscard]] int shoal_export(const std::string& arguments) const {
    return run(SHOAL_BINARY, "export " + arguments);
  }
  [[nodiscard]] std::string read(const std::string& name) const {
    return read_bytes(path(name), max_source_bytes);
  }
};

TEST_CASE("a dispatch numbers its invocations group by group") {
  CHECK(holds(parsed(dispatching(
      "dcl_thread_group 2, 2, 1\n mov r0.xy, vThreadID.xy\n imad r0.z, r0.y, l(2), r0.x\n"
      "store_raw g0.x, l(0), vThreadGroupID.y",
      R"(forall (5:r0.x=1 /\ 6:r0.y=3 /\ distinct(*:r0.z) /\ 3:g0[0]=0 /\ 4:g0[0]=1 /\ 7:r1.x=9 /\ 6:r1.x=0))",
      "dcl_tgsm_raw g0, 4; 7:r1.x = 9", "1, 2, 1"))));
  CHECK(
      parsed(dispatching("ineg r0.x, l(1)", "locations [1:r0.x]")).question.names.at(0).is_signed);
  CHECK(invocation_count(
            parsed(dispatching("dcl_thread_group 1024, 1, 1", "", "", "1024, 1, 1"))) == 1 << 20);
}

TEST_CASE("a bad dispatch is refused") {
  CHECK(refusal(dispatching("", "", "", "2, 1")) == "3:1: this dispatch needs three numbers");
  CHECK(refusal(dispatching("", "", "", "2, 0, 1")) == "3:13: there cannot be 0 groups");
  CHECK(refusal(dispatching("", "", "", "65535, 65535, 2")) ==
        "3:1: this dispatch has 8589672450 invocations");
  CHECK(refusal(dispatching("", "exists (2:r0.x=0)")) == "6:9: there is no invocation 2");
  CHECK(refusal(dispatching("dcl_tgsm_raw g0, 4", "exists (g0[0]=0)")) ==
        "6:9: each group has its own g0; did you mean '0:g0'?");
  CHECK(refusal(dispatching("dcl_uav_raw u0", "", "dcl_uav_raw u0")) ==
        "4:1: u0 is declared twice");
  CHECK(refusal(dispatching("cs_5_0", "", "cs_4_0")) ==
        "4:1: this is cs_5_0, but the set-up block says cs_4_0");
}

TEST_CASE("a dispatch may name a listing or a container, and errors point into it") {
  const ScratchFolder folder;
  const std::string count =
      "cs_5_0\ndcl_uav_raw u0\ndcl_thread_group 3, 1, 1\natomic_iadd u0, l(0), l(1)\nret\n";
  folder.write("count.asm", count);
  folder.write("count.o", dxbc::assemble(shader(count)));
  folder.write("bad.asm", "cs_5_0\n\natomic_iadd u1, l(0), l(1)\n");
  const auto naming = [&](const std::string& file, const std::string& setup = "") {
    folder.write("t.litmus",
                 test_text(setup, "dispatch 2, 1, 1 \"" + file + "\"\nforall (u0[0]=6)"));
    return load_test(folder.path("t.litmus"));
  };
  CHECK(holds(naming("count.asm")));
  CHECK(holds(naming("count.o")));
  CHECK(error_of([&] { naming("bad.asm"); }) == "bad.asm:3: u1 is not declared");
  CHECK(error_of([&] { naming("count.o", "dcl_uav_raw u64"); }) ==
        "t.litmus:2: u64 is past the last slot");
  CHECK(error_of([&] { naming("none.asm"); }).starts_with("t.litmus:3: there is no file"));
}

TEST_CASE("each tool's spelling gives the same shader") {
  const std::string usual =
      "cs_5_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_resource_buffer "
      "(sint,sint,sint,sint) t0\n"
      "dcl_uav_structured_glc_opc u0, 4\nld r0.x, cb0[0].xxxx, t0.xyzw\nadd r0.x, -|r0.x|, "
      "l(0x7f800000)\n"
      "sync_ugroup_g_t\nstore_structured u0.x, l(0), l(0), r0.x\nret\n";
  const std::string fxc =
      "#if 0\n//\n// Generated by a compiler\n//\ncs_5_0\ndcl_constantbuffer CB0[1], "
      "immediateIndexed\n"
      "dcl_resource_buffer (sint,sint,sint,sint) t0\ndcl_uav_structured_glc_opc u0, 4 \n"
      "   0  0x00000058: ld r0.x, CB0[0].xxxx, t0.xyzw\n   1: add r0.x, -|r0.x|, "
      "l(1.#INF00)\nsync_ugroup_g_t\n"
      "store_structured u0.x, l(0), l(0), r0.x\nret \n// 5 slots\n#endif\n\nconst BYTE g_main[] "
      "=\n{ 68, 88 };\n";
  const std::string renderdoc =
      "Shader hash 0123abcd-0-0-0\n\ncs_5_0\n   dcl_constantbuffer cb0[1] ($Globals), "
      "immediateIndexed\n"
      "   dcl_resource_buffer (sint,sint,sint,sint) Inputs[2] (t0)\n"
      "   dcl_uav_structured Sums (u0), 4, hasOrderPreservingCounter, globallyCoherant\n"
      "0: ld r0.x, cb0[0].xxxx, Inputs[2].xyzw\n1: add r0.x, -abs(r0.x), l(inf)\n2: "
      "sync_ugroup_g_t\n"
      "3: store_structured Sums.x, l(0), l(0), r0.x\n4: ret\n";
  const auto replaced = [&](const std::string& from, const std::string& to) {
    return std::string(usual).replace(usual.find(from), from.size(), to);
  };
  for (const std::string& text :
       {usual, fxc, renderdoc, replaced("sync_", "sync_sat_"),
        replaced("sint,sint,sint,sint", "int,int,int,int"), replaced("_glc_opc", "_opc_glc")}) {
    CHECK(respelled(text) == usual);
  }
  CHECK(respelled("cs_5_1\ndcl_uav_structured U1, 4 space=2,regs=3:5") ==
        "cs_5_1\ndcl_uav_structured u1[3:5], 4, space=2\n");
}

TEST_CASE("a bad listing is refused at its line") {
  const auto body = [](const std::string& text) { return fault("cs_5_0\n" + text); };
  CHECK(fault("[numthreads(8, 1, 1)]\nvoid main() {}") ==
        "s:1: expected a profile such as cs_5_0, but found '['");
  CHECK(body("ret\nps_5_0") == "s:3: a profile cannot stand here");
  CHECK(body("dcl_sampler s0, mode_defualt") ==
        "s:2: unknown keyword 'mode_defualt'; did you mean 'mode_default'?");
  CHECK(body("dcl_uav_raw u0[0:0], space=1") == "s:2: cs_5_0 has no ranges or spaces");
  CHECK(body("dcl_indexableTemp x0[4097], 4") == "s:2: x0 makes too many registers");
  CHECK(body("mov r0.x, x0[0].x") == "s:2: x0 is not declared");
  CHECK(body("mov r0.x, cb[2][1].x").starts_with("s:2: unknown register 'cb'"));
  CHECK(body("mov r0.x, v0.x") == "s:2: cs_5_0 has no v0");
  CHECK(body("iadd_sat r0.x, r0.x, r0.x") == "s:2: iadd takes no _sat");
  CHECK(body("iadd r0.x, |r0.x|, r0.x") == "s:2: operand 2 of iadd takes no absolute value");
  CHECK(body("mov r0.x, " + repeated("x0[", 100000)) == "s:2: this index is nested too deeply");
  CHECK(body("call l0") == "s:2: there is no label l0");
  CHECK(body("loop\nlabel l0\nendloop") == "s:3: this label is inside flow control");
  CHECK(body("call l0\nret\nlabel l0\ncall l1\nret\nlabel l1\ncall l0") ==
        "s:8: this call is recursive");
  std::string doubling = "call l0\nret\n";
  for (int n = 0; n < 30; ++n) {
    doubling +=
        "label l" + std::to_string(n) + repeated("\ncall l" + std::to_string(n + 1), 2) + "\nret\n";
  }
  CHECK(has(body(doubling + "label l30\nret"), "this call makes the shader too long"));
}

TEST_CASE("what has no meaning loads, but is not run in silence") {
  const auto run = [](const std::string& code) {
    return error_of([&] { lower(parsed(dispatching(code))); });
  };
  CHECK(run(linked) == "t.litmus:11: fcall cannot be run");
  CHECK(run(hull) == "t.litmus:5: a hull shader with phases cannot be run");
  const std::string array = "cs_5_1\ndcl_uav_raw U0[0:3], space=0\natomic_or U0[1], l(0), l(1)\n";
  CHECK(run(array + "atomic_or U0[1], l(0), l(2)") == "accepted");
  for (const std::string index : {"2", "r0.x + 1"}) {
    const std::string code = array + "atomic_or U0[" + index + "], l(0), l(2)";
    CHECK(run(code) == "accepted");
    CHECK(error_of([&] { lower(parsed(dispatching(code, "exists (0:r0.x=0)", "u0 = [0];"))); }) ==
          "t.litmus:7: this may be another UAV of the array u0");
  }
  const Test test = parsed(dispatching(ranges, "exists (0:r0.x=7)", "", "1, 1, 1"));
  CHECK(test.warnings.at(0).message == "t0 is an array of views, so what it holds is arbitrary");
  CHECK(outcome_of(test).meeting != 0);
  CHECK(shader("ps_5_0\ndcl_uav_raw_rov u0\nstore_raw u0.x, l(0), l(0)").warnings.size() == 1);
}

TEST_CASE("listings come back from text and from DXBC unchanged") {
  std::set<std::uint16_t> declared;
  for (const std::string& listing : listings) {
    CHECK(respelled(listing) == listing);
    CHECK(shader(dxbc::assemble(shader(listing))).source->text == listing);
    const Shader read = shader(listing);
    for (const Directive& directive : read.declarations.directives)
      declared.insert(directive.opcode);
  }
  CHECK(declared.size() == directive_forms().size());
}

TEST_CASE("no two rows share an opcode") {
  std::set<std::uint16_t> opcodes;
  for (const DirectiveForm& form : directive_forms()) CHECK(opcodes.insert(form.opcode).second);
  for (const spec::Instruction& row : spec::instructions()) {
    CAPTURE(row.name);
    CHECK((row.form == spec::Form::Message || opcodes.insert(row.opcode).second));
  }
}

TEST_CASE("a damaged container gets an error") {
  const std::string whole = dxbc::assemble(shader(compute));
  for (std::size_t size = 4; size < whole.size(); ++size) {
    CHECK(has(fault(whole.substr(0, size)), "this DXBC container is corrupt"));
  }
  std::string flipped = whole;
  flipped.back() ^= 1;
  CHECK(has(fault(flipped), "its checksum does not match"));
  CHECK(has(fault(dxbc::write_container(std::vector<dxbc::Chunk>{{"DXIL", {}}})), "holds DXIL"));
  CHECK(has(fault(dxbc::write_container({})), "holds no shader"));
}

TEST_CASE("damage under a good checksum gives an error or a shader that can be written") {
  std::mt19937 random(1);
  std::size_t accepted = 0;
  constexpr std::size_t rounds = 500;
  for (const std::string& listing : listings) {
    const std::vector<dxbc::Chunk> good = dxbc::read_container(dxbc::assemble(shader(listing)));
    for (std::size_t round = 0; round < rounds; ++round) {
      std::vector<dxbc::Chunk> chunks = good;
      Word& word = chunks.back().words[random() % chunks.back().words.size()];
      word ^= round % 4 == 0 ? static_cast<Word>(random()) : Word{1} << random() % 32;
      const std::string verdict = error_of([&] {
        const Shader read = shader(dxbc::write_container(chunks));
        CHECK(fault(dxbc::assemble(read)) == "accepted");
        lower(parsed(dispatching(read.source->text)));
      });
      CHECK(verdict != "no rule");
      if (verdict == "accepted") ++accepted;
    }
  }
  CHECK((accepted > rounds && accepted < rounds * listings.size() / 2));
}

TEST_CASE("vkd3d-compiler accepts what is exported") {
  const Workshop shop;
  const auto accepts = [&](const std::string& text) {
    shop.write("in", text);
    return shop.shoal_export("--to dxbc in -o out.o") == 0 &&
           shop.run("vkd3d-compiler", "-o out.spv out.o") == 0;
  };
  REQUIRE_MESSAGE(shop.run("vkd3d-compiler", "--version") == 0, "apt install vkd3d-compiler");
  for (const std::string listing : {compute, ranges, pixel, geometry, hull})
    CHECK_MESSAGE(accepts(listing), listing);
  CHECK(
      accepts("cs_5_1\ndcl_uav_raw u3\ndcl_constantbuffer CB0[2:2][1], space=1\natomic_iadd u3, "
              "vThreadID.x, CB0[0].x"));
  CHECK(accepts(
      read_bytes(SHOAL_SOURCE_DIR "/litmus/catalogue/MP+barrier.litmus", max_source_bytes)));
  // The checksum pads in two ways, by the length.
  for (std::size_t words = 0; words < 16; ++words)
    CHECK(accepts("cs_5_0\n" + repeated("nop\n", words)));
}

TEST_CASE("exported columns end as the test does") {
  const Workshop shop;
  const std::string question = "locations [u0; 1:r0.x; 2:r0.x]";
  const std::string columns =
      test_text("dcl_uav_raw_glc u0; dcl_tgsm_raw g0, 4; u0 = [0, 0]; 0:r2.y = 7",
                "P0@group 0 | P1@group 0 | P2@group 1;\n"
                "store_raw g0.x, l(0), r2.y | | imm_atomic_exch r0.x, u0, l(0), l(1);\n"
                "sync_g_t | sync_g_t | ;\n"
                " | ld_raw r0.x, l(0), g0.x | ;\n"
                " | atomic_iadd u0, l(0), r0.x | ;\n" +
                    question);
  shop.write("t", columns);
  REQUIRE(shop.shoal_export("--to asm t") == 0);
  const Outcome exported =
      outcome_of(parsed(dispatching(shop.read("output"), question, "u0 = [0, 0]")));
  REQUIRE(exported.states.has_value());
  CHECK(exported.states->size() == 2);
  CHECK(exported.states == outcome_of(parsed(columns)).states);

  shop.write("t", test_text("", "P0@group 0 | P1@group 0;\nsync_g_t | ;"));
  CHECK(shop.shoal_export("--to asm t") == 2);
  CHECK(has(shop.read("errors"), "t:3:14: error: this column has other barriers"));
}

TEST_CASE("export writes a file whole or not at all, and never over its input") {
  const Workshop shop;
  shop.write("s.asm", compute);
  shop.write("bad.asm", "cs_5_0\nnonsense");
  shop.write("t", test_text("", "dispatch 1, 1, 1 \"s.asm\""));
  shop.write("kept", "kept");
  CHECK(shop.shoal_export("--to dxbc t -o s.o") == 0);
  CHECK(shop.shoal_export("--to asm s.o") == 0);
  CHECK(shop.read("output") == compute);
  for (const std::string arguments :
       {"--to dxbc s.asm -o ./s.asm", "--to dxbc t -o s.asm", "--to asm bad.asm -o kept",
        "--to dxbc s.asm", "s.asm", "--to asm s.asm s.o", "--to asm s.asm -o none/out",
        "--to asm s.asm -o /dev/full", "--to asm s.asm >/dev/full"}) {
    CHECK_MESSAGE(shop.shoal_export(arguments) == 2, arguments);
    CHECK(has(shop.read("errors"), "error: "));
  }
  // A limit on the size of files stands in for a disk that fills up halfway.
  CHECK(shop.run("sh", "-c \"trap '' XFSZ; ulimit -f 1; '" SHOAL_BINARY
                       "' export --to asm s.asm -o kept\"") == 2);
  CHECK(shop.read("kept") == "kept");
  CHECK(!std::filesystem::exists(shop.path("kept.part0")));
  CHECK(shop.read("s.asm") == compute);
}

}  // namespace
}  // namespace shoal::testing
