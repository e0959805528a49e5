# Whoever links these systems also links kite::kite or kite_objects.
add_library(kite_test_systems STATIC Systems.cpp)
target_include_directories(kite_test_systems PUBLIC ${PROJECT_SOURCE_DIR}/test ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(kite_test_systems PUBLIC ompl::ompl)

kite_add_test(extend SOURCES ExtenderTest.cpp LIBRARIES kite_test_systems kite_objects)
