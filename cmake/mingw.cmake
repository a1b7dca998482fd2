# Builds Shoal for 64-bit Windows, on Debian with g++-mingw-w64-x86-64-posix:
#   cmake -B build-windows --toolchain cmake/mingw.cmake && cmake --build build-windows
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
find_program(CMAKE_CXX_COMPILER NAMES x86_64-w64-mingw32-g++-posix x86_64-w64-mingw32-g++ REQUIRED)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
set(CMAKE_FIND_ROOT_PATH /usr/x86_64-w64-mingw32)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(SHOAL_TESTS OFF CACHE BOOL "Build the tests")

# Shoal needs only the headers of its libraries, and the host's serve.
set(SHOAL_HOST_HEADERS /usr/include CACHE PATH "Where Boost, fmt and the other headers are")
