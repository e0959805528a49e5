kite_add_test(repair SOURCES RepairTest.cpp LIBRARIES kite_test_systems kite_objects)
