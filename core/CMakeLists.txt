find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)

add_library(nearwalk_core STATIC)
nearwalk_sources(nearwalk_core runtime settings space graph search reduce tuned index engine measure diagnose theory io)
target_include_directories(nearwalk_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(nearwalk_core
  PUBLIC Threads::Threads fmt::fmt
  PRIVATE ZLIB::ZLIB nlohmann_json::nlohmann_json Eigen3::Eigen PkgConfig::HWY PkgConfig::HDF5 PkgConfig::ARCHIVE)
