find_package(GTest REQUIRED)
include(GoogleTest)

# Every test program shares one precompiled header. The libraries do the work, so tests need little optimization.
file(CONFIGURE OUTPUT Empty.cpp CONTENT "")
add_executable(kite_test_headers ${CMAKE_CURRENT_BINARY_DIR}/Empty.cpp)
set_target_properties(kite_test_headers PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(kite_test_headers PRIVATE -Og)
target_link_libraries(kite_test_headers PRIVATE ompl::ompl GTest::gtest_main GTest::gmock)
target_precompile_headers(kite_test_headers PRIVATE ${KITE_HEAVY_HEADERS} <gmock/gmock.h>)

# kite_add_test(NAME SOURCES ... LIBRARIES ...) builds build/test/bin/test_NAME.
function(kite_add_test name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_executable(test_${name} ${ARG_SOURCES})
    set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/test ${KITE_PARTS})
    target_compile_definitions(test_${name} PRIVATE KITE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main GTest::gmock)
    target_compile_options(test_${name} PRIVATE -Og)
    target_precompile_headers(test_${name} REUSE_FROM kite_test_headers)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
endfunction()

# What a test links in order to run the command, through cli/RunKite.h.
add_library(kite_test_command INTERFACE)
target_compile_definitions(kite_test_command INTERFACE
    KITE_COMMAND="$<TARGET_FILE:kite_command>" KITE_TEST_CACHE="${CMAKE_CURRENT_BINARY_DIR}/cache")
add_dependencies(kite_test_command kite_command)

foreach(folder
        support bundle extend geometry team repair refine samplers search lattice fleet planners threads registry
        models files generate app run view bench cli export python benchmarks package release docs soak fuzz)
    add_subdirectory(${folder})
endforeach()

kite_add_python_test(layers layers_test)
