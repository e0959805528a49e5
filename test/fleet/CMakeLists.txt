add_library(kite_fleet_soak STATIC RandomCalls.cpp)
target_include_directories(kite_fleet_soak PUBLIC ${PROJECT_SOURCE_DIR}/test)
target_link_libraries(kite_fleet_soak PUBLIC kite::scene)

add_executable(fleet_soak FleetSoak.cpp)
target_link_libraries(fleet_soak PRIVATE kite_fleet_soak)
set_target_properties(fleet_soak PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)

kite_add_test(fleet SOURCES FleetTest.cpp MazeTest.cpp StopsTest.cpp LIBRARIES kite_fleet_soak)
