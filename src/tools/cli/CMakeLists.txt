add_executable(kite_command)
kite_sources(kite_command
    Arguments.cpp BenchCommand.cpp BundleCommand.cpp CheckCommand.cpp Console.cpp PlanCommand.cpp PlannersCommand.cpp
    ExportCommand.cpp Planning.cpp SceneCommand.cpp SimulateCommand.cpp ViewCommand.cpp main.cpp)
set_target_properties(kite_command PROPERTIES OUTPUT_NAME kite)
target_compile_definitions(kite_command PRIVATE KITE_VERSION="${PROJECT_VERSION}")
target_link_libraries(kite_command PRIVATE kite_bench kite_view kite_run kite::app kite::scene Boost::program_options)
