add_compile_options(-U_GLIBCXX_ASSERTIONS)  # The peers are timed as their users build them.
# Each benchmark describes itself and its peers in a file NAME.cmake here.
file(GLOB benchmarks CONFIGURE_DEPENDS *.cmake)
foreach(benchmark IN LISTS benchmarks)
  include(${benchmark})
endforeach()
