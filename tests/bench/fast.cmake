find_package(OpenMP REQUIRED)
find_package(faiss REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB fast_sources CONFIGURE_DEPENDS fast/*.cpp)
add_executable(bench_fast ${fast_sources})
target_link_libraries(bench_fast PRIVATE nearwalk_core faiss OpenMP::OpenMP_CXX ZLIB::ZLIB)
# hnswlib is compiled as its authors do, for this very processor.
set_source_files_properties(fast/hnswlib_peer.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")
