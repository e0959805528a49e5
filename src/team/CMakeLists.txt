kite_sources(kite_objects Body.cpp Plan.cpp Robot.cpp Step.cpp Team.cpp TeamSpace.cpp Timeline.cpp Track.cpp)
