find_package(OpenMP REQUIRED)
find_package(faiss REQUIRED)

add_executable(bench_exact exact.cpp)
target_link_libraries(bench_exact PRIVATE nearwalk_core faiss OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
