kite_add_test(team SOURCES TeamTest.cpp TimelineTest.cpp LIBRARIES kite_objects)
