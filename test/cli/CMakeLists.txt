kite_add_test(cli SOURCES PlanCommandTest.cpp LIBRARIES kite::scene kite_test_command)
