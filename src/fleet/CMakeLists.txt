kite_sources(kite_objects
    Course.cpp Dispatcher.cpp Emergencies.cpp LegPlanner.cpp RightOfWay.cpp Timetable.cpp WaitingPlaces.cpp)
