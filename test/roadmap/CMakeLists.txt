kite_add_test(roadmap SOURCES RoadmapTest.cpp LIBRARIES kite_objects)
