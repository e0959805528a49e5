kite_add_test(fleet SOURCES StopsTest.cpp LIBRARIES kite::scene)
