kite_add_test(scene
    SOURCES CheckerTest.cpp GenerateTest.cpp ModelTest.cpp PlanFileTest.cpp SceneFileTest.cpp
    LIBRARIES kite::scene)
target_include_directories(test_scene PRIVATE ${PROJECT_SOURCE_DIR}/src)
