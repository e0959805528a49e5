# The package's own planners. The loader takes the modules in the order of their names.
add_custom_target(kite_plugins)
foreach(source KiteTeams KiteWithStock Stock)
    set(target kite_plugin_${source})
    add_library(${target} MODULE ${source}.cpp)
    target_link_libraries(${target} PRIVATE kite)
    set_target_properties(${target} PROPERTIES
        PREFIX "" OUTPUT_NAME ${source} LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/ompl_kite/plugins
        INSTALL_RPATH "$ORIGIN/../..")
    add_dependencies(kite_plugins ${target})
    install(TARGETS ${target} DESTINATION ${CMAKE_INSTALL_LIBDIR}/ompl_kite/plugins)
endforeach()
