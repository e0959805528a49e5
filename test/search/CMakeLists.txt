kite_add_test(search SOURCES SearchTest.cpp LIBRARIES kite_objects)
