kite_add_test(planners SOURCES ContractTest.cpp DelayTest.cpp OwnSystemsTest.cpp PlannersTest.cpp LIBRARIES kite::scene)
