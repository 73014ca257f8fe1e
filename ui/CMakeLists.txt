find_package(Boost REQUIRED COMPONENTS program_options)
find_package(nlohmann_json REQUIRED)

# What the command line and the dashboard share.
mewlink_embed(captures/demo.toml)
mewlink_sources(input_sources input ui/input)
mewlink_sources(report_sources report ui/report)
add_library(mewlink_ui STATIC ${input_sources} ${report_sources})
mewlink_hot_sources(report/frame_line report/frame_printer)
target_link_libraries(mewlink_ui
  PUBLIC mewlink_analyzer mewlink_emulator
  PRIVATE Boost::program_options nlohmann_json::nlohmann_json)

mewlink_sources(cli_sources cli)
add_executable(mewlink ${cli_sources})
target_link_libraries(mewlink PRIVATE mewlink_ui)
target_compile_definitions(mewlink PRIVATE MEWLINK_VERSION="${PROJECT_VERSION}")

add_custom_target(programs DEPENDS mewlink)

pkg_check_modules(window_libraries IMPORTED_TARGET GLOBAL imgui stb glfw3 gl)
if(window_libraries_FOUND)
  # The window's contents are a library, so that tests and benchmarks can use them without one.
  mewlink_sources(dashboard_sources dashboard)
  mewlink_sources(window_sources dashboard/program)
  list(REMOVE_ITEM dashboard_sources ${window_sources})
  add_library(mewlink_dashboard STATIC ${dashboard_sources})
  target_link_libraries(mewlink_dashboard PUBLIC mewlink_ui PkgConfig::window_libraries)
  add_executable(mewlink-dashboard ${window_sources})
  target_link_libraries(mewlink-dashboard PRIVATE mewlink_dashboard)
  add_dependencies(programs mewlink-dashboard)
elseif(MEWLINK_TESTS)
  message(FATAL_ERROR "The tests need Dear ImGui, stb, GLFW and OpenGL.")
else()
  message(WARNING "Without Dear ImGui, stb, GLFW and OpenGL, only the command line is built.")
endif()

mewlink_compile_in_groups()
