target_sources(kite_objects PRIVATE Body.cpp Plan.cpp Robot.cpp Shape.cpp Step.cpp Team.cpp TeamSpace.cpp Timeline.cpp Track.cpp)
