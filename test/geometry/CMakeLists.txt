kite_add_test(geometry SOURCES OccupancyMapTest.cpp PolygonTest.cpp ShapeTest.cpp ../soak/Solid.cpp LIBRARIES kite_objects)
