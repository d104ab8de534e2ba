find_package(CLI11 REQUIRED)

find_package(nlohmann_json REQUIRED)

add_library(nearwalk_session STATIC)
nearwalk_sources(nearwalk_session session lesson)
nearwalk_embed(nearwalk_session lessons assets/lessons/*.nearwalk-lesson)
nearwalk_embed(nearwalk_session presets assets/presets.json)
target_link_libraries(nearwalk_session PUBLIC nearwalk_drawing nlohmann_json::nlohmann_json)
target_compile_definitions(nearwalk_session PUBLIC NEARWALK_GUI=$<BOOL:${NEARWALK_GUI}>)
nearwalk_optimise_lightly(nearwalk_session)

add_library(nearwalk_experiments STATIC)
nearwalk_sources(nearwalk_experiments experiments)
nearwalk_embed(nearwalk_experiments published assets/published/*.csv)
target_link_libraries(nearwalk_experiments PUBLIC nearwalk_session)
nearwalk_optimise_lightly(nearwalk_experiments)

add_executable(nearwalk)
nearwalk_sources(nearwalk cli)
target_link_libraries(nearwalk PRIVATE nearwalk_experiments CLI11::CLI11)
nearwalk_optimise_lightly(nearwalk)

if(NEARWALK_GUI)
  find_package(Qt6 REQUIRED COMPONENTS Widgets OpenGLWidgets GLOBAL)
  find_package(PkgConfig REQUIRED)
  find_package(GIF 5.1 REQUIRED)
  pkg_check_modules(PRESENTER REQUIRED IMPORTED_TARGET glfw3 fontconfig)
  include(../cmake/imgui.cmake)
  target_link_libraries(nearwalk_session PRIVATE nearwalk_paint)

  add_library(nearwalk_figure STATIC)
  nearwalk_sources(nearwalk_figure figure)
  target_link_libraries(nearwalk_figure PUBLIC nearwalk_session nearwalk_paint PRIVATE GIF::GIF)
  nearwalk_optimise_lightly(nearwalk_figure)
  target_link_libraries(nearwalk_experiments PUBLIC nearwalk_figure)

  add_library(nearwalk_workbench STATIC)
  nearwalk_sources(nearwalk_workbench workbench)
  target_link_libraries(nearwalk_workbench PUBLIC nearwalk_experiments nearwalk_gl Qt6::Widgets Qt6::OpenGLWidgets)
  # Widgets spend their time in Qt, and optimising them would double the build.
  target_compile_options(nearwalk_workbench PRIVATE $<$<CONFIG:Release>:-O0>)

  add_library(nearwalk_presenter STATIC)
  nearwalk_sources(nearwalk_presenter presenter)
  target_link_libraries(nearwalk_presenter PUBLIC nearwalk_figure PRIVATE nearwalk_gl PkgConfig::PRESENTER Nearwalk::imgui ${CMAKE_DL_LIBS})
  target_compile_options(nearwalk_presenter PRIVATE $<$<CONFIG:Release>:-O0>)

  target_link_libraries(nearwalk PRIVATE nearwalk_workbench nearwalk_presenter)
else()
  get_target_property(sources nearwalk SOURCES)
  list(FILTER sources EXCLUDE REGEX "/cli/graphical/")
  set_target_properties(nearwalk PROPERTIES SOURCES "${sources}")
endif()
