find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/own_fmt.cpp$")
endif()
add_executable(shoal ${sources})
shoal_target_settings(shoal)
target_compile_definitions(shoal PRIVATE SHOAL_VERSION="${Shoal_VERSION}")
set_source_files_properties(main.cpp own_fmt.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(shoal PRIVATE shoal::checker CLI11::CLI11)
add_dependencies(shoal shoal_runners)
set_target_properties(shoal PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${Shoal_BINARY_DIR})

# To load the shared C++ library and relocate the tables takes longer than to check a small test.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT SHOAL_SANITIZE)
  target_link_options(shoal PRIVATE -no-pie -static-libstdc++ -static-libgcc LINKER:--as-needed)
  # Z3 brings the shared library, and its exceptions must not meet a part of this copy.
  target_link_options(shoal PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(WIN32)
  enable_language(RC)
  add_library(shoal_manifest OBJECT ../cmake/windows/shoal.rc)
  target_include_directories(shoal_manifest PRIVATE ../cmake/windows)
  target_link_libraries(shoal PRIVATE shoal_manifest)
endif()
if(MINGW)
  # One file, with as much stack as Linux gives.
  target_link_options(shoal PRIVATE -static $<$<NOT:$<CONFIG:Debug>>:-s> LINKER:--stack,8388608)
  target_link_options(shoal PRIVATE LINKER:--wrap=mbrtowc)  # See checker/platform/windows/host.cpp.
endif()

add_executable(shoal::program ALIAS shoal)
set_target_properties(shoal PROPERTIES EXPORT_NAME program)
if(NOT WIN32)
  add_custom_command(TARGET shoal POST_BUILD
                     COMMAND shoal --man-page > ${Shoal_BINARY_DIR}/shoal.1
                     COMMAND shoal --completion > ${Shoal_BINARY_DIR}/shoal.bash)
endif()
