# Gives a target Khronos's SPIR-V headers, and their grammars as rows for litmus/spirv/grammar.cpp.
find_path(SHOAL_SPIRV_HEADERS spirv/unified1/spirv.core.grammar.json REQUIRED NO_CMAKE_FIND_ROOT_PATH
          HINTS $ENV{VULKAN_SDK}/include PATHS /usr/include /usr/local/include /opt/homebrew/include)

# A row is one string of words: "opname OpLoad 61 IdResultType IdResult IdRef MemoryAccess",
# "category BitEnum MemoryAccess" or "enumerant Aligned 0x0002 LiteralInteger".
function(shoal_spirv_rows grammar output)
  file(READ ${SHOAL_SPIRV_HEADERS}/spirv/unified1/${grammar}.grammar.json text)
  string(REGEX MATCHALL "\"(opname|opcode|category|kind|enumerant|value)\" *: *\"?[A-Za-z0-9_]+"
               fields "${text}")
  list(JOIN fields "" rows)
  string(REGEX REPLACE "\"(opcode|kind|value)\" *: *\"?" " " rows "${rows}")
  string(REGEX REPLACE "\"(opname|category|enumerant)\" *: *\"" "\",\n\"\\1 " rows "${rows}")
  string(SUBSTRING "${rows}\",\n" 3 -1 rows)
  file(CONFIGURE OUTPUT ${output} CONTENT "@rows@" @ONLY)
endfunction()

function(shoal_use_spirv target)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/khronos)
  shoal_spirv_rows(spirv.core ${folder}/spirv_core_rows.inc)
  shoal_spirv_rows(extinst.glsl.std.450 ${folder}/spirv_glsl_rows.inc)
  shoal_spirv_rows(extinst.nonsemantic.shader.debuginfo.100 ${folder}/spirv_debug_rows.inc)
  shoal_spirv_rows(extinst.nonsemantic.clspvreflection ${folder}/spirv_clspv_rows.inc)
  # Copies, because a cross compiler must not see the rest of the host's include folder.
  file(COPY ${SHOAL_SPIRV_HEADERS}/spirv/unified1/spirv.hpp11
            ${SHOAL_SPIRV_HEADERS}/spirv/unified1/GLSL.std.450.h
       DESTINATION ${folder}/spirv/unified1)
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
