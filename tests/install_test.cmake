# Installs a build, and uses it from another project: cmake -DBUILD=... -DSCRATCH=... -P this
file(REMOVE_RECURSE ${SCRATCH})

function(run)
  execute_process(COMMAND ${ARGV} OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
endfunction()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${SCRATCH}/prefix)
set(catalogue ${SCRATCH}/prefix/share/shoal/catalogue)
file(WRITE ${SCRATCH}/user/CMakeLists.txt "
cmake_minimum_required(VERSION 3.21)
project(User CXX)
find_package(Shoal 0.1 REQUIRED)
add_executable(mine mine.cpp)
target_link_libraries(mine PRIVATE shoal::checker)
enable_testing()
add_test(NAME mine COMMAND mine ${catalogue}/MP+barrier.litmus)
shoal_add_tests(shapes FILES ${catalogue}/MP+glc.litmus ${catalogue}/SB+glc.litmus SHARDS 2)
")
# The program is the manual's.
file(READ ${SCRATCH}/prefix/share/doc/shoal/docs/installing.md manual)
string(REGEX MATCH "```cpp\n([^`]*)```" ignored "${manual}")
file(WRITE ${SCRATCH}/user/mine.cpp "${CMAKE_MATCH_1}")

run(${CMAKE_COMMAND} -S ${SCRATCH}/user -B ${SCRATCH}/build -DCMAKE_PREFIX_PATH=${SCRATCH}/prefix
    -DCMAKE_CXX_COMPILER=${COMPILER})
run(${CMAKE_COMMAND} --build ${SCRATCH}/build)
run(${CMAKE_CTEST_COMMAND} --test-dir ${SCRATCH}/build --no-tests=error)
file(READ ${SCRATCH}/build/shapes-2.xml junit)
if(NOT junit MATCHES "tests=\"1\" failures=\"0\".*SB\\+glc")
  message(FATAL_ERROR "The second shard should have checked SB+glc:\n${junit}")
endif()

# The installed program lints source, far from the checkout.
file(WRITE ${SCRATCH}/race.wgsl "var<workgroup> last: u32;
@compute @workgroup_size(2) fn main(@builtin(local_invocation_index) i: u32) { last = i; }\n")
file(WRITE ${SCRATCH}/race.comp "#version 450\nlayout(local_size_x = 2) in; shared uint last;
void main() { last = gl_LocalInvocationIndex; }\n")
find_program(glslang glslangValidator)
foreach(shader IN ITEMS race.wgsl race.comp)
  if(shader MATCHES "comp$" AND NOT glslang)
    continue()
  endif()
  execute_process(COMMAND ${SCRATCH}/prefix/bin/shoal lint ${shader} WORKING_DIRECTORY ${SCRATCH}
                  OUTPUT_VARIABLE findings ERROR_VARIABLE findings)
  if(NOT findings MATCHES "${shader}:[23]:[^\n]*data-race")
    message(FATAL_ERROR "The installed program should find the race in ${shader}:\n${findings}")
  endif()
endforeach()
