kite_sources(kite_objects
    Body.cpp ObstacleTrack.cpp MapChecker.cpp Plan.cpp PoseProbing.cpp Rest.cpp Robot.cpp Step.cpp Team.cpp
    TeamSpace.cpp Timeline.cpp Track.cpp)
