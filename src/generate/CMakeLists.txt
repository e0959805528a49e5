kite_sources(kite_scene ConnectedLayout.cpp Generate.cpp)
