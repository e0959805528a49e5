kite_sources(kite_scene
    Dynamics.cpp Feasibility.cpp ModelChecker.cpp ModelGoal.cpp ModelSpace.cpp RobotModel.cpp Scene.cpp
    SceneSystems.cpp)
