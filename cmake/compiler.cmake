set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# The hot loops are vectorised by hand, so -O3 would only lengthen the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# A seed must give the same points on every processor, so the compiler may not fuse a * b + c where it likes.
add_compile_options(-Wall -Wextra -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
                    -ffp-contract=off -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC bug 105329: a false alarm on "text" + std::string
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NEARWALK_UNITY)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-subobject-linkage>)  # It takes an included source for a header.
endif()
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(_LIBCPP_VERSION version NEARWALK_LIBCXX)
if(NEARWALK_LIBCXX)
  # Before version 20, std::jthread is among libc++'s experiments. A packaged fmt returns the strings of libstdc++.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fexperimental-library>)
  add_link_options($<$<LINK_LANGUAGE:CXX>:-fexperimental-library>)
  add_compile_definitions(FMT_HEADER_ONLY)
endif()
# The standard library checks its indexes everywhere but in the inner loops; see nearwalk_unchecked().
add_compile_definitions(_GLIBCXX_ASSERTIONS)
if(NEARWALK_WERROR)
  add_compile_options(-Werror)
endif()

if(NEARWALK_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -DNDEBUG")
  add_compile_options(-fsanitize=${NEARWALK_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${NEARWALK_SANITIZE})
endif()
