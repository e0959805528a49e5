kite_add_test(cli SOURCES PlanCommandTest.cpp SceneCommandTest.cpp LIBRARIES kite::scene kite_test_command)
