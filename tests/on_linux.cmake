find_package(benchmark REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(modbus REQUIRED IMPORTED_TARGET libmodbus)
include(GoogleTest)

add_library(mewlink_system_spy MODULE preload/system_spy.cpp)
target_link_libraries(mewlink-tests PRIVATE PkgConfig::modbus rapidcheck)
add_dependencies(mewlink-tests programs mewlink_system_spy)
set(timeout 600)
if(MEWLINK_SANITIZE)
  set(timeout 3600)
endif()
gtest_discover_tests(mewlink-tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${timeout})

# It runs the Windows package, so only `./run windows test` runs it.
mewlink_sources(wine_sources wine)
add_executable(mewlink-wine-tests ${wine_sources})
target_link_libraries(mewlink-wine-tests PRIVATE mewlink_test_support GTest::gmock_main nlohmann_json::nlohmann_json)
target_compile_options(mewlink-wine-tests PRIVATE -O0)
target_compile_definitions(mewlink-wine-tests PRIVATE MEWLINK_VERSION="${PROJECT_VERSION}")

mewlink_sources(benchmark_sources benchmarks)
add_executable(mewlink-benchmarks ${benchmark_sources})
target_link_libraries(mewlink-benchmarks PRIVATE
  mewlink_test_support mewlink_dashboard benchmark::benchmark_main)
add_dependencies(mewlink-benchmarks programs)

# The entry point is always compiled, so that it is always checked.
add_library(mewlink_fuzz_entry OBJECT fuzz/entry.cpp)
if(MEWLINK_SANITIZE STREQUAL fuzzer)
  add_executable(mewlink-fuzzer $<TARGET_OBJECTS:mewlink_fuzz_entry>)
  target_link_libraries(mewlink-fuzzer PRIVATE mewlink_test_support)
  target_link_options(mewlink-fuzzer PRIVATE -fsanitize=fuzzer)
endif()
