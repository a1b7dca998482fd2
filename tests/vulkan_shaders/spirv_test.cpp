// SPIR-V and GLSL, as a user meets them.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

constexpr const char* tint_module =
    SHOAL_SOURCE_DIR "/tests/conformance/spirv/alive-count.wgsl.spv";

/// Invocation 0 stores on line 7, and invocation 1 loads on line 9.
std::string handing_on(const std::string& qualifier, const std::string& between) {
  return fmt::format(R"(#version 450
#extension GL_KHR_memory_scope_semantics : enable
layout(local_size_x = 2) in;
layout(binding = 0) {} buffer Words {{ uint data; uint seen; }};
void main() {{
  uint id = gl_LocalInvocationIndex;
  if (id == 0) data = 1;
  {}
  if (id == 1) seen = data;
}}
)",
                     qualifier, between);
}

void write_dispatch(const Shell& shell, const std::string& shader,
                    const std::string& groups = "1") {
  shell.folder.write("s.comp", shader);
  shell.folder.write("t.litmus", "SM5 t\n{ u0 = [0, 0]; }\ndispatch " + groups +
                                     ", 1, 1 \"s.comp\"\nforall (seen = 1)\n");
}

TEST_CASE("in GLSL, a buffer is handed on by coherent, a memory barrier and barrier()") {
  const auto races = [](const std::string& qualifier, const std::string& between) {
    Shell shell;
    write_dispatch(shell, handing_on(qualifier, between));
    const Ending linted = shell.shoal("lint t.litmus");
    INFO(linted.output, linted.errors);
    const bool is_found = has(linted.output, "s.comp:7:1: error");
    CHECK(has(shell.shoal("check t.litmus").output,
              is_found ? "Flag data-race" : "States 1\nu0[4]=1;\nOk"));
    CHECK(has(linted.output, "Declare Words coherent") == qualifier.empty());
    return is_found;
  };
  CHECK(!races("coherent", "memoryBarrierBuffer(); barrier();"));
  CHECK(!races("coherent", "if (id == 0) memoryBarrierBuffer(); barrier();"));
  CHECK(races("coherent", "if (id == 1) memoryBarrierBuffer(); barrier();"));
  CHECK(races("coherent", "barrier();"));
  CHECK(races("coherent", "memoryBarrierImage(); barrier();"));
  CHECK(races("", "memoryBarrierBuffer(); barrier();"));
}

TEST_CASE("atomics of a workgroup's scope race between workgroups") {
  for (const std::string scope : {"Workgroup", "Device"}) {
    Shell shell;
    write_dispatch(shell,
                   "#version 450\n#extension GL_KHR_memory_scope_semantics : enable\n"
                   "layout(local_size_x = 32) in; layout(binding = 0) buffer Words { uint data; "
                   "uint seen; };\n"
                   "void main() { atomicOr(seen, 1u, gl_Scope" +
                       scope + ", 0, 0); }",
                   "4");
    CHECK(has(shell.shoal("lint t.litmus").output, "[data-race]") == (scope == "Workgroup"));
    CHECK(has(shell.shoal("check t.litmus").output, "\nOk\n") == (scope == "Device"));
  }
}

TEST_CASE("an atomic store ends a release sequence, and an exchange goes on with it") {
  for (const std::string relay :
       {"atomicStore(flag, 2u, gl_ScopeDevice, 0, 0)", "atomicExchange(flag, 2u)"}) {
    Shell shell;
    shell.folder.write("s.comp", R"(#version 450
#extension GL_KHR_memory_scope_semantics : enable
layout(local_size_x = 3) in;
shared uint data, flag;
layout(binding = 0) buffer Words { uint seen; };
void main() {
  uint id = gl_LocalInvocationIndex;
  if (id == 0) atomicExchange(flag, 0u);
  barrier();
  if (id == 0) { data = 1; memoryBarrierShared(); atomicExchange(flag, 1u); }
  if (id == 1 && atomicOr(flag, 0u) == 1) )" +
                                     relay + R"(;
  if (id == 2 && atomicOr(flag, 0u) == 2) { memoryBarrierShared(); seen = data; }
})");
    CHECK(has(shell.shoal("lint s.comp").output, "[data-race]") ==
          relay.starts_with("atomicStore"));
  }
}

TEST_CASE("lint tells apart the bytes and the halves of a buffer's words") {
  const auto report = [](const std::string& members, const std::string& code) {
    Shell shell;
    shell.folder.write(
        "s.comp",
        "#version 450\n#extension GL_EXT_shader_explicit_arithmetic_types : require\n"
        "layout(local_size_x = 8) in; layout(binding = 0) buffer B { " +
            members +
            " };\n"
            "void main() { uint i = gl_GlobalInvocationID.x; " +
            code + " }\n");
    return shell.shoal("lint s.comp").output;
  };
  CHECK(has(report("uint8_t b[];", "b[i] = uint8_t(i);"), "no faults ("));
  CHECK(has(report("uint8_t b[];", "b[i / 2 + 3] = uint8_t(i);"),
            "error: nothing orders the accesses of two invocations to b[3]"));
  CHECK(has(report("uint n; float16_t h[];", "if (i < h.length()) h[i] *= float16_t(n);"),
            "no faults ("));
  CHECK(has(report("uint n; float16_t h[];", "h[i] = h[i + 1];"), "to h[1] [data-race]"));
}

TEST_CASE("GLSL that was written for OpenGL keeps its loose uniforms and its counters") {
  Shell shell;
  shell.folder.write("s.comp", R"(#version 460
layout(local_size_x = 8) in;
uniform uint count;
layout(binding = 0) uniform atomic_uint next;
layout(std430, binding = 1) buffer List { uint total; uint items[]; };
void main() {
  items[atomicCounterIncrement(next) & 0xffff] = gl_GlobalInvocationID.x;
  if (gl_GlobalInvocationID.x < count) total += 1;
})");
  const std::string report = shell.shoal("lint s.comp").output;
  CHECK(
      (has(report, "s.comp:8:1: warning") && has(report, "count = ") && !has(report, "s.comp:7:")));
}

TEST_CASE("compare and export run the compiler too") {
  Shell shell;
  write_dispatch(shell, handing_on("coherent", "memoryBarrierBuffer(); barrier();"));
  CHECK(has(shell.shoal("compare sc d3d11 t.litmus").output, "Always"));
  CHECK(has(shell.shoal("export --to asm t.litmus").errors, "is not Shader Model 5"));
}

TEST_CASE("GLSL gets its macros and includes, and glslang's errors have their lines") {
  Shell shell;
  shell.folder.write("more/sum.glsl", "void add() {\n  total += STEP;\n}\n");
  shell.folder.write("s.comp",
                     "#version 450\n#extension GL_GOOGLE_include_directive : enable\n"
                     "layout(local_size_x = 2) in; buffer Sum { uint total; };\n#include "
                     "\"sum.glsl\"\nvoid main() { add(); }\n");
  const Ending found = shell.shoal("lint -I more -D STEP=2 s.comp");
  CHECK((has(found.output, "sum.glsl:2:") && has(found.output, "total += STEP;")));
  CHECK(has(shell.shoal("lint -I more s.comp").errors, "'STEP' : undeclared identifier"));
  CHECK(has(shell.shoal("lint --glslang ./none s.comp").errors, "cannot run ./none"));
}

TEST_CASE("letters beyond ASCII, in a name or a comment, move no line of GLSL") {
  Shell shell;
  const std::string name = "\xC3\xA9t\xC3\xA9.COMP";
  shell.folder.write(name,
                     "#version 450\n// \xC3\xA9\n// \xC3\xA9\n// \xC3\xA9\n// \xC3\xA9\n"
                     "layout(local_size_x = 2) in; buffer Sum { uint total; };\n"
                     "void main() { total += 1; }\n");
  const std::string output = shell.shoal("lint " + name).output;
  CHECK(output.starts_with(name + ":7:"));
  CHECK(has(output, "7 | void main() { total += 1; }"));
}

TEST_CASE("a module is read in either byte order, and from a C array of bytes or words") {
  const std::string bytes = read_bytes(tint_module, max_source_bytes);
  std::string swapped = bytes;
  std::string as_bytes = "#if 0\n{ 1, 2 }\n#endif\nconst BYTE code[] = {";
  std::string as_words = "// A comment\nconst uint32_t code[] = {";
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    swapped[i] = bytes[i ^ 3];
    as_bytes += fmt::format("{},", static_cast<unsigned char>(bytes[i]));
    as_words += fmt::format("{}{:02x}{}", i % 4 == 0 ? "0x" : "",
                            static_cast<unsigned char>(swapped[i]), i % 4 == 3 ? "u,\n" : "");
  }
  Shell shell;
  for (const std::string& form : {bytes, swapped, as_bytes + "};", as_words + "};"}) {
    shell.folder.write("code.h", form);
    CHECK(has(shell.shoal("lint code.h").output, "OpStore %aliveHere %59 ; in main_inner"));
  }
  shell.folder.write("cut.spv", bytes.substr(0, 404));
  CHECK(has(shell.shoal("lint cut.spv").errors, "cut.spv:1:1: error: at byte "));
}

TEST_CASE("a text with Dartagnan's header is a test") {
  const auto checked = [](const std::string& header, int scope) {
    Shell shell;
    shell.folder.write("t.spvasm", header + fmt::format(R"(
      OpCapability Shader
      OpMemoryModel Logical Vulkan
      OpEntryPoint GLCompute %main "main"
      %void = OpTypeVoid
      %int = OpTypeInt 32 1
      %signature = OpTypeFunction %void
      %to_int = OpTypePointer StorageBuffer %int
      %scope = OpConstant %int {}
      %relaxed = OpConstant %int 0
      %count = OpVariable %to_int StorageBuffer
      %main = OpFunction %void None %signature
      %entry = OpLabel
      %old = OpAtomicIDecrement %int %count %scope %relaxed
      OpReturn
      OpFunctionEnd)",
                                                        scope));
    const Ending run = shell.shoal("check .");
    return run.output + run.errors;
  };
  const std::string header =
      "; @Input: %count = 1\n; @Output: forall (%count == -3 and not %count >= 0)\n";
  CHECK(has(checked(header + "; @Config: 2, 1, 2", 1), "States 1\n%count=-3;\nOk"));
  CHECK(has(checked(header + "; @Config: 2, 1, 2", 2), "Flag data-race"));
  CHECK(!has(checked(header + "; @Config: 4, 1, 1", 3), "Flag data-race"));
  CHECK(has(checked(header + "; @Config: 2, 2, 1", 3), "Flag data-race"));
  CHECK(
      has(checked("; @Output: exists (%count[1] == 0)", 1), "1:20: error: %count[1] is no scalar"));
}

TEST_CASE("--translate vkd3d finds the _glc that vkd3d drops") {
  const std::string command = "check --model d3d11-acqrel --translate vkd3d ";
  const Ending dropped = Shell().shoal(command + from_catalogue("MP+uglobals"));
  CHECK(has(dropped.output, "Added 1\n1:r0.x=1; 1:r1.x=0;\n"));
  CHECK(dropped.status == 1);
  Shell shell;
  shell.folder.write("t.litmus",
                     "SM5 t\n{ dcl_uav_structured u0, 8; u0 = [1, 2, 3, 4]; }\ndispatch 2, 1, 1 {\n"
                     "imm_atomic_iadd r0.y, u0, l(1, 4, 0, 0), l(5)\n}\nlocations [u0; *:r0.y]");
  CHECK(has(shell.shoal(command + "t.litmus").output, "Added 0\nOk"));
}

TEST_CASE("a module runs on Vulkan as it is, with its sets, push constants and overrides") {
  Shell shell;
  write_dispatch(shell, R"(#version 450
    layout(local_size_x = 4) in;
    layout(constant_id = 3) const uint factor = 1;
    layout(push_constant) uniform Pushed { uint step; };
    layout(set = 2, binding = 5) buffer Words { uint data; uint seen; };
    void main() { atomicAdd(seen, step * factor); })");
  shell.folder.write(
      "t.litmus",
      "SM5 t\n{ u0 = [0, 0]; cb0 = [5]; }\ndispatch 3, 1, 1 \"s.comp\"\nforall (seen = 420)\n");
  const Ending run = shell.shoal("run --device vulkan --instances 3 --override factor=7 t.litmus");
  INFO(run.output, run.errors);
  CHECK((run.status == 0 && has(run.output, "u0[4]=420;")));
}

}  // namespace
}  // namespace shoal::testing
