kite_sources(kite_objects
    CoarseSipp.cpp Distances.cpp Drive.cpp Footprint.cpp GridFit.cpp JointRoute.cpp Lacam.cpp Lattice.cpp
    LatticeGraph.cpp ManoeuvreBundle.cpp Pibt.cpp Reservations.cpp RobotSearch.cpp Route.cpp Sipp.cpp Steering.cpp
    Traffic.cpp Trim.cpp Trip.cpp Vehicle.cpp)
