find_package(PNG REQUIRED)
kite_add_test(files SOURCES BuildingFileTest.cpp FlightFileTest.cpp JsonTest.cpp MapFileTest.cpp PlanFileTest.cpp
    SceneFileTest.cpp LIBRARIES kite::scene PNG::PNG)
