kite_sources(kite_scene
    Arrival.cpp Catalogue.cpp Equations.cpp Feasibility.cpp ModelChecker.cpp ModelGoal.cpp ModelSpace.cpp
    RobotModel.cpp Scene.cpp OwnChecker.cpp OwnModel.cpp SceneSystems.cpp Underactuated.cpp)
