target_sources(kite_objects PRIVATE Dynamics.cpp Layout.cpp Symmetry.cpp)
