# The checker as WebAssembly: only what checking, linting, explaining and stepping need. scripts/playground
# configures this project with Emscripten's toolchain.
cmake_minimum_required(VERSION 3.21)
project(ShoalPlayground LANGUAGES CXX)

get_filename_component(Shoal_SOURCE_DIR ../.. ABSOLUTE)
set(CMAKE_UNITY_BUILD ON)
find_program(SHOAL_CCACHE ccache)
if(SHOAL_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${SHOAL_CCACHE})
endif()
include(${Shoal_SOURCE_DIR}/cmake/Layers.cmake)

# The host's include folder also holds its C library, so Emscripten gets one with just these.
set(libraries ${CMAKE_CURRENT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${libraries})
foreach(header boost/version.hpp fmt/core.h nlohmann/json.hpp)
  get_filename_component(library ${header} DIRECTORY)
  find_path(SHOAL_${library}_PARENT ${header} REQUIRED NO_CMAKE_FIND_ROOT_PATH
            PATHS /usr/include /usr/local/include /opt/homebrew/include)
  file(CREATE_LINK ${SHOAL_${library}_PARENT}/${library} ${libraries}/${library} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${libraries})
add_compile_options(-fwasm-exceptions -DNDEBUG)

add_subdirectory(${Shoal_SOURCE_DIR}/spec spec)
set_property(SOURCE ${Shoal_SOURCE_DIR}/spec/primitive.cpp TARGET_DIRECTORY shoal_spec APPEND
             PROPERTY COMPILE_OPTIONS -O1)

# Makes an object library of the .cpp files that match the patterns.
function(playground_part name optimisation)
  list(TRANSFORM ARGN REPLACE ".+" "${Shoal_SOURCE_DIR}/\\0.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  # See wasm/left_out.cpp.
  list(FILTER sources EXCLUDE REGEX "/checker/(lint/query|lint/files|explore/reduce/shapes).cpp$")
  list(FILTER sources EXCLUDE REGEX "/litmus/(json|io/find|io/output_file|sm5/settings|sm5/assumptions).cpp$")
  add_library(${name} OBJECT ${sources})
  shoal_target_settings(${name})
  # Sizes have 32 bits here. The native build is the one that checks conversions.
  target_compile_options(${name} PRIVATE ${optimisation} -Wno-conversion)
  target_precompile_headers(
    ${name} PRIVATE <algorithm> <array> <atomic> <chrono> <deque> <filesystem> <functional> <map>
    <memory> <numeric> <optional> <set> <span> <string> <unordered_map> <variant> <vector>
    ${CMAKE_CURRENT_SOURCE_DIR}/wasm/missing.hpp)
endfunction()

# Optimising doubles the time to compile, so only the code that searches gets it.
playground_part(
  engines -O1 model/cat/* checker/axiomatic/* checker/axiomatic/enumerate/*
  checker/axiomatic/encode/* checker/term/* checker/exec/* checker/progress/* checker/explore/*
  checker/explore/reduce/* checker/lint/* checker/support/budget
  checker/support/state_set checker/check checker/commands/claims)
playground_part(
  readers -O0 model/support/* model/ir/* model/analysis/* model/results/* model/sm5/*
  model/sm5/lower/* model/kernel/* litmus/shaders/* model/sm5/validate/* litmus/* litmus/io/* litmus/cat/* litmus/sm5/*
  litmus/sm5/dxbc/* litmus/sm5/grammar/* litmus/sm5/resolve/* litmus/vulkan/* litmus/results/reader
  litmus/shading/* litmus/spirv/* litmus/wgsl/* litmus/wgsl/grammar/*
  litmus/dxil/* litmus/dxil/bitcode/* litmus/report/claims litmus/report/findings litmus/report/termination
  litmus/report/explanation/format litmus/report/explanation/layout
  litmus/report/explanation/state litmus/report/explanation/svg checker/explain/* cli/own_fmt
  docs/playground/wasm/*)
include(${Shoal_SOURCE_DIR}/cmake/SpirvGrammar.cmake)
shoal_use_spirv(readers)

# Of an inline function the linker keeps the first copy, so the optimised objects go first.
add_executable(checker $<TARGET_OBJECTS:engines> $<TARGET_OBJECTS:readers>)
target_link_libraries(checker PRIVATE shoal::spec)
# From -O2 on, the link would spend longer in wasm-opt than the page ever saves.
target_link_options(
  checker PRIVATE -O1 -fwasm-exceptions --no-entry -sSINGLE_FILE=1 -sMODULARIZE=1
  -sENVIRONMENT=worker -sALLOW_MEMORY_GROWTH=1 -sEXPORTED_FUNCTIONS=_shoal_answer,_malloc,_free
  -sEXPORTED_RUNTIME_METHODS=allocateUTF8,UTF8ToString)
