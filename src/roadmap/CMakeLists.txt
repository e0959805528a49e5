kite_sources(kite_objects
    ClearanceGrid.cpp Lacam.cpp Landmarks.cpp Pibt.cpp Reservations.cpp Roadmap.cpp RoadmapBuilder.cpp RoadmapDistances.cpp
    Sipp.cpp StaticProbe.cpp)
