kite_add_test(threads SOURCES PlanningTest.cpp SharingTest.cpp LIBRARIES kite::scene)
