include(CMakePackageConfigHelpers)

file(STRINGS include/kite/support/Common.h KITE_ABI_VERSION REGEX "define KITE_ABI_VERSION")
string(REGEX MATCH "[0-9]+" KITE_ABI_VERSION "${KITE_ABI_VERSION}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/kite/support/Common.h package.xml)

# Every path in the installed tree is relative, so that the tree can be moved.
set(libraries kite kite_scene kite_app)
set_target_properties(${libraries} PROPERTIES
    SOVERSION ${KITE_ABI_VERSION} INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON
    LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map)
foreach(library ${libraries})
    target_link_options(${library} PRIVATE
        LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map LINKER:-Bsymbolic-functions)
endforeach()
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(kite_command PROPERTIES
    EXPORT_NAME command INSTALL_RPATH "$ORIGIN/${bin_to_lib}" INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(kite_scene PROPERTIES EXPORT_NAME scene)
set_target_properties(kite_app PROPERTIES EXPORT_NAME app)
add_executable(kite::command ALIAS kite_command)

install(TARGETS ${libraries} kite_command EXPORT ompl_kiteTargets)
install(DIRECTORY include/kite TYPE INCLUDE)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ompl_kite)
install(EXPORT ompl_kiteTargets NAMESPACE kite:: DESTINATION ${config_folder})
# A program that was written for any release builds with every later one.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/cmake/ompl_kiteConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/ompl_kiteConfig.cmake cmake/OmplTarget.cmake ${PROJECT_BINARY_DIR}/cmake/ompl_kiteConfigVersion.cmake
    DESTINATION ${config_folder})

set(data_folder ${CMAKE_INSTALL_DATADIR}/ompl_kite)
install(FILES package.xml LICENSE DESTINATION ${data_folder})
install(DIRECTORY demos docs DESTINATION ${data_folder})
install(DIRECTORY plugins/example DESTINATION ${data_folder}/plugins)
install(FILES scripts/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME kite)

# By this marker ROS 2 finds a package, whether or not ament built it.
file(WRITE ${PROJECT_BINARY_DIR}/cmake/ament_marker "")
install(FILES ${PROJECT_BINARY_DIR}/cmake/ament_marker
    DESTINATION ${CMAKE_INSTALL_DATADIR}/ament_index/resource_index/packages RENAME ompl_kite)
