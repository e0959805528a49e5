kite_add_test(files SOURCES PlanFileTest.cpp SceneFileTest.cpp LIBRARIES kite::scene)
