kite_add_test(geometry SOURCES ShapeTest.cpp LIBRARIES kite_objects)
