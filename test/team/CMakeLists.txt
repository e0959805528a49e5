kite_add_test(team SOURCES ShapeTest.cpp TeamTest.cpp TimelineTest.cpp LIBRARIES kite_objects)
