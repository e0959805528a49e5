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

# kite_share_headers(TARGET...) gives targets of a unity build one precompiled header. They must all be fully
# optimized, since GCC takes the level of optimization from that header.
function(kite_share_headers)
    if(KITE_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        file(CONFIGURE OUTPUT Empty.cpp CONTENT "")
        add_library(kite_headers STATIC ${CMAKE_CURRENT_BINARY_DIR}/Empty.cpp)
        target_link_libraries(kite_headers PRIVATE ompl::ompl)
        target_precompile_headers(kite_headers PRIVATE ${KITE_HEAVY_HEADERS})
        set_target_properties(${ARGN} PROPERTIES PRECOMPILE_HEADERS_REUSE_FROM kite_headers)
    endif()
endfunction()

# By default GCC collects its garbage so often that it spends a tenth of its time on that.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    add_compile_options(--param=ggc-min-heapsize=786432)
endif()

# A static library need not wait for those that it links.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
