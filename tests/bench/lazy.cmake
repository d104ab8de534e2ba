add_executable(bench_lazy lazy.cpp)
target_link_libraries(bench_lazy PRIVATE nearwalk_core)
