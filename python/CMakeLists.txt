find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

# The package works from the build folder too, with PYTHONPATH=build/python.
set(package ${CMAKE_CURRENT_BINARY_DIR}/ompl_kite)
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS ompl_kite/*.py)
foreach(source ${sources})
    get_filename_component(name ${source} NAME)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()

# Without link-time optimization, which would only slow the build: the libraries do the work.
pybind11_add_module(kite_python NO_EXTRAS)
kite_sources(kite_python Callbacks.cpp Fleets.cpp Lock.cpp Module.cpp Problem.cpp)
set_target_properties(kite_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
    INSTALL_RPATH "$ORIGIN/lib" INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(kite_python PRIVATE KITE_VERSION="${PROJECT_VERSION}")
target_compile_options(kite_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(kite_python PRIVATE kite_view kite_run kite::scene)

# What setup.py puts inside the package.
set(component COMPONENT python EXCLUDE_FROM_ALL)
get_property(plugins TARGET kite_plugins PROPERTY MANUALLY_ADDED_DEPENDENCIES)
install(TARGETS kite_python LIBRARY DESTINATION . ${component})
install(TARGETS kite kite_scene kite_app LIBRARY DESTINATION lib ${component} NAMELINK_SKIP)
install(TARGETS ${plugins} LIBRARY DESTINATION lib/ompl_kite/plugins ${component})
