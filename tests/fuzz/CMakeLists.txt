# The readers alone, under libFuzzer, AddressSanitizer and UBSan. docs/formats.md has the command.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "NEARWALK_FUZZ needs libFuzzer: add -DCMAKE_CXX_COMPILER=clang++")
endif()
set(NEARWALK_FUZZ_SECONDS 60 CACHE STRING "How long the target `fuzz` runs each fuzzer")
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(CONTAINERS REQUIRED IMPORTED_TARGET hdf5 libarchive)

set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
include_directories(${PROJECT_SOURCE_DIR})
link_libraries(fmt::fmt ZLIB::ZLIB PkgConfig::CONTAINERS)

set(core ${PROJECT_SOURCE_DIR}/core)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${core}/io/*.cpp ${core}/index/*.cpp)
list(FILTER readers EXCLUDE REGEX "disk_cache")
add_library(fuzzed_readers STATIC ${readers})
# What the readers call is not fuzzed, which saves most of the time of building it.
file(GLOB called CONFIGURE_DEPENDS ${core}/runtime/*.cpp ${core}/geometry/*.cpp ${core}/space/*.cpp ${core}/graph/*.cpp
     ${core}/reduce/*.cpp ${core}/search/*.cpp ${core}/build/*.cpp)
add_library(called_by_readers STATIC ${called})
target_compile_options(called_by_readers PRIVATE -O0)
target_link_libraries(called_by_readers PRIVATE Eigen3::Eigen PkgConfig::HWY)
target_link_libraries(fuzzed_readers PUBLIC called_by_readers)
include(${PROJECT_SOURCE_DIR}/cmake/readers.cmake)
nearwalk_reader_libraries(fuzzed_readers)
set_target_properties(fuzzed_readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
target_compile_options(fuzzed_readers PUBLIC -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS)
target_link_options(fuzzed_readers PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(subject vectors index chroma)
  add_executable(fuzz_${subject} fuzz_${subject}.cpp)
  target_link_libraries(fuzz_${subject} PRIVATE fuzzed_readers)
endforeach()
add_executable(write_seeds write_seeds.cpp ../core/io/samples.cpp)

set(flags -max_total_time=${NEARWALK_FUZZ_SECONDS} -max_len=4096 -timeout=10 -verbosity=0 -print_funcs=0
          -print_final_stats=1)
add_custom_target(fuzz USES_TERMINAL WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
  COMMAND ${CMAKE_COMMAND} -E make_directory corpus/vectors corpus/index
  COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/tests/fixtures/index_v1.nw
          ${PROJECT_SOURCE_DIR}/tests/fixtures/index_v2.nw corpus/index
  COMMAND write_seeds corpus/vectors
  COMMAND fuzz_vectors ${flags} corpus/vectors
  COMMAND fuzz_index ${flags} corpus/index ${CMAKE_CURRENT_SOURCE_DIR}/indexes)

# Each library's fixtures are the seeds of a run of their own, so that the quickest reader does not take all the time.
set(libraries ${PROJECT_SOURCE_DIR}/tests/fixtures/libraries)
target_compile_definitions(fuzz_chroma PRIVATE CHROMA_STORE="${libraries}/chroma")
foreach(library faiss usearch voyager pgvector chroma)
  file(GLOB seeds ${libraries}/${library}-*)
  list(FILTER seeds EXCLUDE REGEX "\\.csv$")
  set(fuzzer fuzz_index -max_len=100000)
  if(library STREQUAL chroma)
    set(seeds ${CMAKE_CURRENT_SOURCE_DIR}/indexes/hnswlib.bin)
    set(fuzzer fuzz_chroma -max_len=64)
  endif()
  list(INSERT fuzzer 1 ${flags})
  add_custom_target(run_fuzz_${library} USES_TERMINAL WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
    COMMAND ${CMAKE_COMMAND} -E make_directory corpus/${library}
    COMMAND ${CMAKE_COMMAND} -E copy ${seeds} corpus/${library}
    COMMAND ${fuzzer} -malloc_limit_mb=1000000 corpus/${library})
  add_dependencies(fuzz run_fuzz_${library})
endforeach()

# HDF5's own library leaks on damaged files.
set(hdf5_environment ASAN_OPTIONS=detect_leaks=0)

# Each is a format and the folder of its fixtures. `run_fuzz_parquet` runs one of them.
foreach(entry parquet:parquet arrow:arrow safetensors:safetensors pickle:pickle jsonl:json hdf5:hdf5)
  string(REPLACE ":" ";" entry ${entry})
  list(POP_FRONT entry format folder)
  add_executable(fuzz_${format} fuzz_format.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE FUZZED_FORMAT="${format}")
  target_link_libraries(fuzz_${format} PRIVATE fuzzed_readers)
  # Room that a header claims is checked against the free memory and then left untouched, so only what is used counts.
  add_custom_target(run_fuzz_${format} USES_TERMINAL WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
    COMMAND ${CMAKE_COMMAND} -E make_directory corpus/${format}
    COMMAND ${CMAKE_COMMAND} -E env ${${format}_environment} $<TARGET_FILE:fuzz_${format}> ${flags} -max_len=16384
            -malloc_limit_mb=1000000 corpus/${format} ${PROJECT_SOURCE_DIR}/tests/fixtures/readers/${folder})
  add_dependencies(fuzz run_fuzz_${format})
endforeach()
