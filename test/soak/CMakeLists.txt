add_library(kite_soak STATIC Case.cpp RandomScene.cpp Referee.cpp Solid.cpp)
target_include_directories(kite_soak PUBLIC ${PROJECT_SOURCE_DIR}/test)
target_link_libraries(kite_soak PUBLIC kite_run kite_plain_step)

add_executable(soak Soak.cpp)
target_link_libraries(soak PRIVATE kite_soak)
set_target_properties(soak PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)

kite_add_test(soak SOURCES SoakTest.cpp LIBRARIES kite_soak)
kite_add_test(disk SOURCES DiskTest.cpp LIBRARIES kite::kite kite_test_command)
