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

# What is installed as Nearwalk::core. It shows one class, so other programs need none of the libraries above.
add_library(nearwalk_api SHARED api/index.cpp)
target_sources(nearwalk_api PUBLIC FILE_SET HEADERS BASE_DIRS ../include FILES ../include/nearwalk/nearwalk.h)
target_link_libraries(nearwalk_api PRIVATE nearwalk_core)
target_link_options(nearwalk_api PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(nearwalk_api PUBLIC cxx_std_20)
set_target_properties(nearwalk_api PROPERTIES
  OUTPUT_NAME nearwalk EXPORT_NAME core VERSION ${PROJECT_VERSION} SOVERSION 1 CXX_VISIBILITY_PRESET hidden)

include(../cmake/readers.cmake)
nearwalk_reader_libraries(nearwalk_core)
