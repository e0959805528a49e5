kite_sources(kite_objects
    Claim.cpp Course.cpp Dispatcher.cpp Escape.cpp Guide.cpp Horizon.cpp LegPlanner.cpp Pushing.cpp Reports.cpp
    RightOfWay.cpp Timetable.cpp Tolls.cpp WaitingPlace.cpp WindowSearch.cpp)
