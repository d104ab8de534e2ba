# Charts, drawings and the look are plain data, so the measuring commands have them without Qt.
add_library(nearwalk_chart STATIC)
nearwalk_sources(nearwalk_chart look chart)
target_link_libraries(nearwalk_chart PUBLIC nearwalk_core)

find_package(glm REQUIRED GLOBAL)
add_library(nearwalk_drawing STATIC)
nearwalk_sources(nearwalk_drawing drawing)
target_link_libraries(nearwalk_drawing PUBLIC nearwalk_chart glm::glm)

if(NEARWALK_GUI)
  find_package(Qt6 REQUIRED COMPONENTS Gui Svg GLOBAL)

  add_library(nearwalk_paint STATIC)
  nearwalk_sources(nearwalk_paint paint)
  target_link_libraries(nearwalk_paint PUBLIC nearwalk_drawing Qt6::Gui Qt6::Svg)
  nearwalk_optimise_lightly(nearwalk_paint)

  find_package(PkgConfig REQUIRED)
  pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET GLOBAL epoxy)
  add_library(nearwalk_gl STATIC)
  nearwalk_sources(nearwalk_gl gl)
  nearwalk_embed(nearwalk_gl shaders shaders/*.vert shaders/*.frag)
  target_link_libraries(nearwalk_gl PUBLIC nearwalk_paint PkgConfig::EPOXY)
endif()
