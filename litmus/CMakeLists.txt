find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)

shoal_layer(litmus)
set_source_files_properties(report/findings_json.cpp PROPERTIES COMPILE_DEFINITIONS
                            SHOAL_VERSION="${Shoal_VERSION}")
target_link_libraries(shoal_litmus PUBLIC shoal::model PRIVATE $<BUILD_INTERFACE:Boost::headers>
                      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

include(${Shoal_SOURCE_DIR}/cmake/SpirvGrammar.cmake)
shoal_use_spirv(shoal_litmus)
