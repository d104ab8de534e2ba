# The conda-forge packages that `./run --conda` builds with. packages.txt has Debian's.
name: nearwalk
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - binutils
  - cmake >=3.25
  - ninja
  - pkg-config
  - fmt
  - cli11
  - nlohmann_json
  - fast_float
  - zlib
  - xxhash
  - libarchive
  - hdf5
  - liblzf
  - thrift-cpp
  - flatbuffers
  - snappy
  - zstd
  - lz4-c
  - brotli
  - libsqlite
  - libhwy
  - nanoflann
  - eigen
  - libboost-headers
  - glm
  # The windows and figures. OpenGL's driver is the system's own.
  - qt6-main
  - epoxy
  - libgl-devel
  - libegl-devel
  - libopengl-devel
  - glfw
  - imgui
  - fontconfig
  - expat
  - freetype
  - giflib
  - fonts-conda-forge
