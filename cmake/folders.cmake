# Gives `target` every source file below the named folders, so that adding a file needs no edit here.
# In a unity build each folder is one unit, but for *_kernels.cpp, which is compiled once an instruction set.
function(nearwalk_sources target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    list(FILTER sources EXCLUDE REGEX "_kernels\\.cpp$")
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NEARWALK_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# For widgets, commands and tests, which spend their time in the code that they call. Optimising them under a sanitizer
# would take longer than it saves.
function(nearwalk_optimise_lightly target)
  if(NEARWALK_SANITIZE)
    target_compile_options(${target} PRIVATE -O0)
  else()
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()
