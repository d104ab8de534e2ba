include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS nearwalk)
install(TARGETS nearwalk_api EXPORT Nearwalk FILE_SET HEADERS)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Nearwalk)
install(EXPORT Nearwalk NAMESPACE Nearwalk:: FILE NearwalkConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(NearwalkConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/NearwalkConfigVersion.cmake DESTINATION ${package_folder})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/nearwalk)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/nearwalk)

# The program writes its own manual page and completion, from the tables that its parser is made from.
add_custom_command(OUTPUT nearwalk.1 completion.bash DEPENDS nearwalk
  COMMAND nearwalk manual --as man -o nearwalk.1
  COMMAND nearwalk manual --as bash -o completion.bash)
add_custom_target(nearwalk_manual ALL DEPENDS nearwalk.1 completion.bash)
install(FILES ${PROJECT_BINARY_DIR}/nearwalk.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME nearwalk)

if(NEARWALK_GUI)
  install(FILES assets/desktop/nearwalk.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES assets/desktop/nearwalk.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  install(FILES assets/desktop/nearwalk.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
  # What is loaded while running, and so cannot be read off the program.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-inter, fonts-dejavu-core, qt6-qpa-plugins, libgl1-mesa-dri")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "dataset-fashion-mnist, qt6-wayland")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, parallel")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME nearwalk)
set(CPACK_PACKAGE_CONTACT "The Nearwalk maintainers")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Shows greedy and beam search on neighbour graphs as they happen, measures them,\nexplains why a search missed, and exports figures for papers.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
