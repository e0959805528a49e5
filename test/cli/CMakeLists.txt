kite_add_test(cli SOURCES MapCommandTest.cpp PlanCommandTest.cpp SceneCommandTest.cpp SimulateCommandTest.cpp
    LIBRARIES kite::scene kite_test_command)
