kite_sources(kite_objects
    Calibration.cpp OrderedDrive.cpp PathFollower.cpp Roadmaps.cpp RouteSearch.cpp Traffic.cpp VelocityController.cpp)
