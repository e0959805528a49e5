add_executable(kite_command main.cpp Arguments.cpp)
set_target_properties(kite_command PROPERTIES OUTPUT_NAME kite)
target_compile_definitions(kite_command PRIVATE KITE_VERSION="${PROJECT_VERSION}")
target_include_directories(kite_command PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(kite_command PRIVATE kite::kite Boost::program_options)

# Planning.
target_sources(kite_command PRIVATE Console.cpp PlanCommand.cpp PlannersCommand.cpp)
target_link_libraries(kite_command PRIVATE kite_run kite_view kite::scene kite::app)

# Scenes and bundles.
target_sources(kite_command PRIVATE BundleCommand.cpp CheckCommand.cpp SceneCommand.cpp)
target_link_libraries(kite_command PRIVATE kite::app kite::scene kite_run)

# Pictures and benchmarks.
target_sources(kite_command PRIVATE BenchCommand.cpp ViewCommand.cpp)
target_link_libraries(kite_command PRIVATE kite_bench kite_view kite_run kite::app)
