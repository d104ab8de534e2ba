# The readers alone, under libFuzzer, AddressSanitizer and UBSan. docs/formats.md has the command.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "NEARWALK_FUZZ needs libFuzzer: add -DCMAKE_CXX_COMPILER=clang++")
endif()
set(NEARWALK_FUZZ_SECONDS 60 CACHE STRING "How long the target `fuzz` runs each fuzzer")
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CONTAINERS REQUIRED IMPORTED_TARGET hdf5 libarchive)

set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
include_directories(${PROJECT_SOURCE_DIR})
link_libraries(fmt::fmt ZLIB::ZLIB PkgConfig::CONTAINERS)

set(core ${PROJECT_SOURCE_DIR}/core)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${core}/io/*.cpp ${core}/index/*.cpp)
list(FILTER readers EXCLUDE REGEX "hnsw_build|ibin_writer")
foreach(file runtime/memory space/metric settings/setting settings/table reduce/map_file tuned/saved_graph
             tuned/saved_index)
  list(APPEND readers ${core}/${file}.cpp)
endforeach()
add_library(fuzzed_readers STATIC ${readers})
set_target_properties(fuzzed_readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
target_compile_options(fuzzed_readers PUBLIC -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS)
target_link_options(fuzzed_readers PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(subject vectors index)
  add_executable(fuzz_${subject} fuzz_${subject}.cpp)
  target_link_libraries(fuzz_${subject} PRIVATE fuzzed_readers)
endforeach()
add_executable(write_seeds write_seeds.cpp ../core/io/samples.cpp)

set(flags -max_total_time=${NEARWALK_FUZZ_SECONDS} -max_len=4096 -timeout=10 -verbosity=0 -print_funcs=0
          -print_final_stats=1)
add_custom_target(fuzz USES_TERMINAL WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
  COMMAND ${CMAKE_COMMAND} -E make_directory corpus/vectors corpus/index
  COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/tests/fixtures/index_v1.nw corpus/index
  COMMAND write_seeds corpus/vectors
  COMMAND fuzz_vectors ${flags} corpus/vectors
  COMMAND fuzz_index ${flags} corpus/index ${CMAKE_CURRENT_SOURCE_DIR}/indexes)
