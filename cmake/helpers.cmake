# Sets OUT to the sources in the current folder's SUBFOLDER and below, so that a new file needs no
# entry in a list. Those in a folder named after another operating system are left out.
#
# The sources under a folder such as core/io are compiled together, since most of the time goes
# into the headers and templates that they share. So their private names must differ. The folders
# named as further arguments make one group between them. Clang's analyzer looks into a group only
# if its name has "UnifiedSource" in it.
function(mewlink_sources out subfolder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${subfolder}/*.cpp)
  list(TRANSFORM sources REPLACE "/\\./" "/")
  if(WIN32)
    list(FILTER sources EXCLUDE REGEX "/linux/[^/]*$")
  else()
    list(FILTER sources EXCLUDE REGEX "/windows/[^/]*$")
  endif()
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    if(NOT folder MATCHES "/(linux|windows)$") # Their macros must not reach the others.
      string(REGEX MATCH "^(emulator|[^/]+/?[^/]*)" folder ${folder})
    endif()
    if(folder IN_LIST ARGN)
      set(folder small)
    endif()
    string(MAKE_C_IDENTIFIER ${folder} folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP UnifiedSource_${folder})
  endforeach()
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Makes one group of the sources that every frame or sample passes through, given by their names.
# Only they are fully optimised.
function(mewlink_hot_sources)
  list(TRANSFORM ARGN APPEND .cpp OUTPUT_VARIABLE names)
  set_source_files_properties(${names} PROPERTIES UNITY_GROUP UnifiedSource_hot)
endfunction()

# Has every target in the current folder compiled in those groups.
function(mewlink_compile_in_groups)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  set_target_properties(${targets} PROPERTIES
    UNITY_BUILD ${MEWLINK_GROUPS}
    UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  foreach(target IN LISTS targets)
    set_source_files_properties(
      ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_UnifiedSource_hot_cxx.cxx
      PROPERTIES COMPILE_OPTIONS "${hot_options}")
  endforeach()
endfunction()

# Makes the text of FILE available to the source as the string literal `#include "FILE.inc"`.
function(mewlink_embed file)
  set(path ${PROJECT_SOURCE_DIR}/${file})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} text)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/embedded/${file}.inc
       CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
endfunction()
