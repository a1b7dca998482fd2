#include "litmus/io/mistaken.hpp"

#include <algorithm>

namespace shoal {

void refuse_if_mistaken(const Source& source) {
  const std::string_view text = source.text;
  const auto has_any = [&](std::initializer_list<std::string_view> marks) {
    return std::any_of(marks.begin(), marks.end(), [&](std::string_view mark) {
      return text.find(mark) != std::string_view::npos;
    });
  };
  const auto refuse_as = [&](const std::string& kind, const char* advice) {
    throw InputError({source.path, ""}, {}, "this is " + kind, advice);
  };
  const char* use =
      "Give it to `shoal lint`, or name it in a test: dispatch 1, 1, 1 \"shader.asm\".";
  const bool is_container = text.starts_with("DXBC");
  if (is_container) refuse_as("a compiled shader, not a test", use);
  if (text.starts_with("BC\xC0\xDE") || has_any({"dxil-ms-dx", "@dx.op."})) {
    refuse_as("DXIL without its container",
              "Shoal reads the HLSL, or the container: dxc -Zi -Qembed_debug -Fo shader.dxil.");
  }
  if (text.starts_with("\x03\x02\x23\x07")) refuse_as("SPIR-V", use);
  if (has_any({"dcl_globalFlags", "dcl_thread_group"})) return;
  if (has_any({"numthreads", "groupshared", "SV_", "RWByteAddressBuffer", "RWStructuredBuffer",
               "Interlocked"}))
    refuse_as("HLSL source",
              "Shoal compiles a file whose name ends in .hlsl. Give that to `shoal lint`, or name "
              "it in a test: dispatch 1, 1, 1 \"shader.hlsl\".");
}

}  // namespace shoal
