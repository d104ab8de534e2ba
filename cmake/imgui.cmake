# Dear ImGui with its OpenGL back end, as Nearwalk::imgui. Each distribution lays it out in its own way: Debian has a
# static library that needs stb, and conda-forge a shared one whose CMake package asks for SDL and Vulkan.
pkg_check_modules(IMGUI QUIET imgui)
find_path(IMGUI_HEADERS imgui.h HINTS ${IMGUI_INCLUDE_DIRS} REQUIRED)
find_path(IMGUI_BACKEND_HEADERS imgui_impl_opengl3.h HINTS ${IMGUI_HEADERS} PATH_SUFFIXES backends REQUIRED)
if(NOT IMGUI_FOUND)
  find_library(IMGUI_LIBRARY imgui REQUIRED)
  set(IMGUI_LINK_LIBRARIES ${IMGUI_LIBRARY})
endif()
add_library(Nearwalk::imgui INTERFACE IMPORTED)
target_include_directories(Nearwalk::imgui INTERFACE ${IMGUI_HEADERS} ${IMGUI_BACKEND_HEADERS})
target_link_libraries(Nearwalk::imgui INTERFACE ${IMGUI_LINK_LIBRARIES} ${CMAKE_DL_LIBS})
