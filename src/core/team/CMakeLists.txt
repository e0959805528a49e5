kite_sources(kite_objects
    Body.cpp Departure.cpp ObstacleTrack.cpp MapChecker.cpp Margin.cpp Plan.cpp PoseProbing.cpp Rest.cpp Robot.cpp
    Step.cpp Team.cpp TeamSpace.cpp Timeline.cpp Track.cpp TrackBuilder.cpp WayOut.cpp)
