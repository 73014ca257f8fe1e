find_package(fmt REQUIRED)
find_package(Boost REQUIRED)
find_package(Threads REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(FastFloat REQUIRED)
pkg_check_modules(core_libraries REQUIRED IMPORTED_TARGET GLOBAL
  libpcap libutf8proc libzip pugixml tomlplusplus uchardet)

mewlink_embed(core/protocols/w0/reference.toml)
mewlink_sources(sources . core/findings core/line core/link core/planning core/text)
add_library(mewlink_core STATIC ${sources})
# These include system headers that cannot go with the others'.
file(GLOB_RECURSE loners pcap_packets.cpp sockets.cpp pseudo_terminal.cpp)
set_source_files_properties(${loners} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
mewlink_hot_sources(
  io/capture/pcap/pcap_reader io/capture/pcap/pcap_writer io/capture/pcap/plain_pcap_packets
  io/capture/pcap/rtac_record io/capture/scope/scope_table io/capture/scope/table_layout
  io/text_lines line/clock_time line/slicer line/uart protocols/check_code
  protocols/framer protocols/modbus/dissect protocols/modbus/modbus_syntax protocols/w0/codec
  protocols/w0/delimiters protocols/w0/layout)
target_link_libraries(mewlink_core
  PUBLIC fmt::fmt
  PRIVATE PkgConfig::core_libraries Boost::headers Eigen3::Eigen FastFloat::fast_float Threads::Threads)
if(WIN32)
  target_link_libraries(mewlink_core PRIVATE mswsock setupapi shlwapi winmm ws2_32)
endif()
mewlink_compile_in_groups()
