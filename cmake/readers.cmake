# The libraries that only some formats need. Where one is missing, such a file is refused with the library's name.
function(nearwalk_reader_libraries target)
  # Each is the name of the macro, the header to find, and the library if there is more than headers.
  foreach(entry LZF:lzf.h:lzf THRIFT:thrift/Thrift.h:thrift FLATBUFFERS:flatbuffers/flatbuffers.h
                SNAPPY:snappy-c.h:snappy ZSTD:zstd.h:zstd LZ4:lz4frame.h:lz4 BROTLI:brotli/decode.h:brotlidec
                SQLITE:sqlite3.h:sqlite3)
    string(REPLACE ":" ";" entry ${entry})
    set(library "")
    list(POP_FRONT entry name header library)
    find_path(NEARWALK_${name}_HEADERS ${header} PATH_SUFFIXES lib${library})
    set(found ${NEARWALK_${name}_HEADERS})
    if(found AND library)
      find_library(NEARWALK_${name}_LIBRARY ${library})
      set(found ${NEARWALK_${name}_LIBRARY})
    endif()
    if(found AND name STREQUAL THRIFT AND NEARWALK_LIBCXX)
      # It alone has an interface in C++, which serves only the standard library that it was built with.
      try_compile(found SOURCE_FROM_CONTENT thrift.cpp
        "#include <thrift/Thrift.h>\nint main() { return apache::thrift::TOutput::strerror_s(0).empty(); }"
        CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${NEARWALK_THRIFT_HEADERS} LINK_LIBRARIES ${found} NO_CACHE)
    endif()
    if(NOT found)
      message(STATUS "${header} was not found, or cannot be used: the files that need it will be refused")
      continue()
    endif()
    target_compile_definitions(${target} PRIVATE NEARWALK_HAS_${name})
    target_include_directories(${target} SYSTEM PRIVATE ${NEARWALK_${name}_HEADERS})
    target_link_libraries(${target} PRIVATE ${NEARWALK_${name}_LIBRARY})
  endforeach()
  # Where GNU's libiconv is installed, as from conda-forge, its header hides that of the C library.
  find_library(NEARWALK_ICONV_LIBRARY iconv)
  if(NEARWALK_ICONV_LIBRARY)
    target_link_libraries(${target} PRIVATE ${NEARWALK_ICONV_LIBRARY})
  endif()
endfunction()
