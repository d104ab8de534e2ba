find_package(CLI11 REQUIRED)

add_library(nearwalk_experiments STATIC)
nearwalk_sources(nearwalk_experiments experiments)
target_link_libraries(nearwalk_experiments PUBLIC nearwalk_chart)
target_compile_definitions(nearwalk_experiments PUBLIC NEARWALK_GUI=$<BOOL:${NEARWALK_GUI}>)
nearwalk_optimise_lightly(nearwalk_experiments)

add_executable(nearwalk)
nearwalk_sources(nearwalk cli)
target_link_libraries(nearwalk PRIVATE nearwalk_experiments CLI11::CLI11)
nearwalk_optimise_lightly(nearwalk)
file(GLOB commands CONFIGURE_DEPENDS cli/*_command.cpp)

if(NEARWALK_GUI)
  target_link_libraries(nearwalk_experiments PUBLIC nearwalk_paint)
endif()

# A file NAME_command.cpp defines `Command NAME_command()`, and that is all it takes to add a command.
list(TRANSFORM commands REPLACE ".*/(.*)\\.cpp" "NEARWALK_COMMAND(\\1)")
list(JOIN commands "\n" commands)
file(CONFIGURE OUTPUT command_list.inc CONTENT "${commands}\n")
target_include_directories(nearwalk PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
