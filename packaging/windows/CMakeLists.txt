# The portable ZIP file: a folder with both programs, and all that they need beside them.

enable_language(RC)
configure_file(programs.rc.in programs.rc @ONLY)
set(icon ${CMAKE_CURRENT_BINARY_DIR}/mewlink.ico)
add_custom_command(OUTPUT ${icon}
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make-icon ${PROJECT_SOURCE_DIR}/packaging/mewlink.svg ${icon}
  DEPENDS make-icon ../mewlink.svg)
add_library(mewlink_resources OBJECT ${CMAKE_CURRENT_BINARY_DIR}/programs.rc ${icon})
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/programs.rc PROPERTIES
  OBJECT_DEPENDS "${icon};${CMAKE_CURRENT_SOURCE_DIR}/programs.manifest")
set_target_properties(mewlink_resources PROPERTIES COMPILE_OPTIONS "")
target_link_libraries(mewlink PRIVATE mewlink_resources)
target_link_libraries(mewlink-dashboard PRIVATE mewlink_resources)
set_target_properties(mewlink-dashboard PROPERTIES WIN32_EXECUTABLE ON) # No console behind it.

list(GET CMAKE_FIND_ROOT_PATH 0 libraries)
install(TARGETS mewlink mewlink-dashboard DESTINATION .)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/captures ${libraries}/licences DESTINATION . PATTERN make EXCLUDE)
install(FILES ../mewlink.lua DESTINATION .)
install(FILES
  /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf
  /usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf
  /usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf
  /usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf
  DESTINATION fonts)
install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND \"${CMAKE_CURRENT_SOURCE_DIR}/make-pages\" \"${PROJECT_SOURCE_DIR}\" \"\${CMAKE_INSTALL_PREFIX}\")")

set(CPACK_GENERATOR ZIP)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_FILE_NAME mewlink-${PROJECT_VERSION}-win64)
include(CPack)
