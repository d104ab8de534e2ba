find_package(GTest REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(rapidcheck REQUIRED)
find_package(OpenMP REQUIRED)
find_package(faiss REQUIRED)

set(environment RC_PARAMS=seed=1 XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)
set(patience 900)
if(NEARWALK_SANITIZE)
  set(patience 3600)
  # hnswlib takes its nodes' locks in any order. That is safe on the one thread that we give it, but the reports have
  # no stack by which to suppress them, so the order of locks is not checked.
  list(APPEND environment
    "TSAN_OPTIONS=detect_deadlocks=0 suppressions=${CMAKE_CURRENT_SOURCE_DIR}/sanitizers/thread.supp"
    "LSAN_OPTIONS=print_suppressions=0 suppressions=${CMAKE_CURRENT_SOURCE_DIR}/sanitizers/leak.supp"
    UBSAN_OPTIONS=print_stacktrace=1)
endif()

# Builds the tests in `folder` as one program, core/io as test_core_io, linked with the further arguments.
function(nearwalk_test folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  string(REPLACE "/" "_" name test_${folder})
  get_property(checked GLOBAL PROPERTY NEARWALK_CHECKED_OBJECTS)
  add_executable(${name} ${checked})
  nearwalk_sources(${name} ${folder})
  target_link_libraries(${name} PRIVATE ${ARGN} test_support GTest::gmock GTest::gtest_main rapidcheck)
  # A peer's library may draw an unchecked object in, for a template that it holds. The checked copy comes first.
  if(checked)
    target_link_options(${name} PRIVATE LINKER:--allow-multiple-definition)
  endif()
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O0>)
  add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:${name}> --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT ${patience} ENVIRONMENT "${environment}")
endfunction()

add_library(test_support STATIC)
nearwalk_sources(test_support support)
target_link_libraries(test_support PUBLIC nearwalk_core)
target_compile_definitions(test_support PRIVATE
  NEARWALK_PROGRAM="$<TARGET_FILE:nearwalk>" NEARWALK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(subject runtime settings space search build engine measure theory diagnose)
  nearwalk_test(core/${subject})
endforeach()
nearwalk_test(core/reduce Eigen3::Eigen)
nearwalk_test(core/io)
nearwalk_test(core/index faiss)
target_compile_options(test_core_index PRIVATE $<$<CONFIG:Release>:-O1>)  # hnswlib is compiled into it.
nearwalk_test(render/chart nearwalk_chart)
nearwalk_test(app/experiments nearwalk_experiments)
nearwalk_test(render/drawing nearwalk_session)
nearwalk_test(app/session nearwalk_session)
nearwalk_test(app/endurance nearwalk_experiments)
nearwalk_test(app/cli)

if(NEARWALK_GUI)
  nearwalk_test(render/paint nearwalk_paint)
  find_package(Qt6 REQUIRED COMPONENTS Test)
  set(launcher env -u WAYLAND_DISPLAY -u QT_QPA_PLATFORM xvfb-run -a -s "-screen 0 1366x768x24 -noreset")
  nearwalk_test(app/windows nearwalk_workbench Qt6::Test)

  add_library(sanitizer_system_calls OBJECT EXCLUDE_FROM_ALL sanitizers/system_calls.cpp)
  if(NEARWALK_SANITIZE)
    foreach(program nearwalk test_app_windows)
      target_sources(${program} PRIVATE $<TARGET_OBJECTS:sanitizer_system_calls>)
    endforeach()
  endif()
endif()

add_test(NAME missing_packages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/missing_packages.sh ${PROJECT_SOURCE_DIR})
list(JOIN NEARWALK_CORE_FOLDERS "," folders)
add_test(NAME layers COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DFOLDERS=${folders} -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)

if(NEARWALK_GUI AND NOT NEARWALK_SANITIZE)
  add_test(NAME python_package WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/python
           COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider)
  add_test(NAME page WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/page
           COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider)
  set_tests_properties(python_package page PROPERTIES ENVIRONMENT "${environment}"
                       ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${PROJECT_BINARY_DIR})
endif()

if(NOT NEARWALK_SANITIZE)
  add_test(NAME installed_copy COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/installed_copy.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endif()
