find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(modbus REQUIRED IMPORTED_TARGET libmodbus)
include(GoogleTest)

# Made-up networks and traffic, for tests and benchmarks alike.
mewlink_sources(support_sources support)
add_library(mewlink_test_support STATIC ${support_sources} fuzz/targets.cpp)
target_link_libraries(mewlink_test_support PUBLIC mewlink_ui)
target_compile_definitions(mewlink_test_support PRIVATE
  MEWLINK_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MEWLINK_BINARY_DIR="${PROJECT_BINARY_DIR}")

add_library(mewlink_system_spy MODULE preload/system_spy.cpp)

set(test_sources fuzz/kept_inputs_test.cpp)
foreach(folder core analyzer emulator ui end_to_end)
  mewlink_sources(sources ${folder})
  list(APPEND test_sources ${sources})
endforeach()
add_executable(mewlink-tests ${test_sources})
target_link_libraries(mewlink-tests PRIVATE
  mewlink_test_support mewlink_dashboard
  GTest::gmock_main nlohmann_json::nlohmann_json PkgConfig::modbus rapidcheck)
target_compile_options(mewlink-tests PRIVATE -O0) # Halves the time that they take to compile.
add_dependencies(mewlink-tests programs mewlink_system_spy)
gtest_discover_tests(mewlink-tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

mewlink_sources(benchmark_sources benchmarks)
add_executable(mewlink-benchmarks ${benchmark_sources})
target_link_libraries(mewlink-benchmarks PRIVATE
  mewlink_test_support mewlink_dashboard benchmark::benchmark_main)
add_dependencies(mewlink-benchmarks programs)

# The entry point is always compiled, so that it is always checked.
add_library(mewlink_fuzz_entry OBJECT fuzz/entry.cpp)
if(MEWLINK_FUZZ)
  add_executable(mewlink-fuzzer $<TARGET_OBJECTS:mewlink_fuzz_entry>)
  target_link_libraries(mewlink-fuzzer PRIVATE mewlink_test_support)
  target_link_options(mewlink-fuzzer PRIVATE -fsanitize=fuzzer)
endif()

mewlink_compile_in_groups()
