# Makes each library's package out of the headers in SHOAL_HOST_HEADERS, for a cross build.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-idirafter${SHOAL_HOST_HEADERS}>")

function(shoal_header_package package target)
  set(folder ${Shoal_BINARY_DIR}/packages/${package})
  file(CONFIGURE OUTPUT ${folder}/${package}Config.cmake CONTENT "")
  file(CONFIGURE OUTPUT ${folder}/${package}ConfigVersion.cmake
       CONTENT "set(PACKAGE_VERSION_COMPATIBLE TRUE)\n")
  set(${package}_DIR ${folder} PARENT_SCOPE)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
endfunction()

shoal_header_package(Boost Boost::headers)
shoal_header_package(CLI11 CLI11::CLI11)
shoal_header_package(fmt fmt::fmt)
shoal_header_package(nlohmann_json nlohmann_json::nlohmann_json)
shoal_header_package(SPIRV-Headers SPIRV-Headers::SPIRV-Headers)

# The part of fmt that is compiled once.
file(CONFIGURE OUTPUT ${Shoal_BINARY_DIR}/packages/fmt.cpp CONTENT [[
#include <fmt/format-inl.h>
template fmt::detail::thousands_sep_result<char> fmt::detail::thousands_sep_impl(locale_ref);
template char fmt::detail::decimal_point_impl(locale_ref);
]])
add_library(shoal_fmt STATIC ${Shoal_BINARY_DIR}/packages/fmt.cpp)
target_compile_features(shoal_fmt PRIVATE cxx_std_20)
target_link_libraries(fmt::fmt INTERFACE shoal_fmt)
