include(GNUInstallDirs)

set(manual ${PROJECT_BINARY_DIR}/mewlink.1.gz)
add_custom_command(OUTPUT ${manual}
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make-manual $<TARGET_FILE:mewlink> ${manual}
  DEPENDS mewlink make-manual)
add_custom_target(manual ALL DEPENDS ${manual})
add_dependencies(programs manual)

install(TARGETS mewlink)
if(TARGET mewlink-dashboard)
  install(TARGETS mewlink-dashboard)
endif()
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES mewlink.bash RENAME mewlink DESTINATION share/bash-completion/completions)
install(FILES mewlink.desktop DESTINATION share/applications)
install(FILES mewlink.svg DESTINATION share/icons/hicolor/scalable/apps)
install(FILES mewlink.lua DESTINATION share/mewlink)
install(DIRECTORY ../captures DESTINATION share/mewlink PATTERN make EXCLUDE)
install(FILES ../README.md TYPE DOC)
install(DIRECTORY ../docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The mewlink project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "emulator and analyzer for RS-485 PLC buses")
set(CPACK_PACKAGE_DESCRIPTION
  "Checks link-area allocation, plans cycle time and diagnoses multi-drop wiring\n\
on Panasonic's PLC link (MEWNET-W0), MEWTOCOL, Modbus RTU, Fatek FACON and the\n\
Mitsubishi FX computer link.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-droid-fallback, libgl1-mesa-dri")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS wireshark)
include(CPack)
