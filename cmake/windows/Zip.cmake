# shoal-VERSION-windows.zip: the program, the Direct3D runner, the manual and the catalogue.
set(name shoal-${Shoal_VERSION}-windows)
set(stage ${Shoal_BINARY_DIR}/${name})
set(folders editors litmus/catalogue spec/models spec/mappings)
set(copies "")
foreach(folder IN LISTS folders)
  list(APPEND copies COMMAND ${CMAKE_COMMAND} -E copy_directory ${folder} ${stage}/${folder})
endforeach()
# The playground, with the packages of its build, stays out.
file(GLOB pages CONFIGURE_DEPENDS docs/*)
list(FILTER pages EXCLUDE REGEX "/playground$")
set(loose_pages "")
foreach(page IN LISTS pages)
  if(IS_DIRECTORY ${page})
    cmake_path(GET page FILENAME folder)
    list(APPEND copies COMMAND ${CMAKE_COMMAND} -E copy_directory ${page} ${stage}/docs/${folder})
  else()
    list(APPEND loose_pages ${page})
  endif()
endforeach()
set(runner $<$<TARGET_EXISTS:shoal-d3d11>:${Shoal_BINARY_DIR}/shoal-d3d11.exe>)
add_custom_command(
  OUTPUT ${stage}.zip
  COMMAND ${CMAKE_COMMAND} -E make_directory ${stage}/docs
  ${copies}
  COMMAND ${CMAKE_COMMAND} -E copy ${loose_pages} ${stage}/docs
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:shoal> ${runner} README.md LICENSE ${stage}
  COMMAND ${CMAKE_COMMAND} -E chdir ${Shoal_BINARY_DIR} ${CMAKE_COMMAND} -E tar cf ${name}.zip
          --format=zip ${name}
  COMMAND ${CMAKE_COMMAND} -E rm -r ${stage}
  DEPENDS shoal ${runner} ${loose_pages}
  WORKING_DIRECTORY ${Shoal_SOURCE_DIR}
  COMMAND_EXPAND_LISTS VERBATIM)
add_custom_target(shoal-zip ALL DEPENDS ${stage}.zip)
