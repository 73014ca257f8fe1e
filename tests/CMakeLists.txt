find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)

# Made-up networks and traffic, for tests and benchmarks alike.
mewlink_sources(support_sources support)
set(test_sources fuzz/kept_inputs_test.cpp)
foreach(folder core analyzer emulator ui end_to_end)
  mewlink_sources(sources ${folder})
  list(APPEND test_sources ${sources})
endforeach()
if(WIN32)
  # These need Linux's pseudo-terminals, other programs or RapidCheck.
  list(FILTER support_sources EXCLUDE REGEX "/(programs|screen|spice_lines|terminal).cpp$")
  list(FILTER test_sources EXCLUDE REGEX "/end_to_end/[^/]*$|/(signal|splitting)_test.cpp$")
endif()

add_library(mewlink_test_support STATIC ${support_sources} fuzz/sequences.cpp fuzz/targets.cpp)
target_link_libraries(mewlink_test_support PUBLIC mewlink_ui PRIVATE PkgConfig::core_libraries)
target_compile_definitions(mewlink_test_support PRIVATE
  MEWLINK_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MEWLINK_BINARY_DIR="${PROJECT_BINARY_DIR}")

add_executable(mewlink-tests ${test_sources})
target_link_libraries(mewlink-tests PRIVATE
  mewlink_test_support mewlink_dashboard GTest::gmock_main nlohmann_json::nlohmann_json)
target_compile_options(mewlink-tests PRIVATE -O0) # Halves the time that they take to compile.

if(NOT WIN32)
  include(on_linux.cmake)
endif()
mewlink_compile_in_groups()
