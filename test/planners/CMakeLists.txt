kite_add_test(planners SOURCES ContractTest.cpp PlannersTest.cpp LIBRARIES kite::scene)
