kite_add_test(refine SOURCES OptimizerTest.cpp SimplifyTest.cpp LIBRARIES kite_test_systems kite_objects)
kite_add_test(landing SOURCES LandingTest.cpp LIBRARIES kite::scene)
