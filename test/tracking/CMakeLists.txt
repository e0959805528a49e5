kite_add_test(tracking SOURCES TrackingTest.cpp LIBRARIES kite_objects)
kite_add_test(crowds SOURCES CrowdTest.cpp LIBRARIES kite::scene)
