find_package(GTest REQUIRED)
include(GoogleTest)

# kite_add_test(NAME SOURCES ... LIBRARIES ...) builds build/test/bin/test_NAME.
function(kite_add_test name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_executable(test_${name} ${ARG_SOURCES})
    set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/test)
    target_compile_definitions(test_${name} PRIVATE KITE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main GTest::gmock)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
endfunction()

# What a test links in order to run the command, through cli/RunKite.h.
add_library(kite_test_command INTERFACE)
target_compile_definitions(kite_test_command INTERFACE
    KITE_COMMAND="$<TARGET_FILE:kite_command>" KITE_TEST_CACHE="${CMAKE_CURRENT_BINARY_DIR}/cache")
add_dependencies(kite_test_command kite_command)

add_subdirectory(team)
add_subdirectory(planners)
add_subdirectory(scene)
add_subdirectory(view)
add_subdirectory(bench)
add_subdirectory(benchmarks)
add_subdirectory(registry)
add_subdirectory(app)
add_subdirectory(run)
add_subdirectory(cli)
add_subdirectory(package)
add_subdirectory(docs)
