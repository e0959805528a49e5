kite_add_test(scene
    SOURCES CheckerTest.cpp GenerateTest.cpp ModelTest.cpp PlanFileTest.cpp SceneFileTest.cpp
    LIBRARIES kite::scene)
target_include_directories(test_scene PRIVATE ${PROJECT_SOURCE_DIR}/src)
kite_add_test(scene_commands SOURCES CommandTest.cpp LIBRARIES kite::scene kite_test_command)

find_package(benchmark REQUIRED)
add_executable(benchmark_scene SceneBenchmark.cpp)
set_target_properties(benchmark_scene PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
target_link_libraries(benchmark_scene PRIVATE kite::scene benchmark::benchmark_main)
