kite_add_test(lattice SOURCES ManoeuvreTest.cpp ReservationsTest.cpp RouteTest.cpp LIBRARIES kite_objects)
