kite_add_test(planners SOURCES ContractTest.cpp DelayTest.cpp MarginTest.cpp OwnSystemsTest.cpp PlannersTest.cpp
    LIBRARIES kite::scene)
kite_add_test(quality SOURCES QualityTest.cpp LIBRARIES kite::scene)
kite_add_test(crowds SOURCES CrowdTest.cpp LIBRARIES kite::scene)
kite_add_test(flight SOURCES FlightTest.cpp LIBRARIES kite::scene)
