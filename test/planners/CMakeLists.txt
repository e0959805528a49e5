kite_add_test(planners SOURCES ContractTest.cpp PlannersTest.cpp LIBRARIES kite::scene)
kite_add_test(search SOURCES SearchTest.cpp LIBRARIES kite_objects)
