# Charts and the look are plain data, so the measuring commands have them without Qt.
add_library(nearwalk_chart STATIC)
nearwalk_sources(nearwalk_chart look chart)
target_link_libraries(nearwalk_chart PUBLIC nearwalk_core)

if(NEARWALK_GUI)
  find_package(Qt6 REQUIRED COMPONENTS Gui Svg GLOBAL)

  add_library(nearwalk_paint STATIC)
  nearwalk_sources(nearwalk_paint paint)
  target_link_libraries(nearwalk_paint PUBLIC nearwalk_chart Qt6::Gui Qt6::Svg)
  nearwalk_optimise_lightly(nearwalk_paint)
endif()
