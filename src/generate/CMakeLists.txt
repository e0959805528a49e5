kite_sources(kite_scene ConnectedLayout.cpp Floors.cpp Generate.cpp Import.cpp Parking.cpp)
