add_library(kite_plain_step STATIC PlainStep.cpp)
target_include_directories(kite_plain_step PUBLIC ${PROJECT_SOURCE_DIR}/test)
target_compile_options(kite_plain_step PRIVATE -O1)
target_link_libraries(kite_plain_step PUBLIC kite::scene)

kite_add_test(models SOURCES CheckerTest.cpp MapCheckerTest.cpp ModelTest.cpp TrailerTest.cpp UnderactuatedTest.cpp
    LIBRARIES kite_plain_step)

find_package(benchmark REQUIRED)
add_executable(benchmark_scene SceneBenchmark.cpp)
set_target_properties(benchmark_scene PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
target_link_libraries(benchmark_scene PRIVATE kite::scene benchmark::benchmark_main)
