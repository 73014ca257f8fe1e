mewlink_sources(sources .)
add_library(mewlink_emulator STATIC ${sources})
mewlink_hot_sources(
  bus/bus engine/emulation link/frame_codec link/link_emulation link/link_memory link/token_station)
target_link_libraries(mewlink_emulator PUBLIC mewlink_core)
mewlink_compile_in_groups()
