kite_add_test(models SOURCES CheckerTest.cpp MapCheckerTest.cpp ModelTest.cpp LIBRARIES kite::scene)

find_package(benchmark REQUIRED)
add_executable(benchmark_scene SceneBenchmark.cpp)
set_target_properties(benchmark_scene PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
target_link_libraries(benchmark_scene PRIVATE kite::scene benchmark::benchmark_main)
