kite_add_test(team SOURCES ObstacleTest.cpp ProbingTest.cpp TeamTest.cpp TimelineTest.cpp LIBRARIES kite_objects)
