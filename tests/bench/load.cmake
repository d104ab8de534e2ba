find_package(PkgConfig REQUIRED)
pkg_check_modules(LOAD_HDF5 REQUIRED IMPORTED_TARGET hdf5)
add_executable(bench_load load.cpp ../core/io/samples.cpp)
target_link_libraries(bench_load PRIVATE nearwalk_core PkgConfig::LOAD_HDF5)
