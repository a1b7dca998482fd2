# The check of includes must be able to fail. Each case is a tree of one file, made in SCRATCH.
cmake_minimum_required(VERSION 3.21)

function(expect file include complaint)
  file(REMOVE_RECURSE ${SCRATCH})
  file(WRITE ${SCRATCH}/${file} "#include ${include}\n")
  execute_process(
    COMMAND ${CMAKE_COMMAND} -DROOT=${SCRATCH} -P ${CMAKE_CURRENT_LIST_DIR}/../cmake/CheckIncludes.cmake
    RESULT_VARIABLE status
    ERROR_VARIABLE errors)
  file(REMOVE_RECURSE ${SCRATCH})
  if(complaint STREQUAL "" AND NOT status EQUAL 0)
    message(SEND_ERROR "${file} may include ${include}, but: ${errors}")
  elseif(NOT complaint STREQUAL "" AND (status EQUAL 0 OR NOT errors MATCHES "${complaint}"))
    message(SEND_ERROR "${file} was not refused for including ${include}")
  endif()
endfunction()

expect(checker/run/a.cpp "\"model/b.hpp\"" "")
expect(checker/term/smt/a.cpp "<z3.h>" "")
expect(model/cat/a.hpp "\"litmus/b.hpp\"" "only those before it")
expect(spec/a.cpp "<cli/b.hpp>" "only those before it")
expect(spec/a.cpp "\"../cli/b.hpp\"" "from the root")
expect(checker/run/a.cpp "<z3++.h>" "Z3's headers")
expect(cli/a.cpp "<boost/spirit/home/x3.hpp>" "X3's headers")
expect(checker/platform/a.cpp "<unistd.h>" "")
expect(litmus/io/a.cpp "<sys/stat.h>" "system calls")
expect(cli/a.cpp "<csignal>" "system calls")
expect(checker/check.cpp "<vector>" "")
expect(checker/a.cpp "<vector>" "is loose")
