add_executable(race Race.cpp)
target_include_directories(race PRIVATE ${PROJECT_SOURCE_DIR}/test)
target_link_libraries(race PRIVATE kite::kite)
set_target_properties(race PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
