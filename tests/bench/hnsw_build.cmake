add_executable(bench_hnsw_build hnsw_build.cpp)
target_link_libraries(bench_hnsw_build PRIVATE nearwalk_core)
# hnswlib is compiled as its authors do, for this very processor.
set_source_files_properties(hnsw_build.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native")
