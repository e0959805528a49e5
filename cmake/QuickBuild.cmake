# Most of a file's compile time goes to the headers of OMPL and Eigen, so they are read as seldom as possible: once for
# each folder in a unity build, which is quickest from scratch, or else once for each target, which is quickest after
# an edit.
option(KITE_UNITY "Compile each folder of src/ as one unit" ON)

set(KITE_HEAVY_HEADERS <ompl/control/SimpleSetup.h> <Eigen/Core> <filesystem> <optional>)

# kite_sources(TARGET SOURCE...) adds sources of the current folder to a target. Names in the anonymous namespaces of
# one folder must not clash.
function(kite_sources target)
    target_sources(${target} PRIVATE ${ARGN})
    if(KITE_UNITY)
        get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
        set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${folder})
        set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    else()
        target_precompile_headers(${target} PRIVATE ${KITE_HEAVY_HEADERS})
    endif()
endfunction()

# A static library need not wait for those that it links.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
