kite_add_test(bundle SOURCES BundleTest.cpp BundleFileTest.cpp LIBRARIES kite_test_systems kite_objects)
