# Checks the layout, and that includes point one way only:
# cmake -DROOT=. -P cmake/CheckIncludes.cmake
cmake_minimum_required(VERSION 3.21)
get_filename_component(ROOT "${ROOT}" ABSOLUTE)

# Each folder may include only itself and those before it.
set(layers spec model litmus checker cli tests)

# Beside these public headers and their sources, every file of these layers is in a folder.
set(public_files "^(litmus/(json|listing|log|parse|program|source)|checker/(check|suite))\\.[ch]pp$")
set(system_headers "^(sys/.*|linux/.*|csignal|(dirent|dlfcn|fcntl|io|malloc|poll|pthread|sched|semaphore|signal|spawn|termios|unistd|windows)\\.h)$")

function(refuse file header rule)
  message(SEND_ERROR "${file} includes ${header}:\n  ${rule}")
endfunction()

foreach(layer IN LISTS layers)
  list(FIND layers ${layer} rank)
  file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/${layer}/*.cpp ${ROOT}/${layer}/*.hpp)
  foreach(file IN LISTS files)
    if(file MATCHES "^(model|litmus|checker)/[^/]*$" AND NOT file MATCHES "${public_files}")
      message(SEND_ERROR "${file} is loose:\n  only a public header and its source stand outside a folder")
    endif()
    file(STRINGS ${ROOT}/${file} lines REGEX "^[ \t]*#[ \t]*include")
    foreach(line IN LISTS lines)
      string(REGEX MATCH "[<\"](([^/>\"]*)[^>\"]*)" ignored "${line}")
      set(header "${CMAKE_MATCH_1}")
      list(FIND layers "${CMAKE_MATCH_2}" header_rank)
      if(header_rank GREATER rank)
        refuse(${file} ${header} "a layer may include only those before it")
      elseif(header MATCHES "(^|/)\\.\\.?/")
        refuse(${file} ${header} "an include names its file from the root")
      elseif(header MATCHES "^z3" AND NOT file MATCHES "^checker/term/smt/")
        refuse(${file} ${header} "Z3's headers belong in checker/term/smt/")
      elseif(header MATCHES "${system_headers}" AND NOT file MATCHES "^(checker/(platform|runners)|tests)/")
        refuse(${file} ${header} "system calls belong in checker/platform/")
      elseif(header MATCHES "^boost/spirit/" AND NOT layer STREQUAL "litmus")
        refuse(${file} ${header} "X3's headers belong in litmus/")
      endif()
    endforeach()
  endforeach()
endforeach()
