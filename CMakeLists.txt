cmake_minimum_required(VERSION 3.25)
project(mewlink VERSION 0.2.0 LANGUAGES CXX)

option(MEWLINK_TESTS "Build the tests and benchmarks" OFF)
option(MEWLINK_GROUPS "Compile sources in groups, which makes a whole build much quicker" ON)
set(MEWLINK_SANITIZE "" CACHE STRING "address (with UBSan), thread, or fuzzer (address, for libFuzzer)")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The default build is optimised and keeps its assertions.
if(MEWLINK_SANITIZE)
  string(REGEX REPLACE "address|fuzzer" address,undefined sanitizers ${MEWLINK_SANITIZE})
  add_compile_options(-O1 -g1 -fsanitize=${sanitizers} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${sanitizers})
  if(MEWLINK_SANITIZE STREQUAL fuzzer) # Apart from address, since it slows the tests several times.
    add_compile_options(-fsanitize=fuzzer-no-link)
  endif()
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O1)
  set(hot_options -O3)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND hot_options --param=inline-unit-growth=300)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64") # `rep stos` is slow to clear a small struct.
      list(APPEND hot_options -mmemset-strategy=vector_loop:256:noalign,libcall:-1:noalign)
    endif()
  endif()
endif()
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Werror
  -Wno-sign-conversion             # Clang counts this under -Wconversion, and GCC does not.
  -Wno-missing-field-initializers) # Designated initialisers leave out defaults on purpose.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 misfires on std::string and std::optional (GCC bugs 105329 and 80635), and on vectors.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized -Wno-stringop-overflow)
  add_compile_options(-Wno-subobject-linkage) # It takes the sources of a group for headers.
endif()

if(WIN32)
  add_compile_definitions(_WIN32_WINNT=0x0A00 _FILE_OFFSET_BITS=64 NOMINMAX WIN32_LEAN_AND_MEAN)
  add_compile_options(-Wa,-mbig-obj)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  add_link_options(-static -Wl,--stack,8388608) # Nothing to install, and as much stack as on Linux.
endif()

find_package(PkgConfig REQUIRED)
include(cmake/helpers.cmake)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/embedded)

add_subdirectory(core)
add_subdirectory(analyzer)
add_subdirectory(emulator)
add_subdirectory(ui)
if(WIN32)
  add_subdirectory(packaging/windows)
else()
  add_subdirectory(packaging)
endif()

if(MEWLINK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
