# What `cmake --install` and `cpack` give.
include(CMakePackageConfigHelpers)

set(package_folder lib/cmake/shoal)
install(TARGETS shoal shoal_spec shoal_model shoal_litmus shoal_checker EXPORT shoal
        ARCHIVE DESTINATION lib INCLUDES DESTINATION include/shoal)
install(EXPORT shoal NAMESPACE shoal:: FILE shoal-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${Shoal_BINARY_DIR}/shoal-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/shoal-config.cmake cmake/ShoalAddTests.cmake
              ${Shoal_BINARY_DIR}/shoal-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY spec model litmus checker DESTINATION include/shoal FILES_MATCHING PATTERN *.hpp
        REGEX "/(catalogue|mappings|models|runners)$" EXCLUDE)

install(DIRECTORY litmus/catalogue spec/models spec/mappings editors DESTINATION share/shoal)
install(DIRECTORY docs/ DESTINATION share/doc/shoal/docs PATTERN playground EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/doc/shoal)
install(FILES ${Shoal_BINARY_DIR}/shoal.1 DESTINATION share/man/man1)
install(FILES ${Shoal_BINARY_DIR}/shoal.bash RENAME shoal DESTINATION share/bash-completion/completions)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME shoal)
  set(CPACK_PACKAGE_CONTACT "The Shoal project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "model checker for Direct3D shader atomics")
  set(CPACK_PACKAGE_DESCRIPTION "Shoal lists the outcomes that a litmus test may have, finds races in\nHLSL, GLSL and WGSL shaders, and judges what drivers do.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libz3-4) # It is loaded on first use, so no tool can see it.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS glslang-tools) # To read GLSL.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, mesa-vulkan-drivers, wine, xvfb")
  include(CPack)
endif()
