mewlink_sources(sources .)
add_library(mewlink_emulator STATIC ${sources})
target_link_libraries(mewlink_emulator PUBLIC mewlink_core)
mewlink_compile_in_groups()
