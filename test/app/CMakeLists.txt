kite_add_test(app SOURCES RobotsTest.cpp LIBRARIES kite::app kite_test_command)
if(KITE_MESHES)
    target_sources(test_app PRIVATE ProblemTest.cpp)
endif()
