find_package(doctest REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(bench|dxc)/")
add_executable(shoal_tests ${sources} ../checker/runners/serve.cpp ../checker/runners/tally.cpp)
shoal_target_settings(shoal_tests)
target_link_libraries(shoal_tests PRIVATE shoal::checker doctest::doctest
                                          nlohmann_json::nlohmann_json Threads::Threads)
target_compile_definitions(
  shoal_tests PRIVATE SHOAL_SOURCE_DIR="${Shoal_SOURCE_DIR}" SHOAL_BINARY="$<TARGET_FILE:shoal>"
                      DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
add_dependencies(shoal_tests shoal)

# The slow suites are tests of their own, so that CTest runs them side by side.
set(slow_suites agreement catalogue conformance devices effects explain generate progress reductions vulkan)
foreach(suite IN LISTS slow_suites)
  add_test(NAME ${suite} COMMAND shoal_tests --test-suite=${suite})
endforeach()
list(JOIN slow_suites "," excluded)
add_test(NAME units COMMAND shoal_tests --test-suite-exclude=${excluded},wine)
# Wine is large, so only `scripts/test --all` asks for this one.
add_test(NAME wine CONFIGURATIONS Wine COMMAND shoal_tests --test-suite=wine)

add_test(NAME includes COMMAND ${CMAKE_COMMAND} -DROOT=${Shoal_SOURCE_DIR} -P
                               ${Shoal_SOURCE_DIR}/cmake/CheckIncludes.cmake)
add_test(NAME includes-can-fail
         COMMAND ${CMAKE_COMMAND} -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/includes -P
                 ${CMAKE_CURRENT_SOURCE_DIR}/includes_test.cmake)

if(NOT SHOAL_SANITIZE)
  add_test(NAME install
           COMMAND ${CMAKE_COMMAND} -DBUILD=${Shoal_BINARY_DIR} -DCOMPILER=${CMAKE_CXX_COMPILER}
                   -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/install -P
                   ${CMAKE_CURRENT_SOURCE_DIR}/install_test.cmake)
endif()

# With Clang, -DSHOAL_SANITIZE=ON and -DCMAKE_CXX_FLAGS=-fsanitize=fuzzer-no-link.
add_executable(shoal_fuzz EXCLUDE_FROM_ALL fuzz/targets.cpp)
shoal_target_settings(shoal_fuzz)
set_target_properties(shoal_fuzz PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(shoal_fuzz PRIVATE shoal::litmus -fsanitize=fuzzer)

find_package(Python3 3.9 COMPONENTS Interpreter)
if(Python3_FOUND)
  set(check_docs ${CMAKE_CURRENT_SOURCE_DIR}/docs/check_docs.py $<TARGET_FILE:shoal>)
  add_test(NAME docs COMMAND Python3::Interpreter ${check_docs})
  add_test(NAME docs-can-fail COMMAND Python3::Interpreter ${check_docs} --root
                                      ${CMAKE_CURRENT_SOURCE_DIR}/docs/stale)
  set_tests_properties(docs-can-fail PROPERTIES PASS_REGULAR_EXPRESSION "4 checked, 2 stale")
  add_test(NAME released COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/released/interface.py
                                 $<TARGET_FILE:shoal>)
  set(hlsl_rows Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/conformance/rows.py
                $<TARGET_FILE:shoal> ${CMAKE_CURRENT_SOURCE_DIR}/conformance/hlsl)
  if(NOT SHOAL_SANITIZE)
    add_test(NAME hlsl COMMAND ${hlsl_rows})
    set_tests_properties(hlsl PROPERTIES ENVIRONMENT SHOAL_DXC=${CMAKE_CURRENT_SOURCE_DIR}/dxc/replay)
    add_test(NAME dxc CONFIGURATIONS Wine COMMAND ${hlsl_rows})
    set_tests_properties(dxc PROPERTIES ENVIRONMENT SHOAL_DXC=${Shoal_SOURCE_DIR}/scripts/dxc)
    foreach(suite IN ITEMS algorithms faults hangs lint locks spirv wgsl)
      add_test(NAME ${suite}
               COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/conformance/rows.py
                       $<TARGET_FILE:shoal> ${CMAKE_CURRENT_SOURCE_DIR}/conformance/${suite})
    endforeach()
  endif()
else()
  message(WARNING "Without Python 3, the manual and some conformance suites are not checked.")
endif()

if(SHOAL_SANITIZE)
  # GCC 12's leak check can crash on the thread-local data of a library that is loaded late, as Z3 is.
  get_property(all_tests DIRECTORY PROPERTY TESTS)
  set_tests_properties(${all_tests} PROPERTIES ENVIRONMENT ASAN_OPTIONS=intercept_tls_get_addr=0)
endif()
